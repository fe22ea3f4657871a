//! Finds the displays, theorems and proofs of a document, and numbers its equations as LaTeX does.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{self, Atom, Shown, letters};
use super::lexer::{Cursor, Kind, Token, spelling};
use super::macros::is_connective;
use super::rows::{is_reason, looks_like_calculation};
use super::symbols::{self, Setting};
use super::typesetter;
use super::wording::Piece;
use crate::report::{Diagnostic, Severity};
use crate::syntax::ast::Span;

const THEOREMS: &[&str] =
    &["theorem", "lemma", "proposition", "corollary", "thm", "lem", "prop", "cor", "fact", "claim"];

pub enum Block {
    Display(Vec<Atom>),
    /// What follows `% relcalc:`.
    Directive(Rc<str>, Span),
    /// A theorem starts, with its label and all that it says.
    Theorem {
        label: Option<String>,
        pieces: Vec<Piece>,
        span: Span,
    },
    EndOfTheorem,
    Proof,
    ClosingHint(Vec<Atom>, Span),
    EndOfProof,
    /// The relations that refute the exercise above.
    Counterexample(Vec<Atom>, Span),
    /// The running text refers to this label.
    Mention(String),
}

#[derive(Default)]
pub struct Document {
    pub blocks: Vec<Block>,
    /// The printed number of each equation's label, without parentheses.
    pub numbers: FxHashMap<String, String>,
    /// Every label, whatever it is on.
    pub labels: FxHashSet<String>,
}

/// Whether an environment is read for what its name says, however the document draws it.
pub fn is_structural(environment: &str) -> bool {
    environment == "proof" || THEOREMS.contains(&environment)
}

#[derive(Default)]
struct Counters {
    /// Chapter, section and subsection.
    divisions: [usize; 3],
    /// The outermost and innermost divisions in an equation's number.
    top: usize,
    within: Option<usize>,
    in_appendix: bool,
    equation: usize,
    /// Inside `subequations`, how many there have been.
    part: Option<usize>,
}

fn division(name: &str) -> Option<usize> {
    ["chapter", "section", "subsection"].iter().position(|known| *known == name)
}

fn letter(alphabet: std::ops::RangeInclusive<char>, number: usize) -> String {
    alphabet.into_iter().nth(number.wrapping_sub(1)).map_or_else(|| number.to_string(), String::from)
}

impl Counters {
    fn enter(&mut self, level: usize) {
        self.divisions[level] += 1;
        self.divisions[level + 1..].fill(0);
        if self.within.is_some_and(|within| level <= within) {
            self.equation = 0;
        }
    }

    fn next_number(&mut self) -> String {
        *self.part.as_mut().unwrap_or(&mut self.equation) += 1;
        let shown = |level: usize| match self.divisions[level] {
            number if self.in_appendix && level == self.top => letter('A'..='Z', number) + ".",
            number => format!("{number}."),
        };
        let prefix: String = self.within.into_iter().flat_map(|within| self.top..=within).map(shown).collect();
        format!("{prefix}{}{}", self.equation, self.part.map(|part| letter('a'..='z', part)).unwrap_or_default())
    }
}

struct Scanner<'s> {
    cursor: Cursor<'s>,
    diagnostics: &'s mut Vec<Diagnostic>,
    document: Document,
    counters: Counters,
    theorems: Vec<String>,
    /// The block of the theorem that is being stated.
    theorem: Option<usize>,
    /// What has been said of stray mathematics since the last `\begin`.
    stray: Option<Severity>,
}

