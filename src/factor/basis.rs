//! The orthogonal factorization of a working set, and the factor of its reduced Hessian.
//!
//! Bounds in the working set fix their variables. With `W` for its rows, restricted to the free
//! variables, an orthogonal `Q = (Z_R Z_A Y)` satisfies
//!
//! ```text
//! Q'Q = I,     W (Z_R Z_A) = 0,     W Y = T,     Z_R' H Z_R = R R'
//! ```
//!
//! with `T` and `R` lower triangular. The curvature is positive on the *curved* directions `Z_R`;
//! the *artificial* directions `Z_A` stay fixed until they are examined. See Gill, Murray, Saunders
//! and Wright, ACM TOMS 10 (1984) and SIAM Review 33 (1991).
//!
//! | symbol | storage |
//! | --- | --- |
//! | `Z_R`, `Z_A` | the first columns of `q`, with a row for each free variable |
//! | `Y` | the last columns of `q`, backwards |
//! | `T`, `R` | `working`, `reduced` |

use std::ops::Range;

use super::triangle::{Triangle, gathering_rotations};
use crate::linalg::kernels::{self, Rotation};
use crate::linalg::layout::{Array, Dense, Four, Record, Vector, layout};
use crate::linalg::{Columns, Halt, map_pages, padded};

layout! {
    pub struct Basis<'w>(n, m) {
        q: Columns<'w> = Dense(n, n),
        working: Triangle<'w> = Triangle(n.min(m)),
        pub reduced: Triangle<'w> = Triangle(n),
        /// The variables, free ones first, in the order of the rows of `q`.
        variables: &'w mut [usize] = Array<usize>(n),
        /// The inverse of `variables`.
        places: &'w mut [usize] = Array<usize>(n),
        free: &'w mut usize = Record<usize>(),
        /// The rows in the working set, in the order of the rows of `T`.
        rows: &'w mut [usize] = Array<usize>(n),
        rotations: &'w mut [Rotation] = Array<Rotation>(n),
        /// `Q'` times the normal of a constraint that is being added.
        normal: &'w mut [f64] = Vector(n),
        scratch: [&'w mut [f64]; 4] = Four(n),
    }
}

/// Turns `w` into the `v` of the reflection `I - beta vv'` that maps it onto its last axis.
/// Returns `beta`, zero if nothing is to be done, and the element that remains.
fn reflection(w: &mut [f64]) -> (f64, f64) {
    let Some((last, others)) = w.split_last_mut() else { return (0.0, 0.0) };
    let squares: f64 = others.iter().map(|w| w * w).sum();
    if squares < f64::MIN_POSITIVE {
        return (0.0, *last);
    }
    let length = (squares + *last * *last).sqrt().copysign(*last);
    *last += length;
    (1.0 / (length * *last), -length)
}

/// Reflects the `columns` of `q` so that `components`, those of some vector in them, gather in the
/// last. Leaves the reflection's vector there, and returns what [`reflection`] does.
fn reflect(
    q: &mut Columns,
    columns: Range<usize>,
    components: &mut [f64],
    scratch: &mut [f64],
) -> (f64, f64) {
    let v = &mut components[columns.clone()];
    let (beta, remaining) = reflection(v);
    if beta != 0.0 {
        scratch.fill(0.0);
        kernels::add_product(scratch, 1.0, q.window(0, columns.start), v);
        kernels::subtract_outer(&mut q.split(columns.start).1, beta, scratch, v);
    }
    (beta, remaining)
}

/// The `free` variables' elements of `vector`, padded, in `storage`.
fn gather<'s>(free: &[usize], vector: impl Fn(usize) -> f64, storage: &'s mut [f64]) -> &'s [f64] {
    let gathered = &mut storage[..padded(free.len())];
    gathered.iter_mut().zip(free).for_each(|(entry, &j)| *entry = vector(j));
    gathered[free.len()..].fill(0.0);
    gathered
}

/// Applies to `(Y carry)`, where `q` has `n` columns, the `rotations` that were just applied to `T`.
fn rotate_range(q: &mut Columns, n: usize, rotations: &mut [Rotation], carry: &mut [f64]) {
    rotations.iter_mut().for_each(|rotation| rotation.column = n - 1 - rotation.column);
    kernels::rotate(q, rotations, carry, false);
}

