//! The common case, in one pass over each matrix: every residual is within its tolerance, and no
//! term is large enough for rounding error to matter.

use super::{Answer, Findings, Judge, soft};
use crate::linalg::lanes::{LANES, blocks, blocks_mut, vectorized};
use crate::linalg::{Arena, kernels};
use crate::model::{ConstraintState as State, UNIT_ROUNDOFF, Weights};
use crate::states::{by_side, code, codes, if_active, weight_blocks, wrong_signs};
use crate::tolerance::{OBJECTIVE_ROUNDING, objective_leeway};

impl Judge<'_> {
    /// The findings, if the answer plainly passes. If not, it is left as it was.
    #[inline]
    pub(super) fn glance(&mut self, answer: &mut Answer, mut scratch: Arena) -> Option<Findings> {
        let first_row = self.first_row();
        let [aty] = scratch.zeros(first_row);
        let [y] = scratch.vectors(answer.value.len() - first_row);
        let (x, ax) = answer.value.split_at_mut(first_row);
        let [x_sum, mut y_sum] = keep_right_signs(
            x,
            (&answer.state[first_row..], &answer.multiplier[first_row..]),
            [y, ax],
        );
        let is_soft = self.problem.has_soft_rows;
        if is_soft {
            y_sum += self.limit_multipliers(
                &answer.state[first_row..],
                &answer.multiplier[first_row..],
                y,
            );
        }
        let a_size = self.rows().map_or(0.0, |a| a.add_products((ax, x), (aty, y)));
        let (feasibility, optimality) =
            (self.options.feasibility_tolerance, self.options.optimality_tolerance);
        let [primal_residual, furthest, penalties] = match is_soft {
            true => self.measure_distances::<true>(answer, y),
            false => self.measure_distances::<false>(answer, y),
        };
        let penalty_terms = if penalties > 0.0 { y_sum * a_size * x_sum } else { 0.0 };
        if !(furthest <= feasibility && UNIT_ROUNDOFF * a_size * x_sum <= feasibility) {
            return None;
        }

        let x = &answer.value[..first_row];
        let mut estimate = self.estimate(x, x_sum, answer.gradient, scratch)?;
        estimate.objective += penalties;
        estimate.objective_terms += penalty_terms;
        let dual_residual = balance(answer, aty);
        let is_plain = dual_residual <= optimality
            && UNIT_ROUNDOFF * (estimate.gradient_terms + a_size * y_sum) <= optimality
            && UNIT_ROUNDOFF * estimate.objective_terms
                <= OBJECTIVE_ROUNDING * estimate.objective.abs()
            && estimate.objective.is_finite();
        if !is_plain {
            return None;
        }
        answer.multiplier[..first_row].copy_from_slice(aty);
        answer.multiplier[first_row..].copy_from_slice(y);
        Some(Findings {
            objective: estimate.objective,
            feasible: true,
            first_order: true,
            infeasibility: 0.0,
            primal_residual,
            dual_residual,
            leeway: objective_leeway(self.options, estimate.objective) + feasibility * y_sum,
            is_coarse: false,
        })
    }

    /// Writes the distances, for the rows' multipliers `y`. Returns the largest violation of a hard constraint; the largest
    /// distance, which is not finite if a value is not, or if a state claims such a violation; and the penalties.
    #[inline]
    fn measure_distances<const SOFT: bool>(&self, answer: &mut Answer, y: &[f64]) -> [f64; 3] {
        let (split, infinity) = (self.first_row() / LANES, self.options.infinite_bound);
        let written = [self.problem.written_bounds(false), self.problem.written_bounds(true)];
        let constraints = blocks(answer.value).iter().zip(codes(answer.state));
        vectorized!(|isa| {
            let (zero, none, limit) = (isa.zero(), isa.splat(f64::INFINITY), isa.splat(infinity));
            let (mut violation, mut furthest, mut poison, mut penalties) = (zero, zero, zero, zero);
            for (i, ((value, state), to)) in
                constraints.zip(blocks_mut(answer.distance)).enumerate()
            {
                let ((lower, upper), block) =
                    if i < split { (written[0], i) } else { (written[1], i - split) };
                let first = lower.len().min(block * LANES);
                let used = isa.splat((lower.len() - first) as f64);
                let low =
                    isa.positions().if_less(used, isa.load_some(&lower[first..]), zero - none);
                let high = isa.positions().if_less(used, isa.load_some(&upper[first..]), none);
                let (value, state) = (isa.load(value), isa.load_bytes(state));
                let below = (zero - limit).if_less(low, low - value, zero - none);
                let above = high.if_less(limit, value - high, zero - none);
                let mut excess = below.max(above);
                let if_working =
                    state.if_equal(isa.splat(code(State::AtUpper)), above, below).abs();
                let mut if_violated = none;
                let if_inactive = excess;
                if SOFT && i >= split {
                    let (weights, hard) =
                        (weight_blocks(isa, self.problem, block), isa.splat(Weights::HARD));
                    let (larger, d) =
                        (weights[0].max(weights[1]), by_side(isa, state, [below, above], zero));
                    let [cost, off] = soft::measure(isa, weights, d, isa.at(y, block).abs());
                    penalties = penalties + larger.if_less(hard, cost, zero);
                    (if_violated, excess) =
                        (larger.if_less(hard, off, none), larger.if_less(hard, zero, excess));
                }
                let if_free =
                    state.if_less(isa.splat(code(State::BelowLower)), if_inactive, if_violated);
                let distance = if_active(isa, state, if_working, if_free);
                (violation, furthest) = (violation.max(excess), furthest.max(distance));
                (*to, poison) = (distance.block(), poison + value.poison());
            }
            [
                violation.largest(),
                furthest.largest() + poison.sum(),
                if SOFT { penalties.sum() } else { 0.0 },
            ]
        })
    }
}

