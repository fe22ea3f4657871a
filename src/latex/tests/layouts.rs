use super::{accepted, report, steps, translation};
use crate::Verdict::{Proved, Refuted};

/// One calculation, as different authors would set it.
const LAYOUTS: &[&str] = &[
    r"\begin{align*} & (R \circ S)^\circ \cap T \\ = & \quad \{ \text{contravariance} \} \\ & S^\circ \circ R^\circ \cap T \\[2pt] \subseteq & \quad \{ \text{lower bound} \} \\ & T. \end{align*}",
    r"\begin{align} (R;S)^\circ \cap T &= S^\circ;R^\circ \cap T && \text{contravariance} \\ &\subseteq T && \text{lower bound} \end{align}",
    r"\begin{align*} &(RS)^T \cap T \\ &= S^T R^T \cap T \tag{contravariance} \\ &\le T, \tag*{lower bound} \\ \end{align*}",
    r"\begin{eqnarray*} \lefteqn{(R\cdot S)^{-1} \cap T} \\ &=& \{\mbox{contravariance}\} \\ && S^{-1}\cdot R^{-1} \cap T \\ &\subseteq& \mbox{\{ lower bound \}} \\ && T \end{eqnarray*}",
    r"\begin{eqnarray} (R;S)^\smile \cap T &=& S^\smile;R^\smile \cap T \qquad (\mbox{contravariance}) \nonumber \\ &\subseteq& T \qquad [\mbox{lower bound}] \end{eqnarray}",
    r"\begin{eqnarray*} \start (R\cdot S)^\circ \cap T \just={contravariance} S^\circ\cdot R^\circ \more \cap T \just\subseteq{lower bound} T \end{eqnarray*}",
    r"\def\just#1#2{\\ &#1& \rule{2em}{0pt} \{ \mbox{\rule[-.7em]{0pt}{1.8em} \small #2 \/} \} \nonumber\\ && } \def\start{&&} \begin{eqnarray*} \start (R;S)^\circ \cap T \just={contravariance} S^\circ;R^\circ \cap T \just{\subseteq}{lower bound} T \end{eqnarray*}",
    r"\[ \begin{array}{c@{\quad}l} & (R;S)^\circ \cap T \\ = & \hint{contravariance} \\ & S^\circ;R^\circ \cap T \\ \subseteq & \hint{lower bound} \\ & T \end{array} \]",
    r"\newcommand{\hint}[2][=]{\\ #1 & \langle\text{#2}\rangle \\ &} \begin{flalign*} & (R;S)^\circ \cap T \hint{contravariance} S^\circ;R^\circ \cap T \hint[\subseteq]{lower bound} T & \end{flalign*}",
    r"\newcommand{\why}[1]{\\ ={} & \quad\left\{\text{#1}\right\} \\ &} \newenvironment{steps}{\begin{align*}&}{\end{align*}} \begin{steps} (R;S)^\circ \cap T \why{contravariance} S^\circ;R^\circ \cap T \hint{\subseteq}{lower bound} T \end{steps}",
    r"\begin{equation*} \begin{split} (R;S)^\circ \cap T &= S^\circ;R^\circ \cap T \quad\text{\{contravariance\}} \\ &\sqsubseteq T \quad\{\text{lower bound}\} \end{split} \end{equation*}",
    r"\begin{gather*} (R;S)^\circ \cap T \\ = \quad \text{contravariance} \\ S^\circ;R^\circ \cap T \\ \subseteq \\ \text{lower bound} \\ T \end{gather*}",
    r"\begin{align*} & (R;S)^\circ \cap T \\ & \qquad \{\text{contravariance}\} \\ ={}& S^\circ;R^\circ \cap T \\ & \qquad \{\text{lower bound}\} \\ \subseteq{}& T \end{align*}",
    r"\begin{align*} (R;S)^\circ \cap T &= S^\circ;R^\circ \cap T \\ & \qquad \text{contravariance} \\ &\subseteq T \\ & \qquad \text{lower bound} \end{align*}",
    r"\begin{align*} & (R;S)^\circ \cap T \\ \intertext{contravariance} &= S^\circ;R^\circ \cap T \\ \intertext{lower bound} &\subseteq T \end{align*}",
    r"$$ (R;S)^\circ \cap T \stackrel{\text{contravariance}}{=} S^\circ;R^\circ \cap T \overset{\text{lower bound}}{\subseteq} T $$",
    r"\begin{mpdisplay}{0.1em}{6mm}{1mm}{2} $(R{\MPcomp}S)^{\MPrev}\ms{2}{\cap}\ms{2}T$\push\-\\ $=$ \> \>$\{$ \>\+\+\+contravariance\-\-$~~~ \}$\pop\\ $S^{\MPrev}{\MPcomp}R^{\MPrev}{\cap}T$\push\-\\ $\subseteq$ \> \>$\{$ \>\+\+\+lower bound\-\-$~~~ \}$\pop\\ $T~~.$ \end{mpdisplay}",
    r"\begin{calculation} (R;S)^\circ \cap T \step{contravariance} S^\circ;R^\circ \cap T \step[\subseteq]{lower bound} T \end{calculation}",
    r"\begin{tabular}{ll} & $(R;S)^\circ \cap T$ \\ $=$ & \{ contravariance \} \\ & $S^\circ;R^\circ \cap T$ \\ $\subseteq$ & \{ lower bound \} \\ & $T$ \end{tabular}",
    r"\begin{alignat*}{2} (R;S)^\circ \cap T &= S^\circ;R^\circ \\ &\quad \cap T &\quad& \{ contravariance \} \\ &\subseteq T && \{ lower\ bound \} \end{alignat*}",
];

