//! The first working set, and the factorizations that are formed afresh.

use super::Primal;
use super::rank::Triage;
use crate::linalg::kernels;
use crate::model::ConstraintState as State;
use crate::tolerance::{
    CRASH_DEPENDENCE, DOUBTFUL_PIVOT, DRIFT, LEVEL_SLOPE, NOISE, WARM_DEPENDENCE,
};

/// Up to this many artificial directions are cheaper to examine singly than to factor afresh.
const FEW_DIRECTIONS: usize = 4;

/// Where the first working set comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Launch {
    Cold,
    /// The point's states.
    Warm,
    /// The point's states, whose factors the arena may still hold.
    Factored,
    /// The constraints that are on their bounds, so that `x` stays where it is.
    InPlace,
}

impl Primal<'_, '_, '_, '_> {
    pub(super) fn launch(&mut self, launch: Launch) {
        self.origin.copy_from_slice(self.point.x());
        self.instance.evaluate_rows(self.point.value);
        self.instance.allowances(self.point.x(), NOISE, self.allowance);
        let feasible = self.instance.constraints().all(|j| self.excess(j) <= self.allowance[j]);
        match launch {
            Launch::Cold => self.crash(feasible),
            Launch::InPlace => _ = self.hold_nearby(0.0, false),
            _ => self.resume(feasible, launch == Launch::Factored),
        }
        self.enter_phase();
    }

    /// How far constraint `j` is outside its bounds; negative inside.
    pub(super) fn excess(&self, j: usize) -> f64 {
        (self.instance.lower[j] - self.point.value[j])
            .max(self.point.value[j] - self.instance.upper[j])
    }

    /// Holds the constraints that are violated or near a bound. A feasible start is given up for
    /// that only if the move is feasible and downhill, so a local minimizer is never left.
    fn crash(&mut self, feasible: bool) {
        let moves = self.hold_nearby(self.instance.options.crash_tolerance, true);
        if feasible && moves && !(self.violated == 0 && self.moved_downhill()) {
            self.point.value[..self.origin.len()].copy_from_slice(self.origin);
            self.instance.evaluate_rows(self.point.value);
            self.hold_nearby(0.0, true);
        }
    }

    /// Starts from the point's states. If a feasible `x` lies on most of them and the others would
    /// make it infeasible, those are taken for mistakes.
    fn resume(&mut self, feasible: bool, factored: bool) {
        self.repair_states();
        let (mut on, mut off, mut stray) = (0, 0, 0);
        for j in self.instance.constraints() {
            let state = self.point.state[j];
            let is_on = (self.point.value[j] - self.instance.held_value(j, state)).abs()
                <= self.allowance[j];
            stray = if state.is_active() && !is_on { j } else { stray };
            on += usize::from(state.is_active() && is_on);
            off += usize::from(state.is_active() && !is_on);
        }
        if !(factored && self.basis_matches_states()) {
            self.factor_working_set(WARM_DEPENDENCE);
        }
        if feasible && off == 1 && self.point.state[stray].is_active() {
            self.question(stray);
        }
        self.restore_working_set(false);
        self.classify();
        if feasible && self.violated > 0 && off <= on.max(1) {
            self.point.value[..self.origin.len()].copy_from_slice(self.origin);
            self.instance.evaluate_rows(self.point.value);
            self.hold_nearby(0.0, true);
        }
    }

    /// Constraint `j` is the only one of the working set that a feasible `x` is not on. That is a
    /// mistake if `x` is on its other bound, or is stationary without it.
    fn question(&mut self, j: usize) {
        let (state, value) = (self.point.state[j], self.point.value[j]);
        let other = self.instance.held_state(j, state == State::AtUpper);
        if (value - self.instance.held_value(j, other)).abs() <= self.allowance[j] {
            self.point.state[j] = other;
            return;
        }
        self.release_from_basis(j);
        self.instance.quadratic.gradient(self.instance.c, self.origin, self.point.gradient, false);
        self.instance.dual_terms(Some(self.origin), self.point.multiplier, self.terms);
        let size = kernels::largest(self.terms).max(self.instance.gradient_blur(self.origin));
        let is_stationary = self.slope_in(0..self.basis.nullity()) <= DRIFT * size;
        if (is_stationary && self.instance.has_objective) || !self.add_to_basis(j, 0.0) {
            self.point.state[j] = State::Inactive;
        }
    }

    /// Returns whether any of the constraints chosen was off its bound.
    fn hold_nearby(&mut self, tolerance: f64, with_violated: bool) -> bool {
        let mut moves = false;
        for j in self.instance.constraints() {
            let (value, lower, upper) =
                (self.point.value[j], self.instance.lower[j], self.instance.upper[j]);
            let (at_lower, excess) = (value - lower <= upper - value, self.excess(j));
            let bound = if at_lower { lower } else { upper };
            let reach =
                (tolerance * (self.instance.scale[j].recip() + bound.abs())).max(self.allowance[j]);
            let near = bound.is_finite() && -excess <= reach && (with_violated || excess <= reach);
            self.point.state[j] =
                if near { self.instance.held_state(j, at_lower) } else { State::Inactive };
            moves |= near && excess.abs() > self.allowance[j];
        }
        self.factor_working_set(CRASH_DEPENDENCE);
        self.restore_working_set(false);
        self.classify();
        moves
    }

