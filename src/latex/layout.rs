//! Finds the lines, connectives and hints of a display, wherever its layout puts them.
//!
//! A hint is what stands in braces, in text or in a tag. It belongs to the connective just before
//! it; failing that, to the one that starts its row; failing that, it has a row of its own, and
//! belongs to the step above or below as the display's first such hint does.

use super::atoms::{Atom, Shown, is_connective, letters};
use super::formula::Unreadable;
use super::rows::{Part, Row, has_foreign_step, rows, unread_connective};
use crate::syntax::ast::Span;

pub struct Step {
    pub connective: char,
    pub span: Span,
    pub hint: Vec<Atom>,
    pub line: Vec<Atom>,
}

/// A calculation, or with no steps a formula.
#[derive(Default)]
pub struct Chain {
    pub first: Vec<Atom>,
    pub steps: Vec<Step>,
    /// Each label, with how many steps come before the end of its row.
    pub labels: Vec<(String, Span, usize)>,
}

/// The positions of the connectives of a row that are in no bracket. `depth` carries over.
fn connectives(parts: &[Part], depth: &mut usize) -> Vec<usize> {
    let mut found = Vec::new();
    for (k, part) in parts.iter().enumerate() {
        match part {
            Part::Math(Atom { shown: Shown::Math('(' | '[' | '⟨'), .. }) => *depth += 1,
            Part::Math(Atom { shown: Shown::Math(')' | ']' | '⟩'), .. }) => *depth = depth.saturating_sub(1),
            _ => found.extend(part.connective().filter(|_| *depth == 0).map(|_| k)),
        }
    }
    found
}

fn is_comparison(c: char) -> bool {
    matches!(c, '=' | '⊆' | '⊇')
}

fn is_punctuation(atom: &Atom) -> bool {
    matches!(atom.math(), Some('.' | ',' | ';'))
}

/// A formula without the punctuation of the sentence that it ends.
pub fn unpunctuated(atoms: &[Atom]) -> &[Atom] {
    &atoms[..atoms.iter().rposition(|atom| !atom.is_blank() && !is_punctuation(atom)).map_or(0, |last| last + 1)]
}

#[derive(Default)]
struct Builder {
    done: Vec<Chain>,
    chain: Chain,
    /// A hint that waits for the step below it.
    waiting: Option<(Vec<Atom>, Span)>,
    /// Whether hints in rows of their own stand above their steps.
    hints_above: bool,
    /// Whether a connective of this display has its hint right after it.
    hints_adjoin: bool,
}

impl Builder {
    fn line(&mut self) -> &mut Vec<Atom> {
        self.chain.steps.last_mut().map_or(&mut self.chain.first, |step| &mut step.line)
    }

    fn last_shown(&mut self) -> Option<&Atom> {
        self.line().iter().rfind(|atom| !atom.is_blank())
    }

    fn finish_chain(&mut self) {
        let mut chain = std::mem::take(&mut self.chain);
        // Text between the rows is the hint of the step below it, if that has no other.
        let mut above = &chain.first;
        for Step { hint, line, .. } in &mut chain.steps {
            let aside = above
                .iter()
                .rev()
                .find_map(|atom| if let Shown::Aside(text) = &atom.shown { Some(text) } else { None });
            if let Some(text) = aside.filter(|_| hint.is_empty()) {
                hint.clone_from(text);
            }
            above = line;
        }
        for line in chain.steps.iter_mut().map(|step| &mut step.line).chain([&mut chain.first]) {
            line.truncate(unpunctuated(line).len());
        }
        // One connective and no hint make a formula that was too long for its row.
        if let [Step { connective, span, hint, line }] = &mut chain.steps[..]
            && hint.is_empty()
        {
            chain.first.push(Atom { shown: Shown::Math(*connective), span: *span });
            chain.first.append(line);
            chain.steps.clear();
        }
        if !chain.first.is_empty() || !chain.steps.is_empty() {
            self.done.push(chain);
        }
    }

    fn hint(&mut self, mut hint: Vec<Atom>, span: Span, has_own_row: bool) {
        let is_bare_step = self.last_shown().is_none() && !self.chain.steps.is_empty();
        self.hints_above |= has_own_row && self.chain.steps.is_empty();
        let target = match self.chain.steps.last_mut() {
            Some(step) if is_bare_step || !(has_own_row && self.hints_above) => &mut step.hint,
            _ => &mut self.waiting.get_or_insert((Vec::new(), span)).0,
        };
        target.extend((!target.is_empty()).then_some(Atom { shown: Shown::Break(false), span }));
        target.append(&mut hint);
    }

