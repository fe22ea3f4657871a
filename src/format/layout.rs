//! What goes between the tokens: line breaks, indentation, blank lines and comments.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::hints::Hints;
use super::{Parsed, lines, spelling};
use crate::syntax::ast::{DeclarationKind, Document, Proof};
use crate::syntax::symbols::{self, EXERCISE, Level, Symbol};
use crate::syntax::{self, Kind, Lexeme, Notation};
use crate::theory::library;

/// The columns, from 0, of a step's connective, of the lines of a calculation, and of a step's hint.
const CONNECTIVE: usize = 2;
const LINE: usize = 4;
const HINT: usize = 6;
/// The columns of a statement that starts a line, and of whatever else continues a heading.
const STATEMENT: usize = 2;
const HEADING: usize = 4;
const WIDE: &str = "  ";

/// Where a token goes.
#[derive(Clone, Copy)]
enum Place {
    /// At the start of a declaration, which may have to stand apart from the one before.
    Declaration {
        indent: usize,
        apart: bool,
    },
    NewLine(usize),
    /// On the same line, or at `indent` if a comment is in the way, or if it `may_break` and its
    /// author broke the line here.
    Inline {
        indent: usize,
        may_break: bool,
    },
}

pub fn write(parsed: &Parsed, notation: Option<Notation>) -> String {
    let Parsed { text, tokens, .. } = parsed;
    let mut names: FxHashSet<_> =
        tokens.iter().filter(|token| token.kind == Kind::Name).map(|token| token.text.as_str()).collect();
    if notation.is_some() {
        names.extend(library().theory.scope().definitions().map(|defined| &**defined.definition.name()));
    }
    let hints = Hints { names, notation };
    let is_crlf = text.find('\n').is_some_and(|end| text[..end].ends_with('\r'));
    let mut page = Page { text: String::new(), line_end: if is_crlf { "\r\n" } else { "\n" }, line_start: 0 };
    let mut end = 0;
    for (k, (spelt, place)) in spelling::spell(text, tokens, notation).iter().zip(places(parsed)).enumerate() {
        let token = &tokens[k];
        if !page.gap(&text[end..token.span.start], place) {
            let follows_connective = k > 0 && is_connective(tokens, k - 1);
            let is_wide = is_set_wide(text, tokens, k) || (k > 0 && is_set_wide(text, tokens, k - 1));
            let width = if is_wide { WIDE.len() } else { spelt.spaced.into() };
            page.spaces(if follows_connective { HINT.saturating_sub(page.column()).max(1) } else { width });
        }
        if token.kind == Kind::Hint {
            page.hint(&hints.lines(&spelt.text));
        } else {
            page.text.push_str(&spelt.text);
        }
        end = token.span.end;
    }
    page.gap(&text[end..], Place::Declaration { indent: 0, apart: false });
    let length = page.text.trim_end_matches(['\r', '\n']).len();
    page.text.truncate(length);
    page.new_line();
    page.text
}

fn is_connective(tokens: &[Lexeme], k: usize) -> bool {
    is_operator(&tokens[k]) && tokens.get(k + 1).is_some_and(|next| next.kind == Kind::Hint)
}

/// Whether the author has set a logical operator off, as papers do to show how a formula groups.
fn is_set_wide(text: &str, tokens: &[Lexeme], k: usize) -> bool {
    let is_logical = matches!(tokens[k].kind, Kind::Symbol(Symbol::Binary(operator)) if symbols::level(operator) <= Level::Conjunction);
    let is_wide = |pair: &[Lexeme]| text[pair[0].span.end..pair[1].span.start] == *WIDE;
    is_logical && k > 0 && tokens.get(k - 1..k + 2).is_some_and(|three| three.windows(2).all(is_wide))
}

fn is_operator(token: &Lexeme) -> bool {
    matches!(token.kind, Kind::Symbol(Symbol::Binary(_)))
}

/// The offset and the column of each word that starts a line without being a keyword.
fn openers(document: &Document) -> FxHashMap<usize, usize> {
    let mut openers = FxHashMap::default();
    for declaration in &document.declarations {
        if let DeclarationKind::Law(law) = &declaration.kind {
            openers.extend(law.clauses.iter().map(|clause| (clause.span.start, STATEMENT)));
            if let Proof::Counterexample { keyword, .. } = law.proof {
                openers.insert(keyword.start, 0);
            }
        }
    }
    openers
}

