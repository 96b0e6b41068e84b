//! The Newton step on a *face*: the variables that are free, and the rows `A` of the working set.
//!
//! ```text
//! Hp + r = A'Δy,     Ap = s
//! ```
//!
//! This is the range-space method (Nocedal and Wright, "Numerical Optimization", section 16.2), with
//! `H = LL'`, `M = AL⁻ᵀ` and a factor of `MM'`. Where `H` is not definite, `H + ρA'A` stands in, which
//! gives the same `p`. Invariant: `H` is definite beyond doubt on the null space of `A`.

use crate::linalg::lanes::{blocks, vectorized};
use crate::linalg::layout::{Array, Rectangle, Zeros, layout};
use crate::linalg::panels::{Pivots, Region};
use crate::linalg::{Cholesky, LANES, Panels, kernels, padded};
use crate::state::{Instance, Point};
use crate::tolerance::{CLEARLY_POSITIVE, FLAT_PIVOT, SUSPECT_GROWTH};

/// The panels of a product that are formed before a halt is considered.
const SLAB: usize = 12;

layout! {
    pub struct Face<'a>(size, count; free: &'a [usize], rows: &'a [usize]) {
        hessian: Cholesky<'a> = Cholesky(size),
        /// `M`, for rows of unit length.
        normals: Panels<'a> = Rectangle(count, padded(size)),
        schur: Cholesky<'a> = Cholesky(count),
        /// Whether each row depends on those before it.
        is_dependent: &'a mut [u8] = Array<u8>(count),
        weights: &'a mut [f64] = Zeros(count),
        misses: &'a mut [f64] = Zeros(count),
        by_row: &'a mut [f64] = Zeros(count),
        by_variable: &'a mut [f64] = Zeros(size),
    } with {
        free: &'a [usize] = free,
        rows: &'a [usize] = rows,
        /// `ρ`.
        pub penalty: f64 = 0.0,
    }
}

/// Adds `aa'`, to this `depth`, to the first `panels` of a `triangle`.
fn add_square(
    triangle: &mut Panels,
    a: &Panels,
    (panels, depth): (usize, usize),
    instance: &Instance,
) {
    kernels::scale(triangle.storage(), -1.0);
    for top in (0..panels).step_by(SLAB).take_while(|_| !(instance.halt)()) {
        triangle.subtract_product(a, a, &Region::new(top..panels.min(top + SLAB), panels, depth));
    }
    kernels::scale(triangle.storage(), -1.0);
}

