//! The lean method's data and point: the factor of `H`, the minimizer without constraints, and the
//! way to the final check.

use bytemuck::{Pod, Zeroable};

use crate::linalg::lanes::{blocks, blocks_mut, vectorized};
use crate::linalg::layout::{Dense, Record, Vector, layout};
use crate::linalg::panels::Pivots;
use crate::linalg::{Arena, Band, Cholesky, Columns, LANES, import, kernels};
use crate::model::{ConstraintState as State, Hessian, Options, Problem, UNIT_ROUNDOFF};
use crate::state::{fingerprint, load_bounds};
use crate::states::States;
use crate::tolerance::{
    CLEARLY_POSITIVE, CONVERGED_ERRORS, CONVERGED_SHARE, DISTANT_BOUND, DIVERGENCE, NOISE,
    SUSPECT_GROWTH,
};
use crate::verify::{Answer, Callback, Findings, Judge};

layout! {
    /// Vectors over all constraints are padded as an instance's are.
    pub struct Lean<'w, 'p>(n, len; problem: &'p Problem<'p>, options: &'p Options) {
        /// It comes first, as it must be carved from zeros.
        pub state: &'w mut [State] = States(len),
        pub(super) stage: &'w mut Stage = Record<Stage>(),
        /// With `ρaa'` added for each equality, if it needs that to be definite.
        pub(super) h: Columns<'w> = Dense(n, n),
        pub(super) cholesky: Cholesky<'w> = Cholesky(n),
        /// The reciprocal roots of its diagonal.
        pub(super) unit: &'w mut [f64] = Vector(n),
        pub(super) c: &'w mut [f64] = Vector(n),
        pub lower: &'w mut [f64] = Vector(len),
        pub upper: &'w mut [f64] = Vector(len),
        pub value: &'w mut [f64] = Vector(len),
        pub multiplier: &'w mut [f64] = Vector(len),

        distance: &'w mut [f64] = Vector(len),
        pub(super) gradient: &'w mut [f64] = Vector(n),
        pub(super) imbalance: &'w mut [f64] = Vector(n),
    } with {
        pub(super) n: usize = n,
        pub(super) problem: &'p Problem<'p> = problem,
        pub(super) options: &'p Options = options,
        pub(super) has_equalities: bool = false,
        /// Whether a factorization has failed.
        pub is_singular: bool = false,
    }
}

/// What a re-solve must know.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Stage {
    fingerprint: u64,
    pub is_penalized: u64,
    pub has_directions: u64,
    /// Whether there are soft rows, and whether any has been stiff in those directions.
    pub is_soft: u64,
    pub is_worn: u64,
}

/// The Hessian is an array.
struct NoCallback;

impl Callback for NoCallback {
    fn product(&mut self, _: &[f64], _: &mut [f64]) -> bool {
        false
    }

    fn column(&mut self, _: usize, _: &mut [f64]) {}

    fn largest(&self) -> f64 {
        0.0
    }
}

impl Lean<'_, '_> {
    /// Copies `c` and the bounds. False unless they are valid.
    #[inline]
    pub fn loads_vectors(&mut self) -> bool {
        let (problem, options) = (self.problem, self.options);
        let ((lower, row_lower), (upper, row_upper)) =
            (self.lower.split_at_mut(self.c.len()), self.upper.split_at_mut(self.c.len()));
        let variables = load_bounds([lower, upper], false, problem, options);
        let rows = load_bounds([row_lower, row_upper], true, problem, options);
        let (Ok((_, has_fixed)), Ok((_, has_equal_rows))) = (variables, rows) else { return false };
        self.has_equalities = has_fixed | has_equal_rows;
        !import::copy_vector(self.c, problem.linear.unwrap_or_default()).is_nan()
    }

    /// Whether the factors that the last solve has left may serve this one.
    #[inline]
    pub fn may_resume(&self) -> bool {
        self.stage.is_penalized == 0
            && self.stage.is_soft == u64::from(self.problem.has_soft_rows)
            && self.stage.fingerprint == fingerprint(self.problem.hessian)
    }

