//! The first working set: the *crash* of a cold start (Gill, Murray, Saunders and Wright, ACM TOMS
//! 10, 1984), or the repair of a given one.
//!
//! Invariant: a feasible start is given up only for a point that is feasible and lower, or for a
//! working set that the caller plainly means. So a local minimizer is never left.

use super::face::Face;
use super::phase::Goal;
use super::recovery::Spared;
use crate::linalg::kernels;
use crate::method::interface::Launch;
use crate::model::ConstraintState as State;
use crate::tolerance::{CRASH_DEPENDENCE, DRIFT, DUAL_ROUNDING, LEAST_PIVOT};

/// Factors the first working set, and moves onto it from `origin`, where the point is.
pub fn begin(face: &mut Face, origin: &[f64], launch: Launch, goal: Goal) {
    face.instance.evaluate_rows(face.point.value);
    face.bounds.update(face.instance, origin);
    let is_feasible = face
        .instance
        .constraints()
        .all(|j| face.point.infeasibility(face.instance, j) <= face.bounds.allowance(j));
    // The tests for a move that goes downhill know nothing of penalties.
    let is_hard = !face.instance.has_soft_rows();
    let is_mistaken = match launch {
        Launch::InPlace => {
            activate_nearby(face, 0.0, false);
            false
        }
        Launch::Cold | Launch::Again if is_feasible && !is_hard => {
            activate_nearby(face, 0.0, false);
            false
        }
        Launch::Cold | Launch::Again => {
            let moves = activate_nearby(face, face.instance.options.crash_tolerance, true);
            is_feasible && moves && !(face.violated() == 0 && has_moved_downhill(face, origin))
        }
        Launch::Warm | Launch::Factored => {
            let (on, off, last_off) = repair(face);
            if !(launch == Launch::Factored && face.kkt.matches(face.point)) {
                face.factor(LEAST_PIVOT);
            }
            if is_feasible && is_hard && off == 1 && face.point.state[last_off].is_active() {
                question(face, last_off, goal);
            }
            face.restore(false, Spared::Nothing);
            face.bounds.classify(face.instance, face.point);
            // `x` lay on most of the constraints, and the others have made it infeasible.
            is_feasible && face.violated() > 0 && off <= on.max(1)
        }
    };
    if is_mistaken {
        face.point.move_to(face.instance, origin);
        activate_nearby(face, 0.0, true);
    }
    debug_assert!(face.kkt.matches(face.point), "the factors are those of the working set");
}

/// Moves onto the constraints within `tolerance` of a bound. Returns whether any was off it.
fn activate_nearby(face: &mut Face, tolerance: f64, with_violated: bool) -> bool {
    let (instance, point, mut moves) = (&*face.instance, &mut *face.point, false);
    for j in instance.constraints() {
        let (value, lower, upper) = (point.value[j], instance.lower[j], instance.upper[j]);
        let (at_lower, excess) = (value - lower <= upper - value, point.excess(instance, j));
        let (bound, allowance) = (if at_lower { lower } else { upper }, face.bounds.allowance(j));
        let reach = (tolerance * (instance.scale[j].recip() + bound.abs())).max(allowance);
        let is_near = bound.is_finite()
            && -excess <= reach
            && ((with_violated && instance.is_hard(j)) || excess <= reach);
        point.state[j] = if is_near { instance.active_state(j, at_lower) } else { State::Inactive };
        moves |= is_near && excess.abs() > allowance;
    }
    face.factor(CRASH_DEPENDENCE);
    face.restore(false, Spared::Nothing);
    face.bounds.classify(face.instance, face.point);
    moves
}

/// Whether the objective falls on leaving `origin` for `x`, and is lower there.
fn has_moved_downhill(face: &mut Face, origin: &[f64]) -> bool {
    let (instance, point) = (&mut *face.instance, &mut *face.point);
    let [step, terms, product] = face.scratch.borrow().vectors(instance.n);
    step.copy_from_slice(point.x());
    kernels::axpy(step, -1.0, origin);
    instance.quadratic.gradient(instance.c, origin, point.gradient, false);
    instance.dual_terms(Some(origin), point.multiplier, terms);
    let slope = kernels::dot(point.gradient, step);
    slope < -DUAL_ROUNDING * kernels::largest(terms) * kernels::norm(step)
        && slope + instance.quadratic.multiply(step, product) / 2.0 < 0.0
}

/// Keeps the states that make sense, and adds the equalities that are violated. Returns how many
/// active constraints `x` is on and off, and the last of those.
fn repair(face: &mut Face) -> (usize, usize, usize) {
    let (instance, point) = (&*face.instance, &mut *face.point);
    point.repair_states(instance);
    let (mut on, mut off, mut last_off) = (0, 0, 0);
    for j in instance.constraints() {
        let allowance = face.bounds.allowance(j);
        if instance.is_hard_equality(j) && point.excess(instance, j) > allowance {
            point.state[j] = State::Equality;
        }
        match (point.value[j] - instance.active_bound(j, point.state[j])).abs() <= allowance {
            _ if !point.state[j].is_active() => {}
            true => on += 1,
            false => (off, last_off) = (off + 1, j),
        }
    }
    (on, off, last_off)
}

/// Constraint `j` is the only one of the working set that a feasible `x` is not on. That is a
/// mistake if `x` is on its other bound, or is stationary without it.
fn question(face: &mut Face, j: usize, goal: Goal) {
    let (instance, point, kkt) = (&mut *face.instance, &mut *face.point, &mut face.kkt);
    let other = instance.active_state(j, point.state[j] == State::AtUpper);
    if (point.value[j] - instance.active_bound(j, other)).abs() <= face.bounds.allowance(j) {
        point.state[j] = other;
        return;
    }
    kkt.remove(instance, j);
    let [terms, reduced] = face.scratch.borrow().zeros(instance.n);
    let x = &point.value[..terms.len()];
    instance.quadratic.gradient(instance.c, x, point.gradient, false);
    instance.dual_terms(Some(x), point.multiplier, terms);
    kkt.basis.project(point.gradient, 0..kkt.basis.nullity(), reduced);
    let size = kernels::largest(terms).max(instance.gradient_floor(x));
    let is_stationary = kernels::norm(reduced) <= DRIFT * size;
    if (is_stationary && goal == Goal::Minimizer) || !kkt.add(instance, j, 0.0) {
        point.state[j] = State::Inactive;
    }
}
