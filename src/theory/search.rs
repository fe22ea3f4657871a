//! Finds laws and definitions by a word, or by the shape of a term.

use std::sync::Arc;

use super::vocabulary::{key, parts, stem};
use super::{Cited, Defined, Entry, Operators, Scope};
use crate::engine::{Schema, has_shape};
use crate::kernel::{Head, Op, Term};
use crate::report::Diagnostic;
use crate::syntax::ast::{ExprKind, Span};
use crate::syntax::hint::PieceKind;
use crate::{syntax, terms};

#[derive(Default)]
pub struct Findings<'t> {
    pub definitions: Vec<&'t Defined>,
    pub schemas: Vec<Schema>,
    /// The best matches first.
    pub laws: Vec<&'t Arc<Entry>>,
}

/// Whether some word of `text` begins like `word`, or has its stem.
fn has_word(text: &str, word: &str) -> bool {
    text.split([' ', '/', '.']).flat_map(parts).map(key).any(|own| own.starts_with(word) || stem(&own) == stem(word))
}

/// 0 if `query` has the shape of a side of the law, 1 if it is an instance of one, 2 if it has the
/// shape of a smaller part, and 3 if that of some operands of a part.
fn closeness(query: &Term, entry: &Entry) -> Option<u8> {
    let (variables, statement) = (query.variables(), entry.law.statement());
    let has_it = |part: &&Term| part.is_closed() && has_shape(query, &variables, part);
    let sides = || {
        terms::subterms(statement)
            .filter(|part| part.op() >= Some(Op::Subset))
            .flat_map(Term::operands)
            .chain([statement])
    };
    let generalises = |side: &Term| {
        Operators::of(side) != Operators::NONE && side.is_closed() && has_shape(side, &entry.premise.variables, query)
    };
    let is_specific = |side: &Term| terms::subterms(side).count() * 2 > terms::subterms(query).count();
    let among_others = |op: Op| {
        let (rest, mut all): (Term, _) = (Term::var("?rest"), variables.clone());
        all.push("?rest".into());
        let wider = [[query, &rest], [&rest, query]].map(|operands| Term::apply(op, operands).ok());
        wider
            .iter()
            .flatten()
            .any(|wider| terms::subterms(statement).any(|part| part.is_closed() && has_shape(wider, &all, part)))
    };
    let tests: [&dyn Fn() -> bool; 4] = [
        &|| sides().any(|side| has_it(&side)),
        &|| sides().any(|side| is_specific(side) && generalises(side)),
        &|| terms::subterms(statement).any(|part| has_it(&part)),
        &|| query.op().filter(|&op| terms::unit(op).is_some()).is_some_and(among_others),
    ];
    (0..).zip(tests).find_map(|(rank, test)| test().then_some(rank))
}

impl<'t> Scope<'t> {
    /// `query` is a term or formula, whose variables (and each `_`) stand for any terms; or words
    /// and operators, all of which a law must have. An empty query finds everything.
    pub fn search(self, query: &str) -> Result<Findings<'t>, Box<Diagnostic>> {
        let mut blanks = 0;
        let mut filled = String::new();
        for (at, c) in query.char_indices() {
            let is_blank = c == '_'
                && !query[..at].ends_with(char::is_alphanumeric)
                && !query[at + 1..].starts_with(char::is_alphanumeric);
            blanks += usize::from(is_blank);
            if is_blank {
                filled.extend(["Z", &blanks.to_string(), "'"]);
            } else {
                filled.push(c);
            }
        }
        let whole = Span::new(0, filled.len());
        match syntax::parse_expression(&filled, whole) {
            Ok(expr) if !matches!(expr.kind, ExprKind::Name(_) | ExprKind::Constant(_)) => {
                Ok(self.by_shape(&self.elaborate(&expr)?))
            }
            Err(error)
                if self
                    .pieces(&filled, whole, &[])
                    .iter()
                    .any(|piece| matches!(piece.kind, PieceKind::Quotation(_))) =>
            {
                Err(Diagnostic::from(error).into())
            }
            _ => Ok(self.by_words(&filled)),
        }
    }

    fn by_shape(self, query: &Term) -> Findings<'t> {
        let mut ranked: Vec<_> = self.laws().filter_map(|entry| Some((closeness(query, entry)?, entry))).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        let variables = query.variables();
        let defines = |defined: &&Defined| {
            matches!(query.head(), Head::Call(called) if *called == defined.definition)
                || has_shape(query, &variables, defined.definition.body())
        };
        Findings {
            definitions: self.definitions().filter(defines).collect(),
            schemas: Vec::new(),
            laws: ranked.into_iter().map(|(_, entry)| entry).collect(),
        }
    }

    fn by_words(self, query: &str) -> Findings<'t> {
        let (whole, mut words, mut operators) = (Span::new(0, query.len()), Vec::new(), Operators::NONE);
        for piece in self.pieces(query, whole, &[]) {
            match piece.kind {
                PieceKind::Word(word) | PieceKind::Label(word) => words.extend(parts(&word).map(key)),
                PieceKind::Symbol(symbol) => operators = operators.with(Operators::of_symbol(symbol)),
                _ => {}
            }
        }
        words.retain(|word| !matches!(&**word, "of" | "the" | "rule" | "law"));
        let citations = self.read_hint(query, whole, &[]).citations;
        let is_cited = |entry: &Arc<Entry>| {
            citations.iter().any(|c| c.span == whole && matches!(&c.cited, Cited::Law(law) if Arc::ptr_eq(law, entry)))
        };
        let fits = |entry: &&Arc<Entry>| {
            let (statement, file) = (entry.origin.text(), &entry.origin.source.path);
            let texts = || {
                entry
                    .phrases
                    .iter()
                    .chain([entry.name()])
                    .map(|text| &**text)
                    .chain(statement.split(|c: char| !c.is_alphanumeric()))
            };
            let topic = file.strip_prefix("library/").and_then(|file| file.strip_suffix(".calc"));
            let has = |word: &String| texts().chain(topic).any(|text| has_word(text, word));
            is_cited(entry)
                || (operators.without(Operators::any_of(&[Op::Subset, Op::Equal])).within(entry.operators)
                    && words.iter().all(has))
        };
        let mut laws: Vec<_> = self.laws().filter(fits).collect();
        laws.sort_by_key(|entry| !is_cited(entry));
        let named = |defined: &&Defined| {
            operators == Operators::NONE && words.iter().all(|word| has_word(defined.definition.name(), word))
        };
        let is_meant =
            |schema: &Schema| operators == Operators::NONE && words.iter().all(|word| has_word(schema.name(), word));
        let schemas = Schema::ALL.into_iter().filter(is_meant).collect();
        Findings { definitions: self.definitions().filter(named).collect(), schemas, laws }
    }
}