    /// `None` unless `H` is definite beyond doubt, at least where the equalities hold.
    #[inline]
    pub(super) fn factor(&mut self) -> Option<()> {
        let Hessian::Symmetric(h) = self.problem.hessian else { return None };
        (self.has_equalities || (h.rows() == self.n && (0..self.n).all(|j| h.0[(j, j)] > 0.0)))
            .then_some(())?;
        let size = import::symmetrize(&mut self.h, h.0);
        (size * size).is_normal().then_some(())?;
        *self.stage = Stage {
            fingerprint: fingerprint(self.problem.hessian),
            is_soft: self.problem.has_soft_rows.into(),
            ..Stage::zeroed()
        };
        let is_definite =
            self.is_definite(if self.has_equalities { CLEARLY_POSITIVE } else { 0.0 });
        let may_penalize = self.has_equalities && !self.problem.has_soft_rows;
        self.is_singular = !(is_definite || (may_penalize && self.is_definite_with_penalty(size)));
        (!self.is_singular).then_some(())
    }

    /// Factors `H`, whose pivots must be above this `share` of its diagonal.
    #[inline]
    fn is_definite(&mut self, share: f64) -> bool {
        let (n, mut is_positive) = (self.n, true);
        self.unit.fill(1.0);
        for (j, unit) in self.unit[..n].iter_mut().enumerate() {
            *unit = self.h[(j, j)];
            is_positive &= *unit > 0.0;
        }
        if !is_positive {
            return false;
        }
        vectorized!(|isa| for unit in blocks_mut(self.unit) {
            *unit = (isa.splat(1.0) / isa.load(unit).sqrt()).block();
        });
        self.cholesky.load().copy_from(&self.h, self.c.len() / LANES, n);
        let rule = Pivots {
            share: share.max(NOISE).max(self.options.rank_tolerance),
            ..Pivots::default()
        };
        let growth = self.cholesky.factor(rule, &mut |_| (), &|| false);
        growth.is_some_and(|growth| growth < SUSPECT_GROWTH || self.is_curved())
    }

    /// Whether the flattest direction, by two steps of inverse iteration for a unit diagonal, has a
    /// curvature above the rounding error of its terms.
    #[cold]
    fn is_curved(&mut self) -> bool {
        let (x, terms) = (&mut *self.gradient, &mut *self.imbalance);
        x.fill(0.0);
        let mut length = kernels::fill_irregularly(&mut x[..self.n]);
        for _ in 0..2 {
            x.iter_mut().zip(&*self.unit).for_each(|(x, unit)| *x /= unit * length);
            self.cholesky.solve(x);
            self.cholesky.solve_transposed(x);
            x.iter_mut().zip(&*self.unit).for_each(|(x, unit)| *x /= unit);
            length = kernels::norm(x);
        }
        x.iter_mut().zip(&*self.unit).for_each(|(x, unit)| *x = x.abs() * unit / length);
        terms.fill(0.0);
        kernels::add_magnitudes(terms, self.h.view(), &x[..self.n]);
        NOISE * kernels::dot(terms, x) * length < 1.0
    }

    /// A term `ρ(a'x)²` is constant where its equality holds (Hestenes, J. Optim. Theory Appl. 4, 1969).
    #[inline(never)]
    fn is_definite_with_penalty(&mut self, size: f64) -> bool {
        let (n, first_row) = (self.n, self.c.len());
        for j in (0..self.lower.len()).filter(|&j| self.lower[j] == self.upper[j]) {
            let (Some(i), Some(a)) = (j.checked_sub(first_row), self.problem.matrix) else {
                self.h[(j, j)] += size;
                continue;
            };
            self.gradient.fill(0.0);
            import::copy_column(self.gradient, a.0.row(i).transpose());
            let square = kernels::dot(self.gradient, self.gradient);
            if square.is_normal() {
                kernels::subtract_outer(
                    &mut self.h,
                    -size / square,
                    self.gradient,
                    &self.gradient[..n],
                );
            }
        }
        self.stage.is_penalized = 1;
        self.is_definite(CLEARLY_POSITIVE)
    }

