//! Turns the report on a translation into one on the document.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sources::Sources;
use super::translate::{CALCULATION, Translation};
use crate::report::{Diagnostic, EquationReport, Fix, Report, Severity, Status};
use crate::syntax::Lines;
use crate::syntax::ast::Span;
use crate::theory::Source;

const CONDITIONS: &str =
    "if it holds only under a condition, put `% relcalc: assume …` before it; if it is no claim, `% relcalc: skip`";

const WORDS: &str = "the words of the statement above are not read; if they give a condition, put `% relcalc: assume …` before this display";

fn contains(outer: Span, inner: Span) -> bool {
    outer.range().contains(&inner.start)
}

impl Translation {
    /// `text`, with each claim under the name that the document prints.
    fn renamed(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for (claim, fate) in &self.claims {
            if claim.name != claim.printed {
                text = text.replace(&format!("`{}`", claim.name), &format!("`{}`", claim.printed));
            }
            if let Some(stand_in) = &fate.stand_in {
                text = text.replace(stand_in, &claim.printed);
            }
        }
        text
    }

    /// Of the fixes, only one that fills a hole is sure to be good LaTeX.
    fn filling(&self, fix: &Fix, sources: &Sources) -> Option<Fix> {
        let (span, hint) = (self.text.origin(fix.span), &fix.replacement);
        let is_plain = hint.chars().all(|c| c.is_ascii_alphanumeric() || " -,.()'".contains(c));
        let is_in_math = self.places.holes_in_math.contains(&span);
        (is_plain && sources.text(span) == "?" && sources.in_document(span) == span).then(|| Fix {
            title: fix.title.clone(),
            span,
            replacement: if is_in_math { format!("\\mbox{{{hint}}}") } else { hint.clone() },
        })
    }

    fn moved(&self, mut diagnostic: Diagnostic, sources: &Sources) -> Diagnostic {
        let (text, origin) = (self.text.as_str(), |span| self.text.origin(span));
        if let Some(step) = diagnostic.context.filter(|_| matches!(diagnostic.code, "refuted" | "unjustified")) {
            // LaTeX can be hard on the eye, and may not have been read as it was meant.
            let lines: Vec<_> = text[step.range()].lines().map(str::trim).collect();
            if let [above, step, .., below] = lines[..] {
                diagnostic
                    .notes
                    .insert(0, format!("read as  {above}\n      {}  {below}", step.chars().next().unwrap_or(' ')));
            }
            let place = origin(diagnostic.span);
            if diagnostic.code == "refuted" && self.places.steps_under_words.iter().any(|step| contains(place, *step)) {
                diagnostic.notes.push(WORDS.to_owned());
            }
        } else if diagnostic.code == "refuted" {
            diagnostic.notes.push(CONDITIONS.to_owned());
        }
        if diagnostic.code == "conditional" {
            let cited = self
                .claims
                .iter()
                .filter(|(_, fate)| fate.stand_in.as_ref().is_some_and(|name| diagnostic.message.contains(name)));
            for (claim, fate) in cited {
                diagnostic.severity = Severity::Error;
                let when =
                    if fate.is_written { "is established only after this point" } else { "is never established" };
                diagnostic.notes.push(format!("{} {when}", claim.printed));
            }
        }
        let holes = diagnostic.fixes.iter().filter(|_| diagnostic.code == "open");
        diagnostic.fixes = holes.filter_map(|fix| self.filling(fix, sources)).collect();
        diagnostic.message = self.renamed(&diagnostic.message);
        diagnostic.notes.iter_mut().for_each(|note| *note = self.renamed(note));
        diagnostic.span = origin(diagnostic.span);
        diagnostic.context = diagnostic.context.map(origin);
        diagnostic.others.iter_mut().for_each(|(span, _)| *span = origin(*span));
        diagnostic
    }

