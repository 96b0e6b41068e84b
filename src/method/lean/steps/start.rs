//! From any working set and point to those that meet the invariant. This serves a warm start, a
//! re-solve and iterative refinement alike.

use super::{Steps, add_multiple};
use crate::linalg::lanes::{Isa, Simd, blocks, blocks_mut};
use crate::linalg::{import, kernels};
use crate::method::lean::setup::Lean;
use crate::method::lean::softness::Soft;
use crate::model::ConstraintState as State;
use crate::state::Penalty;
use crate::tolerance::{CLEARLY_POSITIVE, DISTANT_BOUND, FAST_RESOLUTIONS, HUGE_BOUND};

impl<const HEIGHT: usize> Steps<'_, HEIGHT> {
    /// Makes the working set that of the states and the equalities, as far as they are independent.
    #[inline(always)]
    pub(super) fn begins<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
    ) -> bool {
        if it.stage.has_directions == 0 && !self.measures(isa, it) {
            return false;
        }
        self.squares.copy_from_slice(self.typical);
        self.allowance.fill(0.0);
        self.y.fill(0.0);
        let side = |soft: &Soft, it: &Lean, j: usize| match it.state[j] {
            state if it.lower[j] == it.upper[j] => {
                (HEIGHT > 0 || state.is_active() || soft.penalty(it, j) == Penalty::HARD)
                    .then_some(0.0)
            }
            State::AtLower if it.lower[j].abs() < HUGE_BOUND => Some(1.0),
            State::AtUpper if it.upper[j].abs() < HUGE_BOUND => Some(-1.0),
            _ => None,
        };
        for k in (0..self.directions.count()).rev() {
            match side(&self.soft, it, self.members[k]) {
                Some(sign) => {
                    (self.signs[k], self.allowance[self.members[k]]) = (sign, f64::INFINITY)
                }
                None if self.removes(isa, it, k) => {}
                None => return false,
            }
        }
        let is_kept = |k: &usize| it.state[self.members[*k]].is_active();
        let wanted = it.state.iter().filter(|state| state.is_active()).count()
            > (0..self.directions.count()).filter(is_kept).count();
        let passes = [it.has_equalities.then_some(true), wanted.then_some(false)];
        for equalities in passes.into_iter().flatten() {
            for j in 0..it.value.len() {
                if let Some(sign) = side(&self.soft, it, j)
                    && (sign == 0.0) == equalities
                    && self.allowance[j] == 0.0
                {
                    let square = self.drive(isa, it, j);
                    if square > CLEARLY_POSITIVE * self.typical[j] {
                        self.append(isa, (j, sign, 0.0), square);
                    }
                }
            }
        }
        true
    }

    /// Forms the directions with nothing active, and copies the rows. False unless they are of a sane size.
    #[inline(always)]
    fn measures<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, it: &mut Lean) -> bool {
        let (inverse, typical) = self.typical.split_at_mut(it.c.len());
        let (units, length) = self.length.split_at_mut(it.c.len());
        self.directions.start(isa, &it.cholesky, inverse);
        units.copy_from_slice(it.unit);
        self.signs.fill(0.0);
        it.stage.has_directions = 1;
        let Some(a) = it.problem.matrix.filter(|a| a.rows() > 0) else { return true };
        import::copy_and_measure(&mut self.a, a.0, length, &mut self.normal[..it.n]);
        let (zero, mut poison) = (isa.zero(), isa.zero());
        for (i, (length, typical)) in
            blocks_mut(length).iter_mut().zip(blocks_mut(typical)).enumerate()
        {
            let mut sums = [zero; 2];
            for j in 0..it.n {
                let entry = isa.at(self.a.column(j), i);
                sums[0] = (entry * entry).mul_add(isa.splat(units[j] * units[j]), sums[0]);
                sums[1] = (entry * entry).mul_add(isa.splat(inverse[j]), sums[1]);
            }
            poison = poison + sums[1].poison();
            // A row of zeros counts as one of unit length.
            *length = zero.if_less(sums[0], sums[0].sqrt(), isa.splat(1.0)).block();
            *typical = zero.if_less(sums[1], sums[1], isa.splat(1.0)).block();
        }
        poison.sum() == 0.0
    }

    /// Sets what is ignored, from the size of `x`.
    #[inline(always)]
    pub(super) fn calibrate<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, it: &Lean) {
        let mut size = isa.zero();
        for (x, unit) in blocks(it.value).iter().zip(blocks(it.unit)) {
            size = size.max(isa.load(x).abs() / isa.load(unit));
        }
        self.resolution = FAST_RESOLUTIONS[1] * size.largest();
        for (allowance, length) in blocks_mut(self.allowance).iter_mut().zip(blocks(self.length)) {
            *allowance = (isa.load(length) * isa.splat(self.resolution)).block();
        }
        self.members[..self.directions.count()]
            .iter()
            .for_each(|&j| self.allowance[j] = f64::INFINITY);
    }

    /// That for the imbalance, and for the members' distances from their bounds.
    #[inline(always)]
    pub(super) fn take_newton_step<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
    ) {
        let (n, first_row, count) = (it.n, it.c.len(), self.directions.count());
        self.directions.resolve(isa, it.imbalance);
        for (k, d) in self.directions.coordinates[..n].iter_mut().enumerate() {
            *d = if k < count {
                let j = self.members[k];
                (if self.signs[k] < 0.0 { it.upper[j] } else { it.lower[j] }) - it.value[j]
            } else {
                -*d
            };
        }
        self.directions.combine(isa, 0, self.rates);
        add_multiple(isa, &mut it.value[..first_row], 1.0, self.rates);
        if count == 0 && !self.is_stiff() {
            return;
        }
        kernels::add_dense_product(it.imbalance, it.h.view(), &self.rates[..n]);
        if self.is_stiff() {
            self.soft.add_curvature(self.rates, it.imbalance);
            self.soft.yield_by(1.0, &mut it.multiplier[first_row..]);
        }
        self.directions.resolve_first(isa, it.imbalance, count);
        add_multiple(isa, self.y, 1.0, self.directions.coordinates);
    }

    /// Takes that step, and drops the members whose multipliers then have the wrong sign. False if that leads far away.
    #[inline(always)]
    pub(super) fn restores_invariant<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
    ) -> bool {
        self.take_newton_step(isa, it);
        loop {
            let wrong = |k: usize| -self.signs[k] * self.y[k] * self.length[self.members[k]];
            let worst = (0..self.directions.count())
                .fold((0, 0.0), |best, k| if wrong(k) > best.1 { (k, wrong(k)) } else { best });
            if worst.1 <= self.resolution {
                break;
            }
            if !self.removes(isa, it, worst.0) {
                return false;
            }
        }
        self.evaluates_rows(it)
    }

    /// False if `x` is far away.
    #[inline(always)]
    pub(super) fn evaluates_rows(&self, it: &mut Lean) -> bool {
        let (x, rows) = it.value.split_at_mut(it.c.len());
        if !rows.is_empty() {
            kernels::product(rows, self.a.view(), &x[..it.n]);
        }
        kernels::largest(x) < DISTANT_BOUND
    }
}
