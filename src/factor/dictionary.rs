//! The dictionary of the simplex method, `basic = T nonbasic`, with its changes of rank one waiting
//! as a [`Tableau`](super::Tableau)'s do:
//!
//! ```text
//! T = stored - left right'
//! ```
//!
//! A sparse change does not wait, and touches only its own elements.
//!
//! Invariant: `basic = T nonbasic` for the same vectors before and after an exchange, which leaves
//! its whole row and column in the newest change, or else in what is stored.

use super::tableau::most_waiting;
use crate::linalg::layout::{Record, Rectangle, layout};
use crate::linalg::{Halt, LANES, Panels, kernels, map_pages};

/// A change is applied at once if it meets no more than one block in so many.
const SPARSITY: usize = 4;

layout! {
    /// For padded sizes.
    pub struct Dictionary<'w>(m, n) {
        stored: Panels<'w> = Rectangle(m, n),
        left: Panels<'w> = Rectangle(m, most_waiting(m.min(n))),
        right: Panels<'w> = Rectangle(n, most_waiting(m.min(n))),
        waiting: &'w mut usize = Record<usize>(),
    } with {
        most_waiting: usize = most_waiting(m.min(n)),
        tiles: [usize; 2] = [m / LANES, n / LANES],
    }
}

impl<'w> Dictionary<'w> {
    /// Has the system map the pages of `T`, whose contents are lost. False if it was halted.
    pub fn map_pages(&mut self, halt: Halt) -> bool {
        map_pages(self.stored.storage(), halt)
    }

    /// Lends the storage for a new `T`.
    pub fn restart(&mut self) -> &mut Panels<'w> {
        *self.waiting = 0;
        &mut self.stored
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
            self.stored.subtract_sparse_product([&self.left, &self.right], self.tiles, depth);
        }
        &self.stored
    }

    /// Exchanges basic `p` for nonbasic `q`. Their `row` and `column` become the vectors of the change.
    pub fn exchange(&mut self, (p, q): (usize, usize), [row, column]: [&mut [f64]; 2]) {
        let sizes = [row.iter().filter(|&&it| it != 0.0).count(), kernels::nonzero_blocks(column)];
        let is_sparse = SPARSITY * sizes[0] * sizes[1] <= row.len() * self.tiles[0];
        if !is_sparse && *self.waiting == self.most_waiting {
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
        if is_sparse {
            return self.stored.subtract_sparse_outer(column, row);
        }
        self.left.write_column(waiting, 0, column);
        self.right.write_column(waiting, 0, row);
        *self.waiting += 1;
        let pivot = || self.left[(p, waiting)] * self.right[(q, waiting)];
        debug_assert!(
            pivot() == -scale || scale.is_nan(),
            "the new pivot is the reciprocal of the old"
        );
    }
}

#[cfg(test)]
mod tests {
    use super::super::Sketch;
    use super::*;
    use crate::linalg::testing::{Random, assert_close, on_every_path};
    use crate::linalg::{Arena, Columns, padded};

    #[test]
    fn the_relation_and_the_sketch_survive_exchanges() {
        on_every_path(|| {
            for (m, n) in [(1, 1), (21, 13), (10, 43)] {
                let (mut random, mut memory) = (Random(1), vec![f64::NAN; 9000]);
                let mut arena = Arena::new(&mut memory, 8000);
                let mut dictionary = Dictionary::carve(&mut arena, padded(m), padded(n));
                let mut sketch = Sketch::carve(&mut arena, padded(m), padded(n));
                let (mut data, mut nonbasic) = (random.columns(m, n), random.columns(n, 1));
                let a = Columns::new(&mut data, padded(m));
                let [mut basic, mut column, mut row] = [m, m, n].map(|len| vec![0.0; padded(len)]);
                kernels::product(&mut basic, a.view(), &nonbasic[..n]);
                dictionary.restart().copy_from(&a, padded(m) / LANES, n);
                sketch.draw(dictionary.matrix(), &vec![1.0; padded(n)], &mut column);
                for _ in 0..40 {
                    let p = random.below(m);
                    dictionary.row(p, &mut row);
                    let q = (0..n).max_by(|&i, &j| row[i].abs().total_cmp(&row[j].abs())).unwrap();
                    dictionary.column(q, &mut column);
                    dictionary.exchange((p, q), [&mut row, &mut column]);
                    sketch.exchange((p, q), 1.0, [&row, &column]);
                    std::mem::swap(&mut basic[p], &mut nonbasic[q]);
                }
                for (p, &value) in basic[..m].iter().enumerate() {
                    dictionary.row(p, &mut row);
                    assert_close(kernels::dot(&row, &nonbasic), value);
                }
                let updated = sketch.squares.to_vec();
                sketch.draw(dictionary.matrix(), &vec![1.0; padded(n)], &mut column);
                (0..m).for_each(|p| assert_close(updated[p], sketch.squares[p]));
                if n <= 2 * LANES {
                    assert_close(updated[m - 1], kernels::dot(&row, &row));
                }
            }
        });
    }
}