impl<'w> Basis<'w> {
    /// Has the system map the pages of `Q`, whose contents are lost, unless it is halted.
    pub fn map_pages(&mut self, halt: Halt) {
        map_pages(self.q.storage(), halt);
    }

    /// Starts again from a working set of bounds alone, with `Q = I`.
    pub fn restart(&mut self, is_fixed: impl Fn(usize) -> bool) {
        let n = self.variables.len();
        let (mut free, mut fixed) = (0, n);
        for j in 0..n {
            let place = if is_fixed(j) { fixed - 1 } else { free };
            if is_fixed(j) {
                fixed -= 1;
            } else {
                self.q.column_mut(free).fill(0.0);
                self.q[(free, free)] = 1.0;
                free += 1;
            }
            (self.variables[place], self.places[j]) = (j, place);
        }
        *self.free = free;
        self.working.clear();
        self.reduced.clear();
    }

    pub fn free_variables(&self) -> &[usize] {
        &self.variables[..*self.free]
    }

    pub fn fixed_variables(&self) -> &[usize] {
        &self.variables[*self.free..]
    }

    pub fn rows(&self) -> &[usize] {
        &self.rows[..self.working.order()]
    }

    pub fn working_diagonal(&self) -> impl Iterator<Item = f64> {
        self.working.diagonal()
    }

    /// The dimension of the null space.
    pub fn nullity(&self) -> usize {
        *self.free - self.working.order()
    }

    pub fn curved(&self) -> Range<usize> {
        0..self.reduced.order()
    }

    pub fn artificial(&self) -> Range<usize> {
        self.reduced.order()..self.nullity()
    }

    fn height(&self) -> usize {
        padded(*self.free)
    }

    /// Whether `Q'Q = I` and `WZ = 0` to within `error`, where row `i` of `a` has the length
    /// `1 / weights[i]`, and `T` and `R` are triangular. This takes `n³` operations.
    pub fn is_consistent(&self, a: &Columns, weights: &[f64], error: f64) -> bool {
        let (n, free) = (self.variables.len(), self.free_variables());
        let used = || (0..self.nullity()).chain(n - self.rows().len()..n);
        let strays = |k: usize, other: &dyn Fn(usize) -> f64, expected: f64| {
            ((0..free.len()).map(|i| self.q[(i, k)] * other(i)).sum::<f64>() - expected).abs()
                > error
        };
        let is_skew = |k| used().any(|l| strays(k, &|i| self.q[(i, l)], f64::from(k == l)));
        let leaves_a_row = |k| {
            self.rows().iter().any(|&row| strays(k, &|i| a[(row, free[i])] * weights[row], 0.0))
        };
        !(used().any(is_skew) || (0..self.nullity()).any(leaves_a_row))
            && self.working.is_triangular()
            && self.reduced.is_triangular()
    }

    /// `components[columns] = Z[columns]' vector`.
    pub fn project(&mut self, vector: &[f64], columns: Range<usize>, components: &mut [f64]) {
        let gathered = gather(&self.variables[..*self.free], |j| vector[j], self.scratch[0]);
        let window = self.q.window(0, columns.start);
        kernels::transposed_product(&mut components[columns], window, gathered);
    }

    /// `vector += alpha Q[first..] components`.
    pub fn expand(&mut self, vector: &mut [f64], alpha: f64, first: usize, components: &[f64]) {
        let height = self.height();
        let sum = &mut self.scratch[0][..height];
        sum.fill(0.0);
        kernels::add_product(sum, alpha, self.q.window(0, first), components);
        for (&j, entry) in self.variables[..*self.free].iter().zip(sum) {
            vector[j] += *entry;
        }
    }

    /// Adds `-Z_R (RR')⁻¹ g` to `p`, for the reduced gradient `g`, which is destroyed. Returns the
    /// curvature `|R⁻¹g|²` of that step, and adds `R⁻¹g` to as much of `half_solved` as there is.
    pub fn add_newton_step(
        &mut self,
        g: &mut [f64],
        p: &mut [f64],
        half_solved: &mut [f64],
    ) -> f64 {
        let order = self.reduced.order();
        self.reduced.solve(g);
        half_solved.iter_mut().zip(&g[..order]).for_each(|(sum, part)| *sum += part);
        let curvature = g[..order].iter().map(|r| r * r).sum();
        self.reduced.solve_transposed(g);
        self.expand(p, -1.0, 0, &g[..order]);
        curvature
    }

