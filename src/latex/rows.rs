//! Cuts a display into rows, and tells their hints from their mathematics.

use super::atoms::{Atom, Shown, is_connective, letters};
use super::formula::{Unreadable, operator_word};
use super::layout::unpunctuated;
use crate::syntax::ast::Span;

pub enum Part {
    Math(Atom),
    Hint(Vec<Atom>, Span),
}

#[derive(Default)]
pub struct Row {
    pub parts: Vec<Part>,
    pub labels: Vec<(String, Span)>,
}

impl Part {
    pub fn connective(&self) -> Option<(char, Span)> {
        let Part::Math(atom) = self else { return None };
        atom.math().filter(|&c| is_connective(c)).map(|c| (c, atom.span))
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Part::Math(atom) if atom.is_blank())
    }

    pub fn is_hint(&self) -> bool {
        matches!(self, Part::Hint(..))
    }
}

/// Whether a tag gives a reason, rather than a number such as `3a`, `A1` or `*`.
pub fn is_reason(tag: &[Atom]) -> bool {
    tag.iter().any(|atom| {
        matches!(atom.shown, Shown::Reference(_))
            || atom.character() == Some('?')
            || atom.math().is_some_and(is_connective)
    }) || letters(tag).chars().filter(|c| c.is_alphabetic()).count() > 2
}

/// Whether `atom` compares, in a way that no step may.
fn is_foreign_comparison(atom: &Atom) -> bool {
    atom.math().is_some_and(|c| "⊂⊃⊊⊋⊏⊐≺≻≈≃≅".contains(c))
}

/// Whether a row after the first starts with a comparison that no step may have.
pub fn has_foreign_step(atoms: &[Atom]) -> bool {
    let mut starts = atoms.split(Atom::is_break).skip(1).filter_map(|row| row.iter().find(|atom| !atom.is_blank()));
    starts.any(is_foreign_comparison)
}

/// The first symbol that stands where a connective would, and cannot be read as one.
pub fn unread_connective(atoms: &[Atom]) -> Option<Unreadable> {
    let shown: Vec<_> = atoms.iter().filter(|atom| !matches!(atom.shown, Shown::Space | Shown::Gap)).collect();
    shown.windows(2).find_map(|pair| {
        let is_aligned = pair[0].shown == Shown::Tab || pair[0].is_break();
        let reason = match &pair[1].shown {
            Shown::Unknown(reason) if is_aligned => reason.clone(),
            Shown::Math(sign) if is_foreign_comparison(pair[1]) || (is_aligned && "<>≠".contains(*sign)) => {
                format!("`{sign}` is not one of the connectives = ⊆ ⊇ ≡ ⇒ ⇐")
            }
            _ => return None,
        };
        Some(Unreadable { reason, span: pair[1].span })
    })
}

/// Whether a display that cannot be read was meant as a calculation: whether it has a hint
/// after a connective, or a row that starts with a connective and has a hint.
pub fn looks_like_calculation(atoms: &[Atom]) -> bool {
    let shown: Vec<_> = atoms.iter().filter(|atom| !atom.is_blank() || atom.is_break()).collect();
    let is_sign = |atom: &Atom| atom.math().is_some_and(is_connective) || matches!(atom.shown, Shown::Unknown(_));
    let has_hint = shown
        .iter()
        .any(|atom| matches!(atom.shown, Shown::Open | Shown::Tag(_) | Shown::Reference(_)) || atom.is_prose());
    shown.windows(2).any(|pair| has_hint && pair[0].is_break() && is_sign(pair[1]))
        || shown.windows(3).any(|run| is_sign(run[0]) && run[1].shown == Shown::Open && run[2].is_prose())
}

/// How many atoms the braces that `atoms` start with hold.
fn braced(atoms: &[Atom]) -> Option<usize> {
    let mut depth = 0_usize;
    atoms[1..].iter().position(|atom| {
        depth = (depth + usize::from(atom.shown == Shown::Open)).wrapping_sub(usize::from(atom.shown == Shown::Close));
        depth == usize::MAX
    })
}

/// Whether the text that `atoms` start with is a name inside a formula, such as `\text{dom}`.
fn is_name(atoms: &[Atom], length: usize, before: Option<&Part>) -> bool {
    let word = letters(&atoms[..length]);
    let wants_operand =
        matches!(before, Some(Part::Math(atom)) if atom.math().is_some_and(|c| "∘;∩∪∧∨¬\\/→".contains(c)));
    let is_applied = atoms.get(length).and_then(Atom::math) == Some('(')
        && !atoms.get(length + 1).is_some_and(|next| {
            matches!(next.shown, Shown::Reference(_)) || next.math().is_some_and(|c| c.is_ascii_digit())
        });
    word.chars().all(char::is_alphabetic)
        && atoms[..length].iter().all(Atom::is_prose)
        && (matches!(&*word.to_lowercase(), "true" | "false" | "id") || word == "I" || wants_operand || is_applied)
}

