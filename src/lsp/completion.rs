//! Completion of symbols after a backslash, of laws in hints, and of keywords and definitions.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionTextEdit, TextDocumentPositionParams as Cursor,
};
use rustc_hash::FxHashSet;

use super::server::View;
use crate::syntax::ast::{Span, Unary};
use crate::syntax::symbols::{self, CLAUSE_WORDS, DECLARATION_KEYWORDS, EXERCISE, INNER_KEYWORDS, Symbol};
use crate::syntax::{Kind, Lexeme};

/// Each symbol with its commands, which are LaTeX's where it has one.
pub const SYMBOLS: &[(&str, &[&str])] = &[
    ("∘", &["circ", "comp"]),
    ("∩", &["cap", "meet"]),
    ("∪", &["cup", "join"]),
    ("⊆", &["subseteq"]),
    ("⊇", &["supseteq"]),
    ("≠", &["neq"]),
    ("˘", &["conv", "breve", "smile"]),
    ("⁺", &["plus"]),
    ("¬", &["neg", "lnot", "not"]),
    ("→", &["to", "rightarrow"]),
    ("⊤", &["top"]),
    ("⊥", &["bot"]),
    ("∧", &["wedge", "land", "and"]),
    ("∨", &["vee", "lor", "or"]),
    ("⇒", &["implies", "Rightarrow"]),
    ("⇐", &["impliedby", "Leftarrow"]),
    ("≡", &["equiv", "iff"]),
    ("μ", &["mu"]),
    ("ν", &["nu"]),
    ("∀", &["forall"]),
    ("∃", &["exists"]),
    ("⟨", &["langle"]),
    ("⟩", &["rangle"]),
    ("•", &["bullet"]),
    ("≤", &["leq"]),
    ("≥", &["geq"]),
    ("⊑", &["sqsubseteq"]),
    ("⊒", &["sqsupseteq"]),
    ("⊓", &["sqcap"]),
    ("⊔", &["sqcup"]),
];

/// The words of the language that cite something.
const HINT_WORDS: [&str; 3] = ["assumption", "definition", "indirect equality"];

pub fn complete(view: &View, cursor: &Cursor) -> CompletionList {
    let (text, offset) = (view.analysis.text(), view.positions.offset(cursor.position));
    let tokens = view.analysis.lexemes(view.analysis.part_at(offset.saturating_sub(1)));
    let letters = text[..offset].trim_end_matches(|c: char| c.is_ascii_alphabetic()).len();
    if text[..letters].ends_with('\\') {
        // What is offered depends on each letter, so the client must ask again.
        return CompletionList { is_incomplete: true, items: commands(view, &tokens, Span::new(letters - 1, offset)) };
    }
    let word =
        Span::new(text[..offset].trim_end_matches(|c: char| c.is_alphanumeric() || "-_".contains(c)).len(), offset);
    let last = tokens.iter().rfind(|token| token.span.start < offset);
    let gap = &text[last.map_or(0, |last| last.span.end.min(offset)).max(view.positions.line_start(offset))..offset];
    let items = match last {
        _ if gap.contains("--") => Vec::new(),
        Some(last) if is_in_hint(text, last, offset) => citations(view, word),
        Some(last) if matches!(last.kind, Kind::Quoted | Kind::LawName) && offset <= last.span.end => Vec::new(),
        // A capital starts a variable, and Enter after it must start a line.
        _ if text[word.range()].starts_with(char::is_uppercase) => Vec::new(),
        _ => words(view, word, tokens.first().is_some_and(|first| first.is(EXERCISE))),
    };
    CompletionList { is_incomplete: false, items }
}

fn is_in_hint(text: &str, token: &Lexeme, offset: usize) -> bool {
    let before = &text[token.span.start..offset];
    match token.kind {
        Kind::Hint => offset < token.span.end,
        Kind::Unread => before.rfind('{') > before.rfind('}'),
        _ => false,
    }
}

fn item(view: &View, label: &str, kind: CompletionItemKind, span: Span, text: &str) -> CompletionItem {
    let text_edit = Some(CompletionTextEdit::Edit(view.positions.edit(span, text)));
    CompletionItem { label: label.to_owned(), kind: Some(kind), text_edit, ..CompletionItem::default() }
}

