//! Reads the clauses of an exercise. Their words are not reserved: after a whole statement, a name
//! can be nothing else.

use super::ast::{Clause, ClauseKind, Points};
use super::declaration::hint;
use super::errors::{Parsed, syntax};
use super::symbols::CLAUSE_WORDS;
use super::tokens::{Kind, Tokens};

const MAX_POINTS: u64 = 1_000_000;

/// Whether the answer to an exercise that asks for a counterexample comes next.
pub(super) fn at_counterexample(tokens: &Tokens) -> bool {
    tokens.peek().kind == Kind::Name && tokens.peek().text == "counterexample" && tokens.ahead(1).opens_hint()
}

/// Whether a clause comes next, or a slip for one.
pub(super) fn at_clause(tokens: &Tokens) -> bool {
    tokens.peek().kind == Kind::Name && intended_clause(tokens.peek().text).is_some()
}

fn intended_clause(word: &str) -> Option<&'static str> {
    let word = Some(word).filter(|word| word.len() < 30)?.to_lowercase();
    let is_near = |clause: &&str| strsim::osa_distance(clause, &word) <= clause.len().min(6) / 3;
    CLAUSE_WORDS.iter().copied().find(is_near)
}

/// Reads up to the answer, or to the end of the exercise.
pub(super) fn read_clauses(tokens: &mut Tokens, clauses: &mut Vec<Clause>) -> Parsed<()> {
    while !matches!(tokens.peek().kind, Kind::End | Kind::Keyword) && !at_counterexample(tokens) {
        let word = *tokens.peek();
        if word.kind != Kind::Name || !CLAUSE_WORDS.contains(&word.text) {
            let note = match intended_clause(word.text) {
                Some(clause) => format!("did you mean `{clause}`?"),
                None => format!("the clauses of an exercise are `{}`", CLAUSE_WORDS.join("`, `")),
            };
            return Err(tokens.expected("a clause, `proof`, `by` or `counterexample { … }`").note(note).into());
        }
        tokens.advance();
        let kind = match word.text {
            "worth" => ClauseKind::Worth(number(tokens, points, "a number of points, such as `2` or `0.25`")?),
            "using" => ClauseKind::Using(hint(tokens)?),
            "laws-per-step" => {
                let count = |text: &str| text.parse().ok().filter(|&count| count > 0);
                ClauseKind::LawsPerStep(number(tokens, count, "a whole number of laws, `1` or more")?)
            }
            "no-silent-laws" => ClauseKind::NoSilentLaws,
            "no-suggestions" => ClauseKind::NoSuggestions,
            "skeleton" => ClauseKind::Skeleton,
            _ => ClauseKind::FindCounterexample,
        };
        if clauses.iter().any(|earlier| earlier.kind.word() == word.text) {
            return Err(syntax(word.span, format!("this exercise has `{}` twice", word.text)).into());
        }
        clauses.push(Clause { kind, span: tokens.since(word.span) });
    }
    Ok(())
}

fn number<T>(tokens: &mut Tokens, read: impl Fn(&str) -> Option<T>, wanted: &str) -> Parsed<T> {
    let token = tokens.peek();
    let Some(value) = Some(token.text).filter(|_| token.kind == Kind::Number).and_then(read) else {
        let span = tokens.previous().filter(|_| token.kind == Kind::End).unwrap_or(token).span;
        return Err(syntax(span, format!("expected {wanted}")).into());
    };
    tokens.advance();
    Ok(value)
}

fn points(text: &str) -> Option<Points> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let whole: u64 = whole.parse().ok().filter(|&whole| whole <= MAX_POINTS && fraction.len() <= 2)?;
    Some(Points { hundredths: whole * 100 + format!("{fraction:0<2}").parse::<u64>().ok()? })
}
