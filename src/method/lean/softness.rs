//! What the lean method keeps for [soft rows](super::steps).

use super::setup::Lean;
use crate::linalg::Columns;
use crate::linalg::lanes::{Isa, Simd, blocks, blocks_mut, vectorized};
use crate::linalg::layout::{Array, Dense, Pair, Vector, layout};
use crate::method::pivoting::leg::Row;
use crate::state::Penalty;

layout! {
    /// Its sizes are zero unless there are soft rows.
    pub struct Soft<'w>(n, m, len) {
        /// The stiff rows, and how many there are.
        stiff: &'w mut [usize] = Array<usize>(m),
        count: &'w mut [usize] = Array<usize>(m.min(1)),
        /// By row: the normal of each that is stiff, and its `l₂`, or else zero.
        normals: Columns<'w> = Dense(n, m),
        pub stiffness: &'w mut [f64] = Vector(m),
        /// `l₁` and `l₂`.
        pub weights: [&'w mut [f64]; 2] = Pair(m),
        /// The rates of the stiff rows' multipliers along a direction.
        pub pull: &'w mut [f64] = Vector(m),
        /// Those of each value, on its present piece.
        pub limits: [&'w mut [f64]; 2] = Pair(len),
        /// Those of each member's multiplier.
        pub member_limits: [&'w mut [f64]; 2] = Pair(n),
    }
}

impl Soft<'_> {
    #[inline(always)]
    pub fn penalty(&self, it: &Lean, j: usize) -> Penalty {
        match j.checked_sub(it.c.len()).filter(|&i| i < self.stiffness.len()) {
            Some(i) => Penalty { linear: self.weights[0][i], quadratic: self.weights[1][i] },
            None => Penalty::HARD,
        }
    }

    #[inline(always)]
    pub fn row(&self, it: &Lean, j: usize) -> Row {
        Row { lower: it.lower[j], upper: it.upper[j], penalty: self.penalty(it, j) }
    }

    /// Sets the `pull` along `direction`, and returns the curvature that the stiff rows give it.
    #[inline(always)]
    pub fn find_pull<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, direction: &[f64]) -> f64 {
        let mut curvature = 0.0;
        for &i in &self.stiff[..self.count[0]] {
            let mut sum = isa.zero();
            for (a, p) in blocks(self.normals.column(i)).iter().zip(blocks(direction)) {
                sum = isa.load(a).mul_add(isa.load(p), sum);
            }
            self.pull[i] = -self.stiffness[i] * sum.sum();
            curvature -= self.pull[i] * sum.sum();
        }
        curvature
    }

    /// The same, where the rows' `rates` are known.
    #[inline(always)]
    pub fn take_pull(&mut self, rates: &[f64]) {
        self.stiff[..self.count[0]]
            .iter()
            .for_each(|&i| self.pull[i] = -self.stiffness[i] * rates[i]);
    }

    /// Adds the stiff rows' part to the `product` of `H` with `direction`, and sets the `pull`.
    #[inline(never)]
    pub fn add_curvature(&mut self, direction: &[f64], product: &mut [f64]) {
        vectorized!(|isa| {
            self.find_pull(isa, direction);
            for &i in self.stiff_rows() {
                for (to, a) in blocks_mut(product).iter_mut().zip(blocks(self.normals.column(i))) {
                    *to = isa.load(a).neg_mul_add(isa.splat(self.pull[i]), isa.load(to)).block();
                }
            }
        });
    }

    /// Adds a `step` along the `pull` to the rows' `multipliers`.
    #[inline(always)]
    pub fn yield_by(&self, step: f64, multipliers: &mut [f64]) {
        self.stiff_rows().iter().for_each(|&i| multipliers[i] += step * self.pull[i]);
    }

    #[inline(always)]
    pub fn stiff_rows(&self) -> &[usize] {
        &self.stiff[..self.count.first().copied().unwrap_or(0)]
    }

    /// Gives row `i`, which has this `normal`, another stiffness. Returns the change.
    #[inline(always)]
    pub fn set_stiffness(&mut self, (i, normal): (usize, &[f64]), l2: f64) -> f64 {
        let (old, count) = (std::mem::replace(&mut self.stiffness[i], l2), &mut self.count[0]);
        if let Some(place) = self.stiff[..*count].iter().position(|&it| it == i) {
            *count -= 1;
            self.stiff[place] = self.stiff[*count];
        }
        if l2 > 0.0 {
            self.normals.column_mut(i).copy_from_slice(normal);
            self.stiff[*count] = i;
            *count += 1;
        }
        l2 - old
    }

    /// Makes no row stiff.
    pub fn clear(&mut self) {
        self.stiffness.fill(0.0);
        self.count[0] = 0;
    }
}
