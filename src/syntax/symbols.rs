//! The one table of spellings and precedence.

use super::ast::{Binary, Constant, Unary};
use crate::kernel::Binder;

/// Which spelling to print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Unicode,
    Ascii,
}

/// A constant, an operator or a binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Constant(Constant),
    Unary(Unary),
    Binary(Binary),
    Binder(Binder),
}

/// The ways to write a symbol.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub symbol: Symbol,
    /// What it is called in prose.
    pub name: &'static str,
    pub unicode: &'static str,
    pub ascii: &'static str,
    /// Read, and never printed.
    pub alternatives: &'static [&'static str],
}

/// Gives the table, and a look-up that is a `match` because every token goes through it.
macro_rules! spellings {
    ($($kind:ident::$symbol:ident $name:literal: $unicode:literal $($ascii:literal)? [$($other:literal)*],)*) => {
        /// Every symbol, with all its spellings.
        pub const SPELLINGS: &[Spelling] = &[$(Spelling {
            symbol: Symbol::$kind($kind::$symbol),
            name: $name,
            unicode: $unicode,
            ascii: [$($ascii,)? $unicode][0],
            alternatives: &[$($other),*],
        }),*];

        /// The symbol that `text` spells. Apply [`super::plain`] first to text that may have been pasted.
        pub fn lookup(text: &str) -> Option<Symbol> {
            match text {
                $($unicode $(| $ascii)? $(| $other)* => Some(Symbol::$kind($kind::$symbol)),)*
                _ => None,
            }
        }
    };
}

// TeX builds long arrows and `≠` from two glyphs, and that is how they are pasted from a PDF.
spellings! {
    Constant::Identity "identity": "I" [],
    Constant::Top "full relation": "⊤" "top" [],
    Constant::Bottom "empty relation": "⊥" "bot" [],
    Constant::True "true": "true" [],
    Constant::False "false": "false" [],
    Unary::Converse "converse": "˘" "~" ["°" "ᵀ" "⁻¹"],
    Unary::Star "star": "*" [],
    Unary::Plus "plus": "⁺" "+" [],
    Unary::Not "complement": "¬" "!" [],
    Binary::Compose "composition": "∘" ";" ["⨾" "·"],
    Binary::Under "under": "\\" [],
    Binary::Over "over": "/" [],
    Binary::Heyting "Heyting implication": "→" "->" ["-→"],
    Binary::Meet "intersection": "∩" "&" ["⊓"],
    Binary::Join "union": "∪" "|" ["⊔"],
    Binary::Equal "equality": "=" [],
    Binary::Unequal "inequality": "≠" "!=" ["=\u{338}" "\u{338}="],
    Binary::Subset "inclusion": "⊆" "<=" ["≤" "⊑"],
    Binary::Superset "containment": "⊇" ">=" ["≥" "⊒"],
    Binary::And "conjunction": "∧" "/\\" [],
    Binary::Or "disjunction": "∨" "\\/" [],
    Binary::Implies "implication": "⇒" "==>" ["=>" "=⇒"],
    Binary::FollowsFrom "follows from": "⇐" "<==" ["⇐="],
    Binary::Iff "equivalence": "≡" "<==>" ["⇔" "<=>" "==" "⇐⇒"],
    Binder::Mu "least fixed point": "μ" "mu" [],
    Binder::Nu "greatest fixed point": "ν" "nu" [],
    Binder::Forall "for all": "∀" "forall" [],
    Binder::Exists "there exists": "∃" "exists" [],
}

/// The keywords that a declaration can start with.
pub const DECLARATION_KEYWORDS: &[&str] = &["theorem", "lemma", "axiom", "silent", "definition", "import"];
/// The keywords that occur only inside a declaration.
pub const INNER_KEYWORDS: &[&str] = &["proof", "also", "qed", "by"];
/// Starts a declaration where a heading follows it, and is an ordinary name elsewhere.
pub const EXERCISE: &str = "exercise";
/// The words that a clause of an exercise can start with. They are ordinary names elsewhere.
pub const CLAUSE_WORDS: &[&str] =
    &["worth", "using", "laws-per-step", "no-silent-laws", "no-suggestions", "skeleton", "find-counterexample"];

pub fn is_keyword(word: &str) -> bool {
    DECLARATION_KEYWORDS.contains(&word) || INNER_KEYWORDS.contains(&word)
}

/// Whether `word` is a keyword or a constant, and so cannot name a variable.
pub fn is_reserved(word: &str) -> bool {
    is_keyword(word) || matches!(lookup(word), Some(Symbol::Constant(_)))
}

impl Spelling {
    /// Every way to write the symbol, the Unicode one first.
    pub fn all(&self) -> impl Iterator<Item = &'static str> + use<> {
        let ascii = (self.ascii != self.unicode).then_some(self.ascii);
        std::iter::once(self.unicode).chain(ascii).chain(self.alternatives.iter().copied())
    }
}

impl Symbol {
    pub fn spelling(self) -> &'static Spelling {
        SPELLINGS.iter().find(|spelling| spelling.symbol == self).expect("every symbol is in the table")
    }

    pub fn text(self, notation: Notation) -> &'static str {
        match notation {
            Notation::Unicode => self.spelling().unicode,
            Notation::Ascii => self.spelling().ascii,
        }
    }
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Union,
    Intersection,
    Composition,
    Prefix,
    Postfix,
    Atom,
}

pub fn level(operator: Binary) -> Level {
    match operator {
        Binary::Iff => Level::Equivalence,
        Binary::Implies | Binary::FollowsFrom => Level::Implication,
        Binary::Or => Level::Disjunction,
        Binary::And => Level::Conjunction,
        Binary::Equal | Binary::Unequal | Binary::Subset | Binary::Superset => Level::Comparison,
        Binary::Join => Level::Union,
        Binary::Meet => Level::Intersection,
        Binary::Compose | Binary::Under | Binary::Over | Binary::Heyting => Level::Composition,
    }
}

/// Whether `a op b op c` may be written without parentheses. `⇒` groups to the right, the
/// others to the left. Different operators of one level never chain.
pub fn chains(operator: Binary) -> bool {
    level(operator) != Level::Comparison && !matches!(operator, Binary::Under | Binary::Over | Binary::Heyting)
}

/// Whether an operator can join the lines of a calculation.
pub fn is_connective(operator: Binary) -> bool {
    operator != Binary::Unequal
        && matches!(level(operator), Level::Comparison | Level::Implication | Level::Equivalence)
}
