//! Describes an iteration to the observer. Nothing here changes what the method does next.

use super::Primal;
use crate::linalg::kernels;
use crate::model::{ConstraintState as State, Detail, Iteration, Phase};

/// The ratio of the extreme magnitudes on a triangular factor's diagonal.
fn condition(diagonal: &[f64]) -> f64 {
    let (least, most) = diagonal
        .iter()
        .fold((f64::INFINITY, 0.0_f64), |(least, most), d| (least.min(d.abs()), most.max(d.abs())));
    (most / least).max(1.0)
}

impl Primal<'_, '_, '_, '_> {
    pub(super) fn report(&mut self) {
        if self.progress.clock.detail == Detail::Nothing {
            return;
        }
        let in_phase_one = self.phase == Phase::Feasibility;
        let searched = if in_phase_one || self.instance.quadratic.is_zero() {
            self.unsearched()
        } else {
            self.basis.curved()
        };
        let violation = |j: usize| match self.point.state[j] {
            State::BelowLower => {
                (self.instance.lower[j] - self.point.value[j]) * self.instance.scale[j]
            }
            State::AboveUpper => {
                (self.point.value[j] - self.instance.upper[j]) * self.instance.scale[j]
            }
            _ => 0.0,
        };
        let infeasibility = self.instance.constraints().map(violation).sum();

        // The reduced gradient is reported in the caller's units.
        let (rows, curved) = (self.basis.rows().len(), self.basis.curved().len());
        let (projected, diagonals) = (&mut *self.product, &mut *self.components);
        self.basis.project(self.point.gradient, searched.clone(), diagonals);
        projected.fill(0.0);
        self.basis.expand(projected, 1.0, 0, &diagonals[searched.clone()]);
        projected.iter_mut().zip(&*self.instance.scale).for_each(|(g, scale)| *g /= scale);
        let entries = self.basis.working_diagonal().chain(self.basis.reduced.diagonal());
        diagonals.iter_mut().zip(entries).for_each(|(to, entry)| *to = entry);
        let (working, reduced) = diagonals[..rows + curved].split_at(rows);

        let scale = if in_phase_one { 1.0 } else { self.instance.objective_scale() };
        let event = Iteration {
            phase: self.phase,
            violated: self.violated,
            infeasibility,
            objective: if in_phase_one { 0.0 } else { self.objective },
            reduced_gradient: kernels::norm(projected),
            active_bounds: self.basis.fixed_variables().len(),
            active_rows: rows,
            artificial: self.basis.nullity() - searched.len(),
            degrees_of_freedom: searched.len(),
            working_set_condition: condition(working),
            hessian_condition: condition(reduced),
            worst_multiplier: self.event.worst_multiplier / scale,
            ..std::mem::replace(&mut self.event, blank_event())
        };
        self.progress.report(self.instance, self.point, event, [working, reduced]);
    }
}

/// The event before anything has happened.
pub(super) fn blank_event() -> Iteration<'static> {
    Iteration { last_pivot: 1.0, ..Iteration::default() }
}
