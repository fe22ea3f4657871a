//! Typesets a file as a LaTeX document that `relcalc check` reads again. Every formula and hint
//! that is checked then is one on the page; comments only carry the names of the theorems.

mod notation;

use std::collections::BTreeSet;

use crate::check::Checked;
use crate::syntax;
use crate::syntax::ast::{Calculation, ClauseKind, Declaration, DeclarationKind, Hint, Law, LawKind, Proof, Span};
use notation::{commentary, escaped, fallback, math, prose, relations};

const PREAMBLE: &str = include_str!("latex/preamble.tex");

/// The document for a file that has no syntax error.
pub fn document(checked: &Checked) -> String {
    // What is imported is set first, so that the document stands alone, unless names would clash.
    let inline = !has_clash(checked);
    let imports = checked.imports.iter().filter(|_| inline).map(AsRef::as_ref);
    let mut body = String::new();
    for file in imports.chain([checked]) {
        let source = &file.module.source;
        let mut page = Page { text: &source.text, inline, remark: String::new(), out: &mut body };
        if inline && !checked.imports.is_empty() {
            let name = source.path.rsplit(['/', '\\']).next().unwrap_or_default();
            page.write(&["\\section*{", &escaped(name), "}\n\n"]);
        }
        page.file();
    }
    let unusual: BTreeSet<_> = body.chars().filter(|c| !c.is_ascii()).collect();
    let fallbacks: String = unusual.into_iter().map(fallback).collect();
    // A document without a page would give no PDF.
    let body = if body.is_empty() { "\\null\n" } else { &body };
    format!("{PREAMBLE}{fallbacks}\n\\begin{{document}}\n\n{body}\\end{{document}}\n")
}

fn has_clash(checked: &Checked) -> bool {
    let mut seen = BTreeSet::new();
    let files = checked.imports.iter().map(AsRef::as_ref).chain([checked]);
    let mut declarations = files.flat_map(|file| syntax::parse(&file.module.source.text).declarations);
    declarations.any(|declaration| match declaration.kind {
        DeclarationKind::Law(law) => !seen.insert((true, law.name.text)),
        DeclarationKind::Definition(definition) => !seen.insert((false, definition.name.text)),
        _ => false,
    })
}

/// The command and the title for a comment such as `# Title` or `## Title`.
fn section(line: &str) -> Option<(&'static str, &str)> {
    let (marks, title) = line.split_once(' ')?;
    let command = match marks {
        "#" => "\\section*",
        "##" => "\\subsection*",
        "###" => "\\subsubsection*",
        _ => return None,
    };
    Some((command, title.trim()))
}

struct Page<'p> {
    text: &'p str,
    /// Whether the imported files are in the document.
    inline: bool,
    /// The comment on the declaration that is being set.
    remark: String,
    out: &'p mut String,
}

