//! Users' text in Coq: as identifiers that collide with nothing, and as comments that it cannot end.

use rustc_hash::FxHashSet;

use super::PRELUDE;

/// Words that Coq does not read as identifiers everywhere.
const KEYWORDS: &str = "Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter Prop SProp Set \
    Theorem Type Variable as at by cofix else end exists exists2 fix for forall fun if in lazymatch let match \
    multimatch return then using where with μ ν";
/// The names that statements use, and that no variable may hide.
const IN_STATEMENTS: &str = "relation I True False";
/// The names that proofs use, apart from those of the prelude.
const IN_PROOFS: &str = "not and or iff Relations";
/// The constant that mentions every theorem, so that Coq can list what they assume.
pub const SUMMARY: &str = "all_theorems";

/// The first letters of what a proof term binds; a number follows.
pub const RELATION: char = 'r';
pub const HYPOTHESIS: char = 'h';
pub const SHARED: char = 't';

/// The identifiers that are taken at the top level.
pub struct Names {
    taken: FxHashSet<String>,
    /// Those that no variable of a statement may have.
    visible: FxHashSet<String>,
}

/// The alphabets of which every version of Coq takes every letter.
fn is_letter(c: char) -> bool {
    let known = matches!(c, 'A'..='z' | 'À'..='ž' | 'Α'..='ω' | 'А'..='я' | 'ぁ'..='ん' | '一'..='龥');
    known && c.is_alphabetic()
}

/// `text` as an identifier. One that would not start with a letter starts with `prefix`.
fn identifier(text: &str, prefix: &str) -> String {
    let spelled = |c: char| match c {
        _ if is_letter(c) || matches!(c, '0'..='9' | '₀'..='₉' | '_' | '\'') => c.to_string(),
        '*' => "_star".to_owned(),
        _ if c.is_alphanumeric() => format!("u{:x}", u32::from(c)),
        _ => "_".to_owned(),
    };
    let word: String = text.trim_matches(['(', ')', ' ', '?']).chars().map(spelled).collect();
    if word.starts_with(is_letter) { word } else { format!("{prefix}{word}") }
}

/// `word`, or else the first of `word'`, `word'2`, `word'3`… that is free.
fn first_free(word: &str, is_free: impl Fn(&str) -> bool) -> String {
    let (mut candidate, mut attempts) = (word.to_owned(), 0);
    while !is_free(&candidate) {
        attempts += 1;
        candidate = if attempts == 1 { format!("{word}'") } else { format!("{word}'{attempts}") };
    }
    candidate
}

fn is_bound_in_proofs(word: &str) -> bool {
    word.strip_prefix([RELATION, HYPOTHESIS, SHARED]).is_some_and(|rest| rest.parse::<usize>().is_ok())
}

/// The name under which the prelude proves an axiom of the library.
pub fn axiom(name: &str) -> String {
    format!("ax_{}", identifier(name, ""))
}

/// A comment that shows `text`. Coq's comments nest, and it reads strings inside them.
pub fn comment(text: &str) -> String {
    let is_invisible = |c: char| c.is_control() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}');
    format!("(* {} *)", text.replace(is_invisible, " ").replace('*', "∗").replace('"', "''"))
}

impl Names {
    pub fn new() -> Self {
        let visible: FxHashSet<_> = KEYWORDS.split(' ').chain(IN_STATEMENTS.split(' ')).map(str::to_owned).collect();
        let declared = PRELUDE.lines().filter_map(|line| match line.split_once(' ')? {
            ("Variable" | "Definition" | "Lemma" | "Notation", rest) => rest.split(' ').next(),
            _ => None,
        });
        let others = declared.chain(IN_PROOFS.split(' ')).chain([SUMMARY]).map(str::to_owned);
        Self { taken: others.chain(visible.iter().cloned()).collect(), visible }
    }

    /// A new name for a law, as near to `wish` as may be.
    pub fn law(&mut self, wish: &str) -> String {
        self.global(&identifier(wish, "law_"))
    }

    pub fn definition(&mut self, wish: &str) -> String {
        let name = self.global(&identifier(wish, "def"));
        self.visible.insert(name.clone());
        name
    }

    fn global(&mut self, word: &str) -> String {
        let name = first_free(word, |name| !self.taken.contains(name) && !is_bound_in_proofs(name));
        self.taken.insert(name.clone());
        name
    }

    /// A name for a variable of a statement, apart from those for which `in_scope` holds.
    pub fn variable(&self, wish: &str, in_scope: impl Fn(&str) -> bool) -> String {
        first_free(&identifier(wish, "X"), |name| !self.visible.contains(name) && !in_scope(name))
    }
}
