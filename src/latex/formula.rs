//! Writes formulas and hints in the notation of `.calc`. Mathematicians leave out what that
//! spells out: composition, the parentheses of an application, and those of a binder.

use super::atoms::{Atom, Shown, TEXT_STARTS, letters};
use super::symbols::is_identity;
use super::text::Text;
use crate::syntax::ast::Span;
use crate::syntax::symbols::{Level, Symbol, level, lookup};

/// Why a display cannot be read, and where.
pub struct Unreadable {
    pub reason: String,
    pub span: Span,
}

/// What the names of a document mean at some place in it.
pub trait Names {
    /// How many parameters the definition of this name has, if there is one.
    fn parameters(&self, name: &str) -> Option<usize>;

    /// What a hint calls the equation with this label.
    fn reference(&self, _label: &str) -> Option<&str> {
        None
    }
}

/// An open bracket.
struct Bracket {
    /// Where its operand starts, with the name that is applied to it.
    start: usize,
    /// Whether we opened it, for a binder or an application that has none.
    implied: Option<char>,
}

struct Writer<'w> {
    names: &'w dyn Names,
    /// In a hint, letters in a row may be a word, and what is unknown is prose.
    lenient: bool,
    out: Text,
    /// Where the operand starts that has just ended.
    operand: Option<usize>,
    /// Where the name starts that waits for its arguments.
    function: Option<usize>,
    brackets: Vec<Bracket>,
    /// Whether the variables of a binder are being listed.
    binding: bool,
}

pub fn formula(atoms: &[Atom], names: &dyn Names) -> Result<Text, Unreadable> {
    Writer::new(names, false).write(atoms)
}

/// The operator that a word between two formulas stands for.
pub fn operator_word(word: &str) -> Option<char> {
    Some(match word.trim_matches(',') {
        "and" => '∧',
        "or" => '∨',
        "if" | "provided" | "providedthat" | "whenever" => '⇐',
        "implies" => '⇒',
        "iff" | "ifandonlyif" => '≡',
        _ => return None,
    })
}

fn is_letter(atom: &Atom) -> bool {
    atom.math().is_some_and(|c| c.is_alphabetic() && c != 'ᵀ')
}

impl<'w> Writer<'w> {
    fn new(names: &'w dyn Names, lenient: bool) -> Self {
        Self { names, lenient, out: Text::default(), operand: None, function: None, brackets: vec![], binding: false }
    }

    fn write(mut self, mut atoms: &[Atom]) -> Result<Text, Unreadable> {
        while let Some(atom) = atoms.first() {
            if self.out.len() > crate::syntax::limits::MAX_DECLARATION_LENGTH {
                return Err(Unreadable { reason: "its powers make it too long".into(), span: atom.span });
            }
            let length = self.next(atoms).map_err(|reason| Unreadable { reason, span: atom.span })?;
            atoms = &atoms[length..];
        }
        self.close_implied(|_| true);
        Ok(self.out)
    }

    fn close_implied(&mut self, closes: impl Fn(char) -> bool) {
        while let Some(Bracket { start, implied: Some(closer) }) =
            self.brackets.pop_if(|bracket| bracket.implied.is_some_and(&closes))
        {
            self.out = std::mem::take(&mut self.out).and(&closer.to_string());
            self.operand = Some(start);
        }
    }

    /// An operand starts: it is an argument, or is composed with the one before it.
    fn begin_operand(&mut self, span: Span) {
        if let Some(start) = self.function.take() {
            self.out.push('(', span);
            self.brackets.push(Bracket { start, implied: Some(')') });
        } else if self.operand.is_some() {
            self.close_implied(|closer| closer == ')');
            self.out.push(if self.binding { ',' } else { '∘' }, span);
        }
        self.operand = None;
    }

