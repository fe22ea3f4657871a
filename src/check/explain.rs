//! Expands a step into a calculation of one law a step. Each new step is checked, with the hint
//! that it is given, before it is shown.

use super::closing::Statement;
use super::obligation::{BUDGET, Obligation};
use super::proof::Context;
use super::reasons::{Proof, Reason, Reasons};
use super::{Checked, Options};
use crate::engine::{Outline, has_shape};
use crate::kernel::{Definition, Head, Name, Op, Sort, Term};
use crate::syntax::ast::{self, Binary, DeclarationKind, Span};
use crate::syntax::symbols::Symbol;
use crate::syntax::{Notation, print_in};
use crate::terms;
use crate::theory::{self, Reading, definitions_in};

#[derive(Debug, thiserror::Error)]
pub enum Unexplained {
    #[error("there is no step here")]
    NoStep,
    #[error("this step is not proved, so there is nothing to expand")]
    Unproved,
    #[error("this step is proved, but in a way that cannot be laid out as a calculation")]
    Tangled,
}

pub struct Expansion {
    /// The claim under the assumptions that it uses.
    pub statement: Term,
    /// One, or one for each half of an equation.
    pub calculations: Vec<Calculation>,
    /// The text from the step's connective to the end of its hint.
    pub span: Span,
    /// Whether the one calculation leads from the step's first line to its second.
    pub fits_in_place: bool,
    /// Whether it cites a law of the user's.
    pub cites_own_laws: bool,
    /// The definitions that it involves, each after those that it is built from.
    pub definitions: Vec<Definition>,
    /// The step's own bullets.
    bullets: Vec<Term>,
}

pub struct Calculation {
    pub first: Term,
    /// A connective, a hint and the line that they lead to.
    pub steps: Vec<(Binary, String, Term)>,
}

/// Lines that descend or ascend, each with the law that leads to it from the one before.
type Sketch = Vec<(Option<Name>, Term)>;

/// Expands the step whose connective or hint is at `offset` or, failing that, whose second line is.
pub fn expand(checked: &Checked, options: &Options, offset: usize) -> Result<Expansion, Unexplained> {
    let item = checked.module.item_at(offset).ok_or(Unexplained::NoStep)?;
    let context =
        Context { scope: checked.theory.at(item.position), text: &checked.module.source.text, options, faults: None };
    let assumptions =
        item.entry.as_ref().map(|entry| Statement::new(entry.law.statement()).assumptions).unwrap_or_default();
    let calculations = match &item.declaration.kind {
        DeclarationKind::Law(ast::Law { proof: ast::Proof::Calculations { calculations, .. }, .. }) => {
            &calculations[..]
        }
        DeclarationKind::Calculation(calculation) => std::slice::from_ref(calculation),
        _ => &[],
    };
    let mut steps =
        calculations.iter().flat_map(|calculation| context.read_steps(calculation, &assumptions, &mut Vec::new()));
    let step = steps.find(|step| (step.written.connective_span.start..=step.written.line.span.end).contains(&offset));
    let step = step.ok_or(Unexplained::NoStep)?;
    let obligation = step.obligation(&context).ok_or(Unexplained::Unproved)?;
    let resolved = obligation.resolve(|_| true);
    let proof = obligation.prove(&resolved).map_err(|_| Unexplained::Unproved)?;
    let used = proof.theorem.assumptions();
    let reasons = Reasons { assumptions: used.to_vec(), ..resolved.reasons.clone() };
    let expander = Expander { step: Obligation { assumptions: used, ..obligation }, reasons: &reasons };
    let (calculations, fits_in_place) = expander.calculations(&proof).ok_or(Unexplained::Tangled)?;
    let statement = match used {
        [] => Ok(obligation.claim.clone()),
        all => terms::fold(Op::And, all).and_then(|all| Term::apply(Op::Implies, [&all, obligation.claim])),
    };
    let statement = statement.map_err(|_| Unexplained::Tangled)?;
    let mut involved = Vec::new();
    let lines = calculations.iter().flat_map(|calculation| &calculation.steps).map(|(.., line)| line);
    lines.chain([&statement]).for_each(|line| definitions_in(line, &mut involved));
    let own = context.scope.definitions().filter(|defined| !defined.origin.source.in_library);
    let is_own = |reason: &Reason| matches!(reason, Reason::Law(entry) if !entry.in_library());
    Ok(Expansion {
        statement,
        calculations,
        span: step.written.connective_span.to(step.written.hint.span),
        fits_in_place,
        cites_own_laws: resolved.reasons.cited.iter().any(|(reason, _)| is_own(reason))
            || context.scope.own_silent_laws().next().is_some(),
        definitions: own
            .map(|defined| defined.definition.clone())
            .filter(|definition| involved.contains(definition))
            .collect(),
        bullets: step.hint.bullets.clone(),
    })
}

