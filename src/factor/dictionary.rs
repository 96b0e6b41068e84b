//! The dictionary of the simplex method, `basic = T nonbasic`, with its changes of rank one waiting
//! as a [`Tableau`](super::Tableau)'s do:
//!
//! ```text
//! T = stored - left right'
//! ```
//!
//! Invariant: `basic = T nonbasic` for the same vectors before and after an exchange, which leaves
//! its whole row and column in the newest change.
//!
//! Steepest-edge pricing needs the lengths of the rows, whose exact update would take a pass over
//! all of `T`. A *sketch* stands in: each column is added, with a random sign, to one of a few
//! columns (Charikar, Chen and Farach-Colton, ICALP 2002). With few columns the lengths are exact.

use super::tableau::most_waiting;
use crate::linalg::layout::{Record, Rectangle, Vector, layout};
use crate::linalg::panels::Region;
use crate::linalg::{Columns, Halt, LANES, Panels, kernels, map_pages};

const WIDEST_SKETCH: usize = 64;

/// The columns of the sketch: more give better lengths, and cost more beside a small `T`.
fn sketch_width(columns: usize) -> usize {
    (columns / 12).next_power_of_two().clamp(2 * LANES, WIDEST_SKETCH).min(columns)
}

layout! {
    /// For padded sizes.
    pub struct Dictionary<'w>(m, n) {
        stored: Panels<'w> = Rectangle(m, n),
        left: Panels<'w> = Rectangle(m, most_waiting(m.min(n))),
        right: Panels<'w> = Rectangle(n, most_waiting(m.min(n))),
        sketch: Panels<'w> = Rectangle(m, sketch_width(n)),
        /// What each column is multiplied by in the sketch: a sign, times the length of its normal.
        factors: &'w mut [f64] = Vector(n),
        /// The squared length of each row of the sketch.
        pub squares: &'w mut [f64] = Vector(m),
        waiting: &'w mut usize = Record<usize>(),
    } with {
        most_waiting: usize = most_waiting(m.min(n)),
    }
}