/// The place of each token.
fn places(parsed: &Parsed) -> Vec<Place> {
    let tokens = &parsed.tokens;
    let mut declarations = parsed.document.declarations.iter().peekable();
    let (mut places, mut continuation, mut was_tall) = (Vec::new(), HEADING, false);
    let openers = openers(&parsed.document);
    for (k, token) in tokens.iter().enumerate() {
        let before = &tokens[k.saturating_sub(1)];
        let place = if let Some(declaration) = declarations.next_if(|next| next.span.start <= token.span.start) {
            let mut own = tokens[k..].iter().take_while(|token| token.span.start < declaration.span.end);
            let is_tall = own.any(|token| token.kind == Kind::Hint || token.is("proof") || token.is(EXERCISE));
            let apart = std::mem::replace(&mut was_tall, is_tall) || is_tall;
            let is_bare = matches!(declaration.kind, DeclarationKind::Calculation(_));
            continuation = if is_bare { HINT } else { HEADING };
            match (is_bare, before.is("also")) {
                (true, true) => Place::NewLine(LINE),
                _ => Place::Declaration { indent: if is_bare { LINE } else { 0 }, apart },
            }
        } else if let Some(&indent) = openers.get(&token.span.start) {
            Place::NewLine(indent)
        } else if ["proof", "also", "qed", "by"].iter().any(|keyword| token.is(keyword)) {
            continuation = HINT;
            Place::NewLine(0)
        } else if is_connective(tokens, k) {
            Place::NewLine(CONNECTIVE)
        } else if before.is("proof") || before.is("also") || (k > 1 && is_connective(tokens, k - 2)) {
            Place::NewLine(LINE)
        } else if before.is(":") {
            Place::Inline { indent: STATEMENT, may_break: true }
        } else {
            let at_operator = (is_operator(before) || is_operator(token)) && token.kind != Kind::Hint;
            let at_phrase = token.kind == Kind::Quoted && before.kind != Kind::Keyword;
            Place::Inline { indent: continuation, may_break: at_operator || at_phrase }
        };
        places.push(place);
    }
    places
}

struct Page {
    text: String,
    line_end: &'static str,
    line_start: usize,
}

impl Page {
    fn column(&self) -> usize {
        self.text[self.line_start..].width()
    }

    fn spaces(&mut self, count: usize) {
        self.text.extend(std::iter::repeat_n(' ', count));
    }

    fn new_line(&mut self) {
        if !self.text.is_empty() {
            self.text.push_str(self.line_end);
            self.line_start = self.text.len();
        }
    }

    fn start_line(&mut self, indent: usize, after_blank: bool) {
        if after_blank {
            self.new_line();
        }
        self.new_line();
        self.spaces(indent);
    }

    fn hint(&mut self, lines: &[String]) {
        let indent = self.column() + "{ ".len();
        for (k, line) in lines.iter().enumerate() {
            if k > 0 {
                self.start_line(if line.is_empty() { 0 } else { indent }, false);
            }
            self.text.push_str(line);
        }
    }

    /// Writes the comments of `gap`, and says whether it has started a line for the next token.
    fn gap(&mut self, gap: &str, place: Place) -> bool {
        let is_blank = |c: char| syntax::plain(c.encode_utf8(&mut [0; 4])).trim().is_empty();
        let rows = lines(gap).flat_map(|row| row.split(['\u{85}', '\u{2028}', '\u{2029}']));
        let rows: Vec<_> = rows.map(|row| row.trim_start_matches(is_blank).trim_end()).collect();
        let has_comment = rows.iter().any(|row| !row.is_empty());
        let (indent, keeps_blanks, mut blank) = match place {
            Place::Inline { may_break, .. } if !(has_comment || may_break && rows.len() > 1) => return false,
            Place::Inline { indent, .. } | Place::NewLine(indent) => (indent, false, false),
            Place::Declaration { indent, apart } => {
                let has_blank = rows[..rows.len() - 1].iter().skip(1).any(|row| row.is_empty());
                (indent, true, apart && !has_blank)
            }
        };
        // A comment in a proof is about the calculation, even if a keyword comes next.
        let comment_indent = if keeps_blanks { 0 } else { indent.max(CONNECTIVE) };
        let trails = !self.text.is_empty();
        for (k, row) in rows.iter().enumerate() {
            if row.is_empty() {
                blank |= keeps_blanks && k > 0 && k + 1 < rows.len();
            } else if k == 0 && trails {
                self.text.extend(["  ", row]);
            } else {
                self.start_line(comment_indent, std::mem::take(&mut blank));
                self.text.push_str(row);
            }
        }
        self.start_line(indent, blank);
        true
    }
}
