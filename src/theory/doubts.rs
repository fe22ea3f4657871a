//! Finds the words of a hint that may not cite what their author thinks.

use super::phrases::{Found, units};
use super::vocabulary::{self, Meaning, Vocabulary};
use super::{Cited, Scope};
use crate::syntax::ast::Span;

/// A run of words that begins or ends with one of these is no misspelt name.
const SMALL_WORDS: [&str; 11] = ["a", "an", "the", "and", "of", "is", "to", "in", "on", "by", "for"];

impl Scope<'_> {
    /// Remarks on the words of a hint that look like citations and are none.
    pub fn doubts(self, text: &str, span: Span) -> Vec<(Span, String)> {
        let units = units(&self.pieces(text, span, &[]));
        let (found, mut doubts) = (self.phrases(&units), Vec::<(Span, String)>::new());
        for later in self
            .theory
            .scope()
            .phrases(&units)
            .iter()
            .filter(|later| std::ptr::eq(later.layer.theory, self.theory) && !later.implied)
        {
            let place = units[later.units.start].span.to(units[later.units.end - 1].span);
            match later.meanings[..] {
                [Meaning::Named(k), ..] if k == self.position.laws && self.position.in_proof => {
                    doubts.push((place, format!("`{}` cannot cite itself", &text[place.range()])));
                }
                [Meaning::Named(k), ..] if k >= self.position.laws => {
                    doubts.push((place, format!("`{}` can be cited only below its proof", &text[place.range()])));
                }
                _ => {}
            }
        }
        for Found { units: range, meanings, .. } in
            found.iter().filter(|found| found.layer.theory.outer.is_some() && !found.implied)
        {
            let words: Vec<_> = units[range.clone()].iter().map(|unit| unit.key.as_str()).collect();
            let hidden =
                self.theory.outer.and_then(|library| library.vocabulary.exactly(&words.join(" "))).unwrap_or_default();
            if let ([Meaning::Phrased(_), ..], Some(Cited::Law(own))) = (hidden, self.cited(meanings[0])) {
                let place = units[range.start].span.to(units[range.end - 1].span);
                doubts
                    .push((place, format!("`{}` means only this file's `{}` here", &text[place.range()], own.name())));
            }
        }
        let vocabulary = || {
            let laws = self.laws().flat_map(|entry| entry.phrases.iter().chain([entry.name()]));
            laws.chain(self.definitions().map(|defined| defined.definition.name()))
                .map(|name| &**name)
                .chain(Vocabulary::built_in_phrases())
        };
        let is_known = |k: usize| found.iter().any(|found| found.units.contains(&k) && !found.implied);
        for length in (1..=4).rev() {
            for start in 0..(units.len() + 1).saturating_sub(length).min(64) {
                let words = &units[start..start + length];
                let place = words[0].span.to(words[length - 1].span);
                let whole_words = !words[0].joined && units.get(start + length).is_none_or(|next| !next.joined);
                let remarked = doubts.iter().any(|(other, _)| other.start < place.end && place.start < other.end);
                let is_small = |k: usize| length > 1 && SMALL_WORDS.contains(&&*words[k].key);
                if !whole_words
                    || is_small(0)
                    || is_small(length - 1)
                    || remarked
                    || (start..start + length).all(is_known)
                    || words.iter().any(|word| word.key.is_empty())
                {
                    continue;
                }
                let written = &text[place.range()];
                if length == 1 && words[0].key.starts_with('(') {
                    doubts.push((place, format!("no law is labelled {written}")));
                } else if let Some(meant) = vocabulary::closest(written, vocabulary())
                    .filter(|meant| written.len() > 4 && !written.split(' ').any(|word| word == *meant))
                {
                    doubts.push((place, format!("did you mean `{meant}`?")));
                }
            }
        }
        doubts
    }
}