    /// Whether a row that starts with `sign`, and has no hint, goes on with a long formula.
    fn continues_line(&mut self, sign: char, is_of_formulas: bool) -> bool {
        let is_compared = self
            .line()
            .iter()
            .rev()
            .take_while(|atom| !matches!(atom.math(), Some('∧' | '∨' | '⇒' | '⇐' | '≡')))
            .any(|atom| atom.math().is_some_and(is_comparison));
        let starts_with_formula = self.chain.first.iter().any(|atom| atom.math().is_some_and(is_connective));
        self.hints_adjoin && (is_of_formulas || starts_with_formula) && is_comparison(sign) && !is_compared
    }

    /// `signs` are the row's outer connectives, and `next` is the one that starts the next step.
    fn row(&mut self, row: Row, signs: &[usize], next: Option<char>, is_of_formulas: bool) {
        let shown: Vec<_> = (0..row.parts.len()).filter(|&k| !row.parts[k].is_blank()).collect();
        let after = |k: usize| shown.get(shown.partition_point(|&j| j <= k)).map(|&j| &row.parts[j]);
        let is_math = |k: &&usize| matches!(&row.parts[**k], Part::Math(atom) if !is_punctuation(atom));
        let (first, has_hint) = (shown.iter().find(is_math).copied(), row.parts.iter().any(Part::is_hint));
        let mut steps: Vec<_> = signs.iter().copied().filter(|&k| after(k).is_some_and(Part::is_hint)).collect();
        let leading = first.filter(|k| signs.contains(k)).and_then(|k| row.parts[k].connective());
        match (leading, first) {
            (Some((sign, _)), Some(k)) => {
                let is_alone = after(k).is_none();
                if has_hint || is_alone || !self.continues_line(sign, is_of_formulas) {
                    steps.push(k);
                }
            }
            (None, Some(k)) => {
                let starts_operand = matches!(&row.parts[k], Part::Math(atom) if atom.starts_operand());
                if starts_operand && self.last_shown().is_some_and(|atom| atom.ends_operand() || is_punctuation(atom)) {
                    self.finish_chain();
                }
                // In `A &= B`, above other steps or beside a hint, the connective is a step's.
                let is_aligned = |&k: &usize| {
                    row.parts[..k]
                        .iter()
                        .rev()
                        .take_while(|part| part.is_blank())
                        .any(|part| matches!(part, Part::Math(atom) if atom.shown == Shown::Tab))
                };
                let is_logical = |k: &usize| row.parts[*k].connective().is_some_and(|(c, _)| !is_comparison(c));
                let main = signs
                    .iter()
                    .copied()
                    .find(is_logical)
                    .or_else(|| signs.first().copied().filter(|_| next.is_none_or(is_comparison)));
                let main = signs
                    .iter()
                    .copied()
                    .find(is_aligned)
                    .filter(|k| is_logical(k) || next.is_none_or(is_comparison))
                    .or(main);
                let is_stated = !row.labels.is_empty() && next.is_none();
                let is_step = (has_hint && !is_stated) || (next.is_some() && !self.hints_adjoin);
                if is_step && steps.is_empty() && self.chain.steps.is_empty() {
                    steps.extend(main);
                }
            }
            _ => {}
        }
        for (k, part) in row.parts.into_iter().enumerate() {
            match (part.connective().filter(|_| steps.contains(&k)), part) {
                (Some((connective, span)), _) => {
                    let hint = self.waiting.take().map(|(hint, _)| hint).unwrap_or_default();
                    self.chain.steps.push(Step { connective, span, hint, line: Vec::new() });
                }
                (_, Part::Hint(hint, span)) => self.hint(hint, span, first.is_none()),
                (_, Part::Math(atom)) => self.line().push(atom),
            }
        }
        let steps = self.chain.steps.len();
        self.chain.labels.extend(row.labels.into_iter().map(|(label, span)| (label, span, steps)));
    }
}

/// Whether text beside a formula only says what we take for granted: that it holds for all relations.
fn is_quantification(text: &[Atom]) -> bool {
    let said = letters(text).to_lowercase();
    let starts = ["forall", "forevery", "forany", "foreach"];
    let listed = starts.iter().find_map(|start| said.trim_start_matches('(').strip_prefix(start));
    let listed = listed.map(|listed| listed.replace("relations", "").replace("relation", "").replace("and", ","));
    listed.is_some_and(|listed| {
        listed.split([',', '.', ')']).all(|name| name.chars().filter(|c| c.is_alphabetic()).count() < 2)
    }) && !text.iter().any(|atom| atom.math().is_some_and(is_connective))
}

