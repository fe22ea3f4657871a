//! How each token of a formula is written, and whether a space comes before it.

use crate::syntax::ast::Unary;
use crate::syntax::symbols::{self, Level, Symbol};
use crate::syntax::{Kind, Lexeme, Notation};

pub struct Spelt {
    pub text: String,
    pub spaced: bool,
}

/// With no `notation`, each token stays as it is in `source`.
pub fn spell(source: &str, tokens: &[Lexeme], notation: Option<Notation>) -> Vec<Spelt> {
    let word = |token: &Lexeme| match (token.kind, notation) {
        (Kind::Quoted | Kind::Hint, _) | (_, None) => source[token.span.range()].to_owned(),
        (Kind::Symbol(symbol), Some(notation)) => symbol.text(notation).to_owned(),
        (_, Some(_)) => token.text.clone(),
    };
    let spaced = |k: usize| k > 0 && is_spaced(&tokens[k - 1], &tokens[k]);
    let mut spelt: Vec<_> =
        tokens.iter().enumerate().map(|(k, token)| Spelt { text: word(token), spaced: spaced(k) }).collect();
    let mut open = Vec::new();
    for (k, token) in tokens.iter().enumerate() {
        if token.is("(") || token.is("⟨") {
            open.push(k);
        } else if (token.is(")") || token.is("⟩"))
            && let Some(start) = open.pop()
        {
            spell_binder(&tokens[start..=k], &mut spelt[start..=k], notation);
        }
    }
    spelt
}

/// Respells the brackets and the binder of `⟨μX :: …⟩`, if that is what `tokens` are.
fn spell_binder(tokens: &[Lexeme], spelt: &mut [Spelt], notation: Option<Notation>) {
    let in_heading =
        |token: &&Lexeme| matches!(token.kind, Kind::Name | Kind::Symbol(Symbol::Binder(_))) || token.is(",");
    if !tokens[1..].iter().find(|token| !in_heading(token)).is_some_and(|token| token.is("::")) {
        return;
    }
    // `μ` and `ν` are letters, so `μX` is one token.
    let first = &tokens[1].text;
    let attached = symbols::lookup(first).is_none();
    let (word, variable) =
        first.split_at(if attached { first.chars().next().map_or(0, char::len_utf8) } else { first.len() });
    let Some(binder) = symbols::lookup(word) else { return };
    if let Some(notation) = notation {
        let (open, gap, close) = if notation == Notation::Ascii { ("(", " ", ")") } else { ("⟨", "", "⟩") };
        spelt[0].text = open.into();
        spelt[1].text = [binder.text(notation), if attached { gap } else { "" }, variable].concat();
        spelt[tokens.len() - 1].text = close.into();
    }
    if !attached {
        spelt[2].spaced = notation.map_or(word.is_ascii(), |notation| notation == Notation::Ascii);
    }
}

fn is_spaced(before: &Lexeme, token: &Lexeme) -> bool {
    let is_tight = |token: &Lexeme| matches!(token.kind, Kind::Symbol(Symbol::Binary(operator)) if symbols::level(operator) == Level::Composition);
    let is_prefix = |token: &Lexeme| token.kind == Kind::Symbol(Symbol::Unary(Unary::Not));
    let is_postfix = matches!(token.kind, Kind::Symbol(Symbol::Unary(_))) && !is_prefix(token);
    let opens = before.is("(") || before.is("⟨") || is_prefix(before);
    let closes = [")", "⟩", ",", ":", "."].iter().any(|mark| token.is(mark)) || is_postfix;
    let is_call = before.kind == Kind::Name && token.is("(");
    !(opens || closes || is_call || is_tight(before) || is_tight(token))
}