    /// The least-squares multipliers of the rows, `T⁻ᵀY' gradient`, in the order of [`Basis::rows`].
    pub fn row_multipliers(&mut self, gradient: &[f64], multipliers: &mut [f64]) {
        let count = self.working.order();
        let gathered = gather(&self.variables[..*self.free], |j| gradient[j], self.scratch[0]);
        let window = self.q.window(0, self.variables.len() - count);
        kernels::transposed_product(&mut multipliers[..count], window, gathered);
        multipliers[..count].reverse();
        self.working.solve_transposed(multipliers);
    }

    /// Adds to `vector` the shortest move that changes the rows by `changes`, which is destroyed.
    pub fn move_rows(&mut self, vector: &mut [f64], changes: &mut [f64]) {
        let count = self.working.order();
        self.working.solve(changes);
        changes[..count].reverse();
        self.expand(vector, 1.0, self.variables.len() - count, &changes[..count]);
    }

    /// Makes the last column of `Z` the only one not orthogonal to the new normal, and returns its
    /// component. `R` loses a column if the normal has any part in the curved directions; the
    /// curvature stays positive on the rest.
    fn isolate(&mut self) -> f64 {
        let (curved, nullity, height) = (self.reduced.order(), self.nullity(), self.height());
        let (q, normal, [spare, v, products, carry]) =
            (&mut self.q, &mut *self.normal, &mut self.scratch);
        let squares = |range: Range<usize>| normal[range].iter().map(|w| w * w).sum::<f64>();
        let rounding = f64::EPSILON * f64::EPSILON;
        if curved == 0
            || (curved < nullity && squares(0..curved) <= rounding * squares(curved..nullity))
        {
            return reflect(q, curved..nullity, normal, &mut spare[..height]).1;
        }
        let (beta, remaining) = reflect(q, 0..curved, normal, &mut spare[..height]);
        v[..curved].copy_from_slice(&normal[..curved]);
        v[curved..padded(curved)].fill(0.0);
        normal[curved - 1] = remaining;
        self.reduced.reflect_and_shrink(beta, v, [products, carry], self.rotations);
        reflect(q, curved - 1..nullity, normal, &mut spare[..height]).1
    }

    /// Adds row `row` of `a`, unless its part in the null space is no longer than `least_pivot`.
    pub fn add_row(&mut self, a: &Columns, row: usize, least_pivot: f64) -> bool {
        let (nullity, count, n) = (self.nullity(), self.working.order(), self.variables.len());
        let entries = gather(&self.variables[..*self.free], |j| a[(row, j)], self.scratch[0]);
        kernels::transposed_product(&mut self.normal[..nullity], self.q.view(), entries);
        if self.normal[..nullity].iter().map(|w| w * w).sum::<f64>().sqrt() <= least_pivot {
            return false;
        }
        let range_part = &mut self.normal[n - count..n];
        kernels::transposed_product(range_part, self.q.window(0, n - count), entries);
        let pivot = self.isolate();
        self.q.move_columns(nullity - 1, n - 1 - count, 1);
        self.working.push(self.normal[..n].iter().rev().copied(), pivot);
        self.rows[count] = row;
        true
    }

    /// Fixes a free variable, unless its part in the null space is no longer than `least_pivot`.
    pub fn fix(&mut self, variable: usize, least_pivot: f64) -> bool {
        let (nullity, count, height) = (self.nullity(), self.working.order(), self.height());
        let (place, last, n) = (self.places[variable], *self.free - 1, self.variables.len());
        (0..nullity).for_each(|k| self.normal[k] = self.q[(place, k)]);
        if self.normal[..nullity].iter().map(|w| w * w).sum::<f64>().sqrt() <= least_pivot {
            return false;
        }
        let pivot = self.isolate();

        // Rotating the rest of the variable's row into the isolated column makes that a unit vector.
        let entries = (0..count).rev().map(|i| (i, self.q[(place, n - 1 - i)]));
        let (needed, _) = gathering_rotations(pivot, entries, self.rotations);
        let (rotations, carry) = (&mut self.rotations[..needed], &mut self.scratch[0][..height]);
        carry.fill(0.0);
        self.working.rotate(rotations, carry);
        carry.copy_from_slice(&self.q.column(nullity - 1)[..height]);
        rotate_range(&mut self.q, n, rotations, carry);

        for k in (0..nullity - 1).chain(n - count..n) {
            let column = self.q.column_mut(k);
            (column[place], column[last]) = (column[last], 0.0);
        }
        self.exchange_variables(place, last);
        *self.free = last;
        true
    }

