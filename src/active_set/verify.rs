//! The final check. It takes from a method only `x`, the working set, the rows' multipliers and a
//! proof, and computes the rest afresh.
//!
//! A residual passes if it is within its tolerance plus the rounding error of its terms. The terms
//! are computed only for a residual that the tolerance alone does not cover.

use std::ops::Range;

use super::states::{code, codes, if_active};
use super::tolerance::{
    CLIPPED_SHARE, DUAL_ROUNDING, NOISE, PLAIN_SLOPE, PRIMAL_ROUNDING, PROOF_RESIDUAL, RAY_LEANING,
    WORST_DIRECTION_ERROR,
};
use super::{Curvature, Instance, Point};
use crate::linalg::lanes::{blocks, blocks_mut, vectorized};
use crate::linalg::search::Ranges;
use crate::linalg::{Arena, kernels};
use crate::model::ConstraintState as State;

/// What holds at a point, in the caller's units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Assessment {
    pub objective: f64,
    pub feasible: bool,
    /// Feasible, on its working set, and stationary with multipliers of the right signs.
    pub first_order: bool,
    pub infeasibility: f64,
    pub primal_residual: f64,
    pub dual_residual: f64,
    /// In our own units: the objective, how far `x` is from a violated or active constraint, and
    /// the largest error in the balance of the gradient.
    pub scaled_objective: f64,
    pub distance: f64,
    pub force: f64,
}

/// Judges `point`, and makes its rows, states, gradient and bounds' multipliers agree with `x`.
pub fn assess(
    instance: &mut Instance<'_, '_>,
    point: &mut Point<'_>,
    mut scratch: Arena<'_>,
) -> Assessment {
    let mut found = Assessment { feasible: true, first_order: true, ..Assessment::default() };
    let [allowance, errors] = scratch.vectors(instance.len());
    let [residual] = scratch.vectors(instance.n);
    assess_constraints(instance, point, [allowance, errors], &mut found);
    let x = &point.value[..instance.first_row()];
    found.scaled_objective = instance.quadratic.callers_gradient(instance.c, x, point.gradient);
    found.objective = found.scaled_objective / instance.objective_scale();
    if found.feasible {
        assess_multipliers(instance, point, [errors, residual], &mut found);
    } else {
        point.violation_gradient(instance, allowance);
        instance.combine_normals(point.multiplier, residual);
        let misfits =
            (0..instance.n).map(|j| (point.gradient[j] - residual[j]).abs() / instance.scale[j]);
        found.dual_residual = misfits.fold(0.0, f64::max);
    }
    found.first_order &= found.feasible && (found.objective + found.dual_residual).is_finite();
    found
}

fn assess_constraints(
    instance: &Instance<'_, '_>,
    point: &mut Point<'_>,
    [allowance, distances]: [&mut [f64]; 2],
    found: &mut Assessment,
) {
    let first_row = instance.first_row();
    vectorized!(|isa| {
        for (i, x) in blocks_mut(&mut point.value[..first_row]).iter_mut().enumerate() {
            let inside = isa.load(x).max(isa.at(instance.lower, i)).min(isa.at(instance.upper, i));
            let reach = isa.splat(CLIPPED_SHARE) * isa.at(instance.tolerance, i);
            *x = (inside - isa.load(x)).abs().if_less(reach, inside, isa.load(x)).block();
        }
    });
    instance.evaluate_rows(point.value);
    let all_pass = vectorized!(|isa| {
        let (mut residual, mut furthest, mut doubts) = (isa.zero(), isa.zero(), isa.zero());
        for (i, (to, state)) in blocks_mut(distances).iter_mut().zip(codes(point.state)).enumerate()
        {
            let (value, state) = (isa.at(point.value, i), isa.load_bytes(state));
            let (below, above) =
                (isa.at(instance.lower, i) - value, value - isa.at(instance.upper, i));
            let excess = above.if_less(below, below, above);
            let held = state.if_equal(isa.splat(code(State::AtUpper)), above, below).abs();
            let loose =
                state.if_less(isa.splat(code(State::BelowLower)), excess, isa.splat(f64::INFINITY));
            let distance = if_active(isa, state, held, loose);
            let excess = excess * isa.at(instance.scale, i);
            residual = residual.if_less(excess, excess, residual);
            furthest = furthest.max(distance * isa.at(instance.weight, i));
            doubts = distance.if_less(isa.at(instance.tolerance, i), doubts, isa.splat(1.0));
            *to = distance.block();
        }
        (found.primal_residual, found.distance) = (residual.largest(), furthest.largest());
        doubts.largest() == 0.0
    });
    if all_pass {
        return;
    }
    instance.allowances(point.x(), PRIMAL_ROUNDING, allowance);
    for (j, &distance) in distances.iter().enumerate() {
        if distance <= instance.tolerance[j] {
            continue;
        }
        let (value, state) = (point.value[j], point.state[j]);
        let (below, above) = (instance.lower[j] - value, value - instance.upper[j]);
        let excess = if below > above { below } else { above };
        if state.is_active() && distance <= allowance[j] {
            continue;
        }
        found.first_order &= !state.is_active();
        (point.state[j], point.multiplier[j]) = (State::Inactive, 0.0);
        if excess > allowance[j] || !value.is_finite() {
            point.state[j] = if below > above { State::BelowLower } else { State::AboveUpper };
            found.feasible = false;
            found.infeasibility += excess * instance.scale[j];
        }
    }
}

