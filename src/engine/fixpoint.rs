//! The fixed-point calculus. Its laws speak of functions, which terms cannot, so each is derived
//! through the kernel for the fixed points at hand and then used like any other premise.
//!
//! Comments state the rules for `μ`; those for `ν` are the same with every inclusion turned round.

use super::arena::{Arena, Modulo, Values};
use super::basis::Basis;
use super::matching::Wanted;
use super::order::{ends, supposing};
use super::rewrite::Direction;
use crate::kernel::{Binder, Head, Law, Misuse, Name, Op, Polarity, Result, Sort, Term, Theorem};
use crate::terms;

/// The most fixed points, and the most candidates for each, that a rule is derived for.
const MOST: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Schema {
    Computation,
    Induction,
    Coinduction,
    Rolling,
    Diagonal,
    Fusion,
}

/// A function of relations, as a term and its variable.
#[derive(Clone)]
struct Function(Name, Term);

/// One way to fuse: `outer(inner) = fused`, where `inner` and `fused` are fixed points.
pub struct Fusion {
    outer: Function,
    pub inner: Term,
    pub fused: Term,
}

pub struct Calculus<'c> {
    pub basis: &'c Basis,
    /// The laws of the form `f(x) ⊆ y ≡ x ⊆ g(y)`, among others.
    pub connections: &'c [Law],
}

impl Schema {
    pub const ALL: [Self; 6] =
        [Self::Computation, Self::Induction, Self::Coinduction, Self::Rolling, Self::Diagonal, Self::Fusion];

    /// As a hint would cite it.
    pub fn name(self) -> &'static str {
        self.wording().0
    }

    /// For a reader; it is no formula of the language.
    pub fn statement(self) -> &'static str {
        self.wording().1
    }

    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Computation => ("computation rule", "f(μf) = μf"),
            Self::Induction => ("fixed-point induction", "μf ⊆ T ⇐ f(T) ⊆ T"),
            Self::Coinduction => ("coinduction", "T ⊆ νf ⇐ T ⊆ f(T)"),
            Self::Rolling => ("rolling rule", "g(⟨μX :: f(g(X))⟩) = ⟨μX :: g(f(X))⟩"),
            Self::Diagonal => ("diagonal rule", "⟨μX :: ⟨μY :: f(X, Y)⟩⟩ = ⟨μX :: f(X, X)⟩"),
            Self::Fusion => ("fixed-point fusion", "f(μg) = μh ⇐ ⟨∀X :: f(g(X)) = h(f(X))⟩, for a lower adjoint f"),
        }
    }
}

impl Function {
    fn at(&self, argument: &Term) -> Result<Term> {
        self.1.substitute(&[(self.0.clone(), argument.clone())])
    }

    /// Applies the function to both sides of a comparison.
    fn lift(&self, basis: &Basis, comparison: Theorem) -> Result<Theorem> {
        basis.lift(&self.1, &[(self.0.clone(), comparison)], true)
    }

    fn is_monotonic(&self) -> bool {
        self.1.polarity(&Head::Var(self.0.clone())) == Polarity::Positive
    }
}

fn kind(term: &Term) -> Option<Binder> {
    if let Head::Bind(binder @ (Binder::Mu | Binder::Nu), _) = term.head() { Some(*binder) } else { None }
}

fn direction(fixed_point: &Term) -> Direction {
    if kind(fixed_point) == Some(Binder::Mu) { Direction::Up } else { Direction::Down }
}

/// `s ⊆ t` for a least fixed point `m`, `t ⊆ s` for a greatest.
fn inclusion(m: &Term, s: &Term, t: &Term) -> Result<Term> {
    Term::apply(Op::Subset, direction(m).order(s, t).into())
}

fn replaced(term: &Term, old: &Term, new: &Term) -> Result<Term> {
    if term == old {
        return Ok(new.clone());
    }
    Term::new(
        term.head().clone(),
        &term.operands().iter().map(|part| replaced(part, old, new)).collect::<Result<Vec<_>>>()?,
    )
}

/// The fixed points in `term`, with a pattern variable for each variable that is bound outside.
fn collect(term: &Term, depth: usize, found: &mut Vec<Term>) -> Result<()> {
    if kind(term).is_some() && !found.contains(term) && found.len() < MOST {
        found.push(term.clone());
    }
    match term.head() {
        Head::Bind(..) if depth < MOST => collect(&term.open(&Term::var(format!("?outer{depth}")))?, depth + 1, found),
        Head::Bind(..) => Ok(()),
        _ => term.operands().iter().try_for_each(|operand| collect(operand, depth, found)),
    }
}

pub fn fixed_points(formulas: &[Term]) -> Vec<Term> {
    let mut found = Vec::new();
    formulas.iter().try_for_each(|formula| collect(formula, 0, &mut found)).map_or(Vec::new(), |()| found)
}

