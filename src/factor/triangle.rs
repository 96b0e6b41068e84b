//! A lower triangular factor `L` that grows and shrinks, by the plane rotations of Gill, Golub,
//! Murray and Saunders (Math. Comp. 28, 1974).
//!
//! Invariant: in the first `order` columns, every element above the diagonal or below row `order`
//! is zero, so that kernels may run over whole blocks.

use crate::linalg::kernels::{self, Rotation};
use crate::linalg::layout::{Dense, Record, layout};
use crate::linalg::{Columns, LANES, padded};

layout! {
    pub struct Triangle<'w>(capacity) {
        lower: Columns<'w> = Dense(capacity, capacity),
        order: &'w mut usize = Record<usize>(),
    }
}

impl<'w> Triangle<'w> {
    pub fn order(&self) -> usize {
        *self.order
    }

    pub fn diagonal(&self) -> impl Iterator<Item = f64> {
        (0..self.order()).map(|j| self.lower[(j, j)])
    }

    /// Whether the invariant holds. NaN, which bad data can bring, is left to the final check.
    pub fn is_triangular(&self) -> bool {
        let order = self.order();
        let outside = |j| (0..j).chain(order..padded(order)).map(move |i| self.lower[(i, j)]);
        !(0..order).flat_map(outside).any(|entry| entry.abs() > 0.0)
    }

