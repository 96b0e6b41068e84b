//! The [dual method's steps](crate::method::pivoting::dual_step), on [`Conjugate`] directions.
//! Invariant: `x` is the minimizer on the working set, and every multiplier has the sign of its bound.

mod response;
mod soft;
mod start;

use super::setup::Lean;
use super::softness::Soft;
use crate::factor::Conjugate;
use crate::linalg::lanes::{Isa, LANES, Simd, blocks, blocks_mut, vectorized};
use crate::linalg::layout::{Array, Dense, Vector, layout};
use crate::linalg::{Band, Columns, kernels};
use crate::model::{ConstraintState as State, Hessian};
use crate::search::Ranges;
use crate::tolerance::{CLEARLY_POSITIVE, CONVERGED_SHARE};

/// The steps that it may take for each variable, and for each row if any is soft.
const PATIENCE: usize = 8;
/// The squares of the rows are estimates, so pricing takes each for at least this share of its first size.
const LEAST_SQUARE: f64 = 0.05;

layout! {
    /// `soft` is one if there are soft rows, which need a `HEIGHT` of zero; else it is zero.
    pub struct Steps<'w, const HEIGHT: usize>(n, m, len, soft) {
        directions: Conjugate<'w, HEIGHT> = Conjugate<HEIGHT>(n),
        a: Columns<'w> = Dense(m, n),
        members: &'w mut [usize] = Array<usize>(n),
        /// Their multipliers, and the signs that those must have; zero for any.
        y: &'w mut [f64] = Vector(n),
        signs: &'w mut [f64] = Vector(n),
        normal: &'w mut [f64] = Vector(n),
        /// That of each normal, in the units of `H`.
        pub length: &'w mut [f64] = Vector(len),
        /// `a'H⁻¹a`, as if `H⁻¹` were diagonal; and what the working set leaves of it.
        typical: &'w mut [f64] = Vector(len),
        squares: &'w mut [f64] = Vector(len),
        /// The violation that is ignored; infinite for a member.
        allowance: &'w mut [f64] = Vector(len),
        /// A direction, and then the rows' rates along it.
        rates: &'w mut [f64] = Vector(len),
        soft: Soft<'w> = Soft(soft * n, soft * m, soft * len),
    } with {
        /// The error in `x` that is ignored.
        resolution: f64 = 0.0,
        patience: usize = PATIENCE * (n + LANES + soft * m),
    }
}

pub enum End {
    Optimal,
    Contradiction,
    Stuck,
}

