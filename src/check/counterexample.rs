//! Reads a student's counterexample, such as `{ R = {(a,b), (b,a)}, S = {} }`, and evaluates the
//! statement on it.

use crate::kernel::{Name, Term};
use crate::models::{Counterexample, MAX_POINTS, Model, Pair};
use crate::report::{Diagnostic, list};
use crate::syntax::ast::{Hint, Span};
use crate::syntax::{self, plain};

type Read<T> = Result<T, Box<Diagnostic>>;

struct Reader<'t> {
    text: &'t str,
    at: usize,
    /// Where the closing brace is.
    end: usize,
    points: Vec<&'t str>,
}

/// The relations in `written`, if they make `statement` false.
pub fn confirm(text: &str, keyword: Span, written: Hint, statement: &Term) -> Read<Counterexample> {
    let mut reader = Reader { text, at: written.span.start + 1, end: written.span.end - 1, points: Vec::new() };
    let variables = statement.variables();
    let mut relations = reader.relations(&variables)?;
    relations.sort();
    let error = |message: String| Diagnostic::error("counterexample", message, keyword);
    let missing = variables.iter().filter(|name| relations.iter().all(|(given, _)| given != *name));
    let missing: Vec<_> = missing.map(|name| format!("`{name}`")).collect();
    if !missing.is_empty() {
        return Err(error(format!("this gives no value to {}", list(&missing)))
            .note("the empty relation is `{}`")
            .into());
    }
    if reader.points.is_empty() {
        reader.points.push("a");
    }
    let model = Model::new(reader.points.len(), &relations);
    match model.holds(statement) {
        Some(false) => Ok(Counterexample::given(reader.points.len(), relations)),
        None => Err(error("the statement is too costly to evaluate on these relations".into())
            .note("try fewer points")
            .into()),
        Some(true) => {
            let error = error("the statement is true of these relations".into());
            Err(reader.why_true(&model, statement).into_iter().fold(error, Diagnostic::note).into())
        }
    }
}

impl Reader<'_> {
    /// The next word or other character; empty at the end.
    fn peek(&self) -> Span {
        let mut rest = self.text[self.at..self.end].trim_start();
        while rest.starts_with("--") {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r').trim_start();
        }
        let word = rest.find(|c: char| !c.is_alphanumeric() && !"_'′".contains(c)).unwrap_or(rest.len());
        let start = self.end - rest.len();
        Span::new(start, start + word.max(rest.chars().next().map_or(0, char::len_utf8)))
    }

    fn accept(&mut self, choices: &[&str]) -> bool {
        let next = self.peek();
        let found = choices.contains(&&self.text[next.range()]);
        self.at = if found { next.end } else { self.at };
        found
    }

    fn expected<T>(&self, wanted: &str) -> Read<T> {
        let place = Some(self.peek()).filter(|next| next.start < next.end).unwrap_or(Span::new(self.end, self.end + 1));
        let error = Diagnostic::error("syntax", format!("expected {wanted}"), place);
        Err(error.note("write it as in `counterexample { points a, b, c; R = {(a,b), (b,a)}, S = {} }`").into())
    }

    fn expect(&mut self, mark: &str) -> Read<()> {
        if self.accept(&[mark]) { Ok(()) } else { self.expected(&format!("`{mark}`")) }
    }

    fn word(&mut self, wanted: &str) -> Read<Span> {
        let next = self.peek();
        if !self.text[next.range()].starts_with(|c: char| c.is_alphanumeric() || c == '_') {
            return self.expected(wanted);
        }
        self.at = next.end;
        Ok(next)
    }

    fn point(&mut self) -> Read<usize> {
        let span = self.word("a point, such as `a`")?;
        let name = &self.text[span.range()];
        if let Some(known) = self.points.iter().position(|point| *point == name) {
            return Ok(known);
        }
        if self.points.len() == MAX_POINTS {
            return Err(Diagnostic::error(
                "limit",
                format!("a counterexample may have at most {MAX_POINTS} points"),
                span,
            )
            .into());
        }
        self.points.push(name);
        Ok(self.points.len() - 1)
    }

    fn relations(&mut self, variables: &[Name]) -> Read<Vec<(Name, Vec<Pair>)>> {
        let mut relations: Vec<(Name, _)> = Vec::new();
        if !variables.iter().any(|name| &**name == "points") && self.accept(&["points"]) {
            self.point()?;
            while self.accept(&[","]) {
                self.point()?;
            }
            self.accept(&[";"]);
        }
        while self.peek().start < self.end {
            let span = self.word("a variable of the statement")?;
            let name: Name = plain(&self.text[span.range()]).as_ref().into();
            let fault = if variables.contains(&name) {
                relations.iter().any(|(given, _)| *given == name).then_some("has a value already")
            } else {
                Some("is not a variable of the statement")
            };
            if let Some(fault) = fault {
                return Err(Diagnostic::error("counterexample", format!("`{name}` {fault}"), span).into());
            }
            self.accept(&[":"]);
            self.expect("=")?;
            relations.push((name, self.pairs()?));
            self.accept(&[",", ";"]);
        }
        Ok(relations)
    }

    fn pairs(&mut self) -> Read<Vec<Pair>> {
        let mut pairs = Vec::new();
        if self.accept(&["∅", "⊥", "bot"]) {
            return Ok(pairs);
        }
        self.expect("{")?;
        while !self.accept(&["}"]) {
            self.expect("(")?;
            let from = self.point()?;
            self.expect(",")?;
            pairs.push((from, self.point()?));
            self.expect(")")?;
            self.accept(&[","]);
        }
        pairs.sort_unstable();
        pairs.dedup();
        Ok(pairs)
    }

    /// An assumption that fails, or else the values of the two sides.
    fn why_true(&self, model: &Model, statement: &Term) -> Vec<String> {
        let parts = super::closing::Statement::new(statement);
        if let Some(unmet) = parts.assumptions.iter().find(|assumption| model.holds(assumption) == Some(false)) {
            return vec![format!("they do not meet its assumption {}", syntax::print(unmet))];
        }
        let value = |side: &Term| {
            let is_known =
                side.sort() == crate::kernel::Sort::Relation && side.variables().iter().all(|v| statement.mentions(v));
            let pairs = is_known.then(|| model.pairs(side))??;
            let pairs: Vec<_> =
                pairs.iter().map(|&(i, j)| format!("({},{})", self.points[i], self.points[j])).collect();
            Some(format!("{} = {{{}}}", syntax::print(side), pairs.join(", ")))
        };
        crate::engine::compared(&parts.conclusion).into_iter().flat_map(<[_; 2]>::from).filter_map(value).collect()
    }
}