    /// What there is to say of the claims that the check of the translation says nothing of.
    fn open_claims(&self) -> impl Iterator<Item = Diagnostic> {
        self.claims.iter().filter(|(_, fate)| !fate.is_written).filter_map(|(claim, fate)| {
            let is_checked = claim.is_binding || claim.heading.is_some() || fate.stand_in.is_some();
            let name = if claim.printed.starts_with("theorem-") { "this theorem".to_owned() } else { format!("`{}`", claim.printed) };
            let (message, note) = match (fate.is_refuted, is_checked) {
                (true, true) => return None,
                (true, false) => (format!("the formula of {name} is false on its own"), CONDITIONS),
                (false, _) => (
                    format!("{name} is not established"),
                    "no counterexample was found, nor a way to it from the calculations, the other equations and the library",
                ),
            };
            let severity = if claim.heading.is_some() { Severity::Error } else { Severity::Warning };
            Some(Diagnostic::new(severity, "unestablished", message, claim.span).note(note))
        })
    }

    /// `report` is on the translation, and `diagnostics` are those of reading the document.
    pub fn report(
        &self,
        report: Report,
        mut diagnostics: Vec<Diagnostic>,
        source: &Arc<Source>,
        sources: &Sources,
        strict: bool,
    ) -> Report {
        let Report { mut theorems, diagnostics: found, axioms, .. } = report;
        let printed: FxHashMap<_, _> = self.claims.iter().map(|(claim, _)| (&claim.name, &claim.printed)).collect();
        let early: FxHashMap<_, _> =
            self.claims.iter().filter_map(|(claim, fate)| Some((fate.stand_in.as_ref()?, &claim.printed))).collect();
        let stand_ins: Vec<_> =
            theorems.iter().filter(|theorem| early.contains_key(&theorem.name)).map(|theorem| theorem.span).collect();
        let is_ours = |diagnostic: &Diagnostic| {
            stand_ins.iter().any(|&span| contains(span, diagnostic.span))
                || (diagnostic.code == "open" && self.holes.iter().any(|&hole| contains(hole, diagnostic.span)))
        };
        diagnostics.extend(found.into_iter().filter(|found| !is_ours(found)).map(|found| self.moved(found, sources)));
        diagnostics.extend(self.open_claims());
        for diagnostic in &mut diagnostics {
            if let Some(place) = sources.elsewhere(diagnostic.span) {
                diagnostic.message = format!("{} (at {place})", diagnostic.message);
                diagnostic.others.clear();
            }
            diagnostic.span = sources.in_document(diagnostic.span);
            diagnostic.context = diagnostic.context.map(|span| sources.in_document(span));
            diagnostic.others.iter_mut().for_each(|(span, _)| *span = sources.in_document(*span));
            if strict && diagnostic.severity == Severity::Warning {
                diagnostic.severity = Severity::Error;
            }
        }
        theorems.retain(|theorem| !stand_ins.contains(&theorem.span));
        let lines = Lines::new(&source.text);
        let proved: FxHashSet<_> =
            theorems.iter().filter(|theorem| theorem.status == Status::Proved).map(|theorem| &theorem.name).collect();
        let equations = self.claims.iter().filter_map(|(claim, _)| {
            let (name, line) = (claim.printed.clone(), lines.position(sources.in_document(claim.span).start).0);
            Some(EquationReport { name, label: claim.label.clone()?, line, established: proved.contains(&claim.name) })
        });
        let equations = equations.collect();
        let place = |span: Span| sources.in_document(self.text.origin(span));
        for theorem in &mut theorems {
            match printed.get(&theorem.name) {
                Some(name) => theorem.name.clone_from(name),
                None if theorem.name.starts_with(CALCULATION) => theorem.name = "calculation".into(),
                None => {}
            }
            let start = place(Span::new(theorem.span.start, theorem.span.start + 1)).start;
            theorem.span = Span::new(start, place(theorem.span).end.max(start));
            for step in &mut theorem.steps {
                (step.connective, step.hint) = (place(step.connective), place(step.hint));
                for law in &mut step.laws {
                    if let Some(name) = printed.get(law).or_else(|| early.get(law)) {
                        law.clone_from(name);
                    }
                }
            }
        }
        theorems.sort_by_key(|theorem| theorem.span.start);
        Report { equations, unlabelled: self.unlabelled, ..Report::new(source.clone(), theorems, diagnostics, axioms) }
    }
}
