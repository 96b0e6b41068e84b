//! Soft rows. One that is violated by `d` adds `l1·d + l2·d²/2` to the objective, and its multiplier must be
//! the slope of that. As for any bound, `d` is believed to within the feasibility tolerance: the answer is
//! judged as it would be with a slack variable for `d`.

use super::{Answer, Judge};
use crate::linalg::{Sum, Wide};
use crate::model::ConstraintState as State;
use crate::states::{is_violated, violated_side};
use crate::tolerance::{DUAL_ROUNDING, NOISE};

/// What a violation `d` costs with these weights.
#[inline(always)]
pub(super) fn cost([l1, l2]: [f64; 2], d: f64) -> f64 {
    (l1 + l2 * d.max(0.0) / 2.0) * d.max(0.0)
}

/// How far a row that is violated by `d` is from where its multiplier has this `magnitude`, which is `l1` at least.
#[inline(always)]
pub(super) fn distance([l1, l2]: [f64; 2], d: f64, magnitude: f64) -> f64 {
    match l2 > 0.0 {
        true => ((magnitude - l1 - l2 * d).abs() - NOISE * magnitude) / l2,
        false => -d,
    }
}

/// What the soft rows add to the objective far out along a ray, as a function of the step.
#[derive(Default)]
pub(super) struct Asymptote {
    pub slope: Sum,
    pub slope_terms: f64,
    pub curvature: f64,
}

impl Judge<'_> {
    /// `l1` and `l2`, if constraint `j` is a soft row.
    #[inline(always)]
    pub(super) fn weights(&self, j: usize) -> Option<[f64; 2]> {
        self.problem.weights(j.checked_sub(self.first_row())?)
    }

    /// Brings the soft rows' multipliers in `y`, which has those of the working set, within their limits.
    /// Returns the sum of the magnitudes that it has added.
    #[inline]
    pub(super) fn limit_multipliers(&self, states: &[State], given: &[f64], y: &mut [f64]) -> f64 {
        let mut sum = 0.0;
        for (row, y) in y[..self.problem.rows()].iter_mut().enumerate() {
            let Some([l1, l2]) = self.problem.weights(row) else { continue };
            let side = violated_side(states[row]);
            if side == 0.0 {
                *y = y.min(l1).max(-l1);
            } else {
                *y = side * if l2 > 0.0 { l1.max(side * given[row]) } else { l1 };
                sum += y.abs();
            }
        }
        sum
    }

    /// Writes the rows' distances, for the multipliers `y`. Returns the largest violation of a hard row, the
    /// largest distance, which is not finite if a value is not, and the penalties.
    #[inline]
    pub(super) fn measure_rows(&self, answer: &mut Answer, y: &[f64]) -> [f64; 3] {
        let (mut violation, mut furthest, mut penalties, mut poison) = (0.0_f64, 0.0, 0.0, 0.0);
        let first_row = self.first_row();
        answer.distance[first_row..].fill(0.0);
        for (j, y) in (first_row..).zip(&y[..self.problem.rows()]) {
            let ((lower, upper), value, weights) =
                (self.bounds(j), answer.value[j], self.weights(j));
            let (below, above, state) = (lower - value, value - upper, answer.state[j]);
            let excess = if below > above { below } else { above };
            let beyond =
                if matches!(state, State::AtUpper | State::AboveUpper) { above } else { below };
            let off = match weights {
                _ if state.is_active() => beyond.abs(),
                _ if !is_violated(state) => excess,
                Some(weights) => {
                    penalties += cost(weights, beyond);
                    distance(weights, beyond, y.abs())
                }
                None => f64::INFINITY,
            };
            violation = if weights.is_none() { violation.max(excess) } else { violation };
            furthest = if off > furthest { off } else { furthest };
            poison += 0.0 * value;
            answer.distance[j] = off;
        }
        [violation, furthest + poison, penalties]
    }

    /// That along a ray on which the rows have these `rates`, from a point with these `values`.
    pub(super) fn asymptote(&self, rates: &Wide, values: &[f64]) -> Asymptote {
        let mut it = Asymptote::default();
        for (row, j) in (self.first_row()..).take(self.problem.rows()).enumerate() {
            let ((lower, upper), rate, terms) = (self.bounds(j), rates.high[row], rates.terms[row]);
            let excess = if rate < 0.0 { lower - values[j] } else { values[j] - upper };
            let is_violated = excess.is_finite() && rate.abs() > DUAL_ROUNDING * terms;
            if let Some([l1, l2]) = self.weights(j).filter(|_| is_violated) {
                it.slope.add_product(l1 + l2 * excess, rate.abs());
                it.slope_terms += (l1 + l2 * excess.abs()) * terms;
                it.curvature += l2 * rate * rate;
            }
        }
        it
    }
}
