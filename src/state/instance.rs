//! The problem as the methods see it: checked, padded and, if it needs that, scaled.
//!
//! With the variables' scales `D`, the rows' `E` and the objective's `σ`, it is
//!
//! ```text
//! minimize  σ (Dc)'x + σ x'DHDx/2   subject to   (l, u) / (D, E)  bounding  (x, E⁻¹ADx)
//! ```
//!
//! Invariant: every scale is a power of two, so the copy is exact.
//! Vectors over all constraints hold the bounds first, and the rows from [`Instance::first_row`].

use bytemuck::{Pod, Zeroable};

use super::quadratic::Quadratic;
use super::validate;
use crate::linalg::layout::{Array, Dense, Record, Vector, layout};
use crate::linalg::occupancy::{self, Occupancy};
use crate::linalg::{Arena, Columns, Halt, import, kernels, map_pages, padded};
use crate::model::{Argument, ConstraintState, Error, Options, Problem};
use crate::search::Ranges;
use crate::tolerance::{DUAL_ROUNDING, PRIMAL_ROUNDING, RESOLVED_TOLERANCES};

layout! {
    pub struct Instance<'w, 'p>(n, m, len; problem: &'p Problem<'p>, options: &'p Options, halt: Halt<'p>) {
        pub a: Columns<'w> = Dense(m, n),
        /// Where the columns of a sparse `A` have nonzeros.
        occupied: &'w mut [u64] = Array<u64>(n),
        pub c: &'w mut [f64] = Vector(n),
        pub quadratic: Quadratic<'w, 'p> = Quadratic(n; problem.hessian, halt),
        /// Infinite where there is no bound, as in the padding.
        pub lower: &'w mut [f64] = Vector(len),
        pub upper: &'w mut [f64] = Vector(len),
        /// The feasibility tolerance in each constraint's own units.
        pub tolerance: &'w mut [f64] = Vector(len),
        /// The reciprocal of each normal's length; one for a row of zeros.
        pub weight: &'w mut [f64] = Vector(len),
        /// The caller's value of a constraint over ours.
        pub scale: &'w mut [f64] = Vector(len),
        /// The optimality tolerance for each multiplier, over the option's value.
        pub(super) dual_unit: &'w mut [f64] = Vector(len),
        is_sparse: &'w mut u64 = Record<u64>(),
        pub(super) scaling: &'w mut Scaling = Record<Scaling>(),
    } with {
        pub n: usize = n,
        pub m: usize = m,
        pub problem: &'p Problem<'p> = problem,
        pub options: &'p Options = options,
        pub halt: Halt<'p> = halt,
        /// No constraint before this is soft. That is the one test which hard ones pay for.
        pub(super) first_soft: usize = if problem.has_soft_rows { padded(n) } else { usize::MAX },
        /// How many variables, and how many rows, have a bound.
        pub bounded: [usize; 2] = [0; 2],
        /// Whether any of them has two equal ones.
        pub has_equalities: bool = false,
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Scaling {
    /// Our objective over the caller's.
    pub objective: f64,
    /// Zero if every scale is one.
    pub applied: u64,
}

impl<'w, 'p> Instance<'w, 'p> {
    /// The doubles of scratch that [`Instance::load_matrices`] takes: for `H`, and then for scaling.
    #[inline]
    pub fn load_space(n: usize, m: usize) -> usize {
        padded(n) + Quadratic::load_space(n).max(5 * padded(n) + 2 * padded(m))
    }

    /// Whether there is anything to minimize.
    #[inline]
    pub fn has_objective(&self) -> bool {
        self.problem.has_objective()
    }

    #[inline(always)]
    pub fn first_row(&self) -> usize {
        padded(self.n)
    }

    /// The padded length of a vector over all constraints.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.lower.len()
    }

    /// The index of every constraint, in the caller's order.
    pub fn constraints(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.n).chain(self.first_row()..self.first_row() + self.m)
    }

    /// The caller's number for constraint `j`.
    pub fn callers_index(&self, j: usize) -> usize {
        if j < self.n { j } else { j - self.first_row() + self.n }
    }

    /// Our objective over the caller's.
    pub fn objective_scale(&self) -> f64 {
        self.scaling.objective
    }

    /// How far the multiplier of `j` may have the wrong sign, rounding aside.
    #[inline(always)]
    pub fn dual_tolerance(&self, j: usize) -> f64 {
        self.options.optimality_tolerance * self.dual_unit[j]
    }

    #[inline(always)]
    pub fn is_equality(&self, j: usize) -> bool {
        self.lower[j] == self.upper[j]
    }

    /// Whether the equalities would fix two fifths of the variables.
    pub fn has_many_equalities(&self) -> bool {
        self.has_equalities
            && 5 * (0..self.len()).filter(|&j| self.is_hard_equality(j)).count() >= 2 * self.n
    }

    /// The state of constraint `j` when it is active on its lower or upper bound.
    #[inline(always)]
    pub fn active_state(&self, j: usize, at_lower: bool) -> ConstraintState {
        match at_lower {
            _ if self.lower[j] == self.upper[j] => ConstraintState::Equality,
            true => ConstraintState::AtLower,
            false => ConstraintState::AtUpper,
        }
    }

    /// The bound at which a constraint in this `state` is active.
    #[inline(always)]
    pub fn active_bound(&self, j: usize, state: ConstraintState) -> f64 {
        if state == ConstraintState::AtUpper { self.upper[j] } else { self.lower[j] }
    }

    #[inline(always)]
    fn sparse_rows(&self) -> Option<Occupancy<'_>> {
        (*self.is_sparse != 0).then(|| Occupancy { matrix: self.a.view(), bits: self.occupied })
    }

    /// Sets the rows' part of `values` to `A` times the variables' part.
    pub fn evaluate_rows(&self, values: &mut [f64]) {
        let (x, rows) = values.split_at_mut(self.first_row());
        if let Some(a) = self.sparse_rows() {
            a.product(rows, &x[..self.n]);
        } else if self.m > 0 {
            kernels::product(rows, self.a.view(), &x[..self.n]);
        }
    }

    /// Sets `sum` to the sum of the constraints' normals, each times its element of `y`.
    pub fn combine_normals(&self, y: &[f64], sum: &mut [f64]) {
        let (bounds, rows) = y.split_at(self.first_row());
        sum.fill(0.0);
        if self.m > 0 {
            kernels::transposed_product(&mut sum[..self.n], self.a.view(), rows);
        }
        kernels::axpy(sum, 1.0, bounds);
    }

    /// Subtracts that sum from `residual`, if `accurately` in twice the precision.
    pub fn subtract_normals(&self, y: &[f64], residual: &mut [f64], accurately: bool) {
        let (bounds, rows) = y.split_at(self.first_row());
        kernels::axpy(residual, -1.0, bounds);
        self.subtract_rows(rows, residual, accurately);
    }

    /// Sets the variables' multipliers in `y` to what the rows' leave of `gradient`.
    pub fn balance(&self, gradient: &[f64], y: &mut [f64], accurately: bool) {
        let (bounds, rows) = y.split_at_mut(self.first_row());
        bounds.copy_from_slice(gradient);
        self.subtract_rows(rows, bounds, accurately);
    }

    /// Subtracts `A'y` alone.
    pub fn subtract_rows(&self, y: &[f64], residual: &mut [f64], accurately: bool) {
        let (a, n) = (self.a.view(), self.n);
        match self.sparse_rows() {
            _ if accurately => kernels::subtract_transposed_accurately(&mut residual[..n], a, y),
            Some(a) => a.subtract_transposed(residual, y),
            None => kernels::subtract_transposed(residual, a, n, y),
        }
    }

    /// `values` against the bounds and their tolerances.
    #[inline(always)]
    pub fn ranges<'a>(&'a self, values: &'a [f64]) -> Ranges<'a> {
        let (lower, upper) = (&*self.lower, &*self.upper);
        Ranges { value: values, lower, upper, allowance: self.tolerance, weight: self.weight }
    }

    /// Sets `terms` to the magnitudes that go into `gradient - A'y` at `x`, for the objective or,
    /// with no `x`, for `A'y` alone.
    pub fn dual_terms(&mut self, x: Option<&[f64]>, y: &[f64], terms: &mut [f64]) {
        terms.fill(0.0);
        kernels::transposed_magnitudes(&mut terms[..self.n], self.a.view(), &y[self.first_row()..]);
        if let Some(x) = x {
            terms.iter_mut().zip(&*self.c).for_each(|(terms, c)| *terms += c.abs());
            self.quadratic.add_terms(x, terms);
        }
    }

    /// A floor on the terms of the gradient. A computed `x` is in error as a whole, even where an
    /// element should be zero, so slopes must not be chased as those elements vanish. The floor
    /// never hides a slope that the optimality tolerance would not.
    pub fn gradient_floor(&self, x: &[f64]) -> f64 {
        (self.quadratic.size() * self.resolved_size(x))
            .min(self.options.optimality_tolerance * self.least(self.dual_unit) / DUAL_ROUNDING)
    }

    /// The size of `x`, against which its errors are judged. It does not vanish with `x`.
    pub fn resolved_size(&self, x: &[f64]) -> f64 {
        kernels::largest(x) + RESOLVED_TOLERANCES * self.least(self.tolerance)
    }

    /// The least of the variables' `values`.
    fn least(&self, values: &[f64]) -> f64 {
        values[..self.n].iter().fold(f64::INFINITY, |least, &v| if v < least { v } else { least })
    }

    /// The tolerance of each constraint at `x`, with `rounding` times its terms.
    pub fn allowances(&self, x: &[f64], rounding: f64, allowances: &mut [f64]) {
        let (bounds, rows) = allowances.split_at_mut(self.first_row());
        bounds.iter_mut().zip(x).for_each(|(terms, x)| *terms = x.abs());
        rows.fill(0.0);
        kernels::add_magnitudes(rows, self.a.view(), &x[..self.n]);
        for (allowance, tolerance) in allowances.iter_mut().zip(&*self.tolerance) {
            *allowance = tolerance + rounding * *allowance;
        }
    }

    /// Whether `x` is feasible for this copy.
    pub fn is_feasible(&self, x: &[f64], mut scratch: Arena) -> bool {
        let [value, allowance] = scratch.vectors(self.len());
        value[..x.len()].copy_from_slice(x);
        self.evaluate_rows(value);
        self.forgive(value);
        self.allowances(x, PRIMAL_ROUNDING, allowance);
        Ranges { allowance, ..self.ranges(value) }.worst_excess().is_none()
    }

    /// Checks and copies `c` and the bounds, still unscaled.
    pub fn load_vectors(&mut self) -> Result<(), Error> {
        let problem = self.problem;
        let c = problem.linear.unwrap_or_default();
        if import::copy_vector(self.c, c).is_nan() {
            validate::finite_vector(Argument::Linear, c)?;
        }
        self.load_bounds(false)?;
        self.load_bounds(true)
    }

    #[inline]
    fn load_bounds(&mut self, is_row: bool) -> Result<(), Error> {
        let part = if is_row { self.first_row()..self.len() } else { 0..self.first_row() };
        if part.is_empty() {
            return Ok(());
        }
        let ours = [&mut self.lower[part.clone()], &mut self.upper[part]];
        let (bounded, is_equal) = validate::load_bounds(ours, is_row, self.problem, self.options)?;
        self.bounded[usize::from(is_row)] = bounded;
        self.has_equalities |= is_equal;
        Ok(())
    }

    /// Leaves it with no matrices and no scales. Only the vectors and the final check may then be used.
    #[inline]
    pub fn forget_matrices(&mut self) {
        *self.is_sparse = 0;
        self.weight.fill(1.0);
        self.scale.fill(1.0);
        *self.scaling = Scaling { objective: 1.0, applied: 0 };
        self.quadratic.forget();
    }

    /// Checks `A` and `H`, copies what must be copied, and chooses the scales. False if it was
    /// halted first, and so has none.
    pub fn load_matrices(&mut self, mut scratch: Arena) -> Result<bool, Error> {
        let first_row = self.first_row();
        let [column_sizes] = scratch.zeros(self.n);
        self.forget_matrices();
        let is_mapped = map_pages(self.a.storage(), self.halt);
        if let Some(a) = self.problem.matrix.filter(|a| a.rows() > 0 && is_mapped) {
            let norms = &mut self.weight[first_row..];
            import::copy_and_measure(&mut self.a, a.0, norms, &mut column_sizes[..self.n]);
            if kernels::largest(norms).is_nan() {
                validate::finite_matrix(Argument::Constraints, a.0, false)?;
            }
            *self.is_sparse = occupancy::is_sparse(self.a.view(), self.occupied).into();
        }
        // With many rows, the copy is a small part of any method's work.
        if !(is_mapped
            && self
                .quadratic
                .load((4 * self.m > self.n, self.problem.reduction), scratch.borrow())?)
        {
            return validate::finite_matrices(self.problem).map(|()| false);
        }
        self.quadratic.convexify(self.options.convexity_tolerance, scratch.borrow());
        self.choose_scales(column_sizes, scratch);
        Ok(true)
    }

    /// Brings the vectors, and the start `x`, to the scales of the matrices.
    pub fn scale_vectors(&mut self, x: &mut [f64]) {
        self.tolerance.fill(self.options.feasibility_tolerance);
        if self.scaling.applied == 0 {
            return;
        }
        for (c, scale) in self.c.iter_mut().zip(&*self.scale) {
            *c = *c * self.scaling.objective * scale;
        }
        for (x, scale) in x.iter_mut().zip(&*self.scale) {
            // A start that overflows here could not even be returned.
            *x = Some(*x / scale).filter(|x| x.is_finite()).unwrap_or(0.0);
        }
        for vector in [&mut *self.lower, self.upper, self.tolerance] {
            vector.iter_mut().zip(&*self.scale).for_each(|(value, scale)| *value /= scale);
        }
    }
}
