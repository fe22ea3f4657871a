//! Builds the declarations of one part of a file, and keeps what it can of a broken one.

use super::ast::{
    Binary, Calculation, Declaration, DeclarationKind, Definition, Document, Expr, Hint, Law, LawKind, Proof, Span,
    Step, Word,
};
use super::errors::{Parsed, check_letters, intended_keyword, past_limit, syntax};
use super::exercise::{at_clause, at_counterexample, read_clauses};
use super::expression::{check_variable, expression, expression_before_calculation};
use super::limits::MAX_HINT_LENGTH;
use super::symbols::{DECLARATION_KEYWORDS, EXERCISE, is_connective};
use super::tokens::{Kind, Token, Tokens};

const CONNECTIVE: &str = "a connective (`=`, `⊆`, `⊇`, `≡`, `⇒` or `⇐`)";
const DECLARATION: &str = "`theorem`, `lemma`, `axiom`, `definition`, `import` or a calculation";

/// Adds what `tokens` declare to `document`.
pub(super) fn read(tokens: Tokens, document: &mut Document) {
    let mut reader = Reader { in_exercise: tokens.peek().is(EXERCISE), tokens, document };
    match reader.declaration() {
        Ok(()) => reader.bare_calculations(),
        Err(error) => reader.document.errors.push(*error),
    }
}

pub(super) fn hint(tokens: &mut Tokens) -> Parsed<Hint> {
    let Token { text, span, .. } = tokens.take(Kind::Hint).ok_or_else(|| tokens.expected("a hint in braces"))?;
    if text.len() > MAX_HINT_LENGTH && text.chars().count() > MAX_HINT_LENGTH + "{}".len() {
        let brace = Span::new(span.start, span.start + 1);
        return Err(past_limit(brace, "this hint", MAX_HINT_LENGTH, "characters").into());
    }
    Ok(Hint { span })
}

struct Reader<'a, 't> {
    tokens: Tokens<'t>,
    document: &'a mut Document,
    in_exercise: bool,
}