#[test]
fn every_layout_gives_the_same_calculation() {
    let expected = "proof (R∘S)˘ ∩ T = { contravariance } S˘∘R˘ ∩ T ⊆ { lower bound } T qed";
    for layout in LAYOUTS {
        assert!(translation(layout).ends_with(expected), "{layout}\n{}\n{}", translation(layout), report(layout));
        accepted(layout);
    }
}

#[test]
fn a_misprint_is_refuted_in_every_layout() {
    for layout in LAYOUTS {
        let misprint = layout.replace("(R", "(U \\cup R");
        assert_eq!(steps(&report(&misprint)), [(1, Refuted), (1, Proved)], "{misprint}");
    }
}

#[test]
fn a_step_is_at_the_line_of_its_connective() {
    let text = "\\newcommand{\\so}[1]{\\\\ \\subseteq & \\{\\text{#1}\\} \\\\ &}\n\\begin{align*}\n & R \\cap S % é\n \\so{lower bound} R\n \\\\\n = & \\{\\text{?!}\\} \\\\ & S\n\\end{align*}";
    for ending in ["\n", "\r\n", "\r"] {
        let report = report(&text.replace('\n', ending).replace("?!", "units"));
        assert_eq!(steps(&report), [(4, Proved), (6, Refuted)]);
        assert_eq!((report.diagnostics[0].line, report.diagnostics[0].column), (6, 2));
    }
}

#[test]
fn the_connective_of_a_first_row_is_the_one_that_joins_its_lines() {
    let text = r"\begin{align*} R \cap S \subseteq T &\iff R \subseteq S \to T && \text{Heyting} \end{align*}";
    assert!(translation(text).contains("R ∩ S ⊆ T ≡ { Heyting } R ⊆ S→T"));
    let text = r"\begin{align*} R \cap S &\subseteq T \\ \iff R &\subseteq S \to T && \text{Heyting} \end{align*}";
    assert!(translation(text).contains("R ∩ S ⊆ T ≡ { Heyting } R ⊆ S→T"));
}

#[test]
fn a_long_line_may_be_broken_and_a_display_may_hold_two_calculations() {
    let text = r"\begin{align*} & R \cap S \\ & \quad \subseteq T \\ \Leftarrow & \{\text{lower} \\ & \text{bound}\} \\ & R \subseteq T \end{align*}";
    assert!(translation(text).contains("R ∩ S ⊆ T ⇐ { lower bound } R ⊆ T"), "{}", translation(text));
    let text =
        r"\begin{align*} R \cap S &\subseteq R && \text{order} \\ R &\subseteq R \cup S && \text{order} \end{align*}";
    assert_eq!(accepted(text).theorems.len(), 2);
    accepted(
        r"\begin{align*} & R \subseteq S \\ = & \{\text{converse}\} \\ & R^\circ \\ & \subseteq S^\circ \end{align*}",
    );
}

#[test]
fn a_lone_brace_joins_its_rows_by_and() {
    let text = r"\[ R \cup S \subseteq T \just\equiv{universal property} \left\{\begin{array}{l} R \subseteq T \\ S \subseteq T \\ \end{array}\right. \]";
    assert!(translation(text).contains("((R ⊆ T) ∧ (S ⊆ T))"), "{}", translation(text));
}

#[test]
fn what_tex_does_not_set_is_not_checked() {
    let wrong = r"\[ R \just={nothing} S \]";
    let text = format!(
        "% {wrong}\n\\begin{{verbatim}}{wrong}\\end{{verbatim}} \\verb|{wrong}| \\iffalse {wrong} \\fi 50\\% \
         \\newcommand{{\\unused}}{{{wrong}}}\n% relcalc: skip\n{wrong} {} \\end{{document}} {wrong}",
        LAYOUTS[0]
    );
    assert_eq!(steps(&accepted(&text)).len(), 2);
}

#[test]
fn a_calculation_does_not_assume_its_last_line() {
    let text = r"\[ R \subseteq S \just\Leftarrow{assumption} S = S \just\Leftarrow{order} R \subseteq S \]";
    assert_eq!(steps(&report(text)), [(1, Refuted), (1, Proved)]);
}

#[test]
fn a_hint_may_be_a_formula_or_a_number() {
    for hint in [
        r"I \subseteq R^*",
        r"\text{$I \subseteq R^*$}",
        r"\text{$I \subseteq R^*$ holds}",
        "(1)",
        r"(\ref{a})",
        r"\text{by }\eqref{a}",
    ] {
        let stated = r"\begin{equation} I \subseteq R^* \label{a} \end{equation}";
        accepted(&format!(
            r"{stated} \begin{{align*}} S &= I S && \text{{unit}} \\ &\subseteq R^* S && {hint} \end{{align*}}"
        ));
    }
}

#[test]
fn formulas_may_be_broken_or_stand_side_by_side() {
    let text = r"\begin{multline} R \cap S \\ \subseteq R \label{a} \end{multline}
        \begin{equation} R \subseteq R^*, \qquad I \subseteq R^* \quad \top^* = \top \label{b} \end{equation}";
    let written = translation(text);
    assert!(written.contains("(1): R ∩ S ⊆ R by") && written.contains("(2): R ⊆ R* ∧ I ⊆ R* ∧ ⊤* = ⊤"), "{written}");
}

#[test]
fn an_environment_can_be_mapped() {
    let mappings = "% relcalc: macro \\begin{steps} = \\[\n% relcalc: macro \\end{steps} = \\]\n";
    accepted(&format!(
        r"{mappings}\NewDocumentCommand\so{{O{{=}} m}}{{\hint[#1]{{#2}}}} \begin{{steps}} R I \so{{unit}} R \end{{steps}}"
    ));
}
