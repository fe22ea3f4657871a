//! Reads the declarations of a file into a theory.

use std::sync::{Arc, OnceLock};

use super::{Defined, Entry, Exercise, Operators, Origin, Position, Source, Theory, is_open};
use crate::engine::Premise;
use crate::kernel::{Definition, Law, Sort, Theorem};
use crate::report::Diagnostic;
use crate::syntax::ast::{self, Binary, DeclarationKind, LawKind, Span, Word};
use crate::syntax::{self, Lines};

/// A file whose statements are read and whose proofs are yet to be checked.
pub struct Module {
    pub source: Arc<Source>,
    pub items: Vec<Item>,
    /// What is wrong outside the proofs.
    pub diagnostics: Vec<Diagnostic>,
}

/// A law or a calculation without a statement.
pub struct Item {
    pub declaration: ast::Declaration,
    /// `None` for a calculation, and for a statement with an error.
    pub entry: Option<Arc<Entry>>,
    /// What its proof can see.
    pub position: Position,
}

/// Adds the file of this path to the theory, and says what is wrong with doing so.
pub type Import<'i> = dyn FnMut(&Word, &mut Theory) -> Option<Diagnostic> + 'i;

impl Module {
    pub fn read(source: Arc<Source>, theory: &mut Theory, import: &mut Import) -> Self {
        let document = syntax::parse(&source.text);
        Self::from_document(source, document, theory, import)
    }

    /// The spans of `document` refer to the text of `source`.
    pub fn from_document(
        source: Arc<Source>,
        document: ast::Document,
        theory: &mut Theory,
        import: &mut Import,
    ) -> Self {
        let diagnostics = document.errors.into_iter().map(Diagnostic::from).collect();
        let mut module = Self { source, items: Vec::with_capacity(document.declarations.len()), diagnostics };
        for declaration in document.declarations {
            let (mut position, mut entry) = (theory.end(), None);
            match &declaration.kind {
                DeclarationKind::Import(path) => {
                    module.diagnostics.extend(import(path, theory));
                    continue;
                }
                DeclarationKind::Definition(definition) => {
                    match module.define(definition, declaration.span, theory) {
                        Ok(defined) => theory.add_definition(defined),
                        Err(error) => module.diagnostics.push(*error),
                    }
                    continue;
                }
                DeclarationKind::Law(law) => {
                    entry = module.state(law, declaration.span, theory).unwrap_or_else(|error| {
                        module.diagnostics.push(*error);
                        None
                    });
                    position.in_proof = entry.is_some();
                    if let Some(entry) = &entry {
                        if law.kind == LawKind::Exercise {
                            theory.add_exercise(entry);
                        }
                        if !entry.exercise.as_ref().is_some_and(|exercise| exercise.wants_counterexample) {
                            theory.add_law(entry.clone());
                        }
                    }
                }
                DeclarationKind::Calculation(_) => {}
            }
            module.items.push(Item { declaration, entry, position });
        }
        module
    }

    /// The last item that starts at or before `offset`.
    pub fn item_at(&self, offset: usize) -> Option<&Item> {
        self.items[..self.items.partition_point(|item| item.declaration.span.start <= offset)].last()
    }

    /// Refuses a second declaration of a name in one file, or anywhere in the library.
    fn unique(&self, name: &Word, earlier: Option<&Origin>) -> Result<(), Box<Diagnostic>> {
        let Some(earlier) =
            earlier.filter(|earlier| self.source.in_library || Arc::ptr_eq(&earlier.source, &self.source))
        else {
            return Ok(());
        };
        let (line, _) = Lines::new(&earlier.source.text[..earlier.name.end]).position(earlier.name.start);
        let message = format!("`{}` is already declared, on line {line}", name.text);
        Err(Diagnostic::error("duplicate", message, name.span).label("give this one another name").into())
    }

