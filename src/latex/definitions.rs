//! The definitions and imports of a document. They hold throughout it, so that an equation means
//! the same wherever it comes to be established.

use super::atoms::{Atom, Shown, letters};
use super::formula::{self, Names, Unreadable};
use super::text::Text;
use crate::check::{self, Options};
use crate::kernel::{Sort, Term};
use crate::report::Diagnostic;
use crate::syntax::parse_expression;
use crate::theory::{Module, Source, Theory};

pub struct Definitions {
    path: String,
    pub theory: Theory,
    /// Their declarations.
    pub text: Text,
}

/// The names on the left of a definition, where the first is a function if anything follows it.
struct Heading {
    name: String,
    parameters: usize,
}

impl Names for Heading {
    fn parameters(&self, name: &str) -> Option<usize> {
        name.strip_prefix(&self.name).filter(|index| !index.starts_with(char::is_alphabetic)).map(|_| self.parameters)
    }
}

impl Names for Definitions {
    fn parameters(&self, name: &str) -> Option<usize> {
        Some(self.theory.scope().definition(name)?.definition.parameters().len())
    }
}

fn fault(text: &Text, error: &Diagnostic) -> Unreadable {
    Unreadable { reason: error.message.clone(), span: text.origin(error.span) }
}

/// The meaning of `text` in `theory`.
pub fn term(theory: &Theory, text: &Text) -> Result<Term, Unreadable> {
    let expr = parse_expression(text.as_str(), text.whole()).map_err(|error| fault(text, &error.into()))?;
    theory.scope().elaborate(&expr).map_err(|error| fault(text, &error))
}

impl Definitions {
    pub fn new(path: &str) -> Self {
        Self { path: path.to_owned(), theory: Theory::new(), text: Text::default() }
    }

    pub fn sort(&self, text: &Text) -> Result<Sort, Unreadable> {
        term(&self.theory, text).map(|term| term.sort())
    }

    fn read(&mut self, text: &Text) -> Module {
        Module::read(Source::new(&self.path, text.as_str()), &mut self.theory, &mut |_, _| None)
    }

    /// Adds a declaration from a comment. Its errors come out when the translation is checked.
    pub fn declare(&mut self, text: Text, options: &Options) {
        if text.as_str().starts_with("import") {
            self.theory.import(&check::file(Source::new(&self.path, text.as_str()), options).theory);
        } else {
            self.read(&text);
        }
        self.text.append(&text.and("\n"));
    }

    /// Adds the definition that `atoms` display, and gives its name; `None` if they are none.
    /// An announced one may be written with `=` or `≡`.
    pub fn display(&mut self, atoms: &[Atom], is_announced: bool) -> Option<Result<String, Unreadable>> {
        let defines = |c: char| matches!(c, '≜' | '≔') || (is_announced && matches!(c, '=' | '≡'));
        let sign = atoms.iter().position(|atom| atom.math().is_some_and(defines))?;
        Some(self.define(&atoms[..sign], &atoms[sign], &atoms[sign + 1..]))
    }

    fn define(&mut self, left: &[Atom], sign: &Atom, right: &[Atom]) -> Result<String, Unreadable> {
        let left = &left[left.iter().take_while(|atom| atom.is_blank()).count()..];
        let length =
            left.iter().take_while(|atom| atom.math().is_some_and(char::is_alphabetic)).count().max(1).min(left.len());
        let has_parameters = left[length..]
            .iter()
            .any(|atom| !atom.is_blank() && !matches!(atom.shown, Shown::Subscript(_) | Shown::Math('\'')));
        let heading =
            formula::formula(left, &Heading { name: letters(&left[..length]), parameters: has_parameters.into() })?;
        let body = formula::formula(right, self)?;
        let connective = if self.sort(&body)? == Sort::Formula { " ≡ " } else { " = " };
        let text = Text::new("definition ", sign.span).with(&heading).then(connective, sign.span).with(&body).and("\n");
        if let Some(error) = self.read(&text).diagnostics.first() {
            return Err(fault(&text, error));
        }
        self.text.append(&text);
        Ok(heading.as_str().split('(').next().unwrap_or_default().to_owned())
    }
}
