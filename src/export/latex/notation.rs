//! Formulas and prose in LaTeX. Whatever the user wrote stays text.

use std::ops::Range;

use crate::kernel::Binder;
use crate::latex::symbols::{GREEK, is_identity, styled};
use crate::syntax::ast::{Binary, Constant, Span, Unary};
use crate::syntax::hint::{self, PieceKind};
use crate::syntax::plain;
use crate::syntax::symbols::{self, Symbol};

/// No symbol is spelt with more characters.
const LONGEST_SYMBOL: usize = 4;

/// The looser an operator binds, the more space it gets.
fn command(symbol: Symbol) -> &'static str {
    match symbol {
        Symbol::Constant(Constant::Identity) => "I",
        Symbol::Constant(Constant::Top) => r"\top ",
        Symbol::Constant(Constant::Bottom) => r"\bot ",
        Symbol::Constant(Constant::True) => r"\mathsf{true}",
        Symbol::Constant(Constant::False) => r"\mathsf{false}",
        Symbol::Unary(Unary::Converse) => r"^{\smallsmile}",
        Symbol::Unary(Unary::Star) => "^{*}",
        Symbol::Unary(Unary::Plus) => "^{+}",
        Symbol::Unary(Unary::Not) => r"\neg ",
        Symbol::Binary(Binary::Compose) => r"{\comp}",
        Symbol::Binary(Binary::Under) => r"\backslash ",
        Symbol::Binary(Binary::Over) => "/",
        Symbol::Binary(Binary::Heyting) => r"{\rightarrow}",
        Symbol::Binary(Binary::Meet) => r" \cap ",
        Symbol::Binary(Binary::Join) => r" \cup ",
        Symbol::Binary(Binary::Equal) => r" \,=\, ",
        Symbol::Binary(Binary::Unequal) => r" \,\neq\, ",
        Symbol::Binary(Binary::Subset) => r" \,\subseteq\, ",
        Symbol::Binary(Binary::Superset) => r" \,\supseteq\, ",
        Symbol::Binary(Binary::And) => r" \;\;\wedge\;\; ",
        Symbol::Binary(Binary::Or) => r" \;\;\vee\;\; ",
        Symbol::Binary(Binary::Implies) => r" \;\;\;\Rightarrow\;\;\; ",
        Symbol::Binary(Binary::FollowsFrom) => r" \;\;\;\Leftarrow\;\;\; ",
        Symbol::Binary(Binary::Iff) => r" \;\;\;\equiv\;\;\; ",
        Symbol::Binder(Binder::Mu) => r"\mu ",
        Symbol::Binder(Binder::Nu) => r"\nu ",
        Symbol::Binder(Binder::Forall) => r"\forall ",
        Symbol::Binder(Binder::Exists) => r"\exists ",
    }
}

fn is_name_character(c: char) -> bool {
    (c.is_alphanumeric() && !matches!(c, 'ᵀ' | '¹')) || matches!(c, '_' | '\'' | '\u{300}'..='\u{337}')
}

/// The name that `text` starts with, which may be empty.
fn leading_name(text: &str) -> &str {
    let joins = |at: usize| at > 0 && text[at + 1..].starts_with(char::is_alphanumeric);
    let end = text.char_indices().find(|&(at, c)| !(is_name_character(c) || (c == '-' && joins(at))));
    &text[..end.map_or(text.len(), |(at, _)| at)]
}

fn greek(letter: char) -> Option<&'static str> {
    GREEK.iter().find(|(_, known)| *known == letter && !matches!(letter, 'μ' | 'ν')).map(|(name, _)| *name)
}

fn name(word: &str, is_applied: bool) -> String {
    let unprimed = word.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c| ('₀'..='₉').contains(&c));
    let digit = |c: char| char::from_digit(c as u32 - '₀' as u32, 10);
    let index: String = unprimed[stem.len()..].chars().filter_map(digit).collect();
    let only = stem.chars().next().filter(|c| c.len_utf8() == stem.len() && !is_applied);
    let mut out = match (only, only.and_then(greek)) {
        (_, Some(command)) => format!("\\{command} "),
        (Some(letter), _) if letter.is_ascii_alphabetic() => stem.to_owned(),
        _ => {
            let letter = |c: char| match c {
                _ if c.is_ascii_alphanumeric() => c.to_string(),
                _ => format!("\\text{{{}}}", escaped(&c.to_string())),
            };
            let font = if is_applied { "mathsf" } else { "mathit" };
            // In any other font, `id` is the identity.
            let font = if is_identity(stem) { "mathnormal" } else { font };
            format!("\\{font}{{{}}}", stem.chars().map(letter).collect::<String>())
        }
    };
    if !index.is_empty() {
        out.extend(["_{", &index, "}"]);
    }
    out + &word[unprimed.len()..]
}

fn leading_symbol(text: &str) -> Option<(Symbol, usize)> {
    let ends = text.char_indices().take(LONGEST_SYMBOL).map(|(at, c)| at + c.len_utf8());
    ends.filter_map(|end| Some((symbols::lookup(&text[..end])?, end))).last()
}

