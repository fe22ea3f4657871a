use super::{accepted, translation};
use crate::check::{self, Options};
use crate::theory::Source;

/// How `line` is read, after `preamble`.
#[track_caller]
fn reads(preamble: &str, line: &str, expected: &str) {
    let text = format!("{preamble}\n\\[ {line} \\just={{}} {line} \\]");
    let written = translation(&text);
    assert!(written.ends_with(&format!("= {{ }} {expected} qed")), "{line}\n{written}\n{}", super::report(&text));
}

#[test]
fn the_notations_of_different_schools() {
    for (line, expected) in [
        (r"R^{\circ} S^\smile T^{\mathsf T} U^{-1} V^\top \breve{W} X^\mathrm{op}", "R˘∘S˘∘T˘∘U˘∘V˘∘(W)˘∘X˘"),
        (r"\overline{R \cap S}^T \cup \neg T \cup U^c \cup -V", "(¬(R ∩ S))˘ ∪ ¬T ∪ (¬U) ∪ ¬V"),
        (r"\left( R \setminus S \right) \sqcap \bigl[ R / S \bigr]^{*\circ}", r"(R\S) ∩ (R/S)*˘"),
        (r"1 + x x^\ast + 0 + {x^*}^+ + x^2", "I ∪ x∘x* ∪ ⊥ ∪ x*⁺ ∪ (x∘x)"),
        (r"\mathit{id} \cdot \mathbb{I} \cdot id \cdot \mathbb{L} \cdot \emptyset", "I∘I∘I∘⊤∘⊥"),
        (r"R_1 R_{12}' R^*_a \mathcal{R} \alpha \mathbf{R}", "R₁∘R₁₂'∘R_a*∘ℛ∘α∘R"),
        (r"R\,\mathbin{;}\!S\hspace*{1em}\mkern-2mu\cap\textcolor{red}{T}", "R∘S ∩ T"),
        (r"\mu X . I \cup R X", "⟨μX :: I ∪ R∘X⟩"),
        (r"\langle \forall X, Y :: X \cap Y \leq R \rangle \land \text{true}", "⟨∀X, Y :: X ∩ Y ⊆ R⟩ ∧ true"),
        (r"(R \not= S \text{ and } S ⊑ T)", "(R ≠ S ∧ S ⊆ T)"),
    ] {
        reads("", line, expected);
    }
}

#[test]
fn the_documents_own_macros_are_expanded() {
    reads(r"\newcommand*\conv[1]{{#1}^\circ}", r"\conv R \conv{(S T)}", "R˘∘(S∘T)˘");
    reads(r"\newcommand{\both}[2][I]{#1 \cap #2}", r"\both{R} \cup \both[S]{T}", "I ∩ R ∪ S ∩ T");
    reads(r"\def\under#1|#2.{((#1) \backslash #2)}", r"\under R S|T.", r"((R∘S)\T)");
    reads(r"\let\meet=\cap \let\old\cup \renewcommand{\cup}{\mathbin{\old}}", r"R \meet S \cup T", "R ∩ S ∪ T");
    reads(r"\newcommand{\comp}{\mathbin{\ooalign{o\cr 9}}}", r"R \comp S", "R∘S");
    reads(r"\def\a{R} \providecommand{\a}{S} \let\b\a \def\a{T}", r"\a \b", "T∘R");
}

#[test]
fn a_mapping_overrides_the_document() {
    let preamble =
        "\\newcommand{\\then}{\\tikz{\\draw circle;}}\n% relcalc: macro \\then = ;\n% relcalc: macro \\typed#1#2 = #1";
    reads(preamble, r"\typed{R}{A \times B} \then S", "R∘S");
    let macros = [r"\flip = (#1)˘".parse().unwrap()];
    let source = Source::new("a.TEX", r"\[ \flip{\flip R} \just={} R \]");
    assert!(check::source(source, &Options { macros: &macros, ..Options::default() }).report.is_accepted());
    assert!(r"flip = #1".parse::<crate::latex::Mapping>().is_err());
}

#[test]
fn definitions_come_from_displays_and_comments() {
    let operator = r"\DeclareMathOperator{\sym}{sym}";
    reads(
        &format!(r"{operator} \[ \sym R \triangleq R \cap R^\circ \]"),
        r"\sym R^* \cup \sym(S) T",
        "sym(R*) ∪ sym(S)∘T",
    );
    reads("% relcalc: definition f(R, S) = R ∩ S", r"f(R, S) g(R)", "f(R, S)∘g∘(R)");
    accepted(
        r"\begin{equation} \mathsf{small}(R) \stackrel{\text{def}}{=} R \subseteq I \label{d} \end{equation}
          \[ \mathsf{small}(S) \just\equiv{by \eqref{d}} S \subseteq I \]",
    );
}

#[test]
fn hints_keep_their_formulas_and_assumptions() {
    let text = r#"\[ R S \just\subseteq{Schr\"oder's \emph{idea}: $\bullet\ R \subseteq I$ and ``units'' \cite[p.~3]{a}} S \]"#;
    let written = translation(text);
    assert!(
        written.contains("R∘S ⊆ S ⇐ R ⊆ I proof") && written.contains("Schröder's idea: • R ⊆ I and \"units\""),
        "{written}"
    );
    accepted("% relcalc: assume R ⊆ I\n\\[ R S \\just\\subseteq{assumption} S \\]");
}

#[test]
fn inputs_and_local_packages_are_followed() {
    let checker = crate::Checker::new()
        .file("doc/notation.sty", r"\ProvidesPackage{notation} \newcommand{\meet}{\cap} \def\MPrev{\weird}")
        .file("doc/part.tex", "\n\\[ R^\\MPrev \\meet S \\just={order} S \\]");
    let report = checker.check("doc/main.tex", "\\usepackage{amsmath,notation}\n\n\n\\input{part}");
    assert_eq!(super::steps(&report), [(4, crate::Verdict::Refuted)]);
    assert!(report.diagnostics[0].message.contains("doc/part.tex:2:26"), "{report}");
}
