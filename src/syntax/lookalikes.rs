//! Characters that a paste from a PDF or a word processor brings.

use std::borrow::Cow;

use super::ast::Span;

const LATIN: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const GREEK: &str = "αβγδεζηθικλμνξοπρςστυφχψω";
/// In the order of the full-width forms, up to the braces.
const PRINTABLE: &str = "!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz";

/// What `c` is read as, if it looks like just one other thing.
pub(super) fn reading(c: char) -> Option<&'static str> {
    let from = |alphabet: &'static str, first: char, width: usize| {
        let at = (c as usize - first as usize) * width;
        &alphabet[at..at + width]
    };
    Some(match c {
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}'..='\u{2064}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' => "",
        '\u{A0}' | '\u{1680}' | '\u{2000}'..='\u{200A}' | '\u{202F}' | '\u{205F}' | '\u{3000}' => " ",
        '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' | 'ﬆ' => "st",
        '“' | '”' | '„' | '‟' => "\"",
        '‘' | '’' | '′' | 'ʹ' | 'ʼ' => "'",
        '″' => "''",
        '‴' => "'''",
        '‐' | '‑' | '‒' | '–' | '−' => "-",
        '∗' | '⋆' | '★' | '⁎' | '✱' | '﹡' => "*",
        '◦' | '○' | '⚬' => "∘",
        '⋅' | '\u{387}' => "·",
        '⨟' => "⨾",
        '\u{37E}' => ";",
        '˚' | 'º' => "°",
        '\u{306}' | '⌣' => "˘",
        '∕' | '⁄' => "/",
        '∣' | '｜' => "|",
        '∶' => ":",
        '∷' => "::",
        '≔' => ":=",
        '⟶' => "→",
        '⟹' => "⇒",
        '⟸' => "⇐",
        '⟺' => "⇔",
        '⩽' | '≦' => "≤",
        '⩾' | '≧' => "≥",
        '⫅' => "⊆",
        '⫆' => "⊇",
        '⋂' => "∩",
        '⋃' => "∪",
        '⋀' => "∧",
        '⋁' => "∨",
        '⟂' | '⟘' => "⊥",
        '⟙' => "⊤",
        '￢' => "¬",
        '\u{2329}' | '\u{3008}' => "⟨",
        '\u{232A}' | '\u{3009}' => "⟩",
        '\u{B5}' => "μ",
        'ℎ' => "h",
        '！'..='ｚ' => from(PRINTABLE, '！', 1),
        // Italic is how TeX sets every variable. Script and bold letters are other variables.
        '𝐴'..='𝑧' => from(LATIN, '𝐴', 1),
        '𝛼'..='𝜔' => from(GREEK, '𝛼', 2),
        _ => return None,
    })
}

/// What to write for a symbol that could mean two things, or that means something we lack.
pub(super) fn advice(c: char) -> Option<&'static str> {
    Some(match c {
        '∼' | '˜' | '∽' | '⁓' | '～' => {
            "write `˘` or `~` after a relation for its converse, `¬` or `!` before it for its complement"
        }
        '⊂' | '⊏' | '<' => "write `⊆` or `<=` for inclusion, and `R ⊆ S ∧ R ≠ S` for strict inclusion",
        '⊃' | '⊐' | '>' => "write `⊇` or `>=` for containment, and `⇒` or `==>` for implication",
        '∖' | '⧵' => "write `R\\S` for the factor, and `R ∩ ¬S` for the difference",
        '-' | '−' | '–' | '—' => {
            "write `R ∩ ¬S` for a difference, `¬R` for a complement, and `--` to start a comment"
        }
        '•' | '∙' | '●' => "write `∘` or `;` for composition; a bullet belongs inside a hint",
        '⊺' => "write `⊤` for the full relation, and `ᵀ` or `˘` for converse",
        '\'' | '’' | '′' => {
            "write `˘` or `~` for converse, and `¬R` or `!R` for the complement; a prime can only be part of a name"
        }
        '´' | '`' => "write `'` for a prime, and `˘` or `~` for converse",
        'ˇ' | '†' | 'ᵒ' | '^' => "the postfix operators are `˘` or `~`, `*`, and `⁺` or `+`",
        'ᶜ' | '¯' | '‾' => "write `¬R` or `!R` for the complement",
        '←' => "write `⇐` for \"follows from\", and `/` or `→` for an operator on relations",
        '↔' => "write `≡` or `<==>` for equivalence",
        '∅' | '0' => "write `⊥` or `bot` for the empty relation",
        '1' => "write `I` for the identity, and `⊤` or `top` for the full relation",
        '²' | '³' => "write a power as a composition: `R∘R`",
        '×' => "write `∘` or `;` for composition",
        '[' | ']' => "group with `(` and `)`",
        _ => return None,
    })
}

