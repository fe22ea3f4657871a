//! The words that cite: names and phrases, whatever their case, number or hyphens.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Entry, elaborate};
use crate::engine::Schema;
use crate::kernel::{Binder, Head, Op, Sort, Term};
use crate::syntax::ast::Span;
use crate::syntax::hint::{self, PieceKind};
use crate::syntax::symbols::Symbol;
use crate::terms;

/// What a phrase stands for. Laws and definitions are known by their position in their theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Named(usize),
    Phrased(usize),
    Definition(usize),
    Schema(Schema),
    Assumptions,
    /// Whatever definitions the step involves.
    Definitions,
    /// A variable of the proof alone stands for every relation.
    Generalisation,
}

/// The phrases that are part of the language, not of a library file.
const BUILT_IN: [(Meaning, &[&str]); 9] = [
    (Meaning::Assumptions, &["assumption", "hypothesis", "hypotheses", "assumed", "antecedent", "premise", "premiss"]),
    (Meaning::Definitions, &["definition", "def", "defn"]),
    (
        Meaning::Generalisation,
        &["indirect equality", "indirect inequality", "indirect inclusion", "generalisation", "generalization"],
    ),
    (
        Meaning::Schema(Schema::Computation),
        &["computation rule", "computation", "unfolding", "fixed-point definition", "fixed-point equation"],
    ),
    (Meaning::Schema(Schema::Induction), &["induction", "fixed-point induction", "fixed-point definition"]),
    (Meaning::Schema(Schema::Coinduction), &["coinduction", "co-induction"]),
    (Meaning::Schema(Schema::Rolling), &["rolling"]),
    (Meaning::Schema(Schema::Diagonal), &["diagonal rule", "diagonal"]),
    (Meaning::Schema(Schema::Fusion), &["fusion"]),
];

/// Operators by the words for them, in the singular.
const OPERATOR_WORDS: [(Op, &[&str]); 14] = [
    (Op::Identity, &["identity"]),
    (Op::Top, &["top"]),
    (Op::Bottom, &["bottom", "bot"]),
    (Op::Converse, &["converse", "transpose", "transposition"]),
    (Op::Star, &["star"]),
    (Op::Plus, &["plus"]),
    (Op::Complement, &["complement", "negation"]),
    (Op::Compose, &["composition", "product"]),
    (Op::Under, &["under"]),
    (Op::Over, &["over"]),
    (Op::Heyting, &["implication"]),
    (Op::Meet, &["intersection", "meet"]),
    (Op::Join, &["union", "join"]),
    (Op::Subset, &["inclusion"]),
];

/// A set of kinds of operator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operators(u32);

/// Keys are words in their [plain form](key), joined by spaces. Each beginning of a key is in the
/// map too, so that reading can stop as soon as nothing goes on that way.
#[derive(Default)]
pub struct Vocabulary {
    exact: FxHashMap<String, SmallVec<[Meaning; 2]>>,
    /// Phrases of one word, by its [stem].
    stems: FxHashMap<String, SmallVec<[Meaning; 2]>>,
}

impl Operators {
    pub const NONE: Self = Self(0);
    pub const FIXED_POINTS: Self = Self(Self::binder(Binder::Mu).0 | Self::binder(Binder::Nu).0);
    pub const CALL: Self = Self(1 << 31);

    pub const fn op(op: Op) -> Self {
        Self(1 << op as u32)
    }

    pub const fn binder(binder: Binder) -> Self {
        Self(1 << (24 + binder as u32))
    }

    pub fn any_of(ops: &[Op]) -> Self {
        ops.iter().fold(Self::NONE, |all, &op| all.with(Self::op(op)))
    }

    pub fn root(term: &Term) -> Self {
        match term.head() {
            Head::Op(op) => Self::op(*op),
            Head::Bind(binder, _) => Self::binder(*binder),
            Head::Call(_) => Self::CALL,
            _ => Self::NONE,
        }
    }

    /// Those of `term`, leaving out comparisons and connectives, which every law has.
    pub fn of(term: &Term) -> Self {
        let own = if term.op().is_some_and(|op| op >= Op::Subset) { Self::NONE } else { Self::root(term) };
        term.operands().iter().fold(own, |all, operand| all.with(Self::of(operand)))
    }