/// Reads tokens that have no macros left in them.
pub fn scan(tokens: &[Token], diagnostics: &mut Vec<Diagnostic>) -> Document {
    let (counters, theorems) = (Counters { top: 1, ..Counters::default() }, Vec::new());
    let mut scanner = Scanner {
        cursor: Cursor(tokens),
        diagnostics,
        document: Document::default(),
        counters,
        theorems,
        theorem: None,
        stray: None,
    };
    while let Some(token) = scanner.cursor.advance() {
        match &token.kind {
            Kind::Character('$') if scanner.cursor.accept('$') => scanner.display("$$", Setting::Plain, token.span),
            Kind::Character('$') => scanner.inline(|token| token.is('$'), token.span),
            Kind::Character(c) => scanner.say(*c),
            Kind::Space => scanner.say(' '),
            Kind::Directive(text) => scanner.document.blocks.push(Block::Directive(text.clone(), token.span)),
            Kind::Command(name) => scanner.command(name, token.span),
            Kind::Broken(reason) => {
                scanner.diagnostics.push(Diagnostic::warning("limit", reason.to_string(), token.span));
            }
            _ => {}
        }
    }
    scanner.document
}

/// Whether `tokens` have a step in the style of `\just` or `\hint`, or a connective before braces.
fn has_step(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| matches!(token.command(), Some("just" | "hint" | "{" | "text" | "mbox")))
        && tokens.iter().any(|token| matches!(token.command(), Some("just" | "hint" | "\\")))
        && looks_like_calculation(&typesetter::atoms(tokens, true))
}