impl<'t> Reader<'_, 't> {
    fn declare(&mut self, kind: DeclarationKind, first: Span) {
        self.document.declarations.push(Declaration { kind, span: self.tokens.since(first) });
    }

    fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<Token<'t>> {
        self.tokens.take(kind).ok_or_else(|| self.tokens.expected(wanted))
    }

    fn declaration(&mut self) -> Parsed<()> {
        let first = *self.tokens.peek();
        let kind = match (first.kind, first.text) {
            (Kind::Keyword, "import") => DeclarationKind::Import(self.import()?),
            (Kind::Keyword, "definition") => DeclarationKind::Definition(self.definition()?),
            (Kind::Keyword, "silent" | "axiom" | "theorem" | "lemma" | EXERCISE) => return self.law(),
            _ => return Ok(()),
        };
        self.declare(kind, first.span);
        Ok(())
    }

    fn import(&mut self) -> Parsed<Word> {
        self.tokens.advance();
        let span = self.expect(Kind::Quoted, "the path of a file in quotation marks")?.span;
        // A path names a file by its very characters, whatever they look like.
        let span = self.inside(span);
        Ok(Word { text: self.tokens.source[span.range()].into(), span })
    }

    /// `span` without its first and last characters.
    fn inside(&self, span: Span) -> Span {
        let mut widths = self.tokens.source[span.range()].chars().map(char::len_utf8);
        Span::new(span.start + widths.next().unwrap_or(0), span.end - widths.next_back().unwrap_or(0))
    }

    fn definition(&mut self) -> Parsed<Definition> {
        self.tokens.advance();
        let name = self.expect(Kind::Name, "a name for the definition")?.word();
        let mut parameters = Vec::new();
        if self.tokens.accept("(") {
            check_letters(&name.text, name.span)?;
            while !self.tokens.accept(")") {
                if !parameters.is_empty() && !self.tokens.accept(",") {
                    return Err(self.tokens.expected("`,` or `)`"));
                }
                let parameter = self.expect(Kind::Name, "a variable as a parameter")?;
                check_variable(parameter.text, parameter.span)?;
                parameters.push(parameter.word());
            }
        } else {
            check_variable(&name.text, name.span)?;
        }
        let Some(connective @ (Binary::Equal | Binary::Iff)) = self.tokens.peek().operator() else {
            return Err(self.tokens.expected("`=` to define an operator, or `≡` to define a predicate"));
        };
        self.tokens.advance();
        Ok(Definition { name, parameters, connective, body: self.statement("the next declaration")? })
    }

    /// Whether a hint comes before the next keyword.
    fn steps_follow(&self) -> bool {
        self.tokens.rest().iter().take_while(|token| token.kind != Kind::Keyword).any(Token::opens_hint)
    }

    /// The declaration keyword that the next word is a slip for, going by the words after it.
    fn misspelt_keyword(&self) -> Option<&'static str> {
        let (word, next) = (self.tokens.peek(), self.tokens.ahead(1));
        let label = next.is("(") && word.span.end < next.span.start;
        let heading = word.kind == Kind::Name && (label || matches!(next.kind, Kind::Name | Kind::Unread));
        heading
            .then(|| intended_keyword(word.text))?
            .filter(|&keyword| DECLARATION_KEYWORDS.contains(&keyword) || keyword == EXERCISE)
    }

    /// A law's statement or a definition's body, which must be whole to be kept.
    fn statement(&mut self, follower: &str) -> Parsed<Expr> {
        let steps_follow = self.steps_follow();
        let read = if steps_follow { expression_before_calculation } else { expression };
        let statement = read(&mut self.tokens)?;
        self.full_stop();
        let next = self.tokens.peek();
        let ended = matches!(next.kind, Kind::End | Kind::Keyword) || (steps_follow && next.starts_operand());
        if ended || (self.in_exercise && at_clause(&self.tokens)) || self.misspelt_keyword().is_some() {
            return Ok(statement);
        }
        if next.operator().is_some() {
            let error = syntax(self.tokens.ahead(1).span, "a hint cannot stand inside a statement");
            return Err(error
                .note("state the formula first, then put the calculation between `proof` and `qed`")
                .into());
        }
        Err(self.tokens.expected_after_expression(follower))
    }

    fn law(&mut self) -> Parsed<()> {
        let first = self.tokens.peek().span;
        let silent = self.tokens.accept("silent");
        let keyword = self.expect(Kind::Keyword, "`axiom`, `theorem` or `lemma`")?;
        let kind = match keyword.text {
            "axiom" => LawKind::Axiom,
            "lemma" => LawKind::Lemma,
            EXERCISE => LawKind::Exercise,
            _ => LawKind::Theorem,
        };
        let mut name = self.expect(Kind::LawName, "a name such as `star-induction` or `(3)`")?.word();
        if let Some(label) = name.text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            name.text = format!("({})", label.trim()).into();
        }
        let (keyword, phrases, clauses) = (keyword.span, Vec::new(), Vec::new());
        let mut law = Law { kind, silent, keyword, name, phrases, statement: None, clauses, proof: Proof::Missing };
        let outcome = self.law_body(&mut law);
        if outcome.is_err() {
            self.tokens.skip_to(|_| false);
        }
        self.declare(DeclarationKind::Law(law), first);
        outcome
    }

    fn law_body(&mut self, law: &mut Law) -> Parsed<()> {
        let is_axiom = law.kind == LawKind::Axiom;
        let starts_proof = |token: &Token| token.is("proof") || token.is("by");
        let follower = if is_axiom { "the next declaration" } else { "`proof` or `by`" };
        let mut statement = self.phrases(&mut law.phrases).and_then(|()| self.statement(follower));
        // An exercise is not kept without its rules.
        if self.in_exercise && statement.is_ok() && self.misspelt_keyword().is_none() {
            statement = read_clauses(&mut self.tokens, &mut law.clauses).and(statement);
        }
        match statement {
            Ok(statement) => law.statement = Some(statement),
            Err(error) => {
                self.tokens.skip_to(starts_proof);
                if !starts_proof(self.tokens.peek()) {
                    return Err(error);
                }
                self.document.errors.push(*error);
            }
        }
        let next = self.tokens.peek();
        if is_axiom && starts_proof(next) {
            return Err(syntax(next.span, "an axiom has no proof").note("to prove it, make it a `theorem`").into());
        }
        if !is_axiom && next.kind != Kind::End && self.misspelt_keyword().is_none() {
            law.proof = Proof::Unreadable;
            law.proof = self.proof()?;
        }
        Ok(())
    }

    /// Reads up to the colon, and the colon too.
    fn phrases(&mut self, phrases: &mut Vec<Word>) -> Parsed<()> {
        while !self.tokens.accept(":") {
            let wanted =
                if self.tokens.accept(",") { "a phrase in quotation marks" } else { "`:` before the statement" };
            let quoted = self.expect(Kind::Quoted, wanted)?;
            let words: Vec<_> = quoted.text.trim_matches('"').split_whitespace().collect();
            phrases.push(Word { text: words.join(" ").into(), span: self.inside(quoted.span) });
        }
        Ok(())
    }

    fn proof(&mut self) -> Parsed<Proof> {
        if self.tokens.accept("by") {
            return Ok(Proof::By(hint(&mut self.tokens)?));
        }
        if at_counterexample(&self.tokens) {
            let keyword = self.tokens.advance().span;
            return Ok(Proof::Counterexample { keyword, relations: hint(&mut self.tokens)? });
        }
        if !self.tokens.accept("proof") {
            let error = self.tokens.expected("`proof` or `by` after the statement");
            let slip = intended_keyword(self.tokens.peek().text);
            return Err(slip
                .into_iter()
                .fold(*error, |error, slip| error.note(format!("did you mean `{slip}`?")))
                .into());
        }
        let mut calculations = vec![self.calculation()?];
        while self.tokens.accept("also") {
            calculations.push(self.calculation()?);
        }
        let qed = self.tokens.peek().span;
        if !self.tokens.accept("qed") {
            return Err(self.tokens.expected_after_expression("the next step, `also` or `qed`"));
        }
        let closing = if self.tokens.peek().opens_hint() { Some(hint(&mut self.tokens)?) } else { None };
        Ok(Proof::Calculations { calculations, qed, closing })
    }

    fn calculation(&mut self) -> Parsed<Calculation> {
        let first = expression(&mut self.tokens)?;
        let mut steps = Vec::new();
        // An expression stops before an operator only if a hint follows it.
        while self.tokens.peek().operator().is_some() || self.tokens.peek().kind == Kind::Hint {
            let Some(connective) = self.tokens.peek().operator().filter(|&operator| is_connective(operator)) else {
                return Err(self.tokens.expected(CONNECTIVE));
            };
            let connective_span = self.tokens.advance().span;
            let hint = hint(&mut self.tokens)?;
            steps.push(Step { connective, connective_span, hint, line: expression(&mut self.tokens)? });
        }
        self.full_stop();
        Ok(Calculation { first, steps })
    }

    /// Skips a full stop that ends a sentence, but not the one in `R.S`.
    fn full_stop(&mut self) {
        let (stop, next) = (self.tokens.peek(), self.tokens.ahead(1));
        let ends_sentence = matches!(next.kind, Kind::End | Kind::Keyword)
            || (stop.is(".") && next.starts_operand() && self.tokens.starts_line(1));
        if ends_sentence {
            self.tokens.accept(".");
        }
    }

    fn bare_calculations(&mut self) {
        if self.tokens.previous().is_some() {
            self.tokens.accept(".");
        }
        while self.tokens.peek().kind != Kind::End {
            self.tokens.accept("also");
            let first = self.tokens.peek().span;
            match self.bare_calculation() {
                Ok(calculation) => self.declare(DeclarationKind::Calculation(calculation), first),
                Err(error) => {
                    self.document.errors.push(*error);
                    self.tokens.skip_to(|token| token.is("also"));
                }
            }
        }
    }

    fn bare_calculation(&mut self) -> Parsed<Calculation> {
        if let Some(keyword) = self.misspelt_keyword() {
            return Err(self.tokens.expected(DECLARATION).note(format!("did you mean `{keyword}`?")).into());
        }
        if !self.steps_follow() {
            let note = "a formula is stated as `theorem NAME: …`, and a comment starts with `--`";
            return Err(self.tokens.expected(DECLARATION).note(note).into());
        }
        let calculation = self.calculation()?;
        if self.tokens.peek().kind != Kind::End && !self.tokens.peek().is("also") {
            return Err(self.tokens.expected_after_expression("the next step or `also`"));
        }
        Ok(calculation)
    }
}
