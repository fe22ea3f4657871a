//! What the Coq file has declared so far, and under which names.

use rustc_hash::FxHashMap;

use super::names::Names;
use super::{statement, wrapped};
use crate::kernel::{Definition, Head, Name, Sort, Term};
use crate::terms;

pub struct Signature {
    pub names: Names,
    /// By the address of the law.
    pub laws: FxHashMap<usize, String>,
    /// Several files may define one name.
    definitions: FxHashMap<Name, Vec<Defined>>,
    /// Declarations that must be written before whatever asked for them.
    pending: Vec<String>,
}

pub struct Defined {
    definition: Definition,
    pub name: String,
    is_declared: bool,
    congruence: Option<String>,
}

impl Signature {
    pub fn new() -> Self {
        let (laws, definitions, pending) = Default::default();
        Self { names: Names::new(), laws, definitions, pending }
    }

    /// Gives `definition` a name, if it has none yet.
    pub fn reserve(&mut self, definition: &Definition) -> &mut Defined {
        let namesakes = self.definitions.entry(definition.name().clone()).or_default();
        let position = namesakes.iter().position(|known| known.definition == *definition).unwrap_or_else(|| {
            let name = self.names.definition(definition.name());
            namesakes.push(Defined { definition: definition.clone(), name, is_declared: false, congruence: None });
            namesakes.len() - 1
        });
        &mut namesakes[position]
    }

    /// Declares `definition`, after those that it is built from, unless that is done.
    pub fn declare(&mut self, definition: &Definition) -> &Defined {
        if !std::mem::replace(&mut self.reserve(definition).is_declared, true) {
            self.declare_all_in(definition.body());
            let (name, rest) = (&self.defined(definition).name, statement::definition(self, definition));
            self.pending.push(wrapped(&format!("Definition {name} {rest}.")));
        }
        self.defined(definition)
    }

    pub fn declare_all_in(&mut self, term: &Term) {
        for part in terms::subterms(term) {
            if let Head::Call(definition) = part.head() {
                self.declare(definition);
            }
        }
    }

    pub fn defined(&self, definition: &Definition) -> &Defined {
        let mut namesakes = self.definitions.get(definition.name()).into_iter().flatten();
        namesakes.find(|known| known.definition == *definition).expect("a definition is declared before its use")
    }

    /// The name of the lemma that `definition` takes equals to equals.
    pub fn congruence(&mut self, definition: &Definition) -> String {
        let Defined { name, congruence, .. } = self.declare(definition);
        if let Some(lemma) = congruence {
            return lemma.clone();
        }
        let name = name.clone();
        let lemma = self.names.law(&format!("Cong_{name}"));
        let each = |text: fn(usize) -> String| (0..definition.parameters().len()).map(text).collect::<String>();
        let (left, right) = (each(|k| format!(" r{k}")), each(|k| format!(" h{k}")));
        let (variables, equations) = (each(|k| format!(" r{k} h{k}")), each(|k| format!("Eq r{k} h{k} -> ")));
        let (equality, reflexivity) =
            if definition.body().sort() == Sort::Relation { ("=", "Refl") } else { ("<->", "ReflIff") };
        let claim = wrapped(&format!("Lemma {lemma}{variables} : {equations}({name}{left} {equality} {name}{right})."));
        self.pending.push(format!("{claim}\nProof. intros{}. apply {reflexivity}. Qed.", each(|_| " []".into())));
        self.reserve(definition).congruence = Some(lemma.clone());
        lemma
    }

    pub fn take_pending(&mut self) -> Vec<String> {
        std::mem::take(&mut self.pending)
    }
}
