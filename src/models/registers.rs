//! Drops dead code from a program, and lets its values share registers so that they stay in cache.

use super::program::{Program, Register, Step};

/// Stands for the operands of a constant.
pub const UNUSED: Register = usize::MAX;

impl Step {
    pub(super) fn reads(self) -> impl Iterator<Item = Register> {
        let read = match self {
            Step::Apply { a, b, .. } => [a, b],
            Step::Enter { .. } => [UNUSED; 2],
            Step::Repeat { variable, body, .. } => [variable, body],
            Step::Require(a) => [a, UNUSED],
        };
        read.into_iter().filter(|register| *register != UNUSED)
    }
}

/// The steps that matter, and for each value whether it does.
pub fn without_dead_code(steps: Vec<Step>, values: usize, outputs: &[Register]) -> (Vec<Step>, Vec<bool>) {
    let mut live = vec![false; values];
    for &output in outputs {
        live[output] = true;
    }
    let mut needed = |step: &Step| {
        let needed = match *step {
            Step::Apply { to, .. } | Step::Enter { to, .. } | Step::Repeat { to, .. } => live[to],
            Step::Require(_) => true,
        };
        step.reads().for_each(|value| live[value] |= needed);
        needed
    };
    let mut kept: Vec<_> = steps.into_iter().rev().filter(|step| needed(step)).collect();
    kept.reverse();
    (kept, live)
}

/// Renames values to registers, the inputs first, and tells each loop where it starts.
pub fn allocate(program: &mut Program, inputs: &[Register], values: usize) {
    let deaths = deaths(program, values);
    let mut homes = vec![UNUSED; values];
    for (register, &input) in inputs.iter().enumerate() {
        homes[input] = register;
    }
    let (mut count, mut vacant, mut starts) = (inputs.len(), Vec::new(), Vec::new());
    let mut deaths = deaths.into_iter().peekable();
    for (k, step) in program.steps.iter_mut().enumerate() {
        let mut place = |value: &mut Register| {
            if homes[*value] == UNUSED {
                homes[*value] = vacant.pop().unwrap_or(count);
                count = count.max(homes[*value] + 1);
            }
            *value = homes[*value];
        };
        match step {
            Step::Apply { to, a: a @ UNUSED, b, .. } => {
                place(to);
                (*a, *b) = (*to, *to);
            }
            Step::Apply { to, a, b, .. } => [to, a, b].into_iter().for_each(place),
            Step::Enter { variable, to, .. } => {
                [variable, to].into_iter().for_each(place);
                starts.push(k + 1);
            }
            Step::Repeat { variable, to, body, start, .. } => {
                [variable, to, body].into_iter().for_each(place);
                *start = starts.pop().expect("loops are nested");
            }
            Step::Require(a) => place(a),
        }
        while let Some((_, value)) = deaths.next_if(|(last, _)| *last == k) {
            vacant.extend(Some(homes[value]).filter(|home| *home >= inputs.len()));
        }
    }
    program.outputs.iter_mut().for_each(|output| *output = homes[*output]);
    program.registers = count;
}

/// Each value with the last step that needs it, earliest first. Outputs never die.
fn deaths(program: &Program, values: usize) -> Vec<(usize, Register)> {
    let mut births = vec![0; values];
    let mut ends = vec![0; program.steps.len()];
    let mut open = Vec::new();
    for (k, step) in program.steps.iter().enumerate() {
        match *step {
            Step::Apply { to, .. } => births[to] = k,
            Step::Enter { variable, to, .. } => {
                (births[variable], births[to]) = (k, k);
                open.push(k);
            }
            Step::Repeat { .. } => ends[open.pop().expect("loops are nested")] = k,
            Step::Require(_) => {}
        }
    }
    let mut last = vec![None; values];
    for (k, step) in program.steps.iter().enumerate() {
        for value in step.reads() {
            // A value from outside a loop is needed until the loop is over.
            let until = open.iter().find(|&&enter| enter > births[value]).map_or(k, |&enter| ends[enter]);
            last[value] = last[value].max(Some(until));
        }
        match step {
            Step::Enter { .. } => open.push(k),
            Step::Repeat { .. } => _ = open.pop(),
            _ => {}
        }
    }
    for &output in &program.outputs {
        last[output] = None;
    }
    let mut deaths: Vec<_> = last.into_iter().enumerate().filter_map(|(value, k)| Some((k?, value))).collect();
    deaths.sort_unstable();
    deaths
}
