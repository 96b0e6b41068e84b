//! The same steps where rows are soft, on their [legs](crate::method::pivoting::leg). A hard constraint is one with
//! `l₁ = ∞`. A row that yields is no member: it is *stiff*, and the directions are conjugate for
//!
//! ```text
//! H + Σ l₂aa'
//! ```
//!
//! so any number of rows can yield. Invariant: the states are up to date, and so are the multipliers of the
//! constraints that are not members.

mod start;

use super::{End, LEAST_SQUARE, Steps, add_multiple};
use crate::linalg::kernels;
use crate::linalg::lanes::{Isa, Simd, vectorized};
use crate::method::lean::setup::Lean;
use crate::method::pivoting::leg;
use crate::model::{ConstraintState as State, UNIT_ROUNDOFF};
use crate::search::Ranges;
use crate::states::violated_side;
use crate::tolerance::{CANCELLED_GROWTH, CLEARLY_POSITIVE, CONVERGED_ERRORS, CONVERGED_SHARE};

/// What has a multiplier that reaches its limit.
#[derive(Clone, Copy)]
enum Blocker {
    /// That in this place, with this limit.
    Member(usize, f64),
    Stiff(usize),
}

impl Steps<'_, 0> {
    /// As [`Steps::solve`].
    #[inline(always)]
    pub fn solve_softly<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
        (is_first, is_placed): (bool, bool),
    ) -> End {
        if is_first && !self.begins_softly(isa, it) {
            return End::Stuck;
        }
        if !is_first {
            self.adopt_states(isa, it);
        }
        let was_heavy = self.is_heavy(it);
        let mut settles = ((is_first && is_placed) || self.restores_softly(it)) && self.settles(it);
        if settles && is_first && (was_heavy || self.is_heavy(it)) {
            // The final check would only ask for this step of refinement.
            let (x, (bounds, rows)) = (&it.value[..it.n], it.multiplier.split_at(it.c.len()));
            it.imbalance.copy_from_slice(it.c);
            add_multiple(isa, it.imbalance, -1.0, bounds);
            kernels::add_dense_product(it.imbalance, it.h.view(), x);
            kernels::subtract_transposed(it.imbalance, self.a.view(), it.n, rows);
            settles = self.restores_softly(it) && self.settles(it);
        }
        if settles { End::Optimal } else { End::Stuck }
    }

    /// Whether a stiff row magnifies the rounding error of its value beyond what an answer may have.
    #[inline(always)]
    fn is_heavy(&self, it: &Lean) -> bool {
        let growth = |&i: &usize| self.soft.stiffness[i] * self.typical[it.c.len() + i];
        self.soft.stiff_rows().iter().any(|i| growth(i) * UNIT_ROUNDOFF > CONVERGED_ERRORS[0])
    }

    /// Takes steps until every value is within its limits, and writes the members' multipliers. False if it cannot.
    #[inline(never)]
    fn settles(&mut self, it: &mut Lean) -> bool {
        vectorized!(|isa| {
            self.calibrate(isa, it);
            self.soft
                .stiff_rows()
                .iter()
                .for_each(|i| self.allowance[it.c.len() + i] = f64::INFINITY);
            loop {
                let [lower, upper] = &self.soft.limits;
                let ranges = Ranges {
                    value: it.value,
                    lower,
                    upper,
                    allowance: self.allowance,
                    weight: &[],
                };
                let Some((p, _)) = ranges.steepest(isa, self.squares, (LEAST_SQUARE, self.typical))
                else {
                    break;
                };
                if !self.adds_softly(isa, it, p) {
                    return false;
                }
            }
            self.export_members(it);
            true
        })
    }

    /// [`Steps::drive`], with the rows' rates and the pull.
    #[inline(always)]
    fn drive_rows<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, it: &Lean, p: usize) -> f64 {
        let square = self.drive(isa, it, p);
        let (direction, rows) = self.rates.split_at_mut(it.c.len());
        kernels::product(rows, self.a.view(), &direction[..it.n]);
        self.soft.take_pull(rows);
        square
    }

    /// Adds `step` to the multiplier of `p`, which was last driven.
    #[inline(always)]
    fn advance<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
        p: usize,
        step: f64,
    ) {
        add_multiple(isa, self.y, -step, self.directions.coordinates);
        add_multiple(isa, it.value, step, self.rates);
        self.soft.yield_by(step, &mut it.multiplier[it.c.len()..]);
        it.multiplier[p] += step;
    }

    /// Gives row `j`, which was last driven to this `square`, another stiffness. No value or multiplier changes.
    /// Returns the growth of the curvature, by which all the rates shrink. If it is softened, the pull is set.
    #[inline(always)]
    fn stiffen<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
        (j, square): (usize, f64),
        l2: f64,
    ) -> f64 {
        let change = self.soft.set_stiffness((j - it.c.len(), self.normal), l2);
        let mut growth = 1.0 + change * square;
        if change < 0.0 {
            let stiff_part = self.soft.find_pull(isa, self.rates);
            if growth < CANCELLED_GROWTH {
                kernels::product(self.normal, it.h.view(), &self.rates[..it.n]);
                growth =
                    (kernels::dot(self.normal, &self.rates[..it.c.len()]) + stiff_part) / square;
            }
        }
        self.directions.stiffen(isa, self.rates, change, growth);
        it.stage.is_worn = 1;
        growth
    }

    /// Holds the multiplier of `j`, which is neither a member nor stiff, at the corner of this `state`.
    #[inline(always)]
    fn hold(&mut self, it: &mut Lean, j: usize, state: State) {
        let row = self.soft.row(it, j);
        it.state[j] = state;
        it.multiplier[j] =
            if state == State::Inactive { 0.0 } else { violated_side(state) * row.penalty.linear };
        (self.soft.limits[0][j], self.soft.limits[1][j]) = row.value_limits(state);
        self.allowance[j] = self.resolution * self.length[j];
    }

    /// Takes the multiplier of the `blocker` to its limit, where it may be already, and holds it there. If that takes a
    /// move, the rows' values are lost. False if an edge is not curved.
    #[inline(never)]
    fn releases(&mut self, it: &mut Lean, blocker: Blocker, is_at_limit: bool) -> bool {
        vectorized!(|isa| match blocker {
            Blocker::Member(q, limit) => {
                let (j, last) = (self.members[q], self.directions.count() - 1);
                self.y[q] = if is_at_limit { 0.0 } else { self.y[q] - limit };
                self.soft.member_limits.iter_mut().for_each(|limits| limits[q] = limits[last]);
                let is_curved = self.removes(isa, it, q);
                self.hold(it, j, leg::corner(limit, self.soft.penalty(it, j)));
                is_curved
            }
            Blocker::Stiff(j) => {
                let (square, penalty) = (self.drive(isa, it, j), self.soft.penalty(it, j));
                let growth = self.stiffen(isa, it, (j, square), 0.0);
                let limit = violated_side(it.state[j]) * penalty.linear;
                if !is_at_limit {
                    self.advance(isa, it, j, (limit - it.multiplier[j]) / growth);
                }
                self.hold(it, j, leg::corner(limit, penalty));
                true
            }
        })
    }

    /// What blocks a step of up to `most`, on which the multiplier of `p` has this `sign`, and where.
    #[inline(always)]
    fn soft_blocker(
        &self,
        it: &Lean,
        (p, sign): (usize, f64),
        most: f64,
    ) -> (Option<Blocker>, f64) {
        let (mut best, mut step, least) = (None, most, CLEARLY_POSITIVE * self.length[p]);
        for (k, d) in self.directions.coordinates[..self.directions.count()].iter().enumerate() {
            let rate = -sign * d;
            let limit = self.soft.member_limits[usize::from(rate > 0.0)][k];
            let room = ((limit - self.y[k]) * rate.signum()).max(0.0);
            if room < step * rate.abs() && rate.abs() * self.length[self.members[k]] > least {
                (best, step) = (Some(Blocker::Member(k, limit)), room / rate.abs());
            }
        }
        for &i in self.soft.stiff_rows() {
            let (j, side) = (it.c.len() + i, violated_side(it.state[it.c.len() + i]));
            let (rate, room) = (
                -side * sign * self.soft.pull[i],
                (side * it.multiplier[j] - self.soft.weights[0][i]).max(0.0),
            );
            if room < step * rate {
                (best, step) = (Some(Blocker::Stiff(j)), room / rate);
            }
        }
        (best, step)
    }

    /// Moves the multiplier of `p`, whose value is beyond its limits, until it is active, yields, or is at the next
    /// corner. False if it cannot.
    #[inline(always)]
    fn adds_softly<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        it: &mut Lean,
        p: usize,
    ) -> bool {
        let (rises, row) = (it.value[p] < self.soft.limits[0][p], self.soft.row(it, p));
        let (sign, bound) =
            (if rises { 1.0 } else { -1.0 }, self.soft.limits[usize::from(!rises)][p]);
        let (mut leg, mut moved, mut driven) = (row.leg(it.state[p], rises), 0.0, None);
        while self.patience > 0 {
            self.patience -= 1;
            let mut square = match driven.take() {
                Some(square) => square,
                None => self.drive_rows(isa, it, p),
            };
            if square <= CLEARLY_POSITIVE * CLEARLY_POSITIVE * self.typical[p] {
                square = 0.0;
                self.rates.fill(0.0);
                self.soft.pull.fill(0.0);
            }
            let violation = sign * (bound - it.value[p]) - moved * leg.compliance;
            let full = if square + leg.compliance > 0.0 {
                violation / (square + leg.compliance)
            } else {
                f64::INFINITY
            };
            let (blocker, step) = self.soft_blocker(it, (p, sign), full.min(leg.length - moved));
            if !step.is_finite() {
                // The other methods prove a contradiction.
                self.allowance[p] = it.options.feasibility_tolerance;
                return moved == 0.0 && violation < CONVERGED_SHARE * self.allowance[p];
            }
            self.advance(isa, it, p, sign * step);
            moved += step;
            if let Some(blocker) = blocker {
                if !self.releases(it, blocker, true) {
                    return false;
                }
            } else if step < full {
                self.hold(it, p, leg.end);
                if leg.end == State::Inactive || row.penalty.quadratic == 0.0 {
                    return true;
                }
                (leg, moved, driven) = (row.leg(leg.end, rises), 0.0, Some(square));
            } else {
                it.state[p] = leg.active;
                self.narrow(isa, square + leg.compliance);
                if leg.compliance > 0.0 {
                    self.stiffen(isa, it, (p, square), row.penalty.quadratic);
                    self.allowance[p] = f64::INFINITY;
                } else {
                    let (k, sign) = (
                        self.directions.count(),
                        f64::from(leg.active == State::AtLower)
                            - f64::from(leg.active == State::AtUpper),
                    );
                    (self.soft.member_limits[0][k], self.soft.member_limits[1][k]) =
                        row.multiplier_limits(leg.active);
                    self.append(isa, (p, sign, it.multiplier[p]), square);
                }
                return true;
            }
        }
        false
    }
}