/// Whether the math that `atoms` start with is the reason for the step in `row`: it has the last
/// column to itself, or is a number in parentheses.
fn starts_remark(atoms: &[Atom], row: &Row) -> bool {
    let gap = row.parts.iter().rev().take_while(|part| part.is_blank()).count();
    let (before, gap) = row.parts.split_at(row.parts.len() - gap);
    let count =
        |shown: Shown| gap.iter().filter(|part| matches!(part, Part::Math(atom) if atom.shown == shown)).count();
    if atoms[0].is_blank() || count(Shown::Tab) + count(Shown::Gap) == 0 {
        return false;
    }
    let rest = &atoms[..atoms.iter().take(1000).take_while(|atom| !atom.is_break()).count()];
    let said = letters(rest);
    let is_number = said.strip_prefix('(').and_then(|said| said.strip_suffix(')')).is_some_and(|number| {
        number.starts_with(|c: char| c.is_ascii_digit())
            && number.chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
    });
    let is_last_column = count(Shown::Tab) > 1
        && !unpunctuated(rest).iter().any(|atom| atom.shown == Shown::Tab)
        && !matches!(atoms[0].math(), Some('(' | '[' | '⟨' | '<') if rest.iter().any(|atom| !matches!(atom.shown, Shown::Math(_)) && !atom.is_blank()));
    (is_number || is_last_column)
        && matches!(before.last(), Some(Part::Math(last)) if last.ends_operand())
        && !atoms[0].is_prose()
        && before.iter().any(|part| part.connective().is_some())
}

/// Joins each row that starts with an operator, or follows one, to the row above.
fn unbroken(rows: Vec<Row>) -> Vec<Row> {
    let is_operator = |part: Option<&Part>| matches!(part, Some(Part::Math(atom)) if atom.math().is_some_and(|c| "∘∩∪∧∨+\\/→".contains(c)));
    let mut joined: Vec<Row> = Vec::new();
    for mut row in rows {
        let first = row.parts.iter().find(|part| !part.is_blank());
        let last = joined.last().and_then(|above| above.parts.iter().rfind(|part| !part.is_blank()));
        let goes_on = (is_operator(first) && last.is_some_and(|last| !last.is_hint())) || is_operator(last);
        match joined.last_mut().filter(|_| goes_on) {
            Some(above) => {
                above.parts.append(&mut row.parts);
                above.labels.append(&mut row.labels);
            }
            None => joined.push(row),
        }
    }
    joined
}

pub fn rows(mut atoms: &[Atom]) -> Result<Vec<Row>, Unreadable> {
    let (mut rows, mut row) = (Vec::new(), Row::default());
    while let Some(atom) = atoms.first() {
        let mut length = 1;
        match &atom.shown {
            Shown::Break(_) => rows.push(std::mem::take(&mut row)),
            Shown::Label(label) => row.labels.push((label.clone(), atom.span)),
            Shown::NoNumber => {}
            Shown::Tag(tag) => row.parts.extend(is_reason(tag).then(|| Part::Hint(tag.clone(), atom.span))),
            Shown::Open => {
                let unclosed = || Unreadable { reason: "this hint is never closed".into(), span: atom.span };
                length = braced(atoms).ok_or_else(unclosed)? + 2;
                row.parts.push(Part::Hint(atoms[1..length - 1].to_vec(), atom.span));
            }
            Shown::Prose(mark @ ('.' | ',' | ';')) => {
                row.parts.push(Part::Math(Atom { shown: Shown::Math(*mark), ..*atom }));
            }
            _ if starts_remark(atoms, &row) => {
                length = atoms
                    .iter()
                    .take_while(|atom| !atom.is_break() && !matches!(atom.shown, Shown::Label(_) | Shown::Tag(_)))
                    .count();
                row.parts.push(Part::Hint(atoms[..length].to_vec(), atom.span));
            }
            Shown::Prose(_) | Shown::Reference(_) => length = text(atoms, &mut row),
            _ => row.parts.push(Part::Math(atom.clone())),
        }
        atoms = &atoms[length..];
    }
    rows.push(row);
    Ok(unbroken(rows))
}

/// Adds the text that `atoms` start with to `row`, and says how many atoms it takes.
fn text(atoms: &[Atom], row: &mut Row) -> usize {
    let span = atoms[0].span;
    let run = atoms.iter().take_while(|atom| atom.is_prose() || atom.shown == Shown::Space).count();
    let length = atoms[..run].iter().rposition(Atom::is_prose).map_or(0, |last| last + 1);
    let before = row.parts.iter().rposition(|part| !part.is_blank());
    if let Some(sign) = operator_word(&letters(&atoms[..length])) {
        row.parts
            .truncate(before.map_or(0, |k| {
                k + usize::from(!matches!(&row.parts[k], Part::Math(atom) if atom.math() == Some(',')))
            }));
        row.parts.push(Part::Math(Atom { shown: Shown::Math(sign), span }));
        return length;
    }
    if length > 0 && is_name(atoms, length, before.map(|k| &row.parts[k])) {
        row.parts.push(Part::Math(Atom { shown: Shown::Name(letters(&atoms[..length])), span }));
        return length;
    }
    // A hint in text runs to the end of its row, and takes along a bracket that opens it.
    let length = atoms.iter().take_while(|atom| !atom.is_break() && !matches!(atom.shown, Shown::Tag(_))).count();
    let opener = before
        .filter(|&k| matches!(&row.parts[k], Part::Math(atom) if matches!(atom.math(), Some('(' | '[' | '⟨' | '<'))));
    let mut hint = atoms[..length].to_vec();
    if let Some(k) = opener {
        row.parts.truncate(k);
        let closer = hint.iter().rposition(|atom| matches!(atom.math(), Some(')' | ']' | '⟩' | '>')));
        hint.truncate(closer.unwrap_or(length));
    }
    let labels = atoms[..length]
        .iter()
        .filter_map(|atom| if let Shown::Label(label) = &atom.shown { Some((label.clone(), atom.span)) } else { None });
    row.labels.extend(labels);
    row.parts.push(Part::Hint(hint, span));
    length
}