/// The symbols whose command starts as `typed` does, unless that may well be a factor: `R\S`, `R\top`.
fn commands(view: &View, tokens: &[Lexeme], typed: Span) -> Vec<CompletionItem> {
    let text = view.analysis.text();
    let word = &text[typed.start + 1..typed.end];
    let is_postfix =
        |c: char| matches!(symbols::lookup(&c.to_string()), Some(Symbol::Unary(operator)) if operator != Unary::Not);
    let after_operand =
        text[..typed.start].ends_with(|c: char| c.is_alphanumeric() || ")⟩'⊤⊥/".contains(c) || is_postfix(c));
    let is_operand = matches!(symbols::lookup(word), Some(Symbol::Constant(_)))
        || view.analysis.scope_at(typed.start).definition(word).is_some()
        || tokens.iter().any(|token| token.kind == Kind::Name && token.text == word && token.span.end != typed.end);
    let is_capital = word.len() == 1 && word.starts_with(char::is_uppercase);
    if is_capital || (after_operand && (word.len() < 2 || is_operand)) {
        return Vec::new();
    }
    let all = SYMBOLS.iter().flat_map(|(symbol, names)| names.iter().map(move |name| (*symbol, name)));
    let offer = |(symbol, name): (&str, &&str)| CompletionItem {
        detail: Some(
            symbols::lookup(symbol).map_or(symbol.to_owned(), |known| format!("{symbol}  {}", known.spelling().name)),
        ),
        ..item(view, &format!("\\{name}"), CompletionItemKind::OPERATOR, typed, symbol)
    };
    all.filter(|(_, name)| name.starts_with(word)).map(offer).collect()
}

/// The file's own laws come first, and the latest first of all.
fn citations(view: &View, word: Span) -> Vec<CompletionItem> {
    let (text, scope) = (view.analysis.text(), view.analysis.scope_at(word.start));
    let label = Span::new(
        word.start - usize::from(text[..word.start].ends_with('(')),
        word.end + usize::from(text[..word.start].ends_with('(') && text[word.end..].starts_with(')')),
    );
    let laws = scope.laws().rev().map(|entry| (&**entry.name(), CompletionItemKind::FUNCTION, entry.origin.text()));
    let phrases = scope.laws().rev().flat_map(|entry| {
        entry.phrases.iter().map(|phrase| (&**phrase, CompletionItemKind::TEXT, format!("cites {}", entry.name())))
    });
    let definitions = scope
        .definitions()
        .rev()
        .map(|defined| (&**defined.definition.name(), CompletionItemKind::CLASS, defined.origin.text()));
    let keywords = HINT_WORDS.map(|word| (word, CompletionItemKind::KEYWORD, String::new()));
    let mut seen = FxHashSet::default();
    let all = laws.chain(definitions).chain(keywords).chain(phrases).filter(|(name, ..)| seen.insert(*name));
    let offer = |(rank, (name, kind, detail)): (usize, (&str, _, String))| CompletionItem {
        detail: Some(detail).filter(|detail| !detail.is_empty()),
        sort_text: Some(format!("{rank:06}")),
        ..item(view, name, kind, if name.starts_with('(') { label } else { word }, name)
    };
    all.enumerate().map(offer).collect()
}

fn words(view: &View, word: Span, in_exercise: bool) -> Vec<CompletionItem> {
    let clauses = CLAUSE_WORDS.iter().filter(|_| in_exercise);
    let keywords = DECLARATION_KEYWORDS.iter().chain(INNER_KEYWORDS).chain(&[EXERCISE]).chain(clauses);
    let keywords = keywords.map(|keyword| item(view, keyword, CompletionItemKind::KEYWORD, word, keyword));
    let mut seen = FxHashSet::default();
    let visible = view.analysis.scope_at(word.start).definitions().rev();
    let definitions = visible.filter(|defined| seen.insert(defined.definition.name())).map(|defined| {
        let name = defined.definition.name();
        CompletionItem {
            detail: Some(defined.origin.text()),
            ..item(view, name, CompletionItemKind::CLASS, word, name)
        }
    });
    keywords.chain(definitions).collect()
}