/// Sets `kept` to the multipliers that belong to the working set and have the right signs, and
/// clears `ax`. Returns the sums of the magnitudes in `x` and in `kept`.
#[inline]
fn keep_right_signs(
    x: &[f64],
    (states, multipliers): (&[State], &[f64]),
    [kept, ax]: [&mut [f64]; 2],
) -> [f64; 2] {
    let given = codes(states).iter().zip(blocks(multipliers));
    vectorized!(|isa| {
        let (zero, mut x_sum, mut y_sum) = (isa.zero(), isa.zero(), isa.zero());
        for x in blocks(x) {
            x_sum = x_sum + isa.load(x).abs();
        }
        for (((state, y), kept), ax) in given.zip(blocks_mut(kept)).zip(blocks_mut(ax)) {
            let (state, y) = (isa.load_bytes(state), isa.load(y));
            let y = if_active(isa, state, zero.if_less(wrong_signs(isa, state, y), zero, y), zero);
            (*kept, *ax, y_sum) = (y.block(), zero.block(), y_sum + y.abs());
        }
        [x_sum.sum(), y_sum.sum()]
    })
}

/// Turns `aty`, which is `A'y`, into the bounds' multipliers, and writes the imbalance. Returns
/// its largest magnitude; NaN unless all is finite.
#[inline]
fn balance(answer: &mut Answer, aty: &mut [f64]) -> f64 {
    let given = codes(answer.state).iter().zip(blocks(answer.gradient));
    vectorized!(|isa| {
        let zero = isa.zero();
        for (((state, gradient), aty), imbalance) in
            given.zip(blocks_mut(aty)).zip(blocks_mut(answer.imbalance))
        {
            let (state, rest) = (isa.load_bytes(state), isa.load(gradient) - isa.load(aty));
            let y = zero.if_less(wrong_signs(isa, state, rest), zero, rest);
            let y = if_active(isa, state, y, zero);
            (*aty, *imbalance) = (y.block(), (rest - y).block());
        }
    });
    kernels::largest(answer.imbalance)
}