    /// Whether the objective falls on leaving the start for `x`, and is lower there.
    fn moved_downhill(&mut self) -> bool {
        let step = &mut self.rate[..self.instance.first_row()];
        step.copy_from_slice(self.point.x());
        kernels::axpy(step, -1.0, self.origin);
        self.instance.quadratic.gradient(self.instance.c, self.origin, self.point.gradient, false);
        self.instance.dual_terms(Some(self.origin), self.point.multiplier, self.terms);
        let slope = kernels::dot(self.point.gradient, step);
        slope < -LEVEL_SLOPE * kernels::largest(self.terms) * kernels::norm(step)
            && slope + self.instance.quadratic.multiply(step, self.product) / 2.0 < 0.0
    }

    /// Keeps the states that make sense, and adds the equalities that are violated.
    fn repair_states(&mut self) {
        self.point.repair_states(self.instance);
        for j in self.instance.constraints() {
            if self.instance.lower[j] == self.instance.upper[j]
                && self.excess(j) > self.allowance[j]
            {
                self.point.state[j] = State::Equality;
            }
        }
    }

    pub(super) fn basis_matches_states(&self) -> bool {
        let (fixed, rows, state) =
            (self.basis.fixed_variables(), self.basis.rows(), &*self.point.state);
        self.point.active_count() == fixed.len() + rows.len()
            && fixed.iter().all(|&j| state[j].is_active())
            && rows.iter().all(|&row| state[self.instance.first_row() + row].is_active())
    }

    /// Factors the active constraints: bounds, then equalities, then the other rows. A row whose
    /// sine against those before it is `dependence` or less becomes inactive.
    pub(super) fn factor_working_set(&mut self, dependence: f64) {
        let (bounds, rows) = self.point.state.split_at_mut(self.instance.first_row());
        self.basis.restart(|j| bounds[j].is_active());
        let mut count = 0;
        for equalities in [true, false] {
            for (row, &state) in rows.iter().enumerate() {
                self.list[count] = row;
                count += usize::from(state.is_active() && (state == State::Equality) == equalities);
            }
        }
        let weights = &self.instance.weight[bounds.len()..];
        self.basis.add_rows(
            &self.instance.a,
            &self.list[..count],
            |row| dependence / weights[row],
            self.instance.halt,
        );
        // The rows taken are a subsequence of the candidates.
        let mut taken = self.basis.rows().iter().peekable();
        for row in &self.list[..count] {
            if taken.next_if_eq(&row).is_none() {
                rows[*row] = State::Inactive;
            }
        }
    }

    /// Makes as many directions curved as have clearly positive curvature.
    pub(super) fn factor_reduced_hessian(&mut self) {
        if self.instance.quadratic.is_zero() || self.basis.artificial().is_empty() {
            return;
        }
        if !self.basis.curved().is_empty() && self.basis.artificial().len() <= FEW_DIRECTIONS {
            for column in self.basis.artificial() {
                self.basis.lead_with_column(column);
                let direction = self.conjugate_leading();
                match self.triage(&direction) {
                    Triage::Regular => _ = self.make_curved(&direction),
                    Triage::Faint | Triage::Refactored => break,
                }
            }
            return;
        }
        self.reduce_afresh();
    }

    pub(super) fn reduce_afresh(&mut self) {
        self.is_rank_revealed = true;
        let error = self.direction_error();
        let (options, quadratic) = (self.instance.options, &mut self.instance.quadratic);
        if quadratic.factor().is_none() {
            quadratic.columns(self.basis.free_variables().iter().copied());
        }
        let halt = self.instance.halt;
        let fits =
            |count| !halt() && options.maximum_degrees_of_freedom.is_none_or(|most| count < most);
        if let Some(factor) = quadratic.factor() {
            let (faint, room) = (self.faint, (&mut self.spare, &mut *self.blocked_scratch));
            let accept = |count: usize, share: f64| share > faint && fits(count);
            // What the error of a direction alone could give it is no curvature.
            let least_terms = error * (self.instance.n as f64 * quadratic.size() / faint).sqrt();
            let limits = (least_terms, faint.max(DOUBTFUL_PIVOT));
            return self.basis.reduce_factor(factor, room, limits, accept, halt);
        }
        let mut least = DOUBTFUL_PIVOT * quadratic.size();
        let accept = |count: usize, pivot: f64| {
            least = least.max(options.rank_tolerance * pivot);
            pivot > least && fits(count)
        };
        self.basis.reduce_symmetric(quadratic.columns(0..0), &mut self.spare, accept, halt);
    }
}