impl Calculation {
    /// From the first connective to the last line, with `margin` before each connective.
    fn steps_text(&self, notation: Notation, margin: &str) -> String {
        let steps = self.steps.iter().map(|(connective, hint, line)| {
            format!(
                "{:<3} {{ {hint} }}\n{margin}  {}",
                Symbol::Binary(*connective).text(notation),
                print_in(line, notation)
            )
        });
        steps.collect::<Vec<_>>().join(&format!("\n{margin}"))
    }
}

impl Expansion {
    /// A theorem of this name with its proof.
    pub fn theorem(&self, name: &str, notation: Notation) -> String {
        let calculations = self.calculations.iter().map(|calculation| {
            format!("    {}\n  {}\n", print_in(&calculation.first, notation), calculation.steps_text(notation, "  "))
        });
        format!(
            "theorem {name}: {}\nproof\n{}qed\n",
            print_in(&self.statement, notation),
            calculations.collect::<Vec<_>>().join("also\n")
        )
    }

    /// What to put in place of [`Self::span`], if the expansion fits there and has several steps.
    /// `margin` is what stands before the step's connective on its line.
    pub fn replacement(&self, notation: Notation, margin: &str) -> Option<String> {
        let calculation =
            self.calculations.first().filter(|calculation| self.fits_in_place && calculation.steps.len() > 1)?;
        let text = calculation.steps_text(notation, margin);
        let text = &text[..text.rfind('\n')?];
        let bullet = if notation == Notation::Ascii { "assume:" } else { "•" };
        let bullets: Vec<_> = self
            .bullets
            .iter()
            .map(|assumption| format!(" {bullet} {}\n{margin}     ", print_in(assumption, notation)))
            .collect();
        Some(text.replacen('{', &format!("{{{}", bullets.concat()), 1))
    }
}

struct Expander<'e> {
    step: Obligation<'e>,
    reasons: &'e Reasons,
}

