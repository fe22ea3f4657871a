//! Works out what the tokens of a display would show.

use super::atoms::{Atom, Shown, TEXT_STARTS, is_connective, letters};
use super::lexer::{Cursor, Kind, Token, spelling};
use super::{macros, symbols};
use crate::syntax::ast::Span;
use crate::syntax::plain;

/// The most groups that may be open at once.
const MAX_NESTING: usize = 100;

/// The atoms of `tokens`, which start in math mode or in text mode.
pub fn atoms(tokens: &[Token], in_math: bool) -> Vec<Atom> {
    let mut typesetter = Typesetter::default();
    typesetter.run(tokens, in_math);
    typesetter.atoms
}

#[derive(Default)]
struct Typesetter {
    atoms: Vec<Atom>,
    depth: usize,
    /// For each open environment inside the display, whether it is in math mode.
    environments: Vec<bool>,
    /// For each open `\left`, whether it is a lone brace, which joins its rows by "and".
    fences: Vec<bool>,
}

impl Typesetter {
    fn push(&mut self, shown: Shown, span: Span) {
        self.atoms.push(Atom { shown, span });
    }

    fn signs(&mut self, signs: &str, span: Span) {
        self.atoms.extend(signs.chars().map(|c| Atom { shown: Shown::Math(c), span }));
    }

    fn apart(&mut self, tokens: &[Token], in_math: bool) -> Vec<Atom> {
        let start = self.atoms.len();
        self.run(tokens, in_math);
        self.atoms.split_off(start)
    }

    fn run(&mut self, tokens: &[Token], mut in_math: bool) {
        if let Some(first) = tokens.first().filter(|_| self.depth >= MAX_NESTING) {
            return self
                .push(Shown::Unknown(format!("its groups are nested more than {MAX_NESTING} deep")), first.span);
        }
        self.depth += 1;
        let mut cursor = Cursor(tokens);
        while let Some(token) = cursor.0.first() {
            if token.kind == Kind::Open {
                self.run(cursor.argument(), in_math);
                continue;
            }
            cursor.advance();
            let span = token.span;
            match &token.kind {
                Kind::Character('$') => in_math = !in_math,
                Kind::Command(name) if matches!(&**name, "(" | ")") => in_math = &**name == "(",
                Kind::Character('&') => {
                    self.push(Shown::Tab, span);
                }
                Kind::Space | Kind::Character('~') => self.push(Shown::Space, span),
                Kind::Character('^') if in_math => self.superscript(&mut cursor, span),
                Kind::Character('_') if in_math => {
                    let index = self.operand(&mut cursor);
                    self.push(Shown::Subscript(letters(&index)), span);
                }
                Kind::Character(c) => self.character(*c, in_math, span),
                Kind::Command(name) if matches!(&**name, "begin" | "end") => {
                    self.environment(&**name == "begin", &mut cursor, &mut in_math, span);
                }
                Kind::Command(name) => self.command(name, &mut cursor, in_math, span),
                Kind::Broken(reason) => self.push(Shown::Unknown(reason.to_string()), span),
                Kind::Close => self.push(Shown::Unknown("this `}` closes no group".into()), span),
                Kind::Open | Kind::Parameter(_) | Kind::Directive(_) => {}
            }
        }
        self.depth -= 1;
    }

    fn character(&mut self, c: char, in_math: bool, span: Span) {
        if !in_math {
            return self.push(Shown::Prose(c), span);
        }
        for c in plain(c.encode_utf8(&mut [0; 4])).chars() {
            let last = self.atoms.last_mut().filter(|last| last.shown == Shown::Math(':') && c == '=');
            match (last, c) {
                (Some(colon), _) => colon.shown = Shown::Math('≔'),
                (_, '≤' | '⊑') => self.signs("⊆", span),
                (_, '≥' | '⊒') => self.signs("⊇", span),
                (_, '⇔') => self.signs("≡", span),
                _ => self.push(Shown::Math(c), span),
            }
        }
    }

    /// The argument of `^` or `_`, where a font command needs no braces around it.
    fn operand(&mut self, cursor: &mut Cursor) -> Vec<Atom> {
        cursor.skip_spaces();
        let mut ahead = *cursor;
        let takes_one = |name: &str| symbols::is_font(name) || symbols::text_box(name).is_some();
        if ahead.advance().and_then(Token::command).is_some_and(takes_one) {
            ahead.argument();
            return self.apart(cursor.take(cursor.0.len() - ahead.0.len()), true);
        }
        self.apart(cursor.argument(), true)
    }

