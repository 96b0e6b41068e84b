//! The pool's first working set: the flat variables, the equalities, and that of a warm start.

use super::Pooled;
use crate::linalg::kernels;
use crate::method::pivoting::{Breakdown, Resolution, Slots};
use crate::model::ConstraintState as State;
use crate::state::{Instance, Point, Task};
use crate::states::{is_violated, violated_side};
use crate::tolerance::{CLEARLY_POSITIVE, FAR_START};

impl Pooled<'_> {
    /// Goes to the minimizer without inequalities. The violated soft rows outside the pool have their forces `l₁`.
    pub(super) fn go_to_free_minimizer(&mut self, Task { instance, point, .. }: &mut Task) {
        self.x.fill(0.0);
        if self.factors.has_eliminated() {
            self.factors.restore(instance, self.x, point);
            instance.quadratic.gradient(instance.c, self.x, self.correction, false);
        } else {
            instance.quadratic.gradient_at_origin(instance.c, self.correction);
        }
        if instance.has_soft_rows() {
            point.multiplier.fill(0.0);
            self.hold_forces(instance, point);
            instance.subtract_normals(point.multiplier, self.correction, false);
        }
        let reduced = self.factors.reduce(self.correction);
        self.factors.expand(-1.0, reduced, self.x);
        point.move_to(instance, self.x);
        self.pool.resolution =
            Resolution::new((instance, point), kernels::largest(self.x), self.share);
    }

    /// Gives the violated soft rows outside the pool their multipliers.
    pub(super) fn hold_forces(&self, instance: &Instance, point: &mut Point) {
        for (j, penalty) in
            instance.violated_rows(point.state).filter(|&(j, _)| self.pool.is_pooled[j] == 0)
        {
            point.multiplier[j] = violated_side(point.state[j]) * penalty.linear;
        }
    }

    /// Starts an empty pool with the flat variables, which must all have room.
    pub(super) fn fix_flats(&mut self, task: &mut Task) -> Result<(), Breakdown> {
        let (flats, shift) = self.factors.flats();
        let count = flats.len();
        if count == 0 {
            return Ok(());
        }
        self.candidates[..count].copy_from_slice(flats);
        self.waiting = count;
        self.admit(task);
        let (instance, point) = (&task.instance, &mut task.point);
        // Of many minimizers, a small one has less rounding error.
        match kernels::largest(point.start) < FAR_START {
            true => self.correction.copy_from_slice(point.start),
            false => self.correction.fill(0.0),
        }
        for j in self.candidates[..count].iter().copied().filter(|&j| point.state[j].is_active()) {
            self.correction[j] = instance.active_bound(j, point.state[j]);
        }
        self.pool.fix_flats(instance, (count, shift), self.correction)?;
        self.locate();
        point.move_to(instance, self.x);
        Ok(())
    }

    /// Admits the equalities and the point's working set, and makes active those that are independent
    /// of each other. Flat variables give way to them.
    pub(super) fn activate(&mut self, task: &mut Task) {
        let (instance, first, mut count) = (&task.instance, self.pool.slots(), 0);
        let (is_left, is_pooled) = (!self.factors.has_eliminated(), &*self.pool.is_pooled);
        for j in instance.constraints() {
            let state = task.point.state[j];
            let is_stiff =
                is_violated(state) && instance.penalty(j).is_some_and(|it| it.quadratic > 0.0);
            let is_wanted =
                if instance.is_hard_equality(j) { is_left } else { state.is_active() || is_stiff };
            self.candidates[count] = j;
            count += usize::from(is_wanted & (is_pooled[j] == 0));
        }
        if count == 0 {
            return self.price_outside(task);
        }
        if !self.list_everything(instance) {
            self.waiting = count.min(self.pool.room());
        }
        let count = self.waiting;
        if count == 0 {
            return self.price_outside(task);
        }
        self.admit(task);
        for equalities in [true, false] {
            for (slot, &j) in (first..).zip(&self.candidates[..count]) {
                let state = task.point.state[j];
                if !equalities {
                    self.pool.make_yield(instance, slot);
                }
                if instance.is_hard_equality(j) == equalities && (equalities || state.is_active()) {
                    let target = (instance.active_bound(j, state), state != State::AtUpper);
                    if self.pool.force(instance, (slot, CLEARLY_POSITIVE), target).is_err() {
                        self.is_broken |=
                            self.pool.displace(instance, (slot, target), task.point.state).is_err();
                    }
                }
            }
        }
    }

    /// Brings a kept pool to the new bounds and the new unconstrained minimizer. False if it cannot.
    pub(super) fn resumes(&mut self, task: &mut Task) -> bool {
        let (instance, point) = (&task.instance, &mut task.point);
        self.applied[..self.pool.slots()].fill(0.0);
        for slot in 0..self.pool.slots() {
            let Some(j) = self.pool.constraint(slot) else { continue };
            let state = point.state[j];
            point.multiplier[j] = -self.pool.shift(slot) * point.value[j];
            if is_violated(self.pool.state(slot)) {
                if state != self.pool.state(slot) {
                    return false;
                }
                continue;
            }
            if !self.pool.is_active(slot) || (state.is_active() && state == self.pool.state(slot)) {
                continue;
            }
            if state.is_active() {
                self.pool.set_state(instance, slot, state);
            } else if self.pool.tally.flats > 0 {
                let value = self.pool.nonbasic(slot).max(instance.lower[j]).min(instance.upper[j]);
                self.pool.stand(instance, slot, value);
            } else if self.pool.force_out(instance, slot, 0.0).is_err() {
                return false;
            }
        }
        self.pool.synchronize(instance, point, self.change);
        true
    }
}