impl Page<'_> {
    fn write(&mut self, parts: &[&str]) {
        self.out.extend(parts.iter().copied());
    }

    fn file(&mut self) {
        let mut done = 0;
        for declaration in syntax::parse(self.text).declarations {
            self.remark = self.comments(Span::new(done, declaration.span.start));
            self.declaration(&declaration);
            done = declaration.span.end;
        }
        let last = self.comments(Span::new(done, self.text.len()));
        self.write(&[&last]);
    }

    /// Sets the comments between two declarations as running text, but for a paragraph that
    /// touches the second: that is given back, to go under its heading.
    fn comments(&mut self, gap: Span) -> String {
        let lines = self.text[gap.range()].lines().map(|line| line.split_once("--").map_or("", |(_, said)| said));
        let lines: Vec<_> = lines.map(|line| line.trim_matches(|c: char| c == '-' || c.is_whitespace())).collect();
        let is_text = |line: &str| !line.is_empty() && section(line).is_none();
        let mut paragraphs: Vec<_> = lines.chunk_by(|above, below| is_text(above) && is_text(below)).collect();
        let touching = paragraphs.pop_if(|last| is_text(last[0]));
        paragraphs.retain(|paragraph| !paragraph[0].is_empty());
        for (k, paragraph) in paragraphs.iter().enumerate() {
            if let Some((command, title)) = section(paragraph[0]) {
                self.write(&[command, "{", &commentary(title), "}\n\n"]);
                continue;
            }
            let is_title =
                self.out.is_empty() && paragraphs.len() > 1 && paragraph.len() == 1 && !paragraph[0].ends_with('.');
            let (before, after) = match k {
                _ if is_title => ("\\begin{center}\\Large ", "\\end{center}"),
                0 => ("\\medskip\n", ""),
                _ => ("", ""),
            };
            self.write(&[before, &commentary(&paragraph.join(" ")), after, "\n\n"]);
        }
        touching.map(|paragraph| commentary(&paragraph.join(" ")) + "\n").unwrap_or_default()
    }

    fn heading(&mut self, title: &str, phrases: &str) {
        let remark = std::mem::take(&mut self.remark);
        self.write(&["\\heading{", title, "}{", phrases, "}\n", &remark]);
    }

    /// The text of `span` on one line, without its comments.
    fn uncommented(&self, span: Span) -> String {
        let lines = self.text[span.range()].split(['\n', '\r']).map(|line| line.split("--").next().unwrap_or(line));
        lines.collect::<Vec<_>>().join(" ")
    }

    fn formula(&self, span: Span) -> String {
        math(&self.uncommented(span))
    }

    fn hint(&self, hint: Hint) -> String {
        let lines = self.text[hint.span.start + 1..hint.span.end - 1].split(['\n', '\r']).map(str::trim);
        lines.filter(|line| !line.is_empty()).map(prose).collect::<Vec<_>>().join("\\newline\n    ")
    }

    fn displayed(&mut self, formula: &str) {
        self.write(&["\\begin{displayedformula}\n  $", formula, "$\n\\end{displayedformula}\n"]);
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match &declaration.kind {
            DeclarationKind::Import(_) if self.inline => {}
            DeclarationKind::Import(path) => {
                let path = path.text.replace(char::is_control, " ");
                self.write(&["% relcalc: import \"", &path, "\"\nThis builds on \\texttt{", &escaped(&path), "}.\n"]);
            }
            DeclarationKind::Definition(definition) => {
                let parameters: Vec<_> = definition.parameters.iter().map(|parameter| &*parameter.text).collect();
                let list = if parameters.is_empty() { String::new() } else { format!("({})", parameters.join(", ")) };
                let defined = math(&format!("{}{list}", definition.name.text));
                self.heading("Definition", "");
                self.displayed(&format!("{defined} \\;\\triangleq\\; {}", self.formula(definition.body.span)));
            }
            DeclarationKind::Law(law) => self.law(law),
            DeclarationKind::Calculation(calculation) => {
                self.heading("Calculation", "");
                self.calculation(calculation);
            }
        }
        let remark = std::mem::take(&mut self.remark);
        self.write(&[&remark, "\n"]);
    }

    fn law(&mut self, law: &Law) {
        let (keyword, title) = match law.kind {
            LawKind::Axiom => ("axiom", "Axiom"),
            LawKind::Theorem => ("theorem", "Theorem"),
            LawKind::Exercise => ("theorem", "Exercise"),
            LawKind::Lemma => ("lemma", "Lemma"),
        };
        let phrases = |write: fn(&str) -> String| law.phrases.iter().map(|p| write(&p.text)).collect::<Vec<_>>();
        let (shown, quoted) = (phrases(prose), phrases(|text| format!(" \"{}\"", text.replace(char::is_control, " "))));
        self.heading(&format!("{title} {}", escaped(&law.name.text)), &shown.join(", "));
        if matches!(law.proof, Proof::Counterexample { .. })
            || law.clauses.iter().any(|clause| matches!(clause.kind, ClauseKind::FindCounterexample))
        {
            return self.non_theorem(law);
        }
        let silent = if law.silent { "silent " } else { "" };
        self.write(&["% relcalc: ", silent, keyword, " ", &law.name.text, &quoted.join(","), "\n"]);
        if let Some(statement) = &law.statement {
            self.displayed(&self.formula(statement.span));
        }
        let (calculations, closing) = match &law.proof {
            Proof::By(hint) => (&[][..], Some(*hint)),
            Proof::Calculations { calculations, closing, .. } => (&calculations[..], *closing),
            _ => return,
        };
        self.write(&["\\begin{proof}", if calculations.is_empty() { "\n" } else { "\\leavevmode\n" }]);
        for (k, calculation) in calculations.iter().enumerate() {
            self.write(&[if k == 0 { "" } else { "Also,\n" }]);
            self.calculation(calculation);
        }
        if let Some(hint) = closing {
            self.write(&["\\qedhint{", &self.hint(hint), "}\n"]);
        } else {
            // The box goes on the last line, not on one of its own.
            self.out.insert_str(self.out.len() - "\n\\end{calculation}\n".len(), "\\qedhere");
        }
        self.write(&["\\end{proof}\n"]);
    }

    fn non_theorem(&mut self, law: &Law) {
        let Some(statement) = &law.statement else { return };
        self.write(&["\\par Not a theorem:\n"]);
        let formula = self.formula(statement.span);
        let Proof::Counterexample { relations: Hint { span }, .. } = law.proof else { return self.displayed(&formula) };
        self.write(&["% relcalc: exercise ", &law.name.text, "\n"]);
        self.displayed(&formula);
        let given = self.uncommented(Span::new(span.start + 1, span.end - 1));
        self.write(&["\\refutedby{", &relations(given.trim()), "}\n"]);
    }

    fn calculation(&mut self, calculation: &Calculation) {
        self.write(&["\\begin{calculation}\n  $", &self.formula(calculation.first.span), "$\n"]);
        for step in &calculation.steps {
            let connective = self.formula(step.connective_span).replace("\\;", "").replace("\\,", "");
            self.write(&["\\just{", connective.trim(), "}{", &self.hint(step.hint), "}\n"]);
            self.write(&["  $", &self.formula(step.line.span), "$\n"]);
        }
        self.write(&["\\end{calculation}\n"]);
    }
}
