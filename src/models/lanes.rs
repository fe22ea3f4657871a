//! One bit from each of 512 models. The width is the same on every machine, so the answers are too.
#![expect(clippy::inline_always, reason = "only inlined code is compiled for the caller's vector instructions")]

use std::ops::{BitAnd, BitOr, BitXor, Not};

pub const LANES: usize = 512;
/// How many bits number a lane.
pub const LANE_BITS: usize = LANES.ilog2() as usize;
const WORDS: usize = LANES / 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Lanes([u64; WORDS]);

impl Lanes {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([!0; WORDS]);

    /// Entry k has the lanes in whose number bit k is set.
    pub const COUNTING: [Self; LANE_BITS] = {
        let mut digits = [Self::NONE; LANE_BITS];
        let mut k = 0;
        while k < LANES * LANE_BITS {
            let (lane, digit) = (k % LANES, k / LANES);
            digits[digit].0[lane / 64] |= ((lane as u64 >> digit) & 1) << (lane % 64);
            k += 1;
        }
        digits
    };

    #[inline(always)]
    pub fn splat(bit: bool) -> Self {
        if bit { Self::ALL } else { Self::NONE }
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        let w = self.0;
        w[0] | w[1] | w[2] | w[3] | w[4] | w[5] | w[6] | w[7] != 0
    }

    pub fn first(self) -> Option<usize> {
        let word = self.0.iter().position(|word| *word != 0)?;
        Some(word * 64 + self.0[word].trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub fn set(&mut self, lane: usize, bit: bool) {
        self.0[lane / 64] = self.0[lane / 64] & !(1 << (lane % 64)) | u64::from(bit) << (lane % 64);
    }

    /// Written out, so that it is one vector instruction and never a loop.
    #[inline(always)]
    fn zip(self, other: Self, f: impl Fn(u64, u64) -> u64) -> Self {
        let (a, b) = (self.0, other.0);
        let at = |k: usize| f(a[k], b[k]);
        Self([at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)])
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, u64::$method)
            }
        }
    )*};
}

lanewise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// Marsaglia's xorshift in every word, from a fixed seed.
#[derive(Clone, Copy)]
pub struct Noise(Lanes);

impl Noise {
    pub fn new() -> Self {
        let mut seed = 1u64;
        Self(Lanes([(); WORDS].map(|()| {
            seed = (seed ^ seed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            seed
        })))
    }

    #[inline(always)]
    pub fn draw(&mut self) -> Lanes {
        self.0 = self.0.zip(self.0, |x, _| {
            let x = x ^ x << 13;
            let x = x ^ x >> 7;
            x ^ x << 17
        });
        self.0
    }
}