    /// Returns how many constraints `-H⁻¹c` violates; `None` if it is far away, or `A` is not finite.
    #[inline]
    pub(super) fn go_to_free_minimizer(&mut self) -> Option<usize> {
        let (x, rows) = self.value.split_at_mut(self.c.len());
        x.iter_mut().zip(&*self.c).for_each(|(x, c)| *x = 0.0 - c);
        self.cholesky.solve(x);
        self.cholesky.solve_transposed(x);
        rows.fill(0.0);
        if let Some(a) = self.problem.matrix.filter(|a| a.rows() > 0) {
            Band::whole(a.0).add_product(rows, x);
        }
        (kernels::largest(x) < DISTANT_BOUND && !kernels::largest(rows).is_nan()).then_some(())?;
        self.multiplier.fill(0.0);
        Some(vectorized!(|isa| {
            let (zero, mut count) = (isa.zero(), isa.zero());
            for ((value, lower), upper) in
                blocks(self.value).iter().zip(blocks(self.lower)).zip(blocks(self.upper))
            {
                let excess =
                    (isa.load(lower) - isa.load(value)).max(isa.load(value) - isa.load(upper));
                count = count + zero.if_less(excess, isa.splat(1.0), zero);
            }
            count.sum() as usize
        }))
    }

    #[inline]
    pub(super) fn assess(&mut self, scratch: &mut Arena) -> Findings {
        let Self { value, state, multiplier, gradient, distance, imbalance, .. } = self;
        let mut answer = Answer { value, state, multiplier, gradient, distance, imbalance };
        Judge { problem: self.problem, options: self.options, callback: &mut NoCallback }
            .assess(&mut answer, scratch.borrow())
    }

    /// Whether the residuals are so far inside the tolerances that refining them gains nothing. The
    /// normals have these `lengths`, which do not matter while none is violated.
    #[inline]
    pub(super) fn is_answer(
        &self,
        found: &Findings,
        (refinements, lengths): (usize, Option<&[f64]>),
    ) -> bool {
        let [largest, size, slope, primal, dual] = vectorized!(|isa| {
            let mut most = [isa.zero(); 5];
            for (i, unit) in blocks(self.unit).iter().enumerate() {
                let (unit, x) = (isa.load(unit), isa.at(self.value, i).abs());
                most[0] = most[0].max(x);
                most[1] = most[1].max(x / unit);
                most[2] =
                    most[2].max(isa.at(self.c, i).abs().max(isa.at(self.gradient, i).abs()) * unit);
                most[4] = most[4].max(isa.at(self.imbalance, i).abs() * unit);
            }
            for (distance, length) in
                blocks(self.distance).iter().zip(blocks(lengths.unwrap_or_default()))
            {
                most[3] = most[3].max(isa.load(distance) / isa.load(length));
            }
            [
                most[0].largest(),
                most[1].largest(),
                most[2].largest(),
                most[3].largest(),
                most[4].largest(),
            ]
        });
        let (share, options) = (CONVERGED_ERRORS[refinements], self.options);
        let margin = if refinements + 1 < CONVERGED_ERRORS.len() { CONVERGED_SHARE } else { 1.0 };
        // Heavy weights make forces so large that no refinement could get below their rounding error.
        let is_noise = || {
            self.problem.has_soft_rows
                && dual
                    <= UNIT_ROUNDOFF
                        * self
                            .multiplier
                            .iter()
                            .zip(lengths.unwrap_or_default())
                            .map(|(y, length)| y.abs() * length)
                            .sum::<f64>()
        };
        found.first_order
            && !found.is_coarse
            && largest < DIVERGENCE
            && primal <= share * size
            && found.primal_residual <= margin * options.feasibility_tolerance
            && (dual <= share * (size + slope)
                && found.dual_residual <= margin * options.optimality_tolerance
                || is_noise())
    }
}
