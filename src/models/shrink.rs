//! Removes pairs from a counterexample while it stays one.

use super::lanes::{LANES, Lanes, Noise};
use super::sliced::{Assignment, Machine};
use super::{Fuel, Spent};

/// Half of the lanes remove one pair each. The rest remove many at random, which is faster on a
/// large model, and gets past pairs that can only go together.
const SINGLES: usize = LANES / 2;

/// Stops when no single pair can be removed, or when the fuel is spent.
pub fn shrink(machine: &mut Machine, model: &mut Assignment, mut fuel: Fuel) {
    let mut noise = Noise::new();
    while let Ok(Some(smaller)) = smaller(machine, model, &mut noise, &mut fuel) {
        *model = smaller;
    }
}

fn smaller(
    machine: &mut Machine,
    model: &[bool],
    noise: &mut Noise,
    fuel: &mut Fuel,
) -> Result<Option<Assignment>, Spent> {
    let present: Vec<_> = (0..model.len()).filter(|&cell| model[cell]).collect();
    let [.., x, y, random] = Lanes::COUNTING;
    for singles in present.chunks(SINGLES) {
        fuel.burn(40 * model.len() as u64)?;
        let inputs = machine.inputs();
        inputs.fill(Lanes::NONE);
        for &cell in &present {
            // A pair goes with a chance of 1/2, 1/4, 1/8 or 1/16, according to the lane.
            let goes = noise.draw() & (noise.draw() | x) & (noise.draw() & noise.draw() | y);
            inputs[cell] = !(goes & random);
        }
        for (lane, &cell) in singles.iter().enumerate() {
            inputs[cell].set(lane, false);
        }
        let unchanged = present.iter().fold(Lanes::ALL, |all, &cell| all & inputs[cell]);
        let hits = machine.test(fuel)? & !unchanged;
        if hits.any() {
            return Ok(machine.sparsest(hits));
        }
    }
    Ok(None)
}