    /// Drops an exercise that is still open from the items, as a theorem is to answer it.
    fn withdraw(&mut self, exercise: &Arc<Entry>) -> bool {
        let found = self.items.iter().rposition(|item| {
            item.entry.as_ref().is_some_and(|entry| Arc::ptr_eq(entry, exercise))
                && matches!(&item.declaration.kind, DeclarationKind::Law(law) if is_open(&law.proof, &self.source.text))
        });
        found.map(|k| self.items.remove(k)).is_some()
    }

    fn state(&mut self, law: &ast::Law, span: Span, theory: &Theory) -> Result<Option<Arc<Entry>>, Box<Diagnostic>> {
        let scope = theory.scope();
        let posed = theory.exercises.iter().rfind(|exercise| *exercise.name() == law.name.text);
        let answered = posed.filter(|_| matches!(law.kind, LawKind::Theorem | LawKind::Lemma));
        let own = scope.law(&law.name.text).filter(|earlier| posed.is_none() || !earlier.in_library());
        if !answered.is_some_and(|exercise| self.withdraw(exercise))
            && let Err(error) = self.unique(&law.name, own.or(posed).map(|earlier| &earlier.origin))
        {
            self.diagnostics.push(*error);
        }
        let Some(written) = &law.statement else { return Ok(None) };
        let statement = scope.elaborate_as(written, Sort::Formula, "a statement")?;
        let (operators, variables, valid) = (Operators::of(&statement), statement.variables(), self.source.in_library);
        let stated = Law::new(law.name.text.clone(), statement);
        let theorem = Theorem::cite(&stated).map_err(|misuse| Diagnostic::error("sort", misuse.0, written.span))?;
        let exercise = match answered {
            Some(posed) if posed.law == stated => posed.exercise.clone(),
            Some(posed) => {
                self.diagnostics.push(posed.changed(written.span));
                None
            }
            None => (law.kind == LawKind::Exercise)
                .then(|| Arc::new(Exercise::new(stated.clone(), law, &self.source.text, scope, &mut self.diagnostics))),
        };
        Ok(Some(Arc::new(Entry {
            declaration: span,
            exercise,
            operators,
            premise: Premise { theorem, variables, valid, built_in: valid && law.silent, penalty: 0 },
            law: stated,
            phrases: law.phrases.iter().map(|phrase| phrase.text.clone()).collect(),
            is_axiom: law.kind == LawKind::Axiom,
            is_silent: law.silent,
            has_proof: !matches!(law.proof, ast::Proof::Missing | ast::Proof::Unreadable),
            origin: Origin { source: self.source.clone(), name: law.name.span, statement: written.span },
            proved: OnceLock::new(),
        })))
    }

    fn define(&self, written: &ast::Definition, span: Span, theory: &Theory) -> Result<Defined, Box<Diagnostic>> {
        let (scope, name) = (theory.scope(), &written.name);
        self.unique(name, scope.definition(&name.text).map(|earlier| &earlier.origin))?;
        let parameters: Vec<_> = written.parameters.iter().map(|parameter| parameter.text.clone()).collect();
        if let Some((_, twice)) =
            written.parameters.iter().enumerate().find(|(k, p)| parameters[..*k].contains(&p.text))
        {
            return Err(Diagnostic::error(
                "definition",
                format!("the parameter `{}` is repeated", twice.text),
                twice.span,
            )
            .into());
        }
        let body = scope.elaborate_body(written)?;
        if written.connective == Binary::Iff && body.sort() == Sort::Relation {
            let error = Diagnostic::error("sort", "`≡` defines a predicate, and this is a relation", written.body.span);
            return Err(error.note("an operator is defined with `=`").into());
        }
        let definition = Definition::new(name.text.clone(), parameters, body)
            .map_err(|misuse| Diagnostic::error("definition", misuse.0, name.span))?;
        Ok(Defined { definition, origin: Origin { source: self.source.clone(), name: name.span, statement: span } })
    }
}
