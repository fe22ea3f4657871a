//! Reads the plainest ways to state a theorem in words. A word that is not known here may be a
//! condition, so that then nothing is read.

use super::atoms::{Atom, Shown};
use super::calculation::{conjunction, joined};
use super::text::Text;

/// A piece of the statement of a theorem, as the document has it.
pub enum Piece {
    Words(String),
    Inline(Vec<Atom>),
    Display,
}

/// A piece that has been read.
pub enum Item {
    Word(String),
    Formula(Text),
    /// Such as `$R$` or `$R, S$`.
    Variables,
    Unreadable,
}

/// Words that change nothing in a statement.
const FILLERS: &[&str] = &["we", "have", "that", "holds", "hold", "also", "always", "it", "follows", "both"];
/// The words that may surround the variables in "for all relations R and S" and "let R be a relation".
const QUANTIFYING: &[&str] =
    &["all", "any", "every", "each", "be", "a", "an", "arbitrary", "binary", "relation", "relations"];

impl Item {
    fn is(&self, words: &[&str]) -> bool {
        matches!(self, Self::Word(word) if words.contains(&word.as_str()))
    }
}

pub fn words(text: &str) -> impl Iterator<Item = Item> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| Item::Word(word.to_lowercase()))
}

/// Whether `atoms` only list variables.
pub fn are_variables(atoms: &[Atom]) -> bool {
    let is_name = |name: &[Atom]| {
        let mut shown = name.iter().filter(|atom| !atom.is_blank());
        shown.next().and_then(Atom::math).is_some_and(char::is_alphabetic)
            && shown.all(|atom| matches!(atom.shown, Shown::Subscript(_) | Shown::Math('\'')))
    };
    atoms.split(|atom| atom.math() == Some(',')).all(is_name)
}

/// How many of `items` only say that some variables stand for any relations.
fn quantification(items: &[&Item]) -> usize {
    if !items[0].is(&["for", "let"]) {
        return 0;
    }
    let goes_on = |&k: &usize| match items[k] {
        Item::Variables => true,
        item if item.is(&["and"]) => matches!(items.get(k + 1), Some(Item::Variables)),
        item => item.is(QUANTIFYING),
    };
    (1..items.len()).take_while(goes_on).last().map_or(0, |last| last + 1)
}

/// "A, B and C".
fn all(items: &[&Item]) -> Option<Text> {
    let formula = |item: &&Item| if let Item::Formula(text) = item { Some(text.clone()) } else { None };
    conjunction(&items.iter().filter(|item| !item.is(&["and"])).map(formula).collect::<Option<Vec<_>>>()?)
}

/// The formula that `items` state, if every word of them is understood.
pub fn statement(items: &[Item]) -> Option<Text> {
    let items: Vec<_> = items.iter().filter(|item| !item.is(FILLERS)).collect();
    let (mut rest, mut said) = (&items[..], Vec::new());
    while let Some(&first) = rest.first() {
        let length = quantification(rest);
        said.extend((length == 0).then_some(first));
        rest = &rest[length.max(1)..];
    }
    let said = if said.first()?.is(&["then"]) { &said[1..] } else { &said[..] };
    let around = |items: &[&Item], phrase: &[&str], sign| {
        let is_phrase = |run: &[&Item]| run.iter().zip(phrase).all(|(item, word)| item.is(&[word]));
        let at = items.windows(phrase.len()).position(is_phrase)?;
        Some(joined(&all(&items[..at])?, sign, &all(&items[at + phrase.len()..])?))
    };
    if said.first()?.is(&["if", "suppose", "assume", "let"]) {
        return around(&said[1..], &["then"], '⇒');
    }
    let links: [(&[&str], char); 7] = [
        (&["implies"], '⇒'),
        (&["imply"], '⇒'),
        (&["if", "and", "only", "if"], '≡'),
        (&["iff"], '≡'),
        (&["if"], '⇐'),
        (&["whenever"], '⇐'),
        (&["provided"], '⇐'),
    ];
    all(said).or_else(|| links.into_iter().find_map(|(phrase, sign)| around(said, phrase, sign)))
}