impl Expander<'_> {
    /// The calculations, and whether they are one that can stand in the step's place.
    fn calculations(&self, proof: &Proof) -> Option<(Vec<Calculation>, bool)> {
        let (written, upper, lower) = self.step.step?;
        let [up, down] = if upper.sort() == Sort::Relation {
            [Binary::Subset, Binary::Superset]
        } else {
            [Binary::Implies, Binary::FollowsFrom]
        };
        if proof.uses.len() <= 1 {
            let sketch =
                vec![(None, upper.clone()), (proof.uses.first().map(|(reason, _)| reason.name()), lower.clone())];
            let is_one_use =
                self.reasons.attempt(self.step.scope, self.step.claim).directly().is_some() || proof.uses.is_empty();
            if let Some(calculation) = self.checked(&sketch, &[written]).filter(|_| is_one_use) {
                return Some((vec![calculation], true));
            }
        }
        let is_equation = written != up && written != down;
        let mut halves = Vec::new();
        for connective in [up, down].into_iter().filter(|&connective| is_equation || connective == written) {
            let (below, above) = if connective == up { (upper, lower) } else { (lower, upper) };
            let mut sketches = self
                .sketches(below, above)?
                .into_iter()
                .map(|sketch| if connective == down && sketch[0].1 == *below { reversed(&sketch) } else { sketch });
            let half = sketches.find_map(|sketch| {
                let in_place = sketch[0].1 == *upper;
                let one_way = if in_place { connective } else { Binary::FollowsFrom };
                let both_ways = if is_equation && in_place {
                    written
                } else if sketch[0].1.sort() == Sort::Relation {
                    Binary::Equal
                } else {
                    Binary::Iff
                };
                Some((self.checked(&sketch, &[both_ways, one_way])?, in_place))
            });
            let (calculation, in_place) = half?;
            if in_place && (!is_equation || calculation.steps.iter().all(|(used, ..)| *used == written)) {
                return Some((vec![calculation], true));
            }
            halves.push(calculation);
        }
        Some((halves, false))
    }

    /// Ways to lay out `below ≤ above`, best first: from `below` to `above`, or from the
    /// inclusion back to `true`.
    fn sketches(&self, below: &Term, above: &Term) -> Option<Vec<Sketch>> {
        let relations = below.sort() == Sort::Relation;
        let claim = Term::apply(if relations { Op::Subset } else { Op::Implies }, [below, above]).ok()?;
        let mut attempt = self.reasons.attempt(self.step.scope, &claim);
        attempt.outlined = true;
        let proof = attempt.by_search(&mut { 2 * BUDGET }).ok()?;
        let name = |premise: Option<usize>| proof.sources[premise?].as_ref().map(Reason::name);
        let mut sketches = Vec::new();
        if let ([Outline { hops, .. }], true) = (&proof.outline[..], relations)
            && hops.iter().flat_map(|hop| &hop.conditions).all(|condition| !uses_a_law(condition))
        {
            let middle = hops.iter().flat_map(|hop| [(None, hop.from.clone()), (name(hop.premise), hop.to.clone())]);
            sketches
                .push(std::iter::once((None, below.clone())).chain(middle).chain([(None, above.clone())]).collect());
        }
        let truth = Term::apply(Op::True, []).ok()?;
        let (goal, given) = if relations { (&claim, &truth) } else { (above, below) };
        for backwards in [goal_by_goal(&proof.outline, goal, given, &name), instance_by_instance(&proof, goal, given)]
            .into_iter()
            .flatten()
        {
            sketches.push(if relations { backwards } else { reversed(&backwards) });
        }
        Some(sketches)
    }

    /// Gives each step of the sketch the first connective, and the shortest hint, that prove it.
    fn checked(&self, sketch: &Sketch, connectives: &[Binary]) -> Option<Calculation> {
        let mut lines: Sketch = Vec::new();
        for (k, (law, line)) in sketch.iter().enumerate() {
            match lines.last_mut() {
                // A mere rearrangement is no step; the user's own last line is kept.
                Some((_, last)) if law.is_none() && sketch.len() > 2 && has_shape(last, &[], line) => {
                    if k + 1 == sketch.len() && k > 1 {
                        *last = line.clone();
                    }
                }
                _ => lines.push((law.clone(), line.clone())),
            }
        }
        let steps = lines.windows(2).map(|pair| {
            let (upper, (law, lower)) = (&pair[0].1, &pair[1]);
            let (connective, hint) = connectives
                .iter()
                .find_map(|&connective| Some((connective, self.hint(upper, connective, law.as_deref(), lower)?)))?;
            Some((connective, hint, lower.clone()))
        });
        Some(Calculation { first: lines.first()?.1.clone(), steps: steps.collect::<Option<_>>()? })
    }

    fn hint(&self, upper: &Term, connective: Binary, law: Option<&str>, lower: &Term) -> Option<String> {
        let claim = theory::join(connective, (upper, Span::default()), (lower, Span::default())).ok()?;
        let step = Obligation {
            claim: &claim,
            step: Some((connective, upper, lower)),
            hint: &Reading::default(),
            ..self.step
        };
        let with = |context: &str| law.into_iter().chain([context]).collect::<Vec<_>>().join(", ");
        let in_context = ["assumption", "definition", "assumption, definition"].map(with);
        let silently = || {
            Reasons::default()
                .attempt(step.scope, &claim)
                .within(BUDGET / 30)
                .ok()
                .map(|proof| step.silent_wordings(&proof))
        };
        let plain = law.map(str::to_owned).into_iter().chain(silently().unwrap_or_default());
        plain.chain(in_context).find(|text| step.works(text))
    }
}