    pub fn of_symbol(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Constant(constant) => Self::op(elaborate::constant(constant)),
            Symbol::Unary(operator) => Self::op(elaborate::unary(operator, Sort::Relation)),
            Symbol::Binary(operator) => Self::op(elaborate::binary(operator, Sort::Relation)),
            Symbol::Binder(binder) => Self::binder(binder),
        }
    }

    /// The operator that a [key] names, if any.
    pub fn of_word(key: &str) -> Self {
        let binder = || match key {
            "μ" | "mu" => Self::binder(Binder::Mu),
            "ν" | "nu" => Self::binder(Binder::Nu),
            _ => Self::NONE,
        };
        OPERATOR_WORDS.iter().find(|(_, words)| words.contains(&key)).map_or_else(binder, |(op, _)| Self::op(*op))
    }

    #[must_use]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[must_use]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[must_use]
    pub fn among(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn each(self) -> impl Iterator<Item = Self> {
        (0..u32::BITS).map(|k| Self(1 << k)).filter(move |one| one.within(self))
    }

    pub fn within(self, other: Self) -> bool {
        self.without(other) == Self::NONE
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    /// How these operators stand in a phrase such as "definition of ⁺".
    pub(super) fn key(self) -> String {
        format!("<{}>", self.0)
    }
}

/// The definitions that `term` uses, and those that they are built from.
pub fn definitions_in(term: &Term, found: &mut Vec<crate::kernel::Definition>) {
    for part in terms::subterms(term) {
        if let Head::Call(definition) = part.head()
            && !found.contains(definition)
        {
            found.push(definition.clone());
            definitions_in(definition.body(), found);
        }
    }
}

/// The parts of a word that has hyphens or underscores.
pub fn parts(word: &str) -> impl Iterator<Item = &str> {
    word.split(['-', '‐', '‑', '–', '_']).filter(|part| !part.is_empty())
}

/// A word in lower case and in the singular, without accents or a possessive ending.
pub fn key(word: &str) -> String {
    let plain = |c| match c {
        'ö' | 'ó' | 'ø' => Some('o'),
        'é' | 'è' => Some('e'),
        'ü' => Some('u'),
        'ä' | 'á' => Some('a'),
        '’' | '′' => Some('\''),
        '\u{308}' | '\u{301}' | '¨' | '\u{ad}' => None,
        _ => Some(c),
    };
    let mut key: String = if word.is_ascii() {
        word.to_ascii_lowercase()
    } else {
        word.to_lowercase().chars().filter_map(plain).collect()
    };
    // German writes `ö` as `oe` too.
    if let Some(at) = key.find("roed") {
        key.remove(at + 2);
    }
    let ends = |suffix: &str| key.len() > suffix.len() + 1 && key.ends_with(suffix);
    let (cut, added) = match () {
        () if ends("'s") => (2, ""),
        () if ends("ies") => (3, "y"),
        () if ends("sses") || ends("xes") || ends("ches") => (2, ""),
        () if ends("s") && !ends("ss") && !ends("us") && !ends("is") && key.len() > 3 => (1, ""),
        () => (0, ""),
    };
    key.truncate(key.len() - cut);
    key + added
}

/// What "distributes", "distributive" and "distributivity" have in common.
pub fn stem(key: &str) -> &str {
    const ENDINGS: [&str; 16] =
        ["ivity", "icity", "ation", "ency", "ence", "ive", "ity", "ing", "ion", "ent", "ate", "ic", "ed", "y", "e", ""];
    let stem = ENDINGS.iter().find_map(|ending| key.strip_suffix(ending).filter(|stem| stem.len() >= 4)).unwrap_or(key);
    stem.strip_suffix('l').filter(|shorter| shorter.ends_with('l')).unwrap_or(stem)
}

/// The candidate that `written` is most likely a misspelling of.
pub fn closest<'c>(written: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    let plain = |text: &str| text.to_lowercase().replace('-', " ");
    let written = plain(written);
    let tolerance = match written.chars().count() {
        0..=2 | 60.. => return None,
        3..=7 => 1,
        _ => 2,
    };
    let near = candidates.filter(|candidate| candidate.len().abs_diff(written.len()) <= tolerance + 1);
    let distances = near.map(|candidate| (strsim::osa_distance(&written, &plain(candidate)), candidate));
    distances
        .filter(|(distance, _)| (1..=tolerance).contains(distance))
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, name)| name)
}

/// The keys of the words of a name or phrase.
pub fn keys(phrase: &str) -> Vec<String> {
    if phrase.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b' ' | b'-' | b'_')) {
        return phrase.split(' ').flat_map(parts).map(key).collect();
    }
    let pieces = hint::read(phrase, Span::new(0, phrase.len()), &|_| false);
    let keys = pieces.into_iter().flat_map(|piece| match piece.kind {
        PieceKind::Word(word) => parts(&word).map(key).collect(),
        PieceKind::Label(label) => vec![label.to_lowercase()],
        PieceKind::Symbol(symbol) => vec![Operators::of_symbol(symbol).key()],
        PieceKind::Quotation(expr) => vec![super::phrases::root_operator(&expr).key()],
        _ => vec![],
    });
    keys.collect()
}

impl Vocabulary {
    pub fn built_in() -> Self {
        let mut vocabulary = Self::default();
        for (meaning, phrases) in BUILT_IN {
            for phrase in phrases {
                vocabulary.add(phrase, meaning);
            }
        }
        vocabulary
    }

    pub fn built_in_phrases<'any>() -> impl Iterator<Item = &'any str> {
        BUILT_IN.iter().flat_map(|(_, phrases)| phrases.iter().copied())
    }

    fn add(&mut self, phrase: &str, meaning: Meaning) {
        let (keys, mut joined) = (keys(phrase), String::new());
        for key in &keys {
            if !joined.is_empty() {
                if !self.exact.contains_key(&joined) {
                    self.exact.insert(joined.clone(), SmallVec::new());
                }
                joined.push(' ');
            }
            joined.push_str(key);
        }
        if let [only] = &keys[..] {
            self.stems.entry(stem(only).to_owned()).or_default().push(meaning);
        }
        // "Well-founded" is also "wellfounded".
        if let [first, second] = &keys[..]
            && phrase.contains('-')
            && second.starts_with(char::is_alphabetic)
        {
            self.exact.entry(format!("{first}{second}")).or_default().push(meaning);
        }
        self.exact.entry(joined).or_default().push(meaning);
    }

    pub fn add_law(&mut self, index: usize, entry: &Entry) {
        self.add(entry.name(), Meaning::Named(index));
        for phrase in &entry.phrases {
            self.add(phrase, Meaning::Phrased(index));
        }
    }

    pub fn add_definition(&mut self, index: usize, name: &str) {
        self.add(name, Meaning::Definition(index));
    }

    /// `None` if no phrase even begins with these words.
    pub fn exactly(&self, key: &str) -> Option<&[Meaning]> {
        self.exact.get(key).map(|meanings| &meanings[..])
    }

    pub fn by_stem(&self, key: &str) -> &[Meaning] {
        self.stems.get(stem(key)).map_or(&[], |meanings| meanings)
    }
}