    /// Writes what `atoms` start with, and says how many of them that is.
    fn next(&mut self, atoms: &[Atom]) -> Result<usize, String> {
        let Atom { shown, span } = &atoms[0];
        match shown {
            Shown::Math('μ' | 'ν') if binds(&atoms[1..]) => self.binder(atoms[0].math().unwrap_or('μ'), *span),
            Shown::Math(_) if is_letter(&atoms[0]) => {
                let run = atoms.iter().take(64).take_while(|atom| is_letter(atom)).count();
                let word = letters(&atoms[..run]);
                let is_applied = atoms.get(run).and_then(Atom::math) == Some('(');
                let is_word = matches!(lookup(&word), Some(Symbol::Constant(_)))
                    || is_identity(&word)
                    || self.names.parameters(&word).is_some()
                    || (run > 2
                        && word[atoms[0].math().map_or(0, char::len_utf8)..].chars().all(char::is_lowercase)
                        && (is_applied || self.lenient));
                return self.name(atoms, if is_word { run } else { 1 });
            }
            Shown::Name(_) | Shown::Variable(_) => return self.name(atoms, 1),
            Shown::Math(sign) => return self.sign(*sign, atoms),
            Shown::Prose(_) => return self.name(atoms, atoms.iter().take_while(|atom| atom.is_prose()).count()),
            Shown::Power(power) => {
                let base = self.out.split_off(self.operand.ok_or("this power has no base")?);
                let mut product = if *power == 0 { Text::new("I", *span) } else { base.clone() };
                for _ in 1..*power {
                    product = product.then("∘", *span).with(&base);
                }
                self.out.append(&product.in_parentheses());
            }
            Shown::Subscript(index) => return Err(format!("the subscript `{index}` is on no variable")),
            Shown::Unknown(reason) => return Err(reason.clone()),
            Shown::Open | Shown::Close => return Err("braces stand for a hint, and this is no place for one".into()),
            Shown::Reference(_) => return Err("a reference belongs in a hint".into()),
            _ => {}
        }
        Ok(1)
    }

    /// Writes the name that `length` atoms spell, with its subscript and its primes.
    fn name(&mut self, atoms: &[Atom], mut length: usize) -> Result<usize, String> {
        let (mut name, first) = (letters(&atoms[..length]), atoms[0].span);
        let is_word = name.chars().count() > 1;
        let mut primes = 0;
        // In `R^*_1` the subscript is the variable's.
        let raised = atoms[length..].iter().take_while(|atom| matches!(atom.math(), Some('*' | '˘' | '⁺'))).count();
        let is_indexed = matches!(atoms.get(length + raised), Some(Atom { shown: Shown::Subscript(_), .. }));
        let raised = if is_indexed { &atoms[length..length + raised] } else { &[] };
        length += raised.len();
        while let Some(atom) = atoms.get(length) {
            match &atom.shown {
                Shown::Math('\'') => primes += 1,
                Shown::Math(digit @ '₀'..='₉') => name.push(*digit),
                Shown::Subscript(index) if index.chars().all(|c| c.is_ascii_digit()) => {
                    name.extend(index.bytes().filter_map(|digit| char::from_u32('₀' as u32 + u32::from(digit - b'0'))));
                }
                Shown::Subscript(index) if index.chars().all(char::is_alphanumeric) => name.extend(["_", index]),
                Shown::Space if matches!(atoms.get(length + 1), Some(Atom { shown: Shown::Subscript(_), .. })) => {}
                _ => break,
            }
            length += 1;
        }
        name.extend(std::iter::repeat_n('\'', primes));
        let span = Span::new(first.start, atoms[length - 1].span.end.max(first.end));
        let parameters = self.names.parameters(&name);
        if parameters.is_none() && !matches!(atoms[0].shown, Shown::Variable(_)) {
            match &*name {
                _ if is_identity(&name) => name = "I".into(),
                "True" | "TRUE" | "False" | "FALSE" => name = name.to_lowercase(),
                _ => {}
            }
        }
        let is_unknown_word = is_word && parameters.is_none() && lookup(&name).is_none();
        let next = atoms[length..].iter().find(|atom| !atom.is_blank());
        let opens = next.and_then(Atom::math) == Some('(');
        let is_juxtaposed =
            self.operand.is_some() || next.is_some_and(|next| is_letter(next) || matches!(next.shown, Shown::Name(_)));
        if is_unknown_word && is_juxtaposed && !self.binding && !opens {
            if !self.lenient {
                return Err(format!("`{name}` is not defined, so it is unclear what it does to its neighbour"));
            }
            self.out.push_str(&format!(" {name} "), span);
            self.operand = None;
            return Ok(length);
        }
        self.begin_operand(span);
        let start = self.out.len();
        self.out.push_str(&name, span);
        if parameters.is_some_and(|count| count > 0) && next.is_some_and(Atom::starts_operand)
            || (is_unknown_word && opens)
        {
            self.function = Some(start);
        } else {
            self.operand = Some(start);
        }
        self.out.push_str(&letters(raised), span);
        Ok(length)
    }

