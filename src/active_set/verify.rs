//! The final check. It takes from a method only `x`, the working set, the rows' multipliers and a
//! proof, and computes the rest afresh.
//!
//! A residual passes if it is within its tolerance plus the rounding error of its terms. The terms
//! are computed only for a residual that the tolerance alone does not cover.

use super::tolerance::{
    CLIPPED_SHARE, DUAL_ROUNDING, NOISE, PRIMAL_ROUNDING, PROOF_RESIDUAL, RAY_LEANING,
};
use super::{Curvature, Instance, Point};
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
}

/// Judges `point`, and makes its rows, states, gradient and bounds' multipliers agree with `x`.
pub fn assess(
    instance: &mut Instance<'_, '_>,
    point: &mut Point<'_>,
    mut scratch: Arena<'_>,
) -> Assessment {
    let mut found = Assessment { feasible: true, first_order: true, ..Assessment::default() };
    let [allowance] = scratch.vectors(instance.len());
    let [residual, terms] = scratch.vectors(instance.n);
    assess_constraints(instance, point, allowance, &mut found);
    let x = &point.value[..instance.first_row()];
    found.objective = instance.quadratic.callers_gradient(instance.c, x, point.gradient)
        / instance.objective_scale();
    if found.feasible {
        assess_multipliers(instance, point, [residual, terms], &mut found);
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
    allowance: &mut [f64],
    found: &mut Assessment,
) {
    for j in 0..instance.n {
        let inside = point.value[j].max(instance.lower[j]).min(instance.upper[j]);
        if (inside - point.value[j]).abs() <= CLIPPED_SHARE * instance.tolerance[j] {
            point.value[j] = inside;
        }
    }
    instance.evaluate_rows(point.value);
    let mut with_rounding = false;
    for j in 0..instance.len() {
        let (value, state) = (point.value[j], point.state[j]);
        let (below, above) = (instance.lower[j] - value, value - instance.upper[j]);
        let excess = if below > above { below } else { above };
        let distance = match state {
            State::AtLower | State::Equality => below.abs(),
            State::AtUpper => above.abs(),
            State::Inactive | State::TemporarilyFixed => excess,
            State::BelowLower | State::AboveUpper => f64::INFINITY,
        };
        if excess * instance.scale[j] > found.primal_residual {
            found.primal_residual = excess * instance.scale[j];
        }
        if distance <= instance.tolerance[j] {
            continue;
        }
        if !with_rounding {
            instance.allowances(point.x(), PRIMAL_ROUNDING, allowance);
            with_rounding = true;
        }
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

/// Whether `x` is feasible; the other vectors are scratch.
pub fn is_feasible(
    instance: &Instance<'_, '_>,
    x: &[f64],
    value: &mut [f64],
    allowance: &mut [f64],
) -> bool {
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

fn assess_multipliers(
    instance: &mut Instance<'_, '_>,
    point: &mut Point<'_>,
    [residual, terms]: [&mut [f64]; 2],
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
    let mut largest = 0.0_f64;
    for j in (first_row..first_row + instance.m).chain(0..n) {
        if j == 0 {
            point.multiplier[..first_row].fill(0.0);
            instance.combine_normals(point.multiplier, residual);
        }
        let state = point.state[j];
        let mut error = if j < n { point.gradient[j] - residual[j] } else { 0.0 };
        if state.is_active() {
            point.multiplier[j] += error;
            error = wrong_sign(state, point.multiplier[j]);
            if error > 0.0 && error <= NOISE * terms_of(instance, point, j) {
                point.multiplier[j] = 0.0;
            }
        } else {
            (point.multiplier[j], error) = (0.0, error.abs());
        }
        if error > 0.0 {
            largest = largest.max(error / instance.scale[j]);
        }
        let tolerance = instance.dual_tolerance(j);
        found.first_order &=
            error <= tolerance || error <= tolerance + DUAL_ROUNDING * terms_of(instance, point, j);
    }
    found.dual_residual = largest / instance.objective_scale();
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
    is_open
        && match instance.quadratic.curvature(ray, product, value) {
            Curvature::Negative(_) => true,
            Curvature::Flat => kernels::dot(point.gradient, ray) < 0.0,
            Curvature::Positive(_) => false,
        }
}