/// The ways to write `body` as `g(f(x))`, each as `g` and `f(x)`, with `y` for the variable of `g`.
fn factorisations(body: &Term, x: &Name, y: &Term) -> Result<Vec<(Term, Term)>> {
    let mut found = Vec::new();
    for part in terms::subterms(body)
        .filter(|part| part.is_closed() && part.mentions(x) && part.sort() == Sort::Relation)
        .take(4 * MOST)
    {
        found.push((replaced(body, part, y)?, part.clone()));
        let Some(op) = part.op().filter(|&op| terms::unit(op).is_some()) else { continue };
        let mut operands = terms::flatten(op, part);
        if op != Op::Compose {
            operands.sort_by_key(|operand| operand.mentions(x));
            let fixed = operands.iter().filter(|operand| !operand.mentions(x)).count().min(4);
            for chosen in 0..1usize << fixed {
                let (inside, outside): (Vec<_>, Vec<_>) =
                    (0..operands.len()).partition(|&k| k >= fixed || chosen >> k & 1 == 1);
                let context = terms::fold(op, outside.iter().map(|&k| operands[k]).chain([y]))?;
                found.push((replaced(body, part, &context)?, terms::fold(op, inside.iter().map(|&k| operands[k]))?));
            }
            continue;
        }
        for (start, end) in (0..operands.len())
            .flat_map(|start| (start + 1..=operands.len()).map(move |end| (start, end)))
            .take(4 * MOST)
        {
            let context =
                terms::fold(op, operands[..start].iter().copied().chain([y]).chain(operands[end..].iter().copied()))?;
            found.push((replaced(body, part, &context)?, terms::fold(op, operands[start..end].iter().copied())?));
        }
    }
    found.retain(|(g, f)| !g.mentions(x) && g != y && !matches!(f.head(), Head::Var(_)));
    Ok(found)
}

/// The ways to write `μx. f(x, x)` as `μx. μy. f(x, y)`.
fn nestings(m: &Term) -> Vec<Term> {
    fn marked(term: &Term, x: &Term, y: &Term, choice: &mut usize) -> Result<Term> {
        if term == x {
            let chosen = *choice & 1 == 1;
            *choice >>= 1;
            return Ok(if chosen { y } else { x }.clone());
        }
        let operands = term.operands().iter().map(|part| marked(part, x, y, choice));
        Term::new(term.head().clone(), &operands.collect::<Result<Vec<_>>>()?)
    }
    let (x, y): (Name, Name) = ("?x".into(), "?y".into());
    let (outer, inner) = (Term::var(x.clone()), Term::var(y.clone()));
    let (Some(binder), Ok(body)) = (kind(m), m.open(&outer)) else { return Vec::new() };
    let occurrences = terms::subterms(&body).filter(|part| **part == outer).count().min(4);
    let nested =
        |mut choice| Term::bind(binder, &x, &Term::bind(binder, &y, &marked(&body, &outer, &inner, &mut choice)?)?);
    (1..(1 << occurrences) - 1).flat_map(nested).collect()
}

impl Fusion {
    /// Each term of `formulas` around a fixed point, with each other fixed point of that kind.
    pub fn candidates(formulas: &[Term]) -> Vec<Self> {
        let closed =
            || formulas.iter().flat_map(terms::subterms).filter(|t| t.is_closed() && t.sort() == Sort::Relation);
        let points: Vec<_> = fixed_points(formulas).into_iter().filter(|m| closed().any(|t| t == m)).collect();
        let (hole, mut found): (Name, Vec<Self>) = ("?hole".into(), Vec::new());
        for whole in closed().filter(|t| kind(t).is_none()).take(MOST * MOST) {
            for inner in &points {
                let Ok(context) = replaced(whole, inner, &Term::var(hole.clone())) else { continue };
                let outer = Function(hole.clone(), context);
                for fused in points
                    .iter()
                    .filter(|m| (*m != inner || points.len() == 1) && kind(m) == kind(inner) && outer.is_monotonic())
                {
                    if found.len() < MOST
                        && !found.iter().any(|f| (&f.outer.1, &f.inner, &f.fused) == (&outer.1, inner, fused))
                    {
                        found.push(Self { outer: outer.clone(), inner: inner.clone(), fused: fused.clone() });
                    }
                }
            }
        }
        found
    }

    /// The outer function, applied to `argument`.
    pub fn outer(&self, argument: &Term) -> Result<Term> {
        self.outer.at(argument)
    }

    /// `f(g(x))` and `h(f(x))`, for `f(μg) = μh`.
    pub fn commuted(&self, x: &Term) -> Result<(Term, Term)> {
        Ok((self.outer.at(&self.inner.open(x)?)?, self.fused.open(&self.outer.at(x)?)?))
    }