    fn binder(&mut self, sign: char, span: Span) {
        if !self.out.as_str().ends_with(['(', '⟨']) {
            self.begin_operand(span);
            self.brackets.push(Bracket { start: self.out.len(), implied: Some('⟩') });
            self.out.push('⟨', span);
        }
        self.out.push(sign, span);
        self.binding = true;
    }

    fn sign(&mut self, sign: char, atoms: &[Atom]) -> Result<usize, String> {
        let span = atoms[0].span;
        match sign {
            '∀' | '∃' if !self.lenient || binds(&atoms[1..]) => self.binder(sign, span),
            ':' | '.' | '•' | '|' | '∘' if self.binding => {
                self.out.push_str(" :: ", span);
                (self.binding, self.operand) = (false, None);
                return Ok(atoms.iter().take_while(|atom| atom.is_blank() || atom.math() == Some(sign)).count());
            }
            '(' | '[' | '⟨' => {
                let start = self.function.take().unwrap_or_else(|| {
                    self.begin_operand(span);
                    self.out.len()
                });
                self.brackets.push(Bracket { start, implied: None });
                self.out.push(if sign == '[' { '(' } else { sign }, span);
            }
            ')' | ']' | '⟩' => {
                self.close_implied(|_| true);
                self.out.push(if sign == ']' { ')' } else { sign }, span);
                self.operand = self.brackets.pop().map(|bracket| bracket.start);
            }
            '0' | '1' | '⊤' | '⊥'
                if !(self.lenient
                    && sign.is_ascii_digit()
                    && self.out.as_str().ends_with(|c: char| c.is_ascii_digit() || c == '(' || c == '.')) =>
            {
                if atoms.get(1).and_then(Atom::math).is_some_and(|next| next.is_ascii_digit()) && sign.is_ascii_digit()
                {
                    return self
                        .lenient
                        .then(|| self.out.push(sign, span))
                        .map(|()| 1)
                        .ok_or_else(|| "a number is no relation".into());
                }
                self.begin_operand(span);
                self.operand = Some(self.out.len());
                self.out.push(
                    match sign {
                        '0' => '⊥',
                        '1' => 'I',
                        _ => sign,
                    },
                    span,
                );
            }
            '¬' | '-' if sign == '¬' || self.operand.is_none() => {
                if self.operand.is_some() {
                    return Err("a complement sign cannot stand between two relations".into());
                }
                self.begin_operand(span);
                self.out.push('¬', span);
            }
            '∁' => {
                let base = self.out.split_off(self.operand.ok_or("this complement has no operand")?);
                self.out.append(&Text::new("¬", span).with(&base).in_parentheses());
            }
            '*' | '˘' | '⁺' | '°' | 'ᵀ' => self.out.push(sign, span),
            _ => {
                self.close_implied(|closer| closer == ')');
                let sign = match sign {
                    '+' => '∪',
                    ';' => '∘',
                    _ => sign,
                };
                let is_loose =
                    matches!(lookup(&sign.to_string()), Some(Symbol::Binary(op)) if level(op) < Level::Composition);
                let text = match sign {
                    '≔' => " := ".to_owned(),
                    '≜' => " = ".to_owned(),
                    ',' => ", ".to_owned(),
                    '|' | '&' | '!' if !self.lenient => return Err(format!("`{sign}` is no operator on relations")),
                    _ if is_loose => format!(" {sign} "),
                    _ => sign.to_string(),
                };
                self.out.push_str(&text, span);
                (self.operand, self.function) = (None, None);
            }
        }
        Ok(1)
    }
}

