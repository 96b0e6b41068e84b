//! Describes an iteration to the observer. Nothing here changes what the method does next.

use super::face::Face;
use crate::linalg::kernels;
use crate::model::{Detail, Iteration, Phase};
use crate::state::Progress;
use crate::states::{is_violated, violated_side};

/// The ratio of the extreme magnitudes on a triangular factor's diagonal.
fn condition(diagonal: &[f64]) -> f64 {
    let (least, most) = diagonal
        .iter()
        .fold((f64::INFINITY, 0.0_f64), |(least, most), d| (least.min(d.abs()), most.max(d.abs())));
    (most / least).max(1.0)
}

/// Completes `event` from the face, passes it on, and begins the next.
pub fn report(face: &mut Face, progress: &mut Progress, event: &mut Iteration) {
    if progress.clock.detail == Detail::Nothing {
        return;
    }
    let searched = if face.is_linear() { face.unsearched() } else { face.kkt.basis.curved() };
    let violated = face.violated();
    let mut scratch = face.scratch.borrow();
    let [components, projected, diagonals] = scratch.zeros(face.instance.n);
    // The method's own multipliers are those of the last point at which it needed any.
    let [kept] = scratch.vectors(face.instance.len());
    let shows_multipliers = progress.clock.detail >= Detail::Vectors;
    if shows_multipliers {
        kept.copy_from_slice(face.point.multiplier);
        let results = [&mut *face.point.multiplier, &mut *diagonals];
        face.kkt.multipliers(face.instance, face.point.gradient, results, false);
        for (j, penalty) in face.instance.violated_rows(face.point.state) {
            let (state, value) = (face.point.state[j], face.point.value[j]);
            face.point.multiplier[j] =
                violated_side(state) * penalty.slope(face.instance.violation(j, state, value));
        }
    }
    let (instance, point, basis) = (&*face.instance, &*face.point, &mut face.kkt.basis);
    let violations =
        instance.constraints().filter(|&j| is_violated(point.state[j]) && instance.is_hard(j));

    // The reduced gradient is reported in the caller's units.
    basis.project(point.gradient, searched.clone(), components);
    basis.expand(projected, 1.0, 0, &components[searched.clone()]);
    projected.iter_mut().zip(&*instance.scale).for_each(|(g, scale)| *g /= scale);
    let entries = basis.working_diagonal().chain(basis.reduced.diagonal());
    diagonals.iter_mut().zip(entries).for_each(|(to, entry)| *to = entry);
    let rows = basis.rows().len();
    let (working, reduced) = diagonals[..rows + basis.curved().len()].split_at(rows);

    let event = Iteration {
        phase: if point.is_in_phase_one { Phase::Feasibility } else { Phase::Optimality },
        violated,
        infeasibility: violations
            .fold(0.0, |sum, j| sum + point.excess(instance, j) * instance.scale[j]),
        objective: if point.is_in_phase_one { 0.0 } else { face.objective },
        reduced_gradient: kernels::norm(projected),
        active_bounds: basis.fixed_variables().len(),
        active_rows: rows,
        artificial: basis.nullity() - searched.len(),
        degrees_of_freedom: searched.len(),
        working_set_condition: condition(working),
        hessian_condition: condition(reduced),
        worst_multiplier: event.worst_multiplier / point.multiplier_scale(instance),
        ..std::mem::replace(event, blank_event())
    };
    progress.report(instance, point, event, true, [working, reduced]);
    if shows_multipliers {
        face.point.multiplier.copy_from_slice(kept);
    }
}

/// The event before anything has happened.
pub fn blank_event() -> Iteration<'static> {
    Iteration { last_pivot: 1.0, ..Iteration::default() }
}