impl<'s> Scanner<'s> {
    fn argument(&mut self) -> &'s [Token] {
        self.cursor.skip_spaces();
        let (all, argument) = (self.cursor.0, self.cursor.argument());
        if let [Token { kind: Kind::Open, span }, rest @ ..] = all
            && rest.len() == argument.len()
        {
            let error = Diagnostic::error("unreadable", "this `{` is never closed", *span);
            self.diagnostics.push(error.note("nothing after it is read"));
        }
        argument
    }

    /// What the theorem that is being stated has said so far.
    fn pieces(&mut self) -> Option<&mut Vec<Piece>> {
        if let Block::Theorem { pieces, .. } = &mut self.document.blocks[self.theorem?] { Some(pieces) } else { None }
    }

    fn say(&mut self, c: char) {
        let Some(pieces) = self.pieces() else { return };
        match pieces.last_mut() {
            Some(Piece::Words(words)) => words.push(c),
            _ => pieces.push(Piece::Words(c.into())),
        }
    }

    fn word(&mut self) -> String {
        spelling(self.argument())
    }

    /// Reports mathematics that is in no display that we know, once for each environment.
    fn stray(&mut self, severity: Severity, span: Span) {
        let earlier = self.stray.replace(severity);
        if earlier.is_none_or(|earlier| earlier != severity && severity == Severity::Error) {
            let what = if severity == Severity::Error { "step" } else { "formula" };
            let message = format!("this {what} is in no display that can be read");
            self.diagnostics.push(Diagnostic::new(severity, "unreadable", message, span).note(
                r"map its environment with `% relcalc: macro \begin{NAME} = \begin{align*}`, and likewise its `\end`",
            ));
        } else {
            self.stray = earlier;
        }
    }

    fn command(&mut self, name: &str, span: Span) {
        match name {
            "[" => self.display("\\]", Setting::Plain, span),
            "(" => self.inline(|token| token.command() == Some(")"), span),
            "begin" => self.begin(span),
            "end" => match &*self.word() {
                "document" => drop(self.cursor.take(usize::MAX)),
                "subequations" => self.counters.part = None,
                "proof" => self.document.blocks.push(Block::EndOfProof),
                name if self.is_theorem(name) => {
                    self.theorem = None;
                    self.document.blocks.push(Block::EndOfTheorem);
                }
                _ => {}
            },
            "label" => {
                let key = self.word();
                if let Some(Block::Theorem { label, .. }) = self.theorem.map(|k| &mut self.document.blocks[k]) {
                    label.get_or_insert_with(|| key.clone());
                }
                self.document.labels.insert(key);
            }
            "ref" | "eqref" | "cref" | "Cref" => {
                let key = self.word();
                " equation ".chars().for_each(|c| self.say(c));
                self.document.blocks.push(Block::Mention(key));
            }
            "refutedby" => {
                let relations = typesetter::atoms(self.argument(), false);
                self.document.blocks.push(Block::Counterexample(relations, span));
            }
            "qedhint" => {
                let hint = typesetter::atoms(self.argument(), false);
                self.document.blocks.push(Block::ClosingHint(hint, span));
            }
            "just" | "step" if self.cursor.0.iter().take(4).any(is_connective) => self.stray(Severity::Error, span),
            "hint" if self.stray.is_some() => self.stray(Severity::Error, span),
            "ensuremath" => {
                let tokens = self.argument();
                if let Some(pieces) = self.pieces() {
                    pieces.push(Piece::Inline(typesetter::atoms(tokens, true)));
                }
            }
            "newtheorem" => {
                self.cursor.accept('*');
                let name = self.word();
                self.cursor.option();
                if THEOREMS.contains(&&*self.word().to_lowercase()) {
                    self.theorems.push(name);
                }
            }
            _ if symbols::character(name).is_some_and(atoms::is_connective) => self.stray(Severity::Warning, span),
            _ => self.count(name),
        }
    }

    /// Follows the commands that the numbers of equations depend on.
    fn count(&mut self, name: &str) {
        match name {
            "documentclass" => {
                self.cursor.option();
                if matches!(&*self.word(), "book" | "report" | "memoir" | "scrbook" | "scrreprt") {
                    (self.counters.top, self.counters.within) = (0, Some(0));
                }
            }
            "numberwithin" | "counterwithin" | "counterwithout" | "setcounter" | "addtocounter" => {
                let (counter, value) = (self.word(), self.word());
                let counters = &mut self.counters;
                if counter == "equation" && name.contains("with") {
                    counters.within = division(&value).filter(|_| name != "counterwithout");
                    counters.top = counters.top.min(counters.within.unwrap_or(1));
                } else if let Ok(value) = value.parse::<i16>() {
                    let count = match division(&counter) {
                        Some(level) => &mut counters.divisions[level],
                        None if counter == "equation" => &mut counters.equation,
                        None => return,
                    };
                    *count = if name == "setcounter" { 0 } else { *count }.saturating_add_signed(value.into());
                }
            }
            "appendix" => (self.counters.in_appendix, self.counters.divisions) = (true, [0; 3]),
            _ => {
                if let Some(level) = division(name).filter(|_| !self.cursor.accept('*')) {
                    self.counters.enter(level);
                }
            }
        }
    }

    fn is_theorem(&self, environment: &str) -> bool {
        THEOREMS.contains(&environment.trim_end_matches('*')) || self.theorems.iter().any(|name| name == environment)
    }

    fn begin(&mut self, span: Span) {
        self.stray = None;
        let written = self.argument();
        let name = spelling(written);
        let span = written
            .last()
            .filter(|last| last.span.start > span.start)
            .map_or(span, |last| Span::new(span.start, last.span.end + 1));
        if let Some((setting, arguments)) = symbols::display(&name) {
            if setting == Setting::Text {
                self.cursor.option();
            }
            for _ in 0..arguments {
                self.cursor.argument();
            }
            self.display(&name, setting, span);
        } else if self.is_theorem(&name) {
            self.cursor.option();
            self.theorem = Some(self.document.blocks.len());
            self.document.blocks.push(Block::Theorem { label: None, pieces: Vec::new(), span });
        } else if name == "proof" {
            self.document.blocks.push(Block::Proof);
        } else if name == "subequations" {
            self.counters.equation += 1;
            self.counters.part = Some(0);
        } else if matches!(&*name, "tabbing" | "tabular") {
            // A table is a display only if it has steps in it.
            let mut ahead = self.cursor;
            if name == "tabular" {
                ahead.option();
                ahead.argument();
            }
            ahead.0 = &ahead.0[..ahead.0.len().min(50_000)];
            let atoms = body(&mut ahead, &name).map(|body| typesetter::atoms(body, false));
            if let Some(atoms) = atoms
                .filter(|atoms| looks_like_calculation(atoms) && atoms.iter().any(|atom| atom.shown == Shown::Open))
            {
                body(&mut self.cursor, &name);
                self.document.blocks.push(Block::Display(atoms));
            }
        }
    }

    fn inline(&mut self, ends: impl Fn(&Token) -> bool, span: Span) {
        // A formula that is never closed must not hide the displays after it.
        let opens_display = |k: usize| {
            let mut ahead = Cursor(&self.cursor.0[k..self.cursor.0.len().min(k + 64)]);
            match ahead.advance().and_then(Token::command) {
                Some("begin") => symbols::display(&spelling(ahead.argument())).is_some(),
                name => name == Some("["),
            }
        };
        let k = std::cell::Cell::new(0);
        let tokens = self.cursor.0.iter().take(50_000).take_while(|_| !opens_display(k.replace(k.get() + 1)));
        let Some(length) = super::lexer::extent(tokens, ends) else { return };
        let tokens = &self.cursor.take(length + 1)[..length];
        let mut ahead = self.cursor.0.iter().filter(|token| token.kind != Kind::Space).take(6);
        if matches!(tokens, [only] if is_connective(only)) && ahead.any(|token| token.command() == Some("{")) {
            self.stray(Severity::Error, span);
        } else if has_step(tokens) {
            self.document.blocks.push(Block::Display(typesetter::atoms(tokens, true)));
        } else if let Some(pieces) = self.pieces() {
            pieces.push(Piece::Inline(typesetter::atoms(tokens, true)));
        }
    }

    /// `end` is the name of an environment, `$$` or `\]`.
    fn display(&mut self, end: &str, setting: Setting, span: Span) {
        let Some(tokens) = body(&mut self.cursor, end) else {
            self.cursor.take(usize::MAX);
            let error = Diagnostic::error("unreadable", "this display is never closed", span);
            return self.diagnostics.push(error.note("nothing after it is read"));
        };
        for token in tokens {
            if let Kind::Directive(text) = &token.kind {
                self.document.blocks.push(Block::Directive(text.clone(), token.span));
            }
        }
        let has_dollars =
            || super::lexer::extent(tokens.iter(), |token| token.is('$') || token.command() == Some("(")).is_some();
        let atoms = typesetter::atoms(tokens, setting != Setting::Text || !has_dollars());
        for row in atoms.split(|atom| setting == Setting::Rows && atom.shown == Shown::Break(true)) {
            self.number(row, matches!(setting, Setting::Equation | Setting::Rows));
        }
        if let Some(pieces) = self.pieces() {
            pieces.push(Piece::Display);
        }
        self.document.blocks.push(Block::Display(atoms));
    }

    fn number(&mut self, row: &[Atom], is_numbered: bool) {
        let tag = row.iter().find_map(|atom| if let Shown::Tag(tag) = &atom.shown { Some(tag) } else { None });
        let number = match tag {
            Some(tag) => Some(letters(tag)).filter(|_| !is_reason(tag) || tag.iter().all(|atom| atom.math().is_none())),
            None if is_numbered && !row.iter().any(|atom| atom.shown == Shown::NoNumber) => {
                Some(self.counters.next_number())
            }
            None => None,
        };
        for atom in row {
            let Shown::Label(label) = &atom.shown else { continue };
            if !self.document.labels.insert(label.clone()) {
                let warning =
                    Diagnostic::warning("duplicate", format!("the label `{label}` is already in use"), atom.span);
                self.diagnostics
                    .push(warning.note("a reference to it means the last equation that has it, as in LaTeX"));
            }
            self.document.numbers.extend(number.clone().map(|number| (label.clone(), number)));
        }
    }
}

/// The tokens before `end`, which is taken too.
fn body<'t>(cursor: &mut Cursor<'t>, end: &str) -> Option<&'t [Token]> {
    let (all, mut ahead) = (cursor.0, *cursor);
    loop {
        let (length, token) = (all.len() - ahead.0.len(), ahead.advance()?);
        let found = match end {
            "$$" => token.is('$') && ahead.accept('$'),
            "\\]" => token.command() == Some("]"),
            _ => token.command() == Some("end") && spelling(ahead.argument()) == end,
        };
        if found {
            *cursor = ahead;
            return Some(&all[..length]);
        }
    }
}