    /// Empties the factor, and lends its storage.
    pub fn clear(&mut self) -> &mut Columns<'w> {
        *self.order = 0;
        &mut self.lower
    }

    /// Appends the row `(row, diagonal)`.
    pub fn push(&mut self, row: impl Iterator<Item = f64>, diagonal: f64) {
        let last = self.order();
        for (j, entry) in row.take(last).enumerate() {
            self.lower[(last, j)] = entry;
        }
        self.lower.column_mut(last).fill(0.0);
        self.lower[(last, last)] = diagonal;
        *self.order += 1;
    }

    /// Overwrites the start of `x` with `L⁻¹x`, and pads it.
    pub fn solve(&self, x: &mut [f64]) {
        let order = self.order();
        let x = &mut x[..padded(order)];
        x[order..].fill(0.0);
        for top in (0..order).step_by(LANES) {
            let (head, rest) = x[top..].split_at_mut(LANES);
            let width = LANES.min(order - top);
            for j in 0..width {
                let column = &self.lower.column(top + j)[top..top + LANES];
                let solved = head[j] * column[j].recip();
                head[j] = solved;
                (j + 1..width).for_each(|i| head[i] -= solved * column[i]);
            }
            if !rest.is_empty() {
                kernels::add_product(rest, -1.0, self.lower.window(top + LANES, top), head);
            }
        }
    }

    /// Overwrites the start of `x` with `L⁻ᵀx`, and pads it.
    pub fn solve_transposed(&self, x: &mut [f64]) {
        let order = self.order();
        let x = &mut x[..padded(order)];
        x[order..].fill(0.0);
        for top in (0..order).step_by(LANES).rev() {
            let (head, rest) = x[top..].split_at_mut(LANES);
            let mut known = [0.0; LANES];
            if !rest.is_empty() {
                kernels::transposed_product(&mut known, self.lower.window(top + LANES, top), rest);
            }
            let width = LANES.min(order - top);
            for j in (0..width).rev() {
                let column = &self.lower.column(top + j)[top..top + LANES];
                let rest =
                    (j + 1..width).rfold(head[j] - known[j], |sum, i| sum - column[i] * head[i]);
                head[j] = rest * column[j].recip();
            }
        }
    }

    /// Applies `rotations`, whose columns descend, to `(L carry)`.
    pub fn rotate(&mut self, rotations: &[Rotation], carry: &mut [f64]) {
        let height = padded(self.order());
        kernels::rotate(&mut self.lower, rotations, &mut carry[..height], true);
    }

    /// Restores the triangle after the column `carry` joined it: `LL' += carry carry'`.
    pub fn absorb<'r>(&mut self, carry: &mut [f64], log: &'r mut [Rotation]) -> &'r [Rotation] {
        let order = self.order();
        let count = kernels::absorb(&mut self.lower, 0..order, &mut carry[..padded(order)], log);
        &log[..count]
    }

    /// `LL' -= zz'` (Saunders, "Large-Scale Linear Programming Using the Cholesky Factorization", 1972),
    /// unless that leaves some direction this `share` of its curvature or less. `z` is destroyed.
    pub fn downdate(&mut self, z: &mut [f64], share: f64, log: &mut [Rotation]) -> bool {
        let order = self.order();
        self.solve(z);
        let rest = 1.0 - z[..order].iter().map(|q| q * q).sum::<f64>();
        if rest > share {
            let (count, _) =
                gathering_rotations(rest.sqrt(), (0..order).rev().map(|j| (j, z[j])), log);
            z.fill(0.0);
            self.rotate(&log[..count], z);
        }
        rest > share
    }

    /// Deletes row `row`. The later columns absorb its column, and then move down by one; the
    /// rotations returned still name their old places.
    pub fn remove<'r>(
        &mut self,
        row: usize,
        carry: &mut [f64],
        log: &'r mut [Rotation],
    ) -> &'r [Rotation] {
        let order = self.order();
        let carry = &mut carry[..padded(order)];
        carry.copy_from_slice(&self.lower.column(row)[..carry.len()]);
        carry[row] = 0.0;
        let count = kernels::absorb(&mut self.lower, row + 1..order, carry, log);
        for j in 0..row {
            let column = self.lower.column_mut(j);
            column.copy_within(row + 1..order, row);
            column[order - 1] = 0.0;
        }
        for j in row..order - 1 {
            let (mut left, right) = self.lower.split(j + 1);
            left.column_mut(j)[j..order - 1].copy_from_slice(&right.column(0)[j + 1..order]);
            left[(order - 1, j)] = 0.0;
        }
        *self.order -= 1;
        &log[..count]
    }

    /// Makes `L` the factor of `P LL' P` without its last row and column, for the reflection
    /// `P = I - beta vv'`. This is a rank-one change of `L`: rotations
    /// gather `L'v` in the last column, which alone is changed.
    pub fn reflect_and_shrink(
        &mut self,
        beta: f64,
        v: &[f64],
        scratch: [&mut [f64]; 2],
        log: &mut [Rotation],
    ) {
        let last = self.order() - 1;
        let [products, carry] = scratch;
        let height = padded(last + 1);
        for top in (0..=last).step_by(LANES) {
            let products = &mut products[top..(top + LANES).min(last + 1)];
            kernels::transposed_product(products, self.lower.window(top, top), &v[top..height]);
        }
        let carry = &mut carry[..height];
        carry.copy_from_slice(&self.lower.column(last)[..height]);
        let entries = (0..last).rev().map(|j| (j, products[j]));
        let (count, gathered) = gathering_rotations(products[last], entries, log);
        self.rotate(&log[..count], carry);
        kernels::axpy(carry, -beta * gathered, v);
        carry[last] = 0.0;
        (0..last).for_each(|j| self.lower[(last, j)] = 0.0);
        *self.order = last;
        self.absorb(carry, log);
    }

    /// Takes over the factor of `rank` columns that was formed in the storage lent by
    /// [`Triangle::clear`].
    pub fn adopt(&mut self, rank: usize) {
        (0..rank).for_each(|j| self.lower.column_mut(j)[rank..].fill(0.0));
        *self.order = rank;
    }
}

/// Lists in `log` the rotations that zero each `(column, entry)` of a row against the carry's
/// entry `head`. Returns their number and the carry's final entry.
pub fn gathering_rotations(
    mut head: f64,
    entries: impl Iterator<Item = (usize, f64)>,
    log: &mut [Rotation],
) -> (usize, f64) {
    // Summing squares apart from the roots lets the rotations' latencies overlap.
    let (mut squares, mut count) = (head * head, 0);
    for (column, entry) in entries.filter(|(_, entry)| entry * entry >= f64::MIN_POSITIVE) {
        squares += entry * entry;
        let length = squares.sqrt();
        log[count] = Rotation { column, cos: head / length, sin: entry / length };
        (head, count) = (length, count + 1);
    }
    (count, head)
}
