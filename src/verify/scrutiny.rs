//! The first-order conditions in twice the precision, each residual against its own terms.

use super::{Answer, Findings, Judge, soft};
use crate::linalg::{Arena, Sum, Wide, kernels};
use crate::model::ConstraintState as State;
use crate::states::{violated_side, wrong_sign};
use crate::tolerance::{
    DUAL_ROUNDING, EXACT_FIT, EXCUSED_WORTH, NOISE, PRIMAL_ROUNDING, objective_leeway,
};

/// Where a constraint stands.
struct Standing {
    below: f64,
    above: f64,
    /// The tolerance, and the rounding error of its terms.
    allowance: f64,
}

impl Standing {
    /// Infinite for a value that is not finite.
    fn excess(&self) -> f64 {
        if (self.below + self.above).is_nan() { f64::INFINITY } else { self.below.max(self.above) }
    }

    fn is_violated(&self) -> bool {
        self.excess() > self.allowance || self.excess() == f64::INFINITY
    }

    /// The state and the violation of a soft row that is charged for. On its bound, that is as `claimed`.
    fn charged(&self, claimed: State) -> Option<(State, f64)> {
        let sides = [(State::BelowLower, self.below), (State::AboveUpper, self.above)];
        let least = |state| if state == claimed { -self.allowance } else { self.allowance };
        sides.into_iter().find(|&(state, d)| d > least(state))
    }
}

