use super::{accepted, report, steps};
use crate::Verdict::{Conditional, Proved};
use crate::{Report, Severity};

/// True, and beyond any search for a hint.
const HARD: &str = r"R^* \cap (R^\circ)^* \subseteq (R \cap (R^\circ)^*)^*";

fn equations(report: &Report) -> Vec<(&str, bool)> {
    report.equations.iter().map(|equation| (&*equation.name, equation.established)).collect()
}

fn equation(label: &str, formula: &str) -> String {
    format!("\\begin{{equation}} {formula} \\label{{{label}}} \\end{{equation}}\n")
}

#[test]
fn the_example_establishes_all_its_equations() {
    let report = accepted(include_str!("example.tex"));
    assert_eq!(equations(&report), [("(1.1)", true), ("(2.2)", true), ("(2.3)", true), ("(2.4)", true)]);
    assert!(report.to_string().contains("equations (1.1), (2.2), (2.3) and (2.4) established"));
}

#[test]
fn equations_have_their_printed_numbers() {
    let text = r"\begin{align} R &= R \label{a} \\ S &= S \nonumber \\ T &= T \\ U &= U \tag{A1} \label{b} \\ V &= V \label{c} \end{align}
        \begin{subequations} \begin{gather} R = R \\ S = S \label{d} \end{gather} \end{subequations}
        \begin{equation} \begin{aligned} R &\subseteq R \cup {} \\ & \cup S \end{aligned} \end{equation}
        \numberwithin{equation}{section} \section{One} \section*{None} \begin{equation} R = R \label{e} \end{equation}
        \appendix \section{Last} \begin{equation} R = R \quad \text{for all } R \label{f} \end{equation}";
    let report = report(text);
    let names: Vec<_> = equations(&report).into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["(1)", "(A1)", "(3)", "(4b)", "(1.1)", "(A.1)"]);
}

#[test]
fn the_library_establishes_an_equation_wherever_it_is_stated() {
    let stated = equation("eq:flip", r"(R S)^\circ = S^\circ R^\circ");
    for citation in [r"\eqref{eq:flip}", r"(\ref{eq:flip})", r"equation~\ref{eq:flip}", "(1)"] {
        let step = format!(r"\[ (T U)^\circ \just={{{citation}}} U^\circ T^\circ \]");
        for text in [format!("{stated}{step}"), format!("{step}{stated}")] {
            let report = accepted(&text);
            assert!(report.theorems.iter().flat_map(|theorem| &theorem.steps).all(|step| step.laws[0] == "(1)"));
        }
    }
}

#[test]
fn a_calculation_cannot_establish_what_it_cites() {
    let (left, right) = HARD.split_once(r"\subseteq").unwrap();
    let report = report(&format!("{}\\[ {left} \\just\\subseteq{{\\eqref{{a}}}} {right} \\]", equation("a", HARD)));
    assert_eq!((steps(&report), equations(&report)), (vec![(2, Conditional)], vec![("(1)", false)]));
    assert!(!report.is_accepted() && report.to_string().contains("rests on `(1)`"), "{report}");
}

#[test]
fn a_step_is_conditional_until_its_equation_is_established() {
    let (left, right) = HARD.split_once(r"\subseteq").unwrap();
    let step = format!("\\[ {left} \\just\\subseteq{{\\eqref{{a}}}} {right} \\]\n");
    let axiom = "% relcalc: axiom given: R* ∩ (R˘)* ⊆ (R ∩ (R˘)*)*\n";
    let report = report(&format!("{}{step}{axiom}{step}", equation("a", HARD)));
    assert_eq!((steps(&report), equations(&report)), (vec![(2, Conditional), (4, Proved)], vec![("(1)", true)]));
    assert!(!report.is_accepted() && report.to_string().contains("(1) is established only after this point"));
}

#[test]
fn a_false_equation_is_an_error_and_an_open_one_a_warning() {
    let step = r"\[ R \just\subseteq{order} R \cup S \]";
    let open = format!("{}{step}", equation("a", HARD));
    let found = report(&open);
    assert!(found.is_accepted() && found.to_string().contains("equation (1) not established"), "{found}");
    assert!(!crate::Checker::new().strict(true).check("a.tex", &open).is_accepted());
    let found = report(&format!(r"{}\[ R S \just={{\eqref{{a}}}} S R \]", equation("a", "R S = S R")));
    assert_eq!(steps(&found), [(2, Conditional)]);
    let first = &found.diagnostics[0];
    assert_eq!((first.severity, first.code, first.line, found.diagnostics.len()), (Severity::Error, "refuted", 1, 2));
    accepted(&format!("% relcalc: assume S = I\n{}{step}", equation("a", "R S = S R")));
}

#[test]
fn a_proof_has_the_assumptions_of_its_theorem() {
    accepted(
        r"\begin{lemma} \label{lem:small} For all relations, $R \subseteq S^\circ \implies R^\circ T^\circ \subseteq (T S^\circ)^\circ$. \end{lemma}
          \begin{proof} \[ R^\circ T^\circ \just\subseteq{assumption} S T^\circ \just={contravariance} (T S^\circ)^\circ \] \end{proof}
          \[ U^\circ V^\circ \just\subseteq{Lemma~\ref{lem:small}} (V U)^\circ \]",
    );
}

#[test]
fn a_label_on_a_calculation_names_its_result() {
    let report = accepted(
        r"\begin{align} (R S)^\circ \cap T &= S^\circ R^\circ \cap T && \text{contravariance} \notag \\
          &\subseteq S^\circ R^\circ && \text{order} \label{a} \end{align}
          \[ (U V)^\circ \cap I \just\subseteq{\eqref{a}} V^\circ U^\circ \]",
    );
    assert_eq!(equations(&report), [("(1)", true)]);
}
