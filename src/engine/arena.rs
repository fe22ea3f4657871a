//! Interned terms in normal form: `∘` is a sequence, and `∩`, `∪`, `∧` and `∨` are sorted bags.
//!
//! Identifiers are handed out in order of first sight, and everything that the engine decides is
//! a function of them. So no verdict depends on what a variable is called.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::basis::Basis;
use crate::kernel::{Binder, Definition, Head, Name, Op, Polarity, Result, Sort, Term};
use crate::terms;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

pub type Ids = SmallVec<[Id; 4]>;

/// What each pattern variable stands for, once that is known.
pub type Values = SmallVec<[Option<Id>; 6]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Var(u32),
    /// A pattern variable.
    Meta(u32),
    Bound(u32),
    Op(Op),
    Call(u32),
    Bind(Binder),
}

/// Which terms share an identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modulo {
    /// Associativity and symmetry alone, under which an instance of a law keeps the law's shape.
    Rearrangement,
    /// Also units, idempotency and `R˘˘ = R`.
    Simplification,
}

pub struct Node {
    pub symbol: Symbol,
    pub operands: Ids,
    pub size: u32,
    /// A bit for each pattern variable; the last bit stands for all further ones.
    pub metas: u64,
    /// A [bit](Symbol::bit) for each kind of operator that occurs.
    pub operators: u32,
    /// How many binders must enclose this term to close it.
    pub loose: u32,
    /// The first kernel term seen with this normal form; reusing it saves rearrangements.
    spelling: Option<Term>,
}

pub struct Arena<'b> {
    pub basis: &'b Basis,
    pub modulo: Modulo,
    /// The search steps taken so far: the engine's only clock.
    pub work: u64,
    nodes: Vec<Node>,
    index: FxHashMap<(Symbol, Ids), Id>,
    /// Holds each term, so that its address is not reused.
    seen: FxHashMap<usize, (Term, Id)>,
    variables: Vec<Name>,
    definitions: Vec<Definition>,
    openers: FxHashMap<Id, Id>,
    invented: usize,
}

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A position in a table that the work budget keeps small.
pub fn small(index: usize) -> u32 {
    u32::try_from(index).expect("tables are bounded by the work budget")
}

impl Symbol {
    pub fn bit(self) -> u32 {
        match self {
            Symbol::Op(op) => 1 << op as u32,
            Symbol::Bind(binder) => 1 << (24 + binder as u32),
            Symbol::Call(_) => 1 << 31,
            _ => 0,
        }
    }

    /// The operator, if it is associative.
    pub fn associative(self) -> Option<Op> {
        if let Symbol::Op(op) = self { terms::unit(op).map(|_| op) } else { None }
    }
}

fn position_or_push<T: PartialEq + Clone>(table: &mut Vec<T>, item: &T) -> u32 {
    small(table.iter().position(|known| known == item).unwrap_or_else(|| {
        table.push(item.clone());
        table.len() - 1
    }))
}

impl std::ops::Index<Id> for Arena<'_> {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

impl<'b> Arena<'b> {
    pub fn new(basis: &'b Basis, modulo: Modulo) -> Self {
        const TYPICAL: usize = 112;
        Self {
            basis,
            modulo,
            work: 0,
            nodes: Vec::with_capacity(TYPICAL),
            index: FxHashMap::with_capacity_and_hasher(TYPICAL, rustc_hash::FxBuildHasher),
            seen: FxHashMap::with_capacity_and_hasher(TYPICAL, rustc_hash::FxBuildHasher),
            variables: Vec::new(),
            definitions: Vec::new(),
            openers: FxHashMap::default(),
            invented: 0,
        }
    }

    pub fn simplifies(&self) -> bool {
        self.modulo == Modulo::Simplification
    }

    pub fn is(&self, id: Id, op: Op) -> bool {
        self[id].symbol == Symbol::Op(op)
    }

    pub fn is_formula(&self, id: Id) -> bool {
        match self[id].symbol {
            Symbol::Op(op) => op.signature().0 == Sort::Formula,
            Symbol::Bind(binder) => binder.sort() == Sort::Formula,
            Symbol::Call(index) => self.definition(index).body().sort() == Sort::Formula,
            _ => false,
        }
    }