impl Judge<'_> {
    /// `Ax`, or `A'y` if `transposed`.
    pub(super) fn row_product<'w>(
        &self,
        vector: &[f64],
        transposed: bool,
        scratch: &mut Arena<'w>,
    ) -> Wide<'w> {
        let len = if transposed { self.problem.variables } else { self.problem.rows() };
        let mut product = Wide::zeros(scratch, len);
        if let Some(a) = self.rows() {
            product.add_product(if transposed { a.transpose() } else { a }, vector, vector);
        }
        product
    }

    /// Constraint `j` of `x`, whose rows are `ax`, and its terms.
    pub(super) fn element(&self, j: usize, x: &[f64], ax: &Wide) -> (Sum, f64) {
        match j.checked_sub(self.first_row()) {
            Some(row) => (ax.at(row), ax.terms[row]),
            None => (Sum { high: x[j], low: 0.0 }, x[j].abs()),
        }
    }

    fn standing(&self, j: usize, x: &[f64], ax: &Wide) -> Standing {
        let ((value, terms), (lower, upper)) = (self.element(j, x, ax), self.bounds(j));
        Standing {
            below: (lower - value.high) - value.low,
            above: (value.high - upper) + value.low,
            allowance: self.options.feasibility_tolerance + PRIMAL_ROUNDING * terms,
        }
    }

    /// The objective at `x`, if that is feasible, plus the price of its violations at the
    /// `multipliers` of an answer, and what rounding `c` could take off. No minimum is above this
    /// by more than its leeway. If it `is_strict`, rounding error excuses no violation.
    pub fn rival(
        &mut self,
        (x, is_strict): (&[f64], bool),
        multipliers: &[f64],
        mut scratch: Arena,
    ) -> Option<f64> {
        let (ax, mut price) = (self.row_product(x, false, &mut scratch), 0.0);
        let most = if is_strict { self.options.feasibility_tolerance } else { f64::INFINITY };
        for j in self.constraints() {
            let standing = self.standing(j, x, &ax);
            if let Some(weights) = self.weights(j) {
                price += soft::cost(weights, standing.excess());
                continue;
            }
            if standing.is_violated() || standing.excess() > most {
                return None;
            }
            price += multipliers[j].abs() * standing.excess().max(0.0);
        }
        price += NOISE * self.linear().iter().zip(x).map(|(c, x)| (c * x).abs()).sum::<f64>();
        price += self.blur(x)[1] / 2.0;
        let mut curved = Wide::zeros(&mut scratch, x.len());
        Some(self.evaluate(x, &mut curved, scratch) + price).filter(|value| value.is_finite())
    }

    /// As [`Judge::assess`], without the shortcut for an answer that plainly passes.
    pub fn scrutinize(&mut self, answer: &mut Answer, mut scratch: Arena) -> Findings {
        let mut found = Findings { feasible: true, first_order: true, ..Findings::default() };
        let [tolerated, excused, net] =
            self.judge_constraints(answer, &mut found, scratch.borrow());
        let x = &answer.value[..self.first_row()];
        let mut curved = Wide::zeros(&mut scratch, x.len());
        found.objective += self.evaluate(x, &mut curved, scratch.borrow());
        let resolution = objective_leeway(self.options, found.objective);
        (found.leeway, found.is_coarse) =
            (resolution + tolerated + self.blur(x)[1] / 2.0, excused > resolution);
        // Far enough out, rounding error would cover any violation, and any objective that it buys.
        found.first_order &= net.abs() <= EXCUSED_WORTH * (1.0 + found.objective.abs());
        if !found.feasible {
            found.first_order = false;
            found.dual_residual = self.balance_violations(answer, scratch);
            return found;
        }

        // A multiplier of the wrong sign is allowed only if the answer can do without it.
        let [y] = scratch.vectors(self.problem.rows());
        let (first_row, mut worst_sign) = (self.first_row(), 0.0_f64);
        for (j, y) in (first_row..).zip(&mut *y) {
            let wrong = wrong_sign(answer.state[j], answer.multiplier[j]);
            (*y, worst_sign) =
                (if wrong > 0.0 { 0.0 } else { answer.multiplier[j] }, worst_sign.max(wrong));
        }
        found.first_order &= found.objective.is_finite();
        found.first_order = {
            let mut scratch = scratch.borrow();
            let aty = self.row_product(y, true, &mut scratch);
            self.balance(answer, [&curved, &aty], true);
            found.first_order
                && !self.is_swamped(answer, [&curved, &aty])
                && self.is_stationary(answer, [&curved, &aty], resolution, scratch)
        };
        if found.first_order {
            answer.multiplier[first_row..].copy_from_slice(y);
            found.dual_residual = kernels::largest(answer.imbalance);
        } else {
            let aty = self.row_product(&answer.multiplier[first_row..], true, &mut scratch);
            let [imbalance] = scratch.vectors(first_row);
            let Answer { value, state, multiplier, gradient, distance, .. } = answer;
            let mut given = Answer { value, state, multiplier, gradient, distance, imbalance };
            self.balance(&mut given, [&curved, &aty], false);
            let size = kernels::largest(given.imbalance);
            found.dual_residual = if worst_sign > size { worst_sign } else { size };
        }
        found
    }

    /// Makes the penalties the objective. Returns what the constraints' distances are worth at their multipliers: as far as the
    /// tolerance allows them; beyond that; and beyond that with their signs.
    fn judge_constraints(
        &self,
        answer: &mut Answer,
        found: &mut Findings,
        mut scratch: Arena,
    ) -> [f64; 3] {
        let (x, rows) = answer.value.split_at_mut(self.first_row());
        let ax = self.row_product(x, false, &mut scratch);
        rows.copy_from_slice(ax.high);
        let (tolerance, mut worth) = (self.options.feasibility_tolerance, [0.0; 3]);
        answer.distance.fill(0.0);
        for j in self.constraints() {
            let (standing, state) = (self.standing(j, x, &ax), answer.state[j]);
            let Standing { below, above, allowance } = standing;
            let shift = if state == State::AtUpper { above } else { -below };
            let off = shift.abs();
            answer.distance[j] = if state.is_active() { off } else { standing.excess() };
            let weights = self.weights(j).filter(|_| standing.excess() < f64::INFINITY);
            if weights.is_none() {
                found.primal_residual = found.primal_residual.max(standing.excess());
            }
            if state.is_active() && off <= allowance && !standing.is_violated() {
                if let Some([l1, _]) = weights {
                    answer.multiplier[j] = answer.multiplier[j].clamp(-l1, l1);
                }
                worth[0] += answer.multiplier[j].abs() * tolerance;
                let excused = answer.multiplier[j] * (shift - shift.clamp(-tolerance, tolerance));
                (worth[1], worth[2]) = (worth[1] + excused.abs(), worth[2] + excused);
                continue;
            }
            found.first_order &= !state.is_active();
            let given = std::mem::take(&mut answer.multiplier[j]);
            if let Some(weights) = weights
                && let Some((state, d)) = standing.charged(state)
            {
                let ([l1, l2], side) = (weights, violated_side(state));
                let [least, exact, most] =
                    [d - allowance, d, d + allowance].map(|d| l1 + l2 * d.max(0.0));
                let magnitude = if state == answer.state[j] { side * given } else { exact };
                let magnitude = magnitude.max(least).min(most);
                (answer.state[j], answer.multiplier[j]) = (state, side * magnitude);
                answer.distance[j] = soft::distance(weights, d, magnitude);
                found.objective += soft::cost(weights, d);
                worth[0] += magnitude * tolerance;
                continue;
            }
            if standing.is_violated() {
                answer.state[j] = if below > above { State::BelowLower } else { State::AboveUpper };
                found.feasible = false;
                found.infeasibility += standing.excess();
            } else if state != State::TemporarilyFixed {
                answer.state[j] = State::Inactive;
            }
        }
        worth
    }

    /// Sets the gradient to that of the sum of violations, and returns how far the multipliers are
    /// from balancing it.
    fn balance_violations(&self, answer: &mut Answer, mut scratch: Arena) -> f64 {
        let first_row = self.first_row();
        let sign = |state| 0.0 - violated_side(state);
        let [signs] = scratch.vectors(self.problem.rows());
        signs.iter_mut().zip(&answer.state[first_row..]).for_each(|(to, &state)| *to = sign(state));
        for j in self.constraints().filter(|&j| self.weights(j).is_some()) {
            (signs[j - first_row], answer.multiplier[j]) = (0.0, 0.0);
        }
        let gradient = self.row_product(signs, true, &mut scratch);
        let aty = self.row_product(&answer.multiplier[first_row..], true, &mut scratch);
        for j in 0..first_row {
            answer.gradient[j] = gradient.high[j] + sign(answer.state[j]);
            answer.imbalance[j] = answer.gradient[j] - aty.high[j] - answer.multiplier[j];
        }
        kernels::largest(answer.imbalance)
    }

    /// Writes the gradient, the bounds' multipliers and the imbalance, from the quadratic term's
    /// gradient and `A'y`. A wrong sign counts as an imbalance, and is dropped if it `is_tidied`.
    fn balance(&self, answer: &mut Answer, [curved, aty]: [&Wide; 2], is_tidied: bool) {
        for j in 0..self.first_row() {
            let mut rest = curved.at(j);
            rest.add(self.linear().get(j).copied().unwrap_or(0.0));
            answer.gradient[j] = rest.value();
            rest.add(-aty.high[j]);
            rest.add(-aty.low[j]);
            let (rest, state) = (rest.value(), answer.state[j]);
            let is_absorbed =
                state.is_active() && wrong_sign(state, rest) <= 0.0 && rest.is_finite();
            answer.imbalance[j] = if is_absorbed { 0.0 } else { rest };
            answer.multiplier[j] =
                if is_absorbed || (state.is_active() && !is_tidied) { rest } else { 0.0 };
        }
    }

    fn gradient_tolerance(&self, answer: &Answer) -> f64 {
        self.options.optimality_tolerance + self.blur(&answer.value[..self.first_row()])[0]
    }

    /// Dependent constraints admit multipliers of any size, whose rounding error would cover any
    /// slope. Whether an imbalance needs that excuse, and it covers all of the gradient that it meets.
    fn is_swamped(&self, answer: &Answer, [curved, aty]: [&Wide; 2]) -> bool {
        let in_rows = || (0..self.problem.variables).filter(|&j| aty.terms[j] > 0.0);
        let tolerance = self.gradient_tolerance(answer);
        let own = |j: usize| {
            let terms = self.linear().get(j).map_or(0.0, |c| c.abs()) + curved.terms[j];
            tolerance + DUAL_ROUNDING * terms
        };
        in_rows().any(|j| answer.imbalance[j].abs() > own(j))
            && in_rows().all(|j| answer.gradient[j].abs() <= own(j) + DUAL_ROUNDING * aty.terms[j])
    }

    /// Whether each imbalance is within its tolerance and rounding error.
    ///
    /// The rounding error of `Hx` grows with `x`, and far enough out it would cover any slope. So
    /// it is an excuse only while what it covers is worth no more of the objective than
    /// `resolution`. Two steps put a lower bound on that worth: the one to the minimizer of a
    /// separable model, and the best along `x` itself.
    fn is_stationary(
        &mut self,
        answer: &Answer,
        [curved, aty]: [&Wide; 2],
        resolution: f64,
        mut scratch: Arena,
    ) -> bool {
        let [radius] = scratch.zeros(self.problem.variables);
        let (mut worth, mut slope, mut explained) = (0.0, 0.0, 0.0);
        let tolerance = self.gradient_tolerance(answer);
        for (j, &x) in answer.value[..self.problem.variables].iter().enumerate() {
            let steady = self.linear().get(j).map_or(0.0, |c| c.abs()) + aty.terms[j];
            let allowance = tolerance + DUAL_ROUNDING * steady;
            let excess = answer.imbalance[j].abs() - allowance;
            if excess.is_nan() || excess > DUAL_ROUNDING * curved.terms[j] {
                return false;
            }
            if excess > 0.0 {
                // The diagonal matrix of `|H||x| / |x|` is at least `H`.
                worth += excess / curved.terms[j] * excess * x.abs() / 2.0;
            }
            if !answer.state[j].is_active() {
                radius[j] = x;
                slope += answer.imbalance[j] * x;
                explained += allowance * x.abs();
            }
        }
        // A fit that leaves so little of its target is exact, whatever the target's units.
        let target = self.factor().map_or(&[][..], |(_, target)| target);
        let resolution = resolution + target.iter().map(|b| EXACT_FIT * b * b).sum::<f64>();
        let excess = slope.abs() - explained;
        worth <= resolution
            && (excess <= 0.0 || {
                let mut product = Wide::zeros(&mut scratch, radius.len());
                let curvature = self.multiply(radius, false, &mut product, scratch).value().abs();
                excess / curvature * excess / 2.0 <= resolution
            })
    }
}
