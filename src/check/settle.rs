//! Gives a checked declaration its verdict, once those above it have theirs.

use super::messages::with_counterexample;
use super::proof::{Context, Pending};
use crate::models::{Effort, Outcome};
use crate::report::{Diagnostic, Severity, Status, TheoremReport, Verdict, list};

impl Context<'_> {
    pub fn settle(&self, mut pending: Pending, diagnostics: &mut Vec<Diagnostic>) -> Option<TheoremReport> {
        let Some(mut report) = pending.theorem.take() else {
            diagnostics.append(&mut pending.diagnostics);
            return None;
        };
        pending.debts.retain(|(.., entry)| !entry.is_established());
        for debts in pending.debts.chunk_by(|a, b| a.1 == b.1) {
            let (step, place, _) = debts[0];
            let names: Vec<_> = debts.iter().map(|(.., entry)| format!("`{}`", entry.name())).collect();
            let what = if step.is_some() { "step" } else { "proof" };
            let message = format!(
                "this {what} rests on {}, which {} not proved",
                list(&names),
                if names.len() == 1 { "is" } else { "are" }
            );
            // A theorem of this file has an error of its own; an imported one shows none here.
            let is_here = debts.iter().all(|(.., entry)| std::ptr::eq(entry.origin.source.text.as_str(), self.text));
            let mut diagnostic = Diagnostic::new(
                if is_here { Severity::Warning } else { Severity::Error },
                "conditional",
                message,
                place,
            );
            diagnostic
                .notes
                .extend((!is_here).then(|| format!("check `{}` to see why", debts[0].2.origin.source.path)));
            pending.diagnostics.push(diagnostic);
            step.into_iter().for_each(|step| report.steps[step].verdict = Verdict::Conditional);
        }
        let proved =
            pending.complete && pending.debts.is_empty() && report.rests_on.iter().all(|entry| entry.is_established());
        if proved {
            report.status = Status::Proved;
        } else if let Some((claim, place)) = pending.claim.as_ref().filter(|_| !self.options.is_cancelled()) {
            let effort = if pending.mendable && pending.debts.is_empty() { Effort::Glance } else { Effort::Full };
            if let Outcome::Refuted(found) = self.options.refute(&[], claim, effort) {
                // No proof can be completed, so how this one falls short is beside the point.
                let is_moot = |diagnostic: &Diagnostic| diagnostic.code == "unproved" && diagnostic.context.is_none();
                pending.diagnostics.retain(|diagnostic| !is_moot(diagnostic));
                if report.entry.is_some() {
                    let error =
                        Diagnostic::error("refuted", format!("the statement of `{}` is false", report.name), *place);
                    pending.diagnostics.push(with_counterexample(error, &found, claim));
                }
                (report.status, report.counterexample) = (Status::Refuted, Some(found));
            }
        }
        if !proved
            && pending.diagnostics.is_empty()
            && pending.claim.is_some()
            && report.entry.as_ref().is_none_or(|entry| entry.has_proof)
        {
            let place = pending.claim.map_or(report.span, |(_, place)| place);
            pending.diagnostics.push(Diagnostic::error(
                "internal",
                "the kernel did not accept this proof; this is a bug in relcalc",
                place,
            ));
        }
        if let Some(entry) = &report.entry {
            entry.proved.get_or_init(|| proved);
        }
        diagnostics.append(&mut pending.diagnostics);
        Some(report)
    }
}