fn uses_a_law(outline: &Outline) -> bool {
    outline.hops.iter().any(|hop| hop.premise.is_some() || hop.conditions.iter().any(uses_a_law))
}

fn reversed(sketch: &Sketch) -> Sketch {
    (0..sketch.len()).rev().map(|k| (sketch.get(k + 1).and_then(|(law, _)| law.clone()), sketch[k].1.clone())).collect()
}

/// From `goal` back to `given`: each line is what is still to be shown, and each step spends a law.
fn goal_by_goal(
    outlines: &[Outline],
    goal: &Term,
    given: &Term,
    name: &dyn Fn(Option<usize>) -> Option<Name>,
) -> Option<Sketch> {
    let wanted = terms::flatten(Op::And, goal);
    // The outlines are in terms of what a variable equals, so such an equation is carried along.
    let defines_a_variable = |fact: &Term| {
        fact.op() == Some(Op::Equal) && fact.operands().iter().any(|side| matches!(side.head(), Head::Var(_)))
    };
    let is_kept = |fact: &&Term| defines_a_variable(fact) || wanted.iter().any(|part| has_shape(fact, &[], part));
    let kept: Vec<_> = terms::flatten(Op::And, given).into_iter().filter(is_kept).collect();
    let mut open: Vec<Outline> = outlines.to_vec();
    let (mut sketch, mut law) = (vec![(None, goal.clone())], None);
    loop {
        open.retain(|outline| !outline.hops.is_empty());
        sketch.push((
            law,
            terms::fold(Op::And, open.iter().map(|outline| &outline.atom).chain(kept.iter().copied())).ok()?,
        ));
        let Some(k) = open.iter().position(uses_a_law) else { break };
        let Outline { atom, mut hops } = open.remove(k);
        let at = hops.iter().position(|hop| hop.premise.is_some() || hop.conditions.iter().any(uses_a_law))?;
        let (after, hop) = (hops.split_off(at + 1), hops.pop()?);
        let (below, above) = atom.split(Op::Subset).ok()?;
        let part = |sides, hops| Some(Outline { atom: Term::apply(Op::Subset, sides).ok()?, hops });
        let parts =
            [part([below, &hop.from], hops)?].into_iter().chain(hop.conditions).chain([part([&hop.to, above], after)?]);
        open.splice(k..k, parts.collect::<Vec<_>>());
        law = name(hop.premise);
    }
    sketch.push((None, given.clone()));
    Some(sketch)
}

/// For any proof at all: the instances of laws that it uses are listed, and then struck out.
fn instance_by_instance(proof: &Proof, goal: &Term, given: &Term) -> Option<Sketch> {
    let mut instances: Vec<(Name, Term)> = Vec::new();
    for (reason, instance) in &proof.uses {
        let instance = (reason.name(), instance.closure()?);
        if !instances.contains(&instance) {
            instances.push(instance);
        }
    }
    let line = |from: usize| {
        terms::fold(
            Op::And,
            instances[from..]
                .iter()
                .map(|(_, term)| term)
                .chain(terms::flatten(Op::And, given).into_iter().filter(|part| part.op() != Some(Op::True))),
        )
        .ok()
    };
    let struck = (0..instances.len()).map(|k| Some((Some(instances[k].0.clone()), line(k + 1)?)));
    [Some((None, goal.clone())), Some((None, line(0)?))]
        .into_iter()
        .chain(struck)
        .chain([Some((None, given.clone()))])
        .collect()
}
