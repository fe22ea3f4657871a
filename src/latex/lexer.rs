//! Cuts LaTeX into tokens as TeX does, leaving out comments and verbatim text.

use std::rc::Rc;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, one_of, space0};
use nom::combinator::{opt, recognize, rest, value};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::syntax::ast::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Without its backslash.
    Command(Rc<str>),
    Character(char),
    Open,
    Close,
    Space,
    /// `#1` is 0.
    Parameter(usize),
    /// What follows `% relcalc:`. Its span is that of this text.
    Directive(Rc<str>),
    /// A macro that could not be expanded, and why.
    Broken(Rc<str>),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    pub fn command(&self) -> Option<&str> {
        if let Kind::Command(name) = &self.kind { Some(name) } else { None }
    }

    pub fn is(&self, character: char) -> bool {
        self.kind == Kind::Character(character)
    }
}

/// The characters and command names of `tokens`, as in a label or the name of an environment.
pub fn spelling(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        match &token.kind {
            Kind::Character(c) => text.push(*c),
            Kind::Command(name) => text.push_str(name),
            Kind::Space => text.push(' '),
            _ => {}
        }
    }
    text.trim().to_owned()
}

fn line(input: &str) -> IResult<&str, &str> {
    take_till(|c| c == '\n' || c == '\r').parse(input)
}

/// A comment takes the end of its line with it, and the indentation of the next.
fn comment(input: &str) -> IResult<&str, ()> {
    value((), (char('%'), line, opt(alt((tag("\r\n"), tag("\n"), tag("\r")))), space0)).parse(input)
}

fn directive(input: &str) -> IResult<&str, &str> {
    preceded((take_while1(|c| c == '%'), space0, tag("relcalc:"), space0), line).parse(input)
}

fn verbatim_environment(input: &str) -> IResult<&str, ()> {
    let names = ["verbatim", "Verbatim", "lstlisting", "minted", "comment", "alltt", "filecontents", "code"];
    let (after, name) =
        delimited(tag("\\begin{"), take_while(|c: char| c.is_alphabetic() || c == '*'), char('}')).parse(input)?;
    if !names.contains(&name.trim_end_matches('*')) {
        return Err(nom::Err::Error(nom::error::Error::new(input, nom::error::ErrorKind::Tag)));
    }
    let end = format!("\\end{{{name}}}");
    value((), alt((recognize((take_until(&*end), tag(&*end))), rest))).parse(after)
}

fn verbatim_word(input: &str) -> IResult<&str, ()> {
    let commands = alt((tag("\\verb*"), tag("\\verb"), tag("\\lstinline"), tag("\\url")));
    let (after, opener) = preceded(commands, nom::character::complete::satisfy(|c| !c.is_alphabetic())).parse(input)?;
    let closer = if opener == '{' && !input.starts_with("\\verb") { '}' } else { opener };
    value((), (take_till(|c| c == closer || c == '\n'), opt(char(closer)))).parse(after)
}

fn command(input: &str) -> IResult<&str, Kind> {
    // `@` is a letter in the preambles and packages whose macros we read.
    let word = take_while1(|c: char| c.is_ascii_alphabetic() || c == '@');
    let name = |name: &str| Kind::Command(if name.trim().is_empty() { " " } else { name }.into());
    preceded(char('\\'), alt((word, recognize(anychar)))).map(name).parse(input)
}

/// `None` for what TeX does not read.
fn token(input: &str) -> IResult<&str, Option<Kind>> {
    alt((
        directive.map(|text| Some(Kind::Directive(text.into()))),
        value(None, alt((comment, verbatim_environment, verbatim_word))),
        alt((
            command,
            value(Kind::Open, char('{')),
            value(Kind::Close, char('}')),
            value(Kind::Space, take_while1(char::is_whitespace)),
            preceded(char('#'), one_of("123456789")).map(|digit| Kind::Parameter(digit as usize - '1' as usize)),
            anychar.map(Kind::Character),
        ))
        .map(Some),
    ))
    .parse(input)
}

/// The tokens of `text`, with spans that count from `offset`.
pub fn tokens(text: &str, offset: usize) -> Vec<Token> {
    let (mut input, mut found) = (text, Vec::new());
    while let Ok((after, kind)) = token(input) {
        let end = offset + text.len() - after.len();
        let length = if let Some(Kind::Directive(said)) = &kind { said.len() } else { input.len() - after.len() };
        found.extend(kind.map(|kind| Token { kind, span: Span::new(end - length, end) }));
        input = after;
    }
    found
}

/// Reads arguments off the front of some tokens.
#[derive(Clone, Copy)]
pub struct Cursor<'t>(pub &'t [Token]);

impl<'t> Cursor<'t> {
    pub fn take(&mut self, count: usize) -> &'t [Token] {
        let (taken, rest) = self.0.split_at(count.min(self.0.len()));
        self.0 = rest;
        taken
    }

    pub fn advance(&mut self) -> Option<&'t Token> {
        self.take(1).first()
    }

    pub fn skip_spaces(&mut self) {
        self.take(self.0.iter().take_while(|token| token.kind == Kind::Space).count());
    }

    /// Takes `character` if it comes next.
    pub fn accept(&mut self, character: char) -> bool {
        self.0.first().is_some_and(|token| token.is(character)) && self.advance().is_some()
    }

    /// The tokens before the first one outside braces that `ends`, which is taken too. If there
    /// is none, nothing is taken.
    pub fn until(&mut self, ends: impl Fn(&Token) -> bool) -> Option<&'t [Token]> {
        let length = extent(self.0.iter(), ends)?;
        Some(&self.take(length + 1)[..length])
    }

    /// One token, or the contents of a group. One that is never closed takes all that is left.
    pub fn argument(&mut self) -> &'t [Token] {
        self.skip_spaces();
        let first = self.take(1);
        if first.first().is_none_or(|token| token.kind != Kind::Open) {
            return first;
        }
        self.until(|token| token.kind == Kind::Close).unwrap_or_else(|| self.take(usize::MAX))
    }

    /// An argument in square brackets, if one comes next.
    pub fn option(&mut self) -> Option<&'t [Token]> {
        let mut ahead = Cursor(&self.0[..self.0.len().min(LONGEST_OPTION)]);
        let length = ahead.accept('[').then(|| ahead.until(|token| token.is(']')))??.len();
        Some(&self.take(length + 2)[1..=length])
    }
}

/// The most tokens between square brackets, so that an unclosed one costs little.
pub const LONGEST_OPTION: usize = 500;

/// How many tokens come before the first one outside braces that `ends`.
pub fn extent<'t>(mut tokens: impl Iterator<Item = &'t Token>, ends: impl Fn(&Token) -> bool) -> Option<usize> {
    let mut depth = 0_usize;
    tokens.position(|token| {
        let found = depth == 0 && ends(token);
        depth = (depth + usize::from(token.kind == Kind::Open)).saturating_sub(usize::from(token.kind == Kind::Close));
        found
    })
}