/// The Latin letter that a Greek or Cyrillic one cannot be told from.
pub(super) fn latin_twin(c: char) -> Option<char> {
    const FOREIGN: &str = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοАВЕКМНОРСТУХЅІЈаеорсухѕіј\u{212A}Ⅰ";
    const TWINS: &str = "ABEZHIKMNOPTYXoABEKMHOPCTYXSIJaeopcyxsijKI";
    FOREIGN.chars().zip(TWINS.chars()).find_map(|(foreign, twin)| (foreign == c).then_some(twin))
}

/// `text` with ligatures and unambiguous look-alikes replaced by what they look like.
pub fn plain(text: &str) -> Cow<'_, str> {
    Folded::new(text, Span::new(0, text.len())).text
}

/// A piece of the source in plain characters, and the way back.
pub(super) struct Folded<'t> {
    pub text: Cow<'t, str>,
    origin: usize,
    /// Each replacement's place in `text`, and in the source.
    edits: Vec<(Span, Span)>,
}

impl<'t> Folded<'t> {
    pub fn new(source: &'t str, span: Span) -> Self {
        let original = &source[span.range()];
        let (mut text, mut edits, mut copied) = (String::new(), Vec::new(), 0);
        for (at, c) in original.char_indices().filter(|(_, c)| !c.is_ascii()) {
            if let Some(replacement) = reading(c) {
                text.push_str(&original[copied..at]);
                copied = at + c.len_utf8();
                let place = Span::new(text.len(), text.len() + replacement.len());
                edits.push((place, Span::new(span.start + at, span.start + copied)));
                text.push_str(replacement);
            }
        }
        let text = if edits.is_empty() { Cow::Borrowed(original) } else { Cow::Owned(text + &original[copied..]) };
        Self { text, origin: span.start, edits }
    }

    /// Where a range of the plain text stands in the source.
    pub fn source_span(&self, start: usize, end: usize) -> Span {
        let last_before = |offset| self.edits[..self.edits.partition_point(|(at, _)| at.start < offset)].last();
        let start = match last_before(start + 1) {
            Some((at, source)) if start < at.end => source.start,
            Some((at, source)) => source.end + start - at.end,
            None => self.origin + start,
        };
        let end = last_before(end).map_or(self.origin + end, |(at, source)| source.end + end.saturating_sub(at.end));
        Span::new(start, end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasted_text_reads_as_it_looks() {
        assert_eq!(plain("deﬁ\u{AD}nition\u{A0}of 𝑅∗◦𝑆′, “𝜇” （ｚ） 𝒜"), "definition of R*∘S', \"μ\" (z) 𝒜");
        assert!(matches!(plain("R∘S ∼ • α"), Cow::Borrowed(_)));
    }

    #[test]
    fn folding_twice_changes_nothing_more() {
        for replacement in ('\0'..=char::MAX).filter_map(reading) {
            assert_eq!(plain(replacement), replacement);
        }
    }

    #[test]
    fn spans_lead_back_to_the_source() {
        let source = "xx\u{200B}ﬁt\u{200B}◦R";
        let folded = Folded::new(source, Span::new(2, source.len()));
        assert_eq!(folded.text, "fit∘R");
        let back = |start, end| &source[folded.source_span(start, end).range()];
        assert_eq!([back(0, 3), back(1, 2), back(3, 6), back(6, 7)], ["ﬁt", "ﬁ", "◦", "R"]);
    }
}
