//! The lengths of a [`Dictionary`](super::Dictionary)'s rows, for steepest-edge pricing.
//!
//! Their exact update would take a pass over all of `T`. A *sketch* stands in: each column is added,
//! with a random sign, to one of a few columns (Charikar, Chen and Farach-Colton, ICALP 2002). With
//! few columns the lengths are exact. Invariant: it is the sketch of the present `T`.

use crate::linalg::layout::{Rectangle, Vector, layout};
use crate::linalg::{LANES, Panels};

const WIDEST: usize = 64;

/// More columns give better lengths, and cost more beside a small `T`.
fn width(columns: usize) -> usize {
    (columns / 12).next_power_of_two().clamp(2 * LANES, WIDEST).min(columns)
}

layout! {
    /// For padded sizes.
    pub struct Sketch<'w>(m, n) {
        sums: Panels<'w> = Rectangle(m, width(n)),
        /// What each column is multiplied by: a sign, times the length of its normal.
        factors: &'w mut [f64] = Vector(n),
        /// The squared length of each row.
        pub squares: &'w mut [f64] = Vector(m),
    }
}

/// A repeatable pseudo-random sign.
fn sign(column: usize) -> f64 {
    let bits = (column as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    f64::from_bits(1.0_f64.to_bits() | (bits ^ bits >> 29).wrapping_mul(bits) & 1 << 63)
}

impl<'w> Sketch<'w> {
    /// Starts from `matrix`, whose columns' normals have these `lengths`. `scratch` has an element
    /// for each row.
    pub fn draw(&mut self, matrix: &Panels, lengths: &[f64], scratch: &mut [f64]) {
        let panels = self.squares.len() / LANES;
        self.factors.iter_mut().enumerate().for_each(|(j, factor)| *factor = sign(j) * lengths[j]);
        self.sums.clear(0..panels);
        for i in 0..panels {
            let sketch = self.sums.panel_mut(i);
            for (j, (block, factor)) in matrix.panel(i).iter().zip(&*self.factors).enumerate() {
                let sums = &mut sketch[j & (sketch.len() - 1)];
                *sums = std::array::from_fn(|lane| sums[lane] + factor * block[lane]);
            }
        }
        scratch.fill(0.0);
        self.sums.subtract_outer((scratch, &[0.0; WIDEST]), self.squares, true);
    }

    /// Follows an exchange of basic `p`, whose normal has this `length`, for nonbasic `q`, with the
    /// vectors of its change.
    pub fn exchange(&mut self, (p, q): (usize, usize), length: f64, [row, column]: [&[f64]; 2]) {
        // The old column `q` leaves the sketch along with the change itself.
        let old = std::mem::replace(&mut self.factors[q], sign(q) * length);
        let (width, mut change) = (width(row.len()), [0.0; WIDEST]);
        for (row, factors) in row.chunks(width).zip(self.factors.chunks(width)) {
            change.iter_mut().zip(row.iter().zip(factors)).for_each(|(sum, (t, f))| *sum += t * f);
        }
        change[q & (width - 1)] += old;
        self.sums.clear_row(p, 0..width);
        self.sums[(p, q & (width - 1))] = old;
        self.sums.subtract_outer((column, &change), self.squares, false);
    }
}
