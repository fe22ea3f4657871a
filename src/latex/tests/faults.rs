use super::report;
use crate::Severity::{self, Error, Warning};

const GOOD: &str = "\\[ R \\just\\subseteq{order} R \\cup S \\]\n";

#[track_caller]
fn says(second_line: &str, severity: Severity, words: &str) {
    let report = report(&format!("{GOOD}{second_line}"));
    let found = report
        .diagnostics
        .iter()
        .find(|diagnostic| diagnostic.message.contains(words) && diagnostic.severity == severity);
    assert!(found.is_some_and(|found| found.line == 2), "{words}\n{report}");
    assert_eq!(report.is_accepted(), severity == Warning, "{report}");
}

#[test]
fn a_display_that_cannot_be_read_says_why() {
    says(r"\[ R \otimes S \just={law} S \]", Error, r"`\otimes` is not known");
    says(r"\[ R^n \just={law} S \]", Error, "superscript `n`");
    says(r"\[ R \just={law} \]", Error, "a line is missing");
    says(r"\[ R \cap \just={law} S \]", Error, "cannot read this calculation");
    says(r"\[ \mathsf{foo}\, R \just={law} S \]", Error, "`foo` is not defined");
    says(r"\begin{align*} R \\ = \{ \text{law} \\ S \end{align*}", Error, "never closed");
    says(
        r"\begin{align*} & R \\ \approx & \{ \text{law} \} \\ & S \end{align*}",
        Error,
        "cannot read this calculation",
    );
    says(r"\begin{align*} R", Error, "never closed");
    says(r"\begin{steps} R \just={law} S \end{steps}", Error, "in no display");
    says(r"\begin{steps} & R \\ \subseteq & \hint{law} \\ & S \end{steps}", Error, "in no display");
    says(r"\begin{steps} $R$ \\ $=$ \> $\{$ law $\}$ \\ $S$ \end{steps}", Error, "in no display");
    says(r"\begin{laws} R \subseteq S \end{laws}", Warning, "in no display");
    says(r"\label{a \[ R \just={law} S \]", Error, "never closed");
    says(
        r"\begin{equation} R^\circ = R \quad\text{for all symmetric $R$} \label{a} \end{equation}",
        Warning,
        "condition in words",
    );
    says(r"\[ \sum_i x_i \]", Warning, r"`\sum` is not known");
    says(r"\[ R \just={\ref{lost}} R \]", Warning, "`lost` is not defined");
    says(r"\input{missing}", Warning, "cannot input `missing`");
    says("% relcalc: mcro \\a = b", Error, "asks for nothing");
    says("% relcalc: macro a", Error, "is mapped as");
    says("% relcalc: lemma orphan", Error, "no formula");
}

#[test]
fn a_connective_that_cannot_be_read_is_an_error_that_names_it() {
    let rows = r"R &\subset R \cup S \quad \text{(upper bound)} \\ &\subset S \quad \text{(lower bound)}";
    says(&format!(r"\begin{{align*}} {rows} \end{{align*}}"), Error, "`⊂`");
    says(&format!(r"\begin{{align}} {rows} \label{{a}} \end{{align}}"), Error, "`⊂`");
    says(r"\[ R \supset S \quad \text{(order)} \]", Error, "`⊃`");
    says(r"\begin{align*} R &\approx S && \text{order} \end{align*}", Error, r"`\approx`");
    says(r"\[ R \subset S \]", Warning, "cannot read this display");
}

#[test]
fn a_hint_is_boxed_only_in_math_mode() {
    for (hole, boxes) in [(r"&& \text{?}", 0), (r"\tag{?}", 0), ("&& ?", 1)] {
        let text = format!(r"\begin{{align*}} (R S)^\circ &= S^\circ R^\circ {hole} \end{{align*}}");
        let (filled, count) = crate::check::fill::filled(&report(&text));
        assert_eq!((count, filled.matches(r"\mbox").count()), (1, boxes), "{filled}");
        super::accepted(&filled);
    }
}

#[test]
fn also_stands_only_after_a_formula() {
    let bad = r"\[ R \just={order} S \]";
    let equation = r"\begin{equation} R \cap S \subseteq R \label{a} \end{equation}";
    let text = format!("{GOOD}{bad}{bad}{equation}{bad}");
    assert_eq!(super::translation(&text).matches("also").count(), 1);
    assert_eq!(report(&text).diagnostics.iter().map(|found| found.code).collect::<Vec<_>>(), ["refuted"; 3]);
}

#[cfg(feature = "cli")]
#[test]
fn a_diagnostic_on_one_line_has_single_spaces() {
    let mut line = Vec::new();
    crate::report::terminal::short(&report(r"\[ R \just={order} S \]"), &mut line).unwrap();
    assert!(String::from_utf8(line).unwrap().contains("read as R = S;"));
}

#[test]
fn a_document_without_a_calculation_is_no_success() {
    for text in ["", "Only prose.", r"\begin{equation} R = R \label{a} \end{equation}"] {
        let report = report(text);
        assert!(!report.is_accepted() && report.diagnostics[0].code == "no-calculation", "{report}");
    }
}

#[test]
fn growth_is_refused() {
    says(r"\def\a{\a} \[ \a \just={law} S \]", Error, "calls itself");
    says(r"\def\a#1{\a{#1#1}} \[ \a R \just={law} S \]", Error, "calls itself");
    says(&format!(r"\[ {}R{} \just={{law}} S \]", "{".repeat(5000), "}".repeat(5000)), Error, "nested more than");
    says(&format!(r"\[ R{} \just={{law}} S \]", "^9{}".repeat(30)), Error, "too long");
    says(&format!(r"\[ {}R \just={{law}} S \]", r"\overline".repeat(5000)), Error, "cannot read");
    let looping = crate::Checker::new().file("a.tex", r"\input{a}").check("a.tex", r"\input{a}");
    assert!(looping.to_string().contains("at most 500 files"));
}

#[test]
fn a_hole_is_filled_in_the_document() {
    let (filled, count) = crate::check::fill::filled(&report(r"\[ (R S)^\circ \just={?} S^\circ R^\circ \]"));
    assert_eq!(count, 1);
    super::accepted(&filled);
}

#[test]
fn no_mutilation_of_a_document_panics() {
    let example: Vec<_> = include_str!("example.tex").chars().collect();
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..60 {
        let mut text = example.clone();
        for _ in 0..12 {
            let at = random.usize(..text.len() - 8);
            let noise = random.choice(["", "{", "}", "$", "\\", "é", "^", "&", "\\\\", "\\{", "%", "#1"]).unwrap();
            text.splice(at..at + random.usize(..8), noise.chars());
        }
        assert!(!report(&String::from_iter(text)).to_string().contains("error[internal]"));
    }
}