impl<const HEIGHT: usize> Steps<'_, HEIGHT> {
    /// Goes to the minimizer: at first from the states, or from `x` if that `is_placed`; later from
    /// what the final check has found.
    #[inline(always)]
    pub fn solve<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
        (is_first, is_placed): (bool, bool),
    ) -> End {
        if is_first && !self.begins(isa, it) {
            return End::Stuck;
        }
        let has_invariant = (is_first && is_placed) || self.restores_invariant(isa, it);
        if !has_invariant {
            return End::Stuck;
        }
        self.calibrate(isa, it);
        while let Some((p, _)) =
            self.ranges(it).steepest(isa, self.squares, (LEAST_SQUARE, self.typical))
        {
            if let Err(end) = self.add(isa, it, p) {
                return end;
            }
        }
        it.state.fill(State::Inactive);
        it.multiplier.fill(0.0);
        self.export_members(it);
        End::Optimal
    }

    #[inline(always)]
    fn ranges<'a>(&'a self, it: &'a Lean) -> Ranges<'a> {
        Ranges {
            value: it.value,
            lower: it.lower,
            upper: it.upper,
            allowance: self.allowance,
            weight: &[],
        }
    }

    #[inline(always)]
    pub fn is_stiff(&self) -> bool {
        HEIGHT == 0 && !self.soft.stiff_rows().is_empty()
    }

    /// Whether the final check has left the working set as it was.
    pub fn is_working_set(&self, states: &[State]) -> bool {
        self.members[..self.directions.count()].iter().all(|&j| states[j].is_active())
    }

    /// Finds the directions for constraint `p`, and returns its rate along them.
    #[inline(always)]
    fn drive<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, it: &Lean, p: usize) -> f64 {
        match p.checked_sub(it.c.len()) {
            None => self.directions.resolve_unit(isa, p),
            Some(i) => {
                // Whole blocks are stored, since a load would have to wait for their pieces.
                for (first, block) in (0..)
                    .step_by(LANES)
                    .zip(&mut blocks_mut(self.normal)[..self.directions.height()])
                {
                    let mut entries = [0.0; LANES];
                    for (k, entry) in entries.iter_mut().enumerate() {
                        *entry = if first + k < it.n { self.a[(i, first + k)] } else { 0.0 };
                    }
                    *block = isa.load(&entries).block();
                }
                self.directions.resolve(isa, self.normal);
            }
        }
        self.directions.combine(isa, self.directions.count(), self.rates)
    }

    #[inline(always)]
    fn append<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        (j, sign, y): (usize, f64, f64),
        square: f64,
    ) {
        let k = self.directions.count();
        (self.members[k], self.signs[k], self.y[k], self.allowance[j]) =
            (j, sign, y, f64::INFINITY);
        self.directions.append(isa, self.rates, square);
    }

    /// Drops member `q`, and moves `x` until its multiplier is zero. False if its edge is not curved.
    #[inline(always)]
    fn removes<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
        q: usize,
    ) -> bool {
        let (j, last, first_row) = (self.members[q], self.directions.count() - 1, it.c.len());
        self.directions.read(q, self.rates);
        kernels::product(self.normal, it.h.view(), &self.rates[..it.n]);
        if self.is_stiff() {
            self.soft.add_curvature(self.rates, self.normal);
        }
        self.directions.resolve_first(isa, self.normal, last + 1);
        let curvature = self.directions.coordinates[q];
        let step = -self.y[q] / curvature;
        add_multiple(isa, &mut it.value[..first_row], step, self.rates);
        if self.is_stiff() {
            self.soft.yield_by(step, &mut it.multiplier[first_row..]);
        }
        add_multiple(isa, self.y, step, self.directions.coordinates);
        self.directions.remove(isa, q);
        (self.members[q], self.signs[q], self.y[q]) =
            (self.members[last], self.signs[last], self.y[last]);
        (self.signs[last], self.allowance[j], self.squares[j]) =
            (0.0, self.resolution * self.length[j], curvature.recip());
        curvature > 0.0
    }

    /// The member whose multiplier reaches zero first, within a `full` step on which `p` has this `sign`.
    #[inline(always)]
    fn blocker<S: Simd, const K: usize>(
        &self,
        isa: Isa<S, K>,
        (p, sign): (usize, f64),
        full: f64,
    ) -> Option<(usize, f64)> {
        let (d, mut most) = (&*self.directions.coordinates, isa.zero());
        let far = isa.splat(sign * full.min(f64::MAX.sqrt()));
        for i in 0..self.directions.height() {
            most = most.max(isa.at(self.signs, i) * (isa.at(d, i) * far - isa.at(self.y, i)));
        }
        if most.largest() <= 0.0 {
            return None;
        }
        let (mut best, least) = (None, CLEARLY_POSITIVE * self.length[p]);
        for (k, d) in d[..self.directions.count()].iter().enumerate() {
            let (rate, room) = (sign * self.signs[k] * d, (self.signs[k] * self.y[k]).max(0.0));
            if room < best.map_or(full, |(_, step)| step) * rate
                && rate * self.length[self.members[k]] > least
            {
                best = Some((k, room / rate));
            }
        }
        best
    }

    /// Makes the violated constraint `p` active, and drops the members that stand in its way.
    #[inline(always)]
    fn add<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
        p: usize,
    ) -> Result<(), End> {
        let (sign, bound) =
            if it.value[p] < it.lower[p] { (1.0, it.lower[p]) } else { (-1.0, it.upper[p]) };
        let mut multiplier = 0.0;
        loop {
            self.patience = self.patience.checked_sub(1).ok_or(End::Stuck)?;
            let (square, violation) = (self.drive(isa, it, p), sign * (bound - it.value[p]));
            let is_independent = square > CLEARLY_POSITIVE * CLEARLY_POSITIVE * self.typical[p];
            let full = if is_independent { violation / square } else { f64::INFINITY };
            let blocker = self.blocker(isa, (p, sign), full);
            let step = sign * blocker.map_or(full, |(_, step)| step);
            if !step.is_finite() {
                return self.contradict(
                    it,
                    (p, sign),
                    multiplier == 0.0
                        && violation < CONVERGED_SHARE * it.options.feasibility_tolerance,
                );
            }
            add_multiple(isa, self.y, -step, self.directions.coordinates);
            multiplier += step;
            if is_independent {
                let (direction, rows) = self.rates.split_at_mut(it.c.len());
                if !rows.is_empty() {
                    kernels::product(rows, self.a.view(), &direction[..it.n]);
                }
                add_multiple(isa, it.value, step, self.rates);
            }
            let Some((q, _)) = blocker else {
                self.narrow(isa, square);
                let sign = if it.lower[p] == it.upper[p] { 0.0 } else { sign };
                self.append(isa, (p, sign, multiplier), square);
                return Ok(());
            };
            self.y[q] = 0.0;
            self.removes(isa, it, q).then_some(()).ok_or(End::Stuck)?;
        }
    }

    /// Takes from the squares what a pivot of this size on the `rates` does.
    #[inline(always)]
    fn narrow<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, pivot: f64) {
        let scale = isa.splat(pivot.recip());
        for (square, rate) in blocks_mut(self.squares).iter_mut().zip(blocks(self.rates)) {
            *square = (isa.load(rate) * scale)
                .neg_mul_add(isa.load(rate), isa.load(square))
                .max(isa.zero())
                .block();
        }
    }

    /// Deals with a `p` that depends on the working set, and for which nothing gives way.
    #[cold]
    fn contradict(
        &mut self,
        it: &mut Lean,
        (p, sign): (usize, f64),
        is_rounding_error: bool,
    ) -> Result<(), End> {
        if is_rounding_error {
            self.allowance[p] = it.options.feasibility_tolerance;
            return Ok(());
        }
        it.multiplier.fill(0.0);
        it.multiplier[p] = sign;
        for (&j, d) in
            self.members[..self.directions.count()].iter().zip(&*self.directions.coordinates)
        {
            it.multiplier[j] = -sign * d;
        }
        Err(End::Contradiction)
    }

    #[inline(always)]
    fn member_state(&self, k: usize) -> State {
        match self.signs[k] {
            0.0 => State::Equality,
            1.0 => State::AtLower,
            _ => State::AtUpper,
        }
    }

    /// Writes their states and multipliers, and puts the variables within their bounds.
    #[inline(always)]
    fn export_members(&mut self, it: &mut Lean) {
        for (k, &j) in self.members[..self.directions.count()].iter().enumerate() {
            (it.state[j], it.multiplier[j]) = (self.member_state(k), self.y[k]);
            it.value[j] = if self.signs[k] < 0.0 { it.upper[j] } else { it.lower[j] };
        }
        for ((x, lower), upper) in it.value[..it.c.len()].iter_mut().zip(&*it.lower).zip(&*it.upper)
        {
            *x = if *x < *lower {
                *lower
            } else if *x > *upper {
                *upper
            } else {
                *x
            };
        }
        if it.stage.is_penalized != 0 {
            self.remove_penalty(it);
        }
    }

    /// Takes the equalities' multipliers from the caller's own gradient.
    #[inline(never)]
    fn remove_penalty(&mut self, it: &mut Lean) {
        let Hessian::Symmetric(h) = it.problem.hessian else { return };
        it.gradient.copy_from_slice(it.c);
        Band::upper(h.0, 0).add_symmetric_product(it.gradient, &it.value[..it.c.len()]);
        vectorized!(|isa| self.directions.resolve(isa, it.gradient));
        for (k, &j) in self.members[..self.directions.count()].iter().enumerate() {
            (self.y[k], it.multiplier[j]) =
                (self.directions.coordinates[k], self.directions.coordinates[k]);
        }
    }
}

/// `y += alpha x`, for as long as `y` is.
#[inline(always)]
fn add_multiple<S: Simd, const K: usize>(isa: Isa<S, K>, y: &mut [f64], alpha: f64, x: &[f64]) {
    for (y, x) in blocks_mut(y).iter_mut().zip(blocks(x)) {
        *y = isa.load(x).mul_add(isa.splat(alpha), isa.load(y)).block();
    }
}