/// Where the text beside a lone formula restricts it, and so cannot be passed over as its name.
fn condition(rows: &[Row]) -> Option<Span> {
    let is_condition = |text: &[Atom]| {
        let word = text
            .iter()
            .skip_while(|atom| !atom.character().is_some_and(char::is_alphabetic))
            .map_while(Atom::character);
        matches!(
            &*word.collect::<String>().to_lowercase(),
            "for" | "where" | "when" | "with" | "if" | "is" | "are" | "provided" | "assuming" | "whenever"
        )
    };
    let mut parts = rows.iter().flat_map(|row| &row.parts);
    parts.find_map(|part| if let Part::Hint(text, span) = part { is_condition(text).then_some(*span) } else { None })
}

/// The formulas that stand side by side in `atoms`, with commas or wide spaces between them.
pub fn side_by_side(atoms: &[Atom]) -> Vec<&[Atom]> {
    let (mut parts, mut start, mut depth, mut is_apart, mut is_whole) = (Vec::new(), 0, 0_usize, false, false);
    for (k, atom) in atoms.iter().enumerate() {
        if atom.is_blank() || is_punctuation(atom) {
            is_apart |= matches!(atom.shown, Shown::Gap | Shown::Tab | Shown::Math(','));
            continue;
        }
        if depth == 0 && is_apart && is_whole && atom.starts_operand() {
            parts.push(unpunctuated(&atoms[std::mem::replace(&mut start, k)..k]));
        }
        depth += usize::from(matches!(atom.math(), Some('(' | '[' | '⟨')));
        depth = depth.saturating_sub(usize::from(matches!(atom.math(), Some(')' | ']' | '⟩'))));
        (is_apart, is_whole) = (false, atom.ends_operand());
    }
    parts.push(&atoms[start..]);
    parts
}

/// The calculations and formulas of a display.
pub fn chains(atoms: &[Atom]) -> Result<Vec<Chain>, Unreadable> {
    let mut rows = rows(atoms)?;
    for row in &mut rows {
        row.parts.retain(|part| !matches!(part, Part::Hint(text, _) if is_quantification(text)));
    }
    let mut depth = 0;
    let signs: Vec<_> = rows.iter().map(|row| connectives(&row.parts, &mut depth)).collect();
    let adjoining = |row: &Row| -> Vec<char> {
        let shown: Vec<_> = row.parts.iter().filter(|part| !part.is_blank()).collect();
        shown.windows(2).filter(|pair| pair[1].is_hint()).filter_map(|pair| Some(pair[0].connective()?.0)).collect()
    };
    let adjoining: Vec<_> = rows.iter().flat_map(adjoining).collect();
    // For each row, the connective that starts the next row with a formula in it.
    let (mut next, mut below) = (vec![None; rows.len()], None);
    for (k, row) in rows.iter().enumerate().rev() {
        next[k] = below;
        if let Some(first) = row.parts.iter().position(|part| !part.is_blank() && !part.is_hint()) {
            below = row.parts[first].connective().filter(|_| signs[k].contains(&first)).map(|(sign, _)| sign);
            // A connective with a row to itself comes between whole lines.
            let is_alone = row.parts[first + 1..].iter().all(Part::is_blank);
            if is_alone && below.is_some() {
                below = Some(' ');
            }
        }
    }
    let hints_adjoin = !adjoining.is_empty() || next.contains(&Some(' '));
    if let Some(span) = condition(&rows).filter(|_| !hints_adjoin && next.iter().all(Option::is_none)) {
        return Err(Unreadable { reason: "it has a condition in words".into(), span });
    }
    let has_hint = rows.iter().flat_map(|row| &row.parts).any(Part::is_hint);
    if let Some(fault) = unread_connective(atoms).filter(|_| has_hint && has_foreign_step(atoms)) {
        return Err(fault);
    }
    let is_of_formulas = !adjoining.into_iter().all(is_comparison);
    let mut builder = Builder { hints_adjoin, ..Builder::default() };
    for ((row, signs), next) in rows.into_iter().zip(&signs).zip(next) {
        builder.row(row, signs, next, is_of_formulas);
        if next.is_none() && builder.chain.steps.is_empty() && !builder.chain.labels.is_empty() {
            // Words beside a labelled formula name it.
            builder.waiting = None;
        }
    }
    if let Some((_, span)) = builder.waiting {
        let stranded = || Unreadable { reason: "this text is the hint of no step".into(), span };
        return Err(unread_connective(atoms).unwrap_or_else(stranded));
    }
    builder.finish_chain();
    Ok(builder.done)
}
