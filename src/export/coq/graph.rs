//! Coq terms as a graph in which equal parts are one node, and their text, in which a part that is
//! used twice is written once.

use rustc_hash::FxHashMap;

use super::names::{HYPOTHESIS, RELATION, SHARED};
use crate::kernel::Name;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(usize);

/// A variable refers to the nearest binder of that same variable, as in the kernel's rules.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(String),
    Relation(Name),
    /// The variable of the binder that is so deep in its closed term.
    Bound(usize),
    /// The assumption of this formula.
    Hypothesis(Id),
    /// A function and its arguments.
    Apply(Vec<Id>),
    Arrow(Id, Id),
    /// A variable and a body.
    Fun(Id, Id),
    Forall(Id, Id),
}

#[derive(Default)]
pub struct Graph {
    /// Each with its free variables, sorted.
    nodes: Vec<(Node, Vec<Id>)>,
    ids: FxHashMap<Node, Id>,
}

/// The body of a binder, or the whole term, while it is being written.
#[derive(Default)]
struct Scope {
    variable: Option<Id>,
    /// Of the variable, and of the shared nodes that can be defined here and no further out.
    names: FxHashMap<Id, String>,
    definitions: Vec<String>,
}

struct Writer<'g> {
    graph: &'g Graph,
    uses: FxHashMap<Id, usize>,
    scopes: Vec<Scope>,
    names_made: usize,
}

impl Graph {
    pub fn add(&mut self, node: Node) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let id = Id(self.nodes.len());
        let mut free: Vec<_> = self.parts(&node).into_iter().flat_map(|part| self.free(part)).copied().collect();
        match node {
            Node::Relation(_) | Node::Bound(_) | Node::Hypothesis(_) => free.push(id),
            Node::Fun(variable, _) | Node::Forall(variable, _) => free.retain(|&other| other != variable),
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        self.ids.insert(node.clone(), id);
        self.nodes.push((node, free));
        id
    }

    pub fn apply(&mut self, function: Id, arguments: &[Id]) -> Id {
        if arguments.is_empty() { function } else { self.add(Node::Apply([&[function], arguments].concat())) }
    }

    pub fn call(&mut self, constant: &str, arguments: &[Id]) -> Id {
        let function = self.add(Node::Constant(constant.to_owned()));
        self.apply(function, arguments)
    }

    pub fn fun(&mut self, variables: &[Id], body: Id) -> Id {
        variables.iter().rev().fold(body, |body, &variable| self.add(Node::Fun(variable, body)))
    }

    /// The text of `root`. A relation variable that nothing binds is arbitrary, and is written as `bot`.
    pub fn write(&self, root: Id) -> String {
        let (mut uses, mut pending) = (FxHashMap::default(), vec![root]);
        while let Some(id) = pending.pop() {
            let count = uses.entry(id).or_insert(0);
            *count += 1;
            if *count == 1 {
                pending.extend(self.parts(self.node(id)));
            }
        }
        Writer { graph: self, uses, scopes: Vec::new(), names_made: 0 }.scoped(Scope::default(), root)
    }

    fn node(&self, id: Id) -> &Node {
        &self.nodes[id.0].0
    }

    fn free(&self, id: Id) -> &[Id] {
        &self.nodes[id.0].1
    }

    /// The formula that `variable` assumes, unless it is a relation.
    fn assumed(&self, variable: Id) -> Option<Id> {
        if let Node::Hypothesis(formula) = self.node(variable) { Some(*formula) } else { None }
    }

    fn parts(&self, node: &Node) -> Vec<Id> {
        match *node {
            Node::Apply(ref parts) => parts.clone(),
            Node::Arrow(from, to) => vec![from, to],
            Node::Fun(variable, body) | Node::Forall(variable, body) => {
                self.assumed(variable).into_iter().chain([body]).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Writer<'_> {
    fn fresh(&mut self, initial: char) -> String {
        self.names_made += 1;
        format!("{initial}{}", self.names_made)
    }

    fn scoped(&mut self, scope: Scope, body: Id) -> String {
        self.scopes.push(scope);
        let text = self.term(body);
        self.scopes.pop().into_iter().flat_map(|scope| scope.definitions).chain([text]).collect()
    }

    fn operand(&mut self, id: Id) -> String {
        let text = self.term(id);
        if text.contains(' ') { format!("({text})") } else { text }
    }

    fn term(&mut self, id: Id) -> String {
        let (graph, free) = (self.graph, self.graph.free(id));
        let binds_it = |scope: &Scope| scope.variable.is_some_and(|variable| free.binary_search(&variable).is_ok());
        let home = self.scopes.iter().rposition(binds_it).unwrap_or(0);
        if let Some(name) = self.scopes[home].names.get(&id) {
            return name.clone();
        }
        let text = match *graph.node(id) {
            Node::Constant(ref name) => return name.clone(),
            Node::Relation(_) | Node::Bound(_) | Node::Hypothesis(_) => return "bot".to_owned(),
            Node::Apply(ref parts) => parts.iter().map(|&part| self.operand(part)).collect::<Vec<_>>().join(" "),
            Node::Arrow(from, to) => format!("{} -> {}", self.operand(from), self.operand(to)),
            Node::Fun(variable, body) => self.binder("fun", variable, " =>", body),
            Node::Forall(variable, body) => self.binder("forall", variable, ",", body),
        };
        if self.uses[&id] == 1 {
            return text;
        }
        let name = self.fresh(SHARED);
        self.scopes[home].definitions.push(format!("let {name} := {text} in "));
        self.scopes[home].names.insert(id, name.clone());
        name
    }

    fn binder(&mut self, keyword: &str, variable: Id, separator: &str, body: Id) -> String {
        let (domain, name) = match self.graph.assumed(variable) {
            Some(formula) => (self.operand(formula), self.fresh(HYPOTHESIS)),
            None => ("relation".to_owned(), self.fresh(RELATION)),
        };
        let mut scope = Scope { variable: Some(variable), ..Scope::default() };
        scope.names.insert(variable, name.clone());
        format!("{keyword} {name} : {domain}{separator} {}", self.scoped(scope, body))
    }
}