pub fn is_feasible(instance: &Instance<'_, '_>, x: &[f64], mut scratch: Arena<'_>) -> bool {
    let [value, allowance] = scratch.vectors(instance.len());
    value[..x.len()].copy_from_slice(x);
    instance.evaluate_rows(value);
    instance.allowances(x, PRIMAL_ROUNDING, allowance);
    Ranges {
        value,
        lower: instance.lower,
        upper: instance.upper,
        allowance,
        weight: instance.weight,
    }
    .worst_excess()
    .is_none()
}

/// How far `multiplier` is on the wrong side of zero for `state`; negative if on the right side.
#[inline(always)]
pub fn wrong_sign(state: State, multiplier: f64) -> f64 {
    match state {
        State::AtLower => -multiplier,
        State::AtUpper => multiplier,
        _ => 0.0,
    }
}

/// The largest of the free variables' `terms`: the scale of the error that solving for the
/// multipliers spreads over all of them.
pub fn shared_terms(terms: &[f64], states: &[State]) -> f64 {
    terms
        .iter()
        .zip(states)
        .filter(|(_, state)| !state.is_active())
        .fold(0.0, |most, (&t, _)| t.max(most))
}

/// Keeps the multipliers of the active constraints in `part`, and writes their `errors`: how far
/// they have the wrong sign, or all of an inactive bound's. Returns whether any sign is wrong.
#[inline(always)]
fn screen_multipliers(point: &mut Point<'_>, errors: &mut [f64], part: Range<usize>) -> bool {
    let (counts_inactive, states) = (f64::from(part.start == 0), codes(&point.state[part.clone()]));
    let (multipliers, errors) =
        (blocks_mut(&mut point.multiplier[part.clone()]), blocks_mut(&mut errors[part]));
    vectorized!(|isa| {
        let (zero, mut worst) = (isa.zero(), isa.zero());
        for ((multiplier, error), state) in multipliers.iter_mut().zip(errors).zip(states) {
            let (y, state) = (isa.load(multiplier), isa.load_bytes(state));
            let wrong = state.if_equal(isa.splat(code(State::AtUpper)), y, zero);
            let wrong = state.if_equal(isa.splat(code(State::AtLower)), zero - y, wrong);
            let stray = zero.if_less(isa.splat(counts_inactive), y.abs(), zero);
            *error = if_active(isa, state, wrong, stray).block();
            (*multiplier, worst) = (if_active(isa, state, y, zero).block(), worst.max(wrong));
        }
        worst.largest() > 0.0
    })
}