    pub fn is_least(&self) -> bool {
        direction(&self.inner) == Direction::Up
    }
}

impl Calculus<'_> {
    /// The instances of `schema` for the fixed points in `formulas`. Their variables that start
    /// with `?` may be instantiated.
    pub fn instances(&self, schema: Schema, formulas: &[Term]) -> Vec<Theorem> {
        if schema == Schema::Fusion {
            let fusions = Fusion::candidates(formulas);
            return fusions.iter().flat_map(|fusion| [self.fuse_simply(fusion), self.fuse(fusion)]).flatten().collect();
        }
        let instances = |m: &Term| match schema {
            Schema::Computation => vec![Theorem::computation(m)],
            Schema::Coinduction if kind(m) == Some(Binder::Mu) => vec![],
            Schema::Induction | Schema::Coinduction => vec![induction(m)],
            Schema::Diagonal => nestings(m).iter().chain([m]).map(|nested| self.diagonal(nested)).collect(),
            _ => self.rollings(m).unwrap_or_default(),
        };
        fixed_points(formulas).iter().flat_map(instances).flatten().collect()
    }

    /// From `s ⊆ t` and `t ⊆ u`, `s ⊆ u`.
    fn then(&self, m: &Term, first: &Theorem, second: &Theorem) -> Result<Theorem> {
        let (first, second) = direction(m).order(first, second);
        self.basis.chain(first, second)
    }

    /// `s = t` as a step from `s` to `t`.
    fn stepping(m: &Term, equation: Theorem) -> Result<Theorem> {
        if direction(m) == Direction::Up { Ok(equation) } else { equation.symmetry() }
    }

    /// `m ⊆ t`, from `f(t) = t`.
    fn least(&self, m: &Term, fixed: Theorem) -> Result<Theorem> {
        self.basis.weaken(&Self::stepping(m, fixed)?)?.induction(m)
    }

    /// `s = t`, from `s ⊆ t` and `t ⊆ s`.
    fn equal(&self, m: &Term, there: &Theorem, back: &Theorem) -> Result<Theorem> {
        let (there, back) = direction(m).order(there, back);
        self.basis.antisymmetry(there, back)
    }

    /// `μx. μy. f(x, y) = μx. f(x, x)`.
    fn diagonal(&self, m: &Term) -> Result<Theorem> {
        let binder = kind(m).filter(|&outer| kind(&m.operands()[0]) == Some(outer)).ok_or(Misuse("not nested"))?;
        let x: Name = "?x".into();
        let variable = Term::var(x.clone());
        let merged = Term::bind(binder, &x, &m.open(&variable)?.open(&variable)?)?;
        let below = self.least(&m.open(&merged)?, Theorem::computation(&merged)?)?.induction(m)?;
        let (inner, unrolled) = (m.open(m)?, Theorem::computation(m)?);
        let body = Function(x, inner.open(&variable)?);
        let fixed = body
            .lift(self.basis, unrolled.symmetry()?)?
            .transitivity(&Theorem::computation(&inner)?)?
            .transitivity(&unrolled)?;
        self.equal(m, &below, &self.least(&merged, fixed)?)
    }

    /// `μx. g(f(x)) = g(μy. f(g(y)))`, for each way to see the body so.
    fn rollings(&self, m: &Term) -> Result<Vec<Result<Theorem>>> {
        let (x, y): (Name, Name) = ("?x".into(), "?y".into());
        let binder = kind(m).ok_or(Misuse("not a fixed point"))?;
        let roll = |g: Function, f: Function| {
            let (a, b) = (Term::bind(binder, &f.0, &g.at(&f.1)?)?, Term::bind(binder, &g.0, &f.at(&g.1)?)?);
            let below = self.least(&a, g.lift(self.basis, Theorem::computation(&b)?)?)?;
            let inner = self.least(&b, f.lift(self.basis, Theorem::computation(&a)?)?)?;
            let above = self.then(m, &g.lift(self.basis, inner)?, &Self::stepping(m, Theorem::computation(&a)?)?)?;
            self.equal(m, &below, &above)
        };
        let factors = factorisations(&m.open(&Term::var(x.clone()))?, &x, &Term::var(y.clone()))?;
        let functions = factors.into_iter().map(|(g, f)| (Function(y.clone(), g), Function(x.clone(), f)));
        // The other way round, `m` is the fixed point that something is rolled out of.
        let both_ways = functions.take(2 * MOST).flat_map(|(g, f)| [(g.clone(), f.clone()), (f, g)]);
        Ok(both_ways.filter(|(g, _)| g.is_monotonic()).map(|(g, f)| roll(g, f)).collect())
    }

    /// `μh ⊆ f(μg) ⇐ h(f(μg)) ⊆ f(g(μg))`: the half of fusion that any `f` allows.
    fn fuse_simply(&self, fusion: &Fusion) -> Result<Theorem> {
        let m = &fusion.inner;
        let (fg, hf) = fusion.commuted(m)?;
        let folded = Self::stepping(m, fusion.outer.lift(self.basis, Theorem::computation(m)?)?)?;
        supposing(&inclusion(m, &hf, &fg)?, |commutes| self.then(m, &commutes, &folded)?.induction(&fusion.fused))
    }

    /// `f(μg) ⊆ μh ⇐ f(g(u)) ⊆ h(f(u))`, where `u` is the upper adjoint of `f` applied to `μh`.
    fn fuse(&self, fusion: &Fusion) -> Result<Theorem> {
        let (m, hole) = (&fusion.inner, &fusion.outer.0);
        let connection = self.connection(fusion)?;
        let at = |x: &Term| connection.instantiate(vec![(hole.clone(), x.clone())]);
        let (below, above) = connection.sides()?.1.split(Op::Subset)?;
        let u = direction(m).order(below, above).1;
        let (fg, hf) = fusion.commuted(u)?;
        let cancelled = at(u)?.symmetry()?.equanimity(&self.basis.below_itself(u)?)?;
        let body = Function("?x".into(), fusion.fused.open(&Term::var("?x"))?);
        let closed = self.then(
            m,
            &body.lift(self.basis, cancelled)?,
            &Self::stepping(m, Theorem::computation(&fusion.fused)?)?,
        )?;
        supposing(&inclusion(m, &fg, &hf)?, |commutes| {
            let prefix = at(&m.open(u)?)?.equanimity(&self.then(m, &commutes, &closed)?)?;
            at(m)?.symmetry()?.equanimity(&prefix.induction(m)?)
        })
    }

    pub fn has_adjoint(&self, fusion: &Fusion) -> bool {
        self.connection(fusion).is_ok()
    }

    /// `f(x) ⊆ μh ≡ x ⊆ u`, by shunting the operators of `f` across, one connection at a time.
    fn connection(&self, fusion: &Fusion) -> Result<Theorem> {
        let Function(x, context) = &fusion.outer;
        let way = direction(&fusion.inner);
        let unfolding =
            super::order::convert(context, &|term| Theorem::unfold(term).ok().filter(|_| term.mentions(x)))?;
        let (from, to) =
            (unfolding.map_or_else(|| Theorem::reflexivity(context), Ok)?, Theorem::reflexivity(&fusion.fused)?);
        let mut so_far = Theorem::congruence(&Head::Op(Op::Subset), &<[_; 2]>::from(way.order(&from, &to)))?;
        let mut arena = Arena::new(self.basis, Modulo::Rearrangement);
        loop {
            let current = so_far.sides()?.1.clone();
            let (below, above) = current.split(Op::Subset)?;
            if *way.order(below, above).0 == Term::var(x.clone()) {
                return Ok(so_far);
            }
            let step = self.connections.iter().find_map(|law| shunt(&mut arena, law, &current, x, way).ok().flatten());
            so_far = so_far.transitivity(&step.ok_or(Misuse("no adjoint is known"))?)?;
        }
    }
}