/// Whether `atoms` list variables, and then have the mark that ends the list.
fn binds(atoms: &[Atom]) -> bool {
    let is_listed = |atom: &&Atom| {
        is_letter(atom)
            || atom.is_blank()
            || matches!(atom.shown, Shown::Name(_) | Shown::Variable(_) | Shown::Subscript(_) | Shown::Math(',' | '\''))
    };
    let length = atoms.iter().take(64).take_while(is_listed).count();
    atoms[..length].iter().any(|atom| !atom.is_blank())
        && matches!(atoms.get(length).and_then(Atom::math), Some(':' | '.' | '•'))
}

/// A hint, without braces. A reference to a label that the document lacks goes to `undefined`.
pub fn hint(atoms: &[Atom], names: &dyn Names, undefined: &mut Vec<(String, Span)>) -> Text {
    let (mut out, mut rest, mut in_bullet) = (Text::default(), atoms, false);
    let is_math = |atom: &Atom| {
        matches!(
            atom.shown,
            Shown::Math(_) | Shown::Name(_) | Shown::Variable(_) | Shown::Subscript(_) | Shown::Power(_) | Shown::Space
        ) && atom.math() != Some('•')
    };
    while let Some(Atom { shown, span }) = rest.first() {
        let mut length = 1;
        let after_bullet = out.as_str().trim_end().ends_with('•');
        match shown {
            Shown::Space | Shown::Gap | Shown::Tab if out.is_empty() || out.as_str().ends_with([' ', '\n']) => {}
            Shown::Space | Shown::Gap | Shown::Tab => out.push(' ', *span),
            Shown::Break(_) if after_bullet => {}
            Shown::Break(_) => {
                in_bullet = false;
                out = out.trimmed().then("\n", *span);
            }
            Shown::Prose(TEXT_STARTS) => {}
            Shown::Math('•') | Shown::Prose('•') => {
                out.push_str(if in_bullet { "\n• " } else { "• " }, *span);
                in_bullet = true;
            }
            Shown::Prose(c) => {
                // An assumption ends with its formula.
                if in_bullet
                    && !after_bullet
                    && rest.len() < atoms.len()
                    && follows_math(&atoms[..atoms.len() - rest.len()])
                {
                    in_bullet = false;
                    out.push('\n', *span);
                }
                let is_quotation_mark = matches!(c, '`' | '\'') && rest.get(1).is_some_and(|next| next.shown == *shown);
                length += usize::from(is_quotation_mark);
                out.push(if is_quotation_mark { '"' } else { *c }, *span);
            }
            Shown::Open => out.push('[', *span),
            Shown::Close => out.push(']', *span),
            Shown::Reference(label) => {
                let name = names.reference(label);
                undefined.extend(name.is_none().then(|| (label.clone(), *span)));
                if out.as_str().ends_with('(') && rest.get(1).and_then(Atom::character) == Some(')') {
                    out.split_off(out.len() - 1);
                    length = 2;
                }
                out.push_str(name.unwrap_or("…"), *span);
            }
            Shown::Unknown(_) => out.push('…', *span),
            _ if is_math(&rest[0]) => {
                let run = rest.iter().take_while(|atom| is_math(atom)).count();
                length = rest[..run].iter().rposition(|atom| !atom.is_blank()).map_or(1, |last| last + 1);
                let written = Writer::new(names, true).write(&rest[..length]);
                out.append(&written.map_or_else(|_| Text::new("…", *span), Text::trimmed));
            }
            _ => {}
        }
        rest = &rest[length..];
    }
    out.trimmed()
}

fn follows_math(before: &[Atom]) -> bool {
    before.iter().rfind(|atom| !atom.is_blank()).is_some_and(|atom| !atom.is_prose())
}