    fn superscript(&mut self, cursor: &mut Cursor, caret: Span) {
        let atoms = self.operand(cursor);
        let span = atoms.last().filter(|last| last.span.start > caret.start).map_or(caret, |last| caret.to(last.span));
        let script = letters(&atoms);
        let each = || script.chars().map(|c| symbols::postfix(&c.to_string())).collect::<Option<String>>();
        if let Some(unknown) = atoms.into_iter().find(|atom| matches!(atom.shown, Shown::Unknown(_))) {
            self.atoms.push(unknown);
        } else if let Some(signs) = symbols::postfix(&script).map(String::from).or_else(each) {
            self.signs(&signs, span);
        } else if matches!(&*script, "c" | "C" | "∁") {
            self.signs("∁", span);
        } else if let Ok(power @ 0..=9) = script.parse() {
            self.push(Shown::Power(power), span);
        } else {
            self.push(Shown::Unknown(format!("the superscript `{script}` is no operator on relations")), span);
        }
    }

    fn environment(&mut self, opens: bool, cursor: &mut Cursor, in_math: &mut bool, span: Span) {
        let name = spelling(cursor.argument());
        if !opens {
            *in_math = self.environments.pop().unwrap_or(*in_math);
            return;
        }
        self.environments.push(*in_math);
        let Some(arguments) = symbols::arrangement(&name) else {
            return self.push(Shown::Unknown(format!("the environment `{name}` is not known")), span);
        };
        cursor.option();
        for _ in 0..arguments {
            cursor.argument();
        }
        *in_math = !matches!(&*name, "tabular" | "minipage" | "tabbing");
    }

    fn command(&mut self, name: &str, cursor: &mut Cursor, in_math: bool, span: Span) {
        if self.structure(name, cursor, span) || self.notation(name, cursor, in_math, span) {
            return;
        }
        if let Some(arguments) = symbols::layout(name) {
            if arguments > 0 || matches!(name, "displaybreak" | "pagebreak" | "MoveEqLeft" | "smash") {
                cursor.accept('*');
                cursor.option();
            }
            for _ in 0..arguments {
                cursor.argument();
            }
            if !matches!(name, "-" | "/") {
                self.push(if name.ends_with("quad") { Shown::Gap } else { Shown::Space }, span);
            }
        } else if let Some(arguments) = symbols::text_box(name) {
            while cursor.option().is_some() {}
            for _ in 0..arguments {
                cursor.argument();
            }
            let mut atoms = self.apart(cursor.argument(), false);
            let shown = || atoms.iter().filter(|atom| !atom.is_blank());
            let is_remark = shown().any(|atom| atom.is_prose() && atom.character().is_some_and(char::is_alphabetic))
                || (shown().count() > 2 && shown().any(|atom| atom.math().is_some_and(is_connective)));
            let opens_with_formula = shown().next().is_some_and(|atom| !atom.is_prose() && atom.shown != Shown::Open);
            if in_math && is_remark && opens_with_formula {
                self.push(Shown::Prose(TEXT_STARTS), span);
            }
            self.atoms.append(&mut atoms);
        } else if symbols::is_font(name) {
            cursor.accept('*');
            let atoms = self.apart(cursor.argument(), true);
            self.font(name, atoms);
        } else if let Some(c) = symbols::character(name) {
            let is_text = name.starts_with("text") || (!in_math && name.len() == 1);
            self.push(if is_text { Shown::Prose(c) } else { Shown::Math(c) }, span);
        } else {
            self.push(Shown::Unknown(format!("`\\{name}` is not known")), span);
        }
    }