    pub fn definition(&self, index: u32) -> &Definition {
        &self.definitions[index as usize]
    }

    /// The operands of `id` as an application of the associative `op`: none if it is the unit.
    pub fn parts(&self, op: Op, id: Id) -> Ids {
        match self[id].symbol {
            Symbol::Op(root) if root == op => self[id].operands.clone(),
            Symbol::Op(root) if self.simplifies() && Some(root) == terms::unit(op) => Ids::new(),
            _ => Ids::from_slice(&[id]),
        }
    }

    /// The polarity that the silent laws in scope give to an operand.
    pub fn polarity(&self, symbol: Symbol, operand: usize) -> Polarity {
        match symbol {
            Symbol::Op(_) if symbol.associative().is_some() => self.basis.polarity(symbol, 0),
            Symbol::Call(index) => match Head::Call(self.definition(index).clone()).polarities()[operand] {
                Polarity::Absent => Polarity::Mixed,
                polarity => polarity,
            },
            _ => self.basis.polarity(symbol, operand),
        }
    }

    pub fn apply(&mut self, op: Op, operands: &[Id]) -> Id {
        self.make(Symbol::Op(op), operands)
    }

    /// The normal form of an application whose operands are in normal form.
    pub fn make(&mut self, symbol: Symbol, operands: &[Id]) -> Id {
        self.work += 1 + operands.len() as u64 / 4;
        let mut flat = Ids::new();
        if let Some(op) = symbol.associative() {
            for &operand in operands {
                flat.extend_from_slice(&self.parts(op, operand));
            }
            if op != Op::Compose {
                flat.sort_unstable();
                if self.simplifies() {
                    flat.dedup();
                }
            }
            match (&flat[..], terms::unit(op)) {
                (&[only], _) => return only,
                ([], Some(unit)) => return self.apply(unit, &[]),
                _ => {}
            }
        } else {
            flat.extend_from_slice(operands);
            match symbol {
                Symbol::Op(Op::Equal | Op::Iff) => flat.sort_unstable(),
                Symbol::Op(Op::Converse) if self.cancels_converse(flat[0]) => return self[flat[0]].operands[0],
                _ => {}
            }
        }
        let key = (symbol, flat);
        self.index.get(&key).copied().unwrap_or_else(|| self.insert(key))
    }

    pub fn cancels_converse(&self, id: Id) -> bool {
        self.simplifies() && self.is(id, Op::Converse) && self.basis.has_involution()
    }

    fn insert(&mut self, key: (Symbol, Ids)) -> Id {
        let (symbol, operands) = key.clone();
        let (metas, loose) = match symbol {
            Symbol::Meta(k) => (1 << k.min(63), 0),
            Symbol::Bound(k) => (0, k + 1),
            _ => (0, 0),
        };
        let mut node = Node { symbol, operands, size: 1, metas, operators: symbol.bit(), loose, spelling: None };
        for &operand in &node.operands {
            let part = &self[operand];
            node.size = node.size.saturating_add(part.size);
            node.metas |= part.metas;
            node.operators |= part.operators;
            node.loose = node.loose.max(part.loose);
        }
        node.loose = node.loose.saturating_sub(u32::from(matches!(symbol, Symbol::Bind(_))));
        let id = Id(small(self.nodes.len()));
        self.nodes.push(node);
        self.index.insert(key, id);
        id
    }

    fn symbol(&mut self, head: &Head) -> Symbol {
        match head {
            Head::Var(name) => Symbol::Var(position_or_push(&mut self.variables, name)),
            Head::Bound(index) => Symbol::Bound(*index),
            Head::Op(op) => Symbol::Op(*op),
            Head::Call(definition) => Symbol::Call(position_or_push(&mut self.definitions, definition)),
            Head::Bind(binder, _) => Symbol::Bind(*binder),
        }
    }

    pub fn intern(&mut self, term: &Term) -> Id {
        let leaf = term.operands().is_empty();
        if !leaf && let Some((_, id)) = self.seen.get(&term.address()) {
            return *id;
        }
        let operands: Ids = term.operands().iter().map(|operand| self.intern(operand)).collect();
        let symbol = self.symbol(term.head());
        let id = self.make(symbol, &operands);
        self.nodes[id.index()].spelling.get_or_insert_with(|| term.clone());
        if !leaf {
            self.seen.insert(term.address(), (term.clone(), id));
        }
        id
    }

