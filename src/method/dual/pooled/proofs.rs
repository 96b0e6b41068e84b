//! What the pool's tableau shows besides a minimizer: a contradiction, a flat edge, or a derivative.

use super::Pooled;
use crate::linalg::{kernels, padded};
use crate::method::pivoting::edges::Edges;
use crate::method::pivoting::{Slots, certificate};
use crate::state::Task;

impl Pooled<'_> {
    /// The inverse for a [`System`](crate::state::System).
    pub(super) fn respond(&mut self, Task { instance, point, .. }: &mut Task, [g, r]: [&[f64]; 2]) {
        self.x.fill(0.0);
        self.factors.shift_rows(self.x, r);
        self.correction.copy_from_slice(g);
        if self.factors.has_eliminated() {
            instance.quadratic.multiply(self.x, self.correction);
            kernels::axpy(self.correction, 1.0, g);
        }
        let reduced = self.factors.reduce(self.correction);
        self.factors.expand(-1.0, reduced, self.x);
        point.move_to(instance, self.x);
        point.multiplier.fill(0.0);
        self.pool.respond(r, point, self.change);
        self.apply_change();
        point.value[..self.x.len()].copy_from_slice(self.x);
        if self.factors.has_eliminated() {
            instance.quadratic.multiply(self.x, self.correction);
            kernels::axpy(self.correction, 1.0, g);
            instance.subtract_normals(point.multiplier, self.correction, false);
            self.factors.balance(self.correction, point.multiplier);
        }
    }

    /// [`Steps::write_certificate`](crate::method::pivoting::rounds::Steps::write_certificate). Each pass
    /// has the working set balance the residual, so the first finds the direction itself.
    pub(super) fn certify(&mut self, task: &mut Task, slot: usize, multiplier: f64) {
        let Some(violated) = self.pool.constraint(slot) else { return };
        task.point.proof[violated] = multiplier;
        for _ in 0..2 {
            certificate::residual(task, self.correction);
            let [values] = task.scratch.borrow().zeros(self.pool.slots());
            self.normals.add_product(values, self.factors.reduce(self.correction));
            self.pool.restraints(values, self.change);
            for (slot, j) in self.pool.members().filter(|&(slot, _)| self.pool.is_active(slot)) {
                task.point.proof[j] -= self.change[slot];
            }
            if self.factors.has_eliminated() {
                certificate::residual(task, self.correction);
                self.factors.balance(self.correction, task.point.proof);
            }
        }
        if self.factors.has_eliminated() {
            certificate::residual(task, self.correction);
            for j in self.factors.eliminated().filter(|&j| j < task.instance.n) {
                task.point.proof[j] += self.correction[j];
            }
        }
    }
}

impl Edges for Pooled<'_> {
    fn slots(&self) -> usize {
        self.pool.slots()
    }

    fn member(&self, slot: usize) -> Option<(usize, bool)> {
        self.pool.working_member(slot)
    }

    fn is_definite(&self, _: &Task) -> bool {
        (0..self.pool.tally.flats).all(|slot| self.pool.is_curved(slot))
    }

    fn edge(&mut self, task: &Task, slot: usize, sign: f64, p: &mut [f64]) -> bool {
        self.pool.has_open_edge(&task.instance, slot, sign) && {
            let (pool, change) = (&self.pool, &mut self.change[..self.pool.slots()]);
            for (other, (change, rate)) in change.iter_mut().zip(pool.column()).enumerate() {
                *change = match pool.is_active(other) {
                    true => rate + pool.shift(other) * f64::from(other == slot),
                    false => pool.shift(other) * rate,
                };
            }
            let u = &mut self.correction[..padded(self.factors.order())];
            u.fill(0.0);
            self.normals.add_transposed_product(u, change);
            self.factors.expand(sign, u, p);
            // The shift makes up what is exactly zero from two terms.
            for (other, j) in
                pool.members().filter(|&(other, j)| j < task.instance.n && pool.is_active(other))
            {
                p[j] = sign * f64::from(other == slot);
            }
            true
        }
    }
}