    fn font(&mut self, font: &str, mut atoms: Vec<Atom>) {
        let is_letter = |atom: &Atom| atom.is_prose() || atom.math().is_some_and(|c| c.is_alphanumeric() || c == '_');
        let shown: Vec<_> = atoms.iter().filter(|atom| !atom.is_blank()).collect();
        let (Some(first), Some(last)) = (shown.first(), shown.last()) else { return };
        let (span, text) = (Span::new(first.span.start, last.span.end.max(first.span.end)), letters(&atoms));
        let is_spaced =
            atoms.iter().filter(|atom| atom.span.start > span.start && atom.span.end < span.end).any(Atom::is_blank);
        if !shown.into_iter().all(is_letter) {
            self.atoms.append(&mut atoms);
        } else if is_spaced {
            let words =
                atoms.into_iter().map(|atom| Atom { shown: atom.character().map_or(atom.shown, Shown::Prose), ..atom });
            self.atoms.extend(words);
        } else if font == "mathnormal" {
            self.push(Shown::Variable(text), span);
        } else if let [letter] = text.chars().collect::<Vec<_>>()[..] {
            self.push(Shown::Math(symbols::styled(font, letter)), span);
        } else {
            self.push(Shown::Name(text), span);
        }
    }

    fn hint(&mut self, tokens: &[Token], in_math: bool, span: Span) {
        self.push(Shown::Open, span);
        self.push(Shown::Space, span);
        self.run(tokens, in_math);
        self.push(Shown::Close, tokens.last().map_or(span, |last| last.span));
    }

    fn step(&mut self, connective: &[Token], hint: &[Token], span: Span) {
        // The rows that the macro would have made have no numbers.
        self.push(Shown::Break(false), span);
        if connective.is_empty() {
            self.signs("=", span);
        }
        let bare: Vec<_> = connective.iter().filter(|token| !token.is('$')).cloned().collect();
        self.run(&bare, true);
        self.hint(hint, false, span);
        self.push(Shown::Break(false), span);
    }

    /// Reads a command that makes rows, steps, hints or numbers, if `name` is one.
    fn structure(&mut self, name: &str, cursor: &mut Cursor, span: Span) -> bool {
        let is_connective = |tokens: &[Token]| {
            let mut shown =
                tokens.iter().filter(|t| !(matches!(t.kind, Kind::Space | Kind::Open | Kind::Close) || t.is('$')));
            shown.next().is_some_and(macros::is_connective) && shown.next().is_none()
        };
        match name {
            "intertext" | "shortintertext" => {
                let remark = self.apart(cursor.argument(), false);
                self.push(Shown::Aside(remark), span);
            }
            "\\" | "newline" | "par" | "linebreak" | "tabularnewline" => {
                cursor.accept('*');
                let mut ahead = *cursor;
                let is_length = |option: &[Token]| {
                    option.iter().any(|token| {
                        token
                            .command()
                            .is_some_and(|name| name.ends_with("skip") || name.ends_with("amount") || name == "jot")
                    }) || spelling(option).contains(|c: char| c.is_ascii_digit())
                };
                if ahead.option().is_some_and(is_length) {
                    *cursor = ahead;
                }
                if self.fences.last() == Some(&true) {
                    self.signs(")∧(", span);
                } else {
                    self.push(Shown::Break(self.depth == 1 && self.environments.is_empty()), span);
                }
            }
            "just" => {
                let (first, second) = (cursor.argument(), cursor.argument());
                let swapped = is_connective(second) && !is_connective(first);
                self.step(if swapped { second } else { first }, if swapped { first } else { second }, span);
            }
            "step" => {
                cursor.accept('*');
                let connective = cursor.option().unwrap_or_default();
                self.step(connective, cursor.argument(), span);
            }
            "hint" => match (cursor.option(), cursor.argument()) {
                (Some(connective), hint) => self.step(connective, hint, span),
                (None, connective) if is_connective(connective) => self.step(connective, cursor.argument(), span),
                (None, hint) => self.hint(hint, false, span),
            },
            "start" | "more" => self.push(Shown::Break(false), span),
            "{" | "lbrace" | "textbraceleft" => self.push(Shown::Open, span),
            "}" | "rbrace" | "textbraceright" => self.push(Shown::Close, span),
            "ref" | "eqref" | "cref" | "Cref" | "autoref" => {
                cursor.accept('*');
                for (k, key) in spelling(cursor.argument()).split(',').enumerate() {
                    self.atoms.extend((k > 0).then_some(Atom { shown: Shown::Prose(','), span }));
                    self.push(Shown::Reference(key.trim().to_owned()), span);
                }
            }
            "label" => self.push(Shown::Label(spelling(cursor.argument())), span),
            "tag" => {
                cursor.accept('*');
                let tag = self.apart(cursor.argument(), false);
                self.push(Shown::Tag(tag), span);
            }
            "nonumber" | "notag" => self.push(Shown::NoNumber, span),
            _ => return false,
        }
        true
    }