impl Face<'_> {
    /// False if the invariant does not hold.
    pub fn factors(&mut self, instance: &mut Instance, needs_penalty: bool) -> bool {
        self.weights.iter_mut().zip(self.rows).for_each(|(to, &j)| *to = instance.weight[j]);
        let is_factored = (!needs_penalty && self.factors_hessian(instance, 0.0))
            || (!self.rows.is_empty() && self.factors_hessian(instance, instance.quadratic.size()));
        is_factored && (self.rows.is_empty() || self.factors_rows(instance))
    }

    fn factors_hessian(&mut self, instance: &mut Instance, penalty: f64) -> bool {
        let (free, n, size) = (self.free, instance.n, instance.quadratic.size());
        if instance.quadratic.is_diagonal() && penalty == 0.0 {
            self.hessian.load_diagonal(|k| instance.quadratic.diagonal_element(free[k]));
        } else {
            let h = instance.quadratic.columns(free.iter().copied());
            self.hessian.load().gather((h, n), free, free);
        }
        if penalty > 0.0 {
            let mut transposed = Panels::over(self.normals.storage(), self.weights.len());
            transposed.storage().fill(0.0);
            for (k, &j) in free.iter().enumerate() {
                let (column, root) = (instance.a.column(j), penalty.sqrt());
                let rows = self.rows.iter().zip(&*self.weights);
                for (block, (i, weight)) in transposed.panel_mut(k / LANES).iter_mut().zip(rows) {
                    block[k % LANES] = root * weight * column[i - instance.first_row()];
                }
            }
            let extent = (free.len().div_ceil(LANES), self.rows.len());
            add_square(&mut self.hessian.lower, &transposed, extent, instance);
        }
        self.penalty = penalty;
        // With rows, a poor factor is worth another try.
        let share = if penalty > 0.0 || self.rows.is_empty() { 0.0 } else { FLAT_PIVOT };
        let rule = Pivots { share, least: CLEARLY_POSITIVE * size, shift: 0.0 };
        self.hessian.factor(rule, &mut |_| (), instance.halt).is_some_and(|growth| {
            growth < SUSPECT_GROWTH || self.least_curvature() > CLEARLY_POSITIVE * size
        })
    }

    /// An estimate by a step of inverse iteration.
    fn least_curvature(&mut self) -> f64 {
        let length = kernels::fill_irregularly(&mut self.by_variable[..self.free.len()]);
        self.hessian.solve(self.by_variable);
        self.hessian.solve_transposed(self.by_variable);
        length / kernels::norm(self.by_variable)
    }

    /// A dependent row has its pivot raised, so its multiplier only creeps towards what the row asks.
    fn factors_rows(&mut self, instance: &Instance) -> bool {
        let (free, panels) = (self.free, self.rows.len().div_ceil(LANES));
        let chosen = |k: usize| free.get(k).copied().unwrap_or(usize::MAX);
        self.normals.gather_rows(0, (&instance.a, instance.n), self.rows, chosen);
        vectorized!(|isa| for (i, weights) in blocks(self.weights).iter().enumerate() {
            for block in self.normals.panel_mut(i) {
                *block = (isa.load(block) * isa.load(weights)).block();
            }
        });
        self.hessian.solve_rows(&mut self.normals, 0..panels, instance.halt);
        self.schur.load().clear(0..panels);
        add_square(&mut self.schur.lower, &self.normals, (panels, free.len()), instance);
        self.is_dependent.fill(0);
        let rule = Pivots {
            share: CLEARLY_POSITIVE,
            least: 0.0,
            shift: instance.quadratic.size().recip(),
        };
        self.schur.factor(rule, &mut |k| self.is_dependent[k] = 1, instance.halt).is_some()
    }

    /// The rows that depend on the others.
    pub fn dependent(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().zip(&*self.is_dependent).filter(|(_, it)| **it != 0).map(|(&j, _)| j)
    }

    /// Moves `x` and the rows' multipliers, where the variables' multipliers are `r`. A row that has
    /// left the working set counts as met.
    pub fn step(&mut self, instance: &Instance, point: &mut Point) {
        self.step_by(point, |point, j| instance.active_bound(j, point.state[j]) - point.value[j]);
    }

    /// The same, where `s` is what each row has as its `miss`.
    pub fn step_by(&mut self, point: &mut Point, miss: impl Fn(&Point, usize) -> f64) {
        let (u, change) = (&mut *self.by_variable, &mut *self.by_row);
        u.fill(0.0);
        u.iter_mut().zip(self.free).for_each(|(u, &j)| *u = point.multiplier[j]);
        self.hessian.solve(u);
        for (k, &j) in self.rows.iter().enumerate() {
            self.misses[k] =
                if point.state[j].is_active() { miss(point, j) * self.weights[k] } else { 0.0 };
        }
        change.copy_from_slice(self.misses);
        self.normals.add_product(change, u);
        self.schur.solve(change);
        self.schur.solve_transposed(change);
        kernels::scale(u, -1.0);
        self.normals.add_transposed_product(u, change);
        self.hessian.solve_transposed(u);
        self.free.iter().zip(&*u).for_each(|(&j, p)| point.value[j] += p);
        for (k, &j) in self.rows.iter().enumerate().filter(|(_, j)| point.state[**j].is_active()) {
            point.multiplier[j] += (change[k] - self.penalty * self.misses[k]) * self.weights[k];
        }
    }
}