/// `f(t) ⊆ t ⇒ μf ⊆ t`.
fn induction(m: &Term) -> Result<Theorem> {
    let t = Term::var("?T");
    supposing(&inclusion(m, &m.open(&t)?, &t)?, |prefix| prefix.induction(m))
}

/// `current ≡ next` by `law`, where `next` has `x` on the same side only, in a smaller term.
fn shunt(arena: &mut Arena, law: &Law, current: &Term, x: &Name, way: Direction) -> Result<Option<Theorem>> {
    let (variables, cited) = (law.statement().variables(), Theorem::cite(law)?);
    let size = |term: &Term| terms::subterms(term).count();
    let ends_of =
        |formula: &'_ Term| formula.split(Op::Subset).map(|(below, above)| way.order(below.clone(), above.clone()));
    let target = arena.intern(current);
    for equivalence in [cited.clone(), cited.symmetry()?] {
        let pattern = arena.pattern(ends(&equivalence)?.0, &variables);
        for found in
            arena.matches(&[(pattern, target)], &Values::from_elem(None, variables.len()), Wanted::with_slack(0))
        {
            let values = variables
                .iter()
                .zip(found.values)
                .map(|(name, id)| Ok((name.clone(), arena.term(id.ok_or(Misuse("unmatched"))?)?)));
            let instance = equivalence.instantiate(values.collect::<Result<_>>()?)?;
            let (near, far) = ends_of(instance.sides()?.1)?;
            if near.mentions(x) && !far.mentions(x) && size(&near) < size(&ends_of(current)?.0) {
                return arena.align(current, instance.sides()?.0)?.transitivity(&instance).map(Some);
            }
        }
    }
    Ok(None)
}