/// A formula in either notation, with its author's parentheses, for math mode.
pub fn math(formula: &str) -> String {
    let (formula, mut out) = (plain(formula), String::new());
    let (mut rest, mut is_raised) = (formula.trim(), false);
    while let Some(first) = rest.chars().next() {
        let word = leading_name(rest);
        let after_variables = || rest.trim_start_matches(|c| is_name_character(c) || c == ',' || c == ' ');
        let binds = out.ends_with(['(', ' ']) && after_variables().starts_with("::");
        let symbol = match symbols::lookup(word) {
            Some(Symbol::Binder(_)) if !binds => None,
            Some(symbol) => Some((symbol, word.len())),
            None => leading_symbol(rest).filter(|_| word.is_empty() || (binds && matches!(first, 'μ' | 'ν'))),
        };
        let mark = [
            ("::", " :: "),
            (":=", " := "),
            ("⟨", r"\langle "),
            ("⟩", r"\rangle "),
            ("(", "("),
            (")", ")"),
            (",", ", "),
        ]
        .into_iter()
        .find(|(written, _)| rest.starts_with(written));
        let (length, text) = match (symbol, mark) {
            (Some((symbol, length)), _) => (length, command(symbol).to_owned()),
            (_, Some((written, text))) => (written.len(), text.to_owned()),
            _ if word.is_empty() => (first.len_utf8(), format!("\\text{{{}}}", escaped(&first.to_string()))),
            _ => (word.len(), name(word, rest[word.len()..].trim_start().starts_with('('))),
        };
        // TeX refuses two superscripts on one base, and one on no base.
        if text.starts_with('^') && (is_raised || out.is_empty()) {
            out.push_str("{}");
        }
        is_raised = text.starts_with('^') || text.ends_with('\'');
        out.push_str(&text);
        rest = rest[length..].trim_start();
    }
    out.trim_end().to_owned()
}

/// `text` for text mode, to be printed as it is.
pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            '\\' => out.push_str(r"\textbackslash{}"),
            '^' => out.push_str(r"\textasciicircum{}"),
            '~' => out.push_str(r"\textasciitilde{}"),
            '`' => out.push_str(r"\textasciigrave{}"),
            '"' if out.is_empty() || out.ends_with([' ', '(']) => out.push_str("``"),
            '"' => out.push_str("''"),
            // Doubled, these would be ligatures.
            '-' | '<' | '>' | ',' if out.ends_with(c) => out.extend(['{', '}', c]),
            _ if c.is_control() || c.is_whitespace() => out.push(' '),
            _ => out.push(c),
        }
    }
    out
}

/// One line of prose, with the formulas that it quotes in math mode.
pub fn prose(line: &str) -> String {
    let mut formulas: Vec<(Range<usize>, &str)> = Vec::new();
    let is_applied = |word: &str| line.contains(&format!("{word}("));
    for piece in hint::read(line, Span::new(0, line.len()), &is_applied) {
        let (range, text) = (piece.span.range(), &line[piece.span.range()]);
        match piece.kind {
            PieceKind::Bullet(Ok(formula)) => {
                formulas.extend([(range.start..formula.span.start, r"\bullet\;\;"), (formula.span.range(), "")]);
                continue;
            }
            PieceKind::Quotation(_) | PieceKind::Substitution(..) => {}
            PieceKind::Symbol(_) if !text.is_ascii() => {}
            PieceKind::Word(_) if text.len() == 1 && text != "A" && text.starts_with(char::is_uppercase) => {}
            _ => continue,
        }
        match formulas.last_mut() {
            // The links of a chain of comparisons overlap.
            Some((last, _)) if range.start < last.end => {
                *last = last.start.min(range.start)..last.end.max(range.end);
            }
            _ => formulas.push((range, "")),
        }
    }
    let (mut out, mut done) = (String::new(), 0);
    for (range, fixed) in formulas {
        let formula = math(&line[range.clone()]).replace(r"\,", "").replace(r"\;\;", "");
        out.push_str(&escaped(&line[done..range.start.max(done)]));
        out.extend([r"\(", if fixed.is_empty() { formula.trim() } else { fixed }, r"\)"]);
        done = range.end.max(done);
    }
    out + &escaped(&line[done..])
}

/// The prose of a comment, in which backticks mark code.
pub fn commentary(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while let Some((before, (code, after))) =
        rest.split_once('`').and_then(|(before, open)| Some((before, open.split_once('`')?)))
    {
        out.extend([&prose(before), r"\texttt{", &escaped(code), "}"]);
        rest = after;
    }
    out + &prose(rest)
}

/// `R = {(a,b)}, S = {}`, in math mode unless it has a character that only text may have.
pub fn relations(text: &str) -> String {
    if text.chars().all(|c| c.is_ascii_alphanumeric() || " =,(){}".contains(c)) {
        format!(r"\({}\)", escaped(text).replace(r"\},", r"\},\;\allowbreak "))
    } else {
        escaped(text)
    }
}

/// The line of the preamble that makes `c` printable, whether or not LaTeX knows it.
pub fn fallback(c: char) -> String {
    let (code, written) = (format!("{:04X}", c as u32), c.to_string());
    let looks_like = plain(&written);
    let mut letters =
        ["mathcal", "mathfrak", "mathbb"].into_iter().flat_map(|font| ('A'..='Z').map(move |letter| (font, letter)));
    let in_font = letters
        .find(|&(font, letter)| styled(font, letter) == c)
        .map(|(font, letter)| format!("\\ensuremath{{\\{font}{{{letter}}}}}"));
    let shown = match (symbols::lookup(&looks_like), GREEK.iter().find(|(_, letter)| *letter == c)) {
        (Some(_), None) if math(&written).is_ascii() => {
            format!("\\ensuremath{{{}}}", math(&written).replace(r"\;", ""))
        }
        (_, Some((command, _))) => format!("\\ensuremath{{\\{command}}}"),
        _ if in_font.is_some() => in_font.unwrap_or_default(),
        _ if looks_like.is_ascii() => escaped(&looks_like),
        _ if ('₀'..='₉').contains(&c) => format!("\\textsubscript{{{}}}", c as u32 - '₀' as u32),
        _ => format!("\\fbox{{\\tiny U+{code}}}"),
    };
    format!("\\fallback{{{c}}}{{{code}}}{{{shown}}}\n")
}