    fn exchange_variables(&mut self, i: usize, j: usize) {
        self.variables.swap(i, j);
        (self.places[self.variables[i]], self.places[self.variables[j]]) = (i, j);
    }

    /// Frees a fixed variable. The new direction is the last artificial one.
    pub fn release_variable(&mut self, a: &Columns, variable: usize) {
        let (count, place) = (self.working.order(), *self.free);
        self.exchange_variables(self.places[variable], place);
        *self.free += 1;
        let [direction, column, ..] = &mut self.scratch;
        column.fill(0.0);
        for (entry, &row) in column.iter_mut().zip(&self.rows[..count]) {
            *entry = a[(row, variable)];
        }
        direction.fill(0.0);
        direction[place] = 1.0;
        let needed = self.working.absorb(column, self.rotations).len();
        let (n, carry) = (self.variables.len(), &mut direction[..padded(*self.free)]);
        rotate_range(&mut self.q, n, &mut self.rotations[..needed], carry);
        self.q.column_mut(place - count).copy_from_slice(direction);
    }

    /// Takes a row out of the working set. The new direction is the last artificial one.
    pub fn release_row(&mut self, row: usize) {
        let (count, n) = (self.working.order(), self.variables.len());
        let Some(slot) = self.rows().iter().position(|&active| active == row) else { return };
        let [direction, column, ..] = &mut self.scratch;
        let needed = self.working.remove(slot, column, self.rotations).len();
        direction.copy_from_slice(self.q.column(n - 1 - slot));
        let carry = &mut direction[..padded(*self.free)];
        rotate_range(&mut self.q, n, &mut self.rotations[..needed], carry);
        self.q.move_columns(n - count, n - count + 1, count - 1 - slot);
        self.rows.copy_within(slot + 1..count, slot);
        self.q.column_mut(*self.free - count).copy_from_slice(direction);
    }

    /// Changes `R` for `H += weight aa'`, where `a` is row `row`. False, with nothing done, if that would
    /// leave a direction no more than this `share` of its curvature.
    pub fn stiffen(&mut self, (a, row): (&Columns, usize), weight: f64, share: f64) -> bool {
        let (curved, [entries, z, ..]) = (self.reduced.order(), &mut self.scratch);
        let entries = gather(&self.variables[..*self.free], |j| a[(row, j)], entries);
        z.fill(0.0);
        kernels::transposed_product(&mut z[..curved], self.q.view(), entries);
        kernels::scale(z, weight.abs().sqrt());
        if weight < 0.0 {
            return self.reduced.downdate(z, share, self.rotations);
        }
        self.reduced.absorb(z, self.rotations);
        true
    }

    /// Makes `Z_A components[artificial]` the first artificial direction, up to sign and length.
    /// The components are destroyed.
    pub fn lead_with(&mut self, components: &mut [f64]) {
        let (artificial, height) = (self.artificial(), self.height());
        reflect(&mut self.q, artificial.clone(), components, &mut self.scratch[0][..height]);
        self.q.swap_columns(artificial.start, artificial.end - 1);
    }

    /// Makes column `column` of `Z` the first artificial direction.
    pub fn lead_with_column(&mut self, column: usize) {
        self.q.swap_columns(self.reduced.order(), column);
    }

    /// The variable that column `column` of `Z` moves, if it moves only one.
    pub fn lone_variable(&self, column: usize) -> Option<usize> {
        let entries = &self.q.column(column)[..*self.free];
        entries
            .iter()
            .position(|z| z.abs() >= 1.0 - f64::EPSILON)
            .map(|place| self.variables[place])
    }
}

mod panels;
mod reduction;
#[cfg(test)]
mod tests;
