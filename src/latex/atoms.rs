//! What a display shows: its tokens without their grouping, spacing, sizes and boxes.

use crate::syntax::ast::Span;

/// Stands at the start of text that opens with a formula, which is then no part of the line before.
pub const TEXT_STARTS: char = '\u{200B}';

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shown {
    /// A letter or a sign in math mode. Superscripts and accents have become operators.
    Math(char),
    /// A character in text mode, other than a space.
    Prose(char),
    /// Letters in a font of their own.
    Name(String),
    /// A name that stands for no constant, whatever it is.
    Variable(String),
    Subscript(String),
    /// The power to which the operand before it is raised.
    Power(usize),
    Space,
    /// A space wide enough to set two formulas apart.
    Gap,
    Tab,
    /// The end of a row; `true` if the row is the display's own, and so may have a number.
    Break(bool),
    /// `\{` and `\}`.
    Open,
    Close,
    Reference(String),
    Label(String),
    Tag(Vec<Atom>),
    /// Text between two rows.
    Aside(Vec<Atom>),
    NoNumber,
    /// Why something cannot be read.
    Unknown(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub shown: Shown,
    pub span: Span,
}

impl Atom {
    pub fn math(&self) -> Option<char> {
        if let Shown::Math(c) = self.shown { Some(c) } else { None }
    }

    /// The character, in either mode.
    pub fn character(&self) -> Option<char> {
        if let Shown::Math(c) | Shown::Prose(c) = self.shown { Some(c) } else { None }
    }

    pub fn is_prose(&self) -> bool {
        matches!(self.shown, Shown::Prose(_))
    }

    pub fn is_break(&self) -> bool {
        matches!(self.shown, Shown::Break(_))
    }

    pub fn starts_operand(&self) -> bool {
        matches!(self.shown, Shown::Name(_) | Shown::Variable(_) | Shown::Unknown(_))
            || self.math().is_some_and(|c| c.is_alphanumeric() || "([⟨¬⊤⊥∀∃".contains(c))
    }

    pub fn ends_operand(&self) -> bool {
        !self.is_blank() && self.math().is_none_or(|c| c.is_alphanumeric() || ")]⟩*˘⁺∁'⊤⊥".contains(c))
    }

    /// Whether it puts nothing in its row.
    pub fn is_blank(&self) -> bool {
        matches!(
            self.shown,
            Shown::Space
                | Shown::Gap
                | Shown::Tab
                | Shown::Break(_)
                | Shown::Label(_)
                | Shown::Aside(_)
                | Shown::NoNumber
        )
    }
}

pub fn is_connective(c: char) -> bool {
    matches!(c, '=' | '⊆' | '⊇' | '≡' | '⇒' | '⇐')
}

/// The characters and names of `atoms`, without spaces.
pub fn letters(atoms: &[Atom]) -> String {
    let mut text = String::new();
    for atom in atoms {
        match &atom.shown {
            Shown::Name(name) | Shown::Variable(name) | Shown::Subscript(name) => text.push_str(name),
            Shown::Unknown(_) => text.push('\u{FFFD}'),
            _ => text.extend(atom.character()),
        }
    }
    text
}
