//! A macro, and the way in which a user gives one a meaning.

use std::rc::Rc;
use std::str::FromStr;

use super::lexer::{self, Cursor, Kind, Token};

/// A macro of the document's, or of the user's.
#[derive(Debug, Default)]
pub struct Macro {
    /// For each parameter, the token that ends its argument, if `\def` gave it one.
    pub parameters: Vec<Option<Kind>>,
    /// The default of the first parameter, if that is optional.
    pub default: Option<Vec<Token>>,
    pub body: Vec<Token>,
}

/// `\name = meaning`, which overrides whatever else the command means. The meaning is LaTeX, with
/// `#1` for the first argument; `\name#1#2 = …` also takes arguments that it has no use for.
#[derive(Clone, Debug)]
pub struct Mapping(String);

impl Mapping {
    fn parts(text: &str) -> Option<(Rc<str>, Macro)> {
        let tokens = lexer::tokens(text.trim(), 0);
        let mut cursor = Cursor(&tokens);
        let name = match cursor.advance()?.command()? {
            side @ ("begin" | "end") => format!("{side} {}", lexer::spelling(cursor.argument())).into(),
            name => name.into(),
        };
        let head = cursor.until(|token| token.is('='))?;
        let is_parameter =
            |token: &Token| matches!(token.kind, Kind::Parameter(_) | Kind::Space | Kind::Open | Kind::Close);
        let count = |kind: Kind| tokens.iter().filter(|token| token.kind == kind).count();
        (head.iter().all(is_parameter) && count(Kind::Open) == count(Kind::Close)).then_some(())?;
        let used =
            tokens.iter().filter_map(|token| if let Kind::Parameter(k) = token.kind { Some(k + 1) } else { None });
        cursor.skip_spaces();
        Some((name, Macro { parameters: vec![None; used.max().unwrap_or(0)], default: None, body: cursor.0.to_vec() }))
    }

    pub(super) fn definition(&self) -> Option<(Rc<str>, Macro)> {
        Self::parts(&self.0)
    }
}

impl FromStr for Mapping {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let usage = r"a macro is mapped as `\name = meaning` with balanced braces, such as `\conv = #1^\circ`";
        Self::parts(text).map(|_| Self(text.to_owned())).ok_or(usage)
    }
}