fn assess_multipliers(
    instance: &mut Instance<'_, '_>,
    point: &mut Point<'_>,
    [errors, terms]: [&mut [f64]; 2],
    found: &mut Assessment,
) {
    let (n, first_row) = (instance.n, instance.first_row());
    let mut shared = None;
    let mut terms_of = |instance: &mut Instance<'_, '_>, point: &Point<'_>, j: usize| {
        let shared = *shared.get_or_insert_with(|| {
            instance.dual_terms(Some(point.x()), point.multiplier, terms);
            shared_terms(terms, point.state)
        });
        if j < n { shared + terms[j] } else { shared * instance.weight[j] }
    };
    for part in [first_row..instance.len(), 0..first_row] {
        if part.start == 0 {
            let (bounds, rows) = point.multiplier.split_at_mut(first_row);
            bounds.copy_from_slice(point.gradient);
            kernels::subtract_transposed(bounds, instance.a.view(), n, rows);
        }
        if !part.is_empty() && screen_multipliers(point, errors, part.clone()) {
            // A wrong sign that is rounding error is not passed on.
            for j in part.filter(|&j| errors[j] > 0.0) {
                if point.state[j].is_active() && errors[j] <= NOISE * terms_of(instance, point, j) {
                    point.multiplier[j] = 0.0;
                }
            }
        }
    }
    let objective_unit = instance.objective_scale().recip();
    let all_pass = vectorized!(|isa| {
        let (mut largest, mut force, mut doubts) = (isa.zero(), isa.zero(), isa.zero());
        let (tolerance, mut overflow) =
            (isa.splat(instance.options.optimality_tolerance), isa.zero());
        for (i, error) in blocks(errors).iter().enumerate() {
            let (error, unit) = (isa.load(error), isa.splat(1.0) / isa.at(instance.scale, i));
            let callers = isa.at(point.multiplier, i) * unit * isa.splat(objective_unit);
            (largest, overflow) = (largest.max(error * unit), overflow + callers.poison());
            force = force.max(error / isa.at(instance.weight, i));
            doubts =
                error.if_less(tolerance * isa.at(instance.dual_unit, i), doubts, isa.splat(1.0));
        }
        found.dual_residual = largest.largest() * objective_unit + overflow.sum();
        found.force = force.largest();
        doubts.largest() == 0.0
    });
    if all_pass {
        return;
    }
    // Rounding error is no excuse where it would cover a slope of `c` along a flat direction.
    let plain = match kernels::largest(instance.c) {
        0.0 => f64::INFINITY,
        size => PLAIN_SLOPE * size.max(kernels::largest(point.gradient)),
    };
    found.first_order &= instance.constraints().all(|j| {
        let excess = errors[j] - instance.dual_tolerance(j);
        excess <= 0.0
            || (excess <= DUAL_ROUNDING * terms_of(instance, point, j)
                && (excess <= plain * instance.weight[j] || !point.is_astray()))
    });
}

/// The sum of `y` times the bounds that its signs select. If it is positive while the normals
/// cancel, no point is feasible (Farkas' lemma).
pub fn certified_gap(instance: &Instance<'_, '_>, y: &[f64]) -> f64 {
    let bound = |j: usize| if y[j] > 0.0 { instance.lower[j] } else { instance.upper[j] };
    instance.constraints().filter(|&j| y[j] != 0.0).map(|j| y[j] * bound(j)).sum()
}

/// Whether the point's proof is a certificate of infeasibility.
pub fn proves_infeasible(
    instance: &mut Instance<'_, '_>,
    point: &Point<'_>,
    mut scratch: Arena<'_>,
) -> bool {
    let [residual, terms] = scratch.vectors(instance.n);
    instance.combine_normals(point.proof, residual);
    let size = instance
        .constraints()
        .map(|j| point.proof[j].abs() / instance.weight[j])
        .fold(0.0, f64::max);
    // What the normals leave over must not be what explains the gap.
    terms.iter_mut().zip(point.x()).for_each(|(to, x)| *to = x.abs());
    residual.iter_mut().for_each(|r| *r = r.abs());
    kernels::largest(residual) <= PROOF_RESIDUAL * size
        && certified_gap(instance, point.proof) > kernels::dot(residual, terms)
}

/// Whether the objective falls along the point's proof, with no constraint in the way before the
/// step counts as infinite.
pub fn proves_unbounded(
    instance: &mut Instance<'_, '_>,
    point: &mut Point<'_>,
    mut scratch: Arena<'_>,
) -> bool {
    instance.evaluate_rows(point.proof);
    let ray = &point.proof[..instance.first_row()];
    let reach = (0..instance.n).map(|j| ray[j].abs() * instance.scale[j]).fold(0.0, f64::max);
    let (infinite_step, leaning) =
        (instance.options.step_limit() / reach, RAY_LEANING * kernels::norm(ray));
    let is_open = instance.constraints().all(|j| {
        let (rate, value) = (point.proof[j], point.value[j]);
        let room = if rate < 0.0 { value - instance.lower[j] } else { instance.upper[j] - value };
        rate.abs() * instance.weight[j] <= leaning
            || room + instance.tolerance[j] >= infinite_step * rate.abs()
    });
    let [product] = scratch.vectors(instance.n);
    let value = instance.quadratic.multiply(ray, product);
    // Where `H` takes the ray to nothing but its error, the slope has to come from `c`.
    let blur = WORST_DIRECTION_ERROR * instance.quadratic.size() * kernels::norm(ray);
    let has_cause = kernels::largest(product) > blur || kernels::dot(instance.c, ray) < 0.0;
    is_open
        && match instance.quadratic.curvature((ray, WORST_DIRECTION_ERROR), product, value) {
            Curvature::Negative(_) => true,
            Curvature::Flat => has_cause && kernels::dot(point.gradient, ray) < 0.0,
            Curvature::Positive(_) => false,
        }
}
