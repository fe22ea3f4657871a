//! The syntax tree of a `.calc` file, as it was written.

use crate::kernel::{Binder, Name};

/// A range of bytes in the decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start..self.end
    }
}

/// A name or a phrase, with ligatures and look-alikes already read as what they look like.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: Name,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    Identity,
    Top,
    Bottom,
    True,
    False,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Converse,
    Star,
    Plus,
    /// Complement or negation: the operand's sort decides.
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Compose,
    Under,
    Over,
    Heyting,
    Meet,
    Join,
    Equal,
    Unequal,
    Subset,
    Superset,
    And,
    Or,
    Implies,
    FollowsFrom,
    Iff,
}

/// A relation or a formula. Its span includes any parentheses around it.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A variable, or a definition without parameters.
    Name(Name),
    Constant(Constant),
    Call(Word, Vec<Expr>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<Expr>, Box<Expr>),
    Binder(Binder, Word, Box<Expr>),
}

/// The place of a hint, braces included. Its prose is read when it is needed.
#[derive(Clone, Copy, Debug)]
pub struct Hint {
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// One of `=` `⊆` `⊇` `≡` `⇒` `⇐`.
    pub connective: Binary,
    pub connective_span: Span,
    pub hint: Hint,
    /// The line that the step leads to.
    pub line: Expr,
}

#[derive(Clone, Debug)]
pub struct Calculation {
    pub first: Expr,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub enum Proof {
    Missing,
    /// There is a proof, and a syntax error in it.
    Unreadable,
    By(Hint),
    /// `counterexample { R = {(a,b)} }`, the answer to an exercise that asks for one.
    Counterexample {
        keyword: Span,
        relations: Hint,
    },
    Calculations {
        calculations: Vec<Calculation>,
        qed: Span,
        closing: Option<Hint>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LawKind {
    Axiom,
    Theorem,
    Lemma,
    Exercise,
}

/// What an exercise is worth. Whole hundredths add up exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Points {
    pub hundredths: u64,
}

#[derive(Clone, Copy, Debug)]
pub enum ClauseKind {
    Worth(Points),
    Using(Hint),
    LawsPerStep(usize),
    NoSilentLaws,
    NoSuggestions,
    /// The lines of the proof are handed out, with holes for its hints.
    Skeleton,
    FindCounterexample,
}

impl ClauseKind {
    /// The word that the clause starts with.
    pub fn word(self) -> &'static str {
        match self {
            Self::Worth(_) => "worth",
            Self::Using(_) => "using",
            Self::LawsPerStep(_) => "laws-per-step",
            Self::NoSilentLaws => "no-silent-laws",
            Self::NoSuggestions => "no-suggestions",
            Self::Skeleton => "skeleton",
            Self::FindCounterexample => "find-counterexample",
        }
    }
}

/// A rule of an exercise, between its statement and its answer.
#[derive(Clone, Copy, Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    /// The word and its argument.
    pub span: Span,
}

/// An axiom, a theorem, a lemma or an exercise.
#[derive(Clone, Debug)]
pub struct Law {
    pub kind: LawKind,
    pub silent: bool,
    pub keyword: Span,
    /// A label keeps its parentheses: `(2.15a)`.
    pub name: Word,
    /// Without their quotation marks.
    pub phrases: Vec<Word>,
    /// `None` if it has a syntax error.
    pub statement: Option<Expr>,
    /// Only an exercise has any.
    pub clauses: Vec<Clause>,
    pub proof: Proof,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Word,
    pub parameters: Vec<Word>,
    /// `=` or `≡`.
    pub connective: Binary,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    /// The path, without its quotation marks.
    Import(Word),
    Definition(Definition),
    Law(Law),
    /// A calculation without a statement.
    Calculation(Calculation),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

/// Text that cannot be read, explained in the user's terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// `syntax`, or `limit` for input past a documented limit.
    pub code: &'static str,
    pub message: String,
    pub span: Span,
    pub notes: Vec<String>,
}

/// Parsing never fails: it gives what could be read, and an error for each part that could not.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub declarations: Vec<Declaration>,
    pub errors: Vec<SyntaxError>,
}
