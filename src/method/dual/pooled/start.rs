//! The pool's first working set: the flat variables, the equalities, and that of a warm start.

use super::Pooled;
use crate::linalg::kernels;
use crate::method::pivoting::{Breakdown, Slots};
use crate::model::ConstraintState as State;
use crate::state::Task;
use crate::tolerance::{CLEARLY_POSITIVE, FAR_START};

impl Pooled<'_> {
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
            let is_wanted =
                if instance.is_equality(j) { is_left } else { task.point.state[j].is_active() };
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
                if instance.is_equality(j) == equalities && (equalities || state.is_active()) {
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