/// A repeatable pseudo-random sign.
fn sign(column: usize) -> f64 {
    let bits = (column as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    f64::from_bits(1.0_f64.to_bits() | (bits ^ bits >> 29).wrapping_mul(bits) & 1 << 63)
}

impl<'w> Dictionary<'w> {
    /// Has the system map the pages of `T`, whose contents are lost. False if it was halted.
    pub fn map_pages(&mut self, halt: Halt) -> bool {
        map_pages(self.stored.storage(), halt)
    }

    /// Starts from `T = a`, which has this many `columns`. `scratch` has an element for each row.
    pub fn load(&mut self, a: &Columns, columns: usize, scratch: &mut [f64]) {
        let panels = self.squares.len() / LANES;
        *self.waiting = 0;
        self.stored.copy_from(a, panels, columns);
        self.factors.iter_mut().enumerate().for_each(|(j, factor)| *factor = sign(j));
        self.sketch.clear(0..panels);
        for i in 0..panels {
            let sketch = self.sketch.panel_mut(i);
            for (j, (block, factor)) in self.stored.panel(i).iter().zip(&*self.factors).enumerate()
            {
                let sums = &mut sketch[j & (sketch.len() - 1)];
                *sums = std::array::from_fn(|lane| sums[lane] + factor * block[lane]);
            }
        }
        scratch.fill(0.0);
        self.sketch.subtract_outer(scratch, &[0.0; WIDEST_SKETCH], self.squares);
    }

    #[inline(always)]
    pub fn row(&self, row: usize, values: &mut [f64]) {
        let place = (row, usize::MAX, *self.waiting);
        self.right.updated_line((&self.stored, &self.left), place, values);
    }

    #[inline(always)]
    pub fn column(&self, column: usize, values: &mut [f64]) {
        self.left.updated_line((&self.stored, &self.right), (column, 0, *self.waiting), values);
    }

    /// `T`, with nothing waiting.
    pub fn matrix(&mut self) -> &Panels<'w> {
        let depth = std::mem::take(self.waiting);
        if depth > 0 {
            let region =
                Region::new(0..self.squares.len() / LANES, self.factors.len() / LANES, depth);
            self.stored.subtract_product(&self.left, &self.right, &region);
        }
        &self.stored
    }

    /// Exchanges basic `p`, whose normal has this `length`, for nonbasic `q`. Their `row` and
    /// `column` are destroyed.
    pub fn exchange(
        &mut self,
        (p, q): (usize, usize),
        length: f64,
        [row, column]: [&mut [f64]; 2],
    ) {
        if *self.waiting == self.most_waiting {
            self.matrix();
        }
        let waiting = *self.waiting;
        self.stored.clear_row(p, 0..row.len());
        self.stored.clear_column(q, 0..column.len() / LANES);
        self.left.clear_row(p, 0..waiting);
        self.right.clear_row(q, 0..waiting);
        let scale = row[q].recip();
        (row[q], column[p]) = (-1.0, 1.0);
        kernels::scale(row, scale);
        self.left.write_column(waiting, 0, column);
        self.right.write_column(waiting, 0, row);
        *self.waiting += 1;
        let pivot = || self.left[(p, waiting)] * self.right[(q, waiting)];
        debug_assert!(
            pivot() == -scale || scale.is_nan(),
            "the new pivot is the reciprocal of the old"
        );

        // The old column `q` leaves the sketch along with the change itself.
        let old = std::mem::replace(&mut self.factors[q], sign(q) * length);
        let (width, mut change) = (sketch_width(row.len()), [0.0; WIDEST_SKETCH]);
        for (row, factors) in row.chunks(width).zip(self.factors.chunks(width)) {
            change.iter_mut().zip(row.iter().zip(factors)).for_each(|(sum, (t, f))| *sum += t * f);
        }
        change[q & (width - 1)] += old;
        self.sketch.clear_row(p, 0..width);
        self.sketch[(p, q & (width - 1))] = old;
        self.sketch.subtract_outer(column, &change, self.squares);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::{Random, assert_close, on_every_path};
    use crate::linalg::{Arena, padded};

    #[test]
    fn the_relation_and_the_sketch_survive_exchanges() {
        on_every_path(|| {
            for (m, n) in [(1, 1), (21, 13), (10, 43)] {
                let (mut random, mut memory) = (Random(1), vec![f64::NAN; 9000]);
                let mut dictionary =
                    Dictionary::carve(&mut Arena::new(&mut memory, 8000), padded(m), padded(n));
                let (mut data, mut nonbasic) = (random.columns(m, n), random.columns(n, 1));
                let a = Columns::new(&mut data, padded(m));
                let [mut basic, mut column, mut row] = [m, m, n].map(|len| vec![0.0; padded(len)]);
                kernels::product(&mut basic, a.view(), &nonbasic[..n]);
                dictionary.load(&a, n, &mut column);
                for _ in 0..40 {
                    let p = random.below(m);
                    dictionary.row(p, &mut row);
                    let q = (0..n).max_by(|&i, &j| row[i].abs().total_cmp(&row[j].abs())).unwrap();
                    dictionary.column(q, &mut column);
                    dictionary.exchange((p, q), 1.0, [&mut row, &mut column]);
                    std::mem::swap(&mut basic[p], &mut nonbasic[q]);
                }
                for (p, &value) in basic[..m].iter().enumerate() {
                    dictionary.row(p, &mut row);
                    assert_close(kernels::dot(&row, &nonbasic), value);
                    let mut sketch = vec![0.0; sketch_width(padded(n))];
                    (0..n).for_each(|j| sketch[j % sketch_width(padded(n))] += sign(j) * row[j]);
                    assert_close(dictionary.squares[p], kernels::dot(&sketch, &sketch));
                }
            }
        });
    }
}
