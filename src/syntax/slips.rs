//! Advice for habits from other notations. It is asked for only once there is an error.

use super::ast::{Binary, Span};
use super::symbols::{Level, Notation, Symbol, is_connective, level};
use super::tokens::{Kind, Token, Tokens};

/// What an operator is called, the words that are typed for it, and its LaTeX commands.
const OPERATORS: &[(Binary, &str, &[&str], &[&str])] = &[
    (Binary::And, "\"and\"", &["and", "AND"], &["land", "wedge"]),
    (Binary::Or, "\"or\"", &["or", "OR"], &["lor", "vee"]),
    (Binary::Implies, "\"implies\"", &["implies", "then"], &["implies", "Rightarrow"]),
    (Binary::Iff, "\"if and only if\"", &["iff"], &["iff", "equiv", "Leftrightarrow"]),
    (Binary::Join, "union", &["U", "u", "union", "cup"], &["cup", "sqcup"]),
    (Binary::Meet, "intersection", &["n", "intersect", "cap"], &["cap", "sqcap"]),
    (Binary::Compose, "composition", &["o"], &["circ", "cdot"]),
    (Binary::Subset, "inclusion", &["subset", "subseteq"], &["subseteq", "subset", "sqsubseteq", "le", "leq"]),
    (Binary::Superset, "containment", &["contains"], &["supseteq", "supset", "sqsupseteq", "ge", "geq"]),
];

fn how_to_write(operator: Binary) -> Option<String> {
    let (_, name, ..) = OPERATORS.iter().find(|row| row.0 == operator)?;
    let [unicode, ascii] = [Notation::Unicode, Notation::Ascii].map(|notation| Symbol::Binary(operator).text(notation));
    Some(format!("{name} is written `{unicode}` or `{ascii}`"))
}

/// The operator on statements that one on relations is taken for.
fn logical_twin(token: &Token) -> Option<Binary> {
    match token.operator()? {
        Binary::Meet => Some(Binary::And),
        Binary::Join => Some(Binary::Or),
        Binary::Heyting => Some(Binary::Implies),
        _ => None,
    }
}

fn latex_command(backslash: &Token, name: &Token) -> Option<String> {
    let is_command = backslash.text == "\\" && backslash.span.end == name.span.start;
    let (operator, ..) = OPERATORS.iter().find(|row| is_command && row.3.contains(&name.text))?;
    Some(format!("`\\{}` is LaTeX; here {}", name.text, how_to_write(*operator)?))
}

/// The tokens outside brackets, up to a comparison; `None` if the relation ends in another way.
fn up_to_comparison<'a, 't>(
    tokens: impl Iterator<Item = &'a Token<'t>>,
    openers: [&str; 2],
) -> Option<Vec<&'a Token<'t>>> {
    let (mut passed, mut depth) = (Vec::new(), 0_usize);
    for token in tokens {
        match (token.kind, token.operator().map(level)) {
            (Kind::Mark, _) if openers.contains(&token.text) => depth += 1,
            (Kind::Mark, _) if matches!(token.text, "(" | ")" | "⟨" | "⟩") => depth = depth.checked_sub(1)?,
            _ if depth > 0 => {}
            (_, Some(Level::Comparison)) => return Some(passed),
            (_, Some(level)) if level < Level::Comparison => return None,
            (Kind::Name | Kind::Symbol(_), _) => passed.push(token),
            _ => return None,
        }
    }
    None
}

impl Tokens<'_> {
    /// Advice for a next token that cannot follow the one before it.
    pub fn slip(&self) -> Option<String> {
        let (taken, next) = (self.taken(), self.peek());
        let last = taken.last()?;
        if next.text == last.text && matches!(next.text, "&" | "|") {
            return how_to_write(logical_twin(next)?);
        }
        if !next.starts_operand() {
            return None;
        }
        if self.is_in_round_hint() {
            return Some("a hint goes in braces, `{ … }`, and not in round brackets".into());
        }
        if let Some(advice) = taken.iter().nth_back(1).and_then(|backslash| latex_command(backslash, last)) {
            return Some(advice);
        }
        let after = self.ahead(1);
        match (last.text, next.text) {
            ("+", _) => Some(format!("{}; `R+` is the transitive closure of `R`", how_to_write(Binary::Join)?)),
            ("not", _) => Some("\"not\" is written `¬` or `!`, as in `¬(R ⊆ S)`".into()),
            ("if", _) => Some("\"if A then B\" is written `A ⇒ B` or `A ==> B`".into()),
            _ if !after.starts_operand() => None,
            (_, "is") => Some("a property goes before its relation, as in `transitive(R)`".into()),
            (_, word) => how_to_write(OPERATORS.iter().find(|row| row.2.contains(&word))?.0),
        }
    }

    /// Whether the next token is in, or just after, words in brackets between a connective and a line.
    fn is_in_round_hint(&self) -> bool {
        let is_prose = |token: &&Token| token.kind == Kind::Name || token.is(",");
        let (taken, rest) = (self.taken(), self.rest());
        let (taken, inside, line) = match taken.split_last() {
            Some((last, before)) if last.is(")") => (before, &rest[..0], self.peek()),
            _ => {
                let words = rest.iter().take_while(is_prose).count();
                if !self.ahead(words).is(")") {
                    return false;
                }
                (taken, &rest[..words], self.ahead(words + 1))
            }
        };
        let (before, words) = taken.split_at(taken.len() - taken.iter().rev().take_while(is_prose).count());
        let [.., connective, opener] = before else { return false };
        connective.operator().is_some_and(is_connective)
            && opener.is("(")
            && line.starts_operand()
            && words.iter().chain(inside).any(|word| word.text.chars().filter(char::is_ascii_lowercase).count() > 2)
    }

    /// A place, a message and advice for the operator at `sign`, which was taken and needs
    /// parentheses, if the cause is rather another operator, or a LaTeX command.
    pub fn slip_around(&self, sign: Span) -> Option<(Span, String, String)> {
        let (before, from) = self.taken().split_at(self.taken().iter().rposition(|token| token.span == sign)?);
        if let [backslash, name, ..] = from
            && let Some(advice) = latex_command(backslash, name)
        {
            return Some((sign.to(name.span), format!("`\\{}` is not part of the notation", name.text), advice));
        }
        // A comparison at the start of a line is more likely a step that lacks its hint.
        let starts_line = self.source.get(before.last()?.span.end..sign.start)?.contains(['\n', '\r']);
        let mut between = up_to_comparison(before.iter().rev(), [")", "⟩"]).filter(|_| !starts_line)?;
        between.reverse();
        between.extend(up_to_comparison(from.iter().chain(self.rest()), ["(", "⟨"])?);
        // Of several, an arrow is the likeliest slip, and then the one nearest the middle.
        let twins = between.iter().enumerate().filter_map(|(k, token)| Some((k, token, logical_twin(token)?)));
        let (_, token, twin) =
            twins.min_by_key(|&(k, _, twin)| (twin != Binary::Implies, (2 * k + 1).abs_diff(between.len())))?;
        let message = format!("`{}` joins relations, not statements, and comparisons do not chain", token.text);
        Some((token.span, message, how_to_write(twin)?))
    }
}
