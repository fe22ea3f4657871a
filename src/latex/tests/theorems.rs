use super::{accepted, report};
use crate::Severity::{self, Error, Warning};

const SMALL: &str = r"\[ R S \just\subseteq{assumption} S \]";
const PLAIN: &str = r"\[ R \cap S \just\subseteq{order} R \]";

fn theorem(statement: &str, proof: &str) -> String {
    format!("\\begin{{theorem}}\\label{{t}} {statement} \\end{{theorem}}\n\\begin{{proof}} {proof} \\end{{proof}}")
}

fn findings(text: &str) -> Vec<(Severity, &'static str)> {
    report(text).diagnostics.iter().map(|found| (found.severity, found.code)).collect()
}

#[test]
fn conditions_in_plain_words_are_assumptions() {
    for statement in [
        r"If $R \subseteq I$ then $R S \subseteq S$.",
        r"If $R \subseteq I$ and $S = S^\circ$, then \[ R S \subseteq S. \]",
        r"For all relations $R$ and $S$, $R \subseteq I$ implies $R S \subseteq S$.",
        r"Let $R, S$ be relations. Suppose that $R \subseteq I$. Then we have $R S \subseteq S$.",
        r"$R S \subseteq S$ whenever $R \subseteq I$.",
    ] {
        accepted(&theorem(statement, SMALL));
    }
}

#[test]
fn a_false_theorem_is_an_error_with_its_counterexample() {
    for statement in [r"\[ R \cap S = R \]", r"$R \cap S = R$.", r"If $R \subseteq S$ then $S \subseteq R$."] {
        let text = theorem(statement, PLAIN);
        assert_eq!(findings(&text), [(Error, "refuted")], "{statement}");
        assert!(report(&text).to_string().contains("take R = "));
    }
}

#[test]
fn words_that_are_not_read_are_pointed_out() {
    let unread = theorem(r"If $R \subseteq S$ or $R$ is small, then $S \subseteq R$.", PLAIN);
    assert_eq!(findings(&unread), [(Warning, "unreadable")]);
    assert_eq!(accepted(&format!("% relcalc: skip\n{unread}")).theorems.len(), 1);
    let found = report(&theorem(r"If $R$ is a test, then $R S \subseteq S$.", SMALL));
    let step = found.diagnostics.iter().find(|found| found.code == "refuted").unwrap();
    assert!(step.line == 2 && step.notes.last().unwrap().contains("% relcalc: assume"), "{found}");
}

#[test]
fn a_step_that_is_true_under_the_conditions_is_not_refuted() {
    let text = theorem(r"If $R \subseteq I$ then $R S \subseteq S$.", r"\[ R S \just\subseteq{contravariance} S \]");
    assert!(!findings(&text).contains(&(Error, "refuted")), "{}", report(&text));
}
