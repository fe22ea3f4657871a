//! Looks for what settles a statement that comes without a proof, as an equation in a paper does.

use super::Options;
use super::closing::Statement;
use super::obligation::Obligation;
use crate::kernel::Term;
use crate::models::{Effort, Outcome};
use crate::syntax::ast::Span;
use crate::theory::{Reading, Scope};

/// A hint for `by { … }`: the first of `guesses` that a short search bears out, or else what
/// `by { ? }` would suggest.
pub fn hint_for(scope: Scope, statement: &Term, guesses: &[String], options: &Options) -> Option<String> {
    let Statement { assumptions, conclusion, .. } = &Statement::new(statement);
    let hint = &Reading::default();
    let bare = Obligation { scope, options, claim: conclusion, step: None, assumptions, given: assumptions, hint };
    let works = |guess: &&String| {
        let hint = &scope.read_hint(guess, Span::new(0, guess.len()), &[statement]);
        Obligation { hint, ..bare }.try_briefly().is_some()
    };
    let needs_a_hint = || bare.try_briefly().is_none();
    needs_a_hint().then(|| guesses.iter().find(works).cloned()).flatten().or_else(|| bare.suggest())
}

/// Whether a counterexample is found, at a glance or by the whole search.
pub fn is_false(statement: &Term, thoroughly: bool, options: &Options) -> bool {
    let effort = if thoroughly { Effort::Full } else { Effort::Glance };
    matches!(options.refute(&[], statement, effort), Outcome::Refuted(_))
}