    /// `term` with each of `variables` as the pattern variable of that index.
    pub fn pattern(&mut self, term: &Term, variables: &[Name]) -> Id {
        if variables.is_empty() {
            return self.intern(term);
        }
        let meta = if let Head::Var(name) = term.head() { variables.iter().position(|v| v == name) } else { None };
        let symbol = meta.map_or_else(|| self.symbol(term.head()), |k| Symbol::Meta(small(k)));
        let operands: Ids = term.operands().iter().map(|operand| self.pattern(operand, variables)).collect();
        self.make(symbol, &operands)
    }

    pub fn head(&self, symbol: Symbol) -> Head {
        match symbol {
            Symbol::Var(k) => Head::Var(self.variables[k as usize].clone()),
            Symbol::Meta(k) => Head::Var(format!("?{k}").into()),
            Symbol::Bound(k) => Head::Bound(k),
            Symbol::Op(op) => Head::Op(op),
            Symbol::Call(k) => Head::Call(self.definition(k).clone()),
            Symbol::Bind(binder) => Head::Bind(binder, "X".into()),
        }
    }

    /// A kernel term whose normal form is `id`.
    pub fn term(&mut self, id: Id) -> Result<Term> {
        if let Some(term) = &self[id].spelling {
            return Ok(term.clone());
        }
        let (symbol, operands) = (self[id].symbol, self[id].operands.clone());
        let operands = operands.iter().map(|&operand| self.term(operand)).collect::<Result<Vec<_>>>()?;
        let term = match symbol.associative() {
            Some(op) => terms::fold(op, &operands)?,
            None => Term::new(self.head(symbol), &operands)?,
        };
        self.nodes[id.index()].spelling = Some(term.clone());
        Ok(term)
    }

    /// Replaces the pattern variables that have a value.
    pub fn instantiate(&mut self, pattern: Id, values: &[Option<Id>]) -> Id {
        match self[pattern].symbol {
            _ if self[pattern].metas == 0 => pattern,
            Symbol::Meta(k) => values.get(k as usize).copied().flatten().unwrap_or(pattern),
            symbol => {
                let operands: Ids =
                    self[pattern].operands.clone().iter().map(|&p| self.instantiate(p, values)).collect();
                self.make(symbol, &operands)
            }
        }
    }

    /// A name that no user can write and that this arena has not used.
    pub fn fresh_name(&mut self) -> Name {
        self.invented += 1;
        format!("X#{}", self.invented).into()
    }

    /// A variable to open both binders with. It is the same each time, so that results are shared.
    pub fn opener(&mut self, binder: Id, other: Id) -> Id {
        match self.openers.get(&binder) {
            Some(&known) if !self.contains(other, known) => known,
            _ => {
                let name = self.fresh_name();
                let variable = self.intern(&Term::var(name));
                self.openers.entry(binder).or_insert(variable);
                variable
            }
        }
    }

    pub fn contains(&self, whole: Id, part: Id) -> bool {
        whole == part || (whole > part && self[whole].operands.iter().any(|&operand| self.contains(operand, part)))
    }

    /// The body of a closed binder, with `value` for its variable.
    pub fn open(&mut self, binder: Id, value: Id) -> Id {
        self.exchange(self[binder].operands[0], value, 0, true)
    }

    pub fn close(&mut self, symbol: Symbol, variable: Id, body: Id) -> Id {
        let body = self.exchange(body, variable, 0, false);
        self.make(symbol, &[body])
    }

    fn exchange(&mut self, id: Id, free: Id, depth: u32, opening: bool) -> Id {
        match self[id].symbol {
            Symbol::Bound(k) if opening && k == depth => free,
            _ if opening && self[id].loose <= depth => id,
            _ if !opening && id == free => self.make(Symbol::Bound(depth), &[]),
            symbol => {
                let depth = depth + u32::from(matches!(symbol, Symbol::Bind(_)));
                let operands = self[id].operands.clone();
                let operands: Ids = operands.iter().map(|&part| self.exchange(part, free, depth, opening)).collect();
                self.make(symbol, &operands)
            }
        }
    }
}
