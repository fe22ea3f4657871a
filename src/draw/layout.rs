//! Places the points of a picture: on a circle if they are few, and by springs if they are many.

use std::f64::consts::{PI, TAU};
use std::ops::{Add, Mul, Sub};

use crate::models::{MAX_POINTS, Pair};

const ROUNDS: u32 = 300;

#[derive(Clone, Copy, Debug, Default)]
pub struct Vector {
    pub x: f64,
    pub y: f64,
}

impl Vector {
    pub fn heading(angle: f64) -> Self {
        Self { x: angle.cos(), y: angle.sin() }
    }

    pub fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    pub fn unit(self) -> Self {
        Self::heading(self.angle())
    }

    /// A quarter turn anticlockwise on the screen.
    pub fn left(self) -> Self {
        Self { x: self.y, y: -self.x }
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

/// A count as a length.
pub fn real(count: usize) -> f64 {
    u32::try_from(count).map_or(f64::MAX, f64::from)
}

/// Places in which neighbours are about `spacing` apart.
pub fn places(points: usize, arrows: &[Pair], spacing: f64) -> Vec<Vector> {
    let turn = TAU / real(points.max(2));
    let radius = spacing / 2.0 / (turn / 2.0).sin();
    // Clockwise, with the first two points level at the top.
    let mut places: Vec<_> = (0..points).map(|k| Vector::heading(turn * (real(k) - 0.5) - PI / 2.0) * radius).collect();
    if points > MAX_POINTS / 2 {
        let mut springs: Vec<_> = arrows.iter().filter(|(i, j)| i != j).map(|&(i, j)| (i.min(j), i.max(j))).collect();
        springs.sort_unstable();
        springs.dedup();
        for round in (1..=ROUNDS).rev() {
            relax(&mut places, &springs, spacing, (f64::from(round) / f64::from(ROUNDS)).powi(2) * radius / 2.0);
        }
    }
    places
}

/// One round of Fruchterman and Reingold's method, in which no point moves further than `reach`.
fn relax(places: &mut [Vector], springs: &[Pair], spacing: f64, reach: f64) {
    // A pull to the middle keeps apart components in sight, and makes the picture wider than tall.
    let mut forces: Vec<_> = places.iter().map(|place| Vector { x: -0.3 * place.x, y: -0.8 * place.y }).collect();
    let mut push = |(i, j): Pair, strength: &dyn Fn(f64) -> f64| {
        let apart = places[i] - places[j];
        let force = apart * strength(apart.length().max(1.0) / spacing);
        (forces[i], forces[j]) = (forces[i] + force, forces[j] - force);
    };
    for i in 0..places.len() {
        (0..i).for_each(|j| push((i, j), &|distance| 0.6 / distance.powi(2) + 0.3 / distance.powi(5)));
    }
    // Weaker springs keep a dense graph from collapsing.
    let stiffness = (1.5 * real(places.len()) / real(springs.len().max(1))).min(1.5);
    for &spring in springs {
        push(spring, &|distance| -stiffness * distance);
    }
    for (place, force) in places.iter_mut().zip(forces) {
        *place = *place + force.unit() * (force.length() / 4.0).min(reach);
    }
}