    /// Reads a command that is part of a formula or a word and is no mere symbol, if `name` is one.
    fn notation(&mut self, name: &str, cursor: &mut Cursor, in_math: bool, span: Span) -> bool {
        match name {
            "ensuremath" => self.run(cursor.argument(), true),
            "breve" | "u" if spelling({ *cursor }.argument()).is_empty() => {
                cursor.argument();
                self.signs("˘", span);
            }
            "overline" | "bar" | "widebar" | "breve" | "widebreve" => {
                let (before, after) = if name.ends_with("breve") { ("(", ")˘") } else { ("(¬(", "))") };
                self.signs(before, span);
                self.run(cursor.argument(), true);
                self.signs(after, self.atoms.last().map_or(span, |last| last.span));
            }
            "hat" | "widehat" if spelling({ *cursor }.argument()) == "=" => {
                cursor.argument();
                self.signs("≜", span);
            }
            "not" => {
                let sign = letters(&self.apart(cursor.argument(), true));
                let unknown = Shown::Unknown(format!("write `not {sign}` with `\\neg` before the formula"));
                self.push(if sign == "=" { Shown::Math('≠') } else { unknown }, span);
            }
            "stackrel" | "overset" | "underset" => {
                let (remark, sign) = (cursor.argument(), cursor.argument());
                let said = spelling(remark).to_lowercase();
                if ["def", "def.", "df", "triangle", "delta"].iter().any(|end| said.ends_with(end)) {
                    self.signs("≜", span);
                } else {
                    self.run(sign, true);
                    self.hint(remark, true, span);
                }
            }
            "left" | "right" => self.fence(name == "left", cursor, span),
            "rm" | "sf" | "it" | "bf" | "tt" | "cal" if in_math => {
                let atoms = self.apart(cursor.take(usize::MAX), true);
                self.font(&format!("math{name}"), atoms);
            }
            "rm" | "sf" | "it" | "bf" | "tt" | "sl" | "sc" => {}
            "\"" | "'" | "`" | "^" | "~" if !in_math => {
                let letter = spelling(cursor.argument()).chars().next().or_else(|| name.chars().next());
                self.atoms.extend(letter.map(|c| Atom { shown: Shown::Prose(symbols::accented(name, c)), span }));
            }
            "kern" | "mkern" | "hskip" | "mskip" | "vskip" | "raise" | "lower" => {
                let is_numeral =
                    |token: &&Token| matches!(token.kind, Kind::Space | Kind::Character('0'..='9' | '.' | '-' | '+'));
                cursor.take(cursor.0.iter().take_while(is_numeral).count());
                // The unit is a register, or two letters.
                if cursor.advance().is_some_and(|unit| unit.command().is_none()) {
                    cursor.advance();
                }
            }
            _ => return false,
        }
        true
    }

    fn fence(&mut self, opens: bool, cursor: &mut Cursor, span: Span) {
        cursor.skip_spaces();
        let is_invisible = cursor.accept('.');
        if !opens {
            if self.fences.pop() == Some(true) {
                // A last row may end with `\\` too.
                while self.atoms.pop_if(|atom| atom.is_blank()).is_some() {}
                if letters(&self.atoms[self.atoms.len().saturating_sub(3)..]) == ")∧(" {
                    self.atoms.truncate(self.atoms.len() - 3);
                }
                self.signs("))", span);
            }
            return;
        }
        let mut depth = 0_usize;
        let mut closers = cursor.0.windows(2).take(10_000).filter(|pair| {
            depth = (depth + usize::from(pair[0].command() == Some("left")))
                .wrapping_sub(usize::from(pair[0].command() == Some("right")));
            depth == usize::MAX
        });
        let is_brace = !is_invisible
            && cursor.0.first().and_then(Token::command).is_some_and(|name| matches!(name, "{" | "lbrace"));
        let has_rows =
            cursor.0.iter().skip(1).find(|token| token.kind != Kind::Space).and_then(Token::command) == Some("begin");
        let is_lone_brace = is_brace && has_rows && closers.next().is_some_and(|pair| pair[1].is('.'));
        self.fences.push(is_lone_brace);
        if is_lone_brace {
            cursor.advance();
            self.signs("((", span);
        }
    }
}
