//! Which constraints join the pool, and their rows of `M` and of the tableau.

use std::ops::Range;

use super::Pooled;
use crate::linalg::panels::Region;
use crate::linalg::{LANES, padded};
use crate::method::pivoting::{choose_best, favour_spread};
use crate::state::{Instance, Task};

/// Up to this many constraints may join the pool all at once.
const FEW_CONSTRAINTS: usize = 96;
/// After so many thin rounds, a batch is filled up with constraints that are not yet violated.
const FEW_ROUNDS: usize = 3;
/// From this many violated constraints for each place, the places are spread among them.
const SPREAD_FROM: usize = 2;
/// The panels of the tableau that are formed before a halt is considered.
const SLAB: usize = 12;

impl Pooled<'_> {
    /// Lists every constraint for an empty pool, if they are so few that choosing costs more.
    pub(super) fn list_everything(&mut self, instance: &Instance) -> bool {
        let are_few = self.pool.slots() == 0
            && !self.factors.has_eliminated()
            && self.eligible <= FEW_CONSTRAINTS.min(self.pool.room());
        if are_few {
            self.waiting = 0;
            for j in instance.constraints() {
                self.candidates[self.waiting] = j;
                self.waiting +=
                    usize::from(instance.lower[j].is_finite() | instance.upper[j].is_finite());
            }
        }
        are_few
    }

    /// Lists the constraints that should join the pool, from the point's values.
    pub(super) fn price_outside(&mut self, task: &Task) {
        let (instance, distance) = (&task.instance, self.pool.resolution.primal);
        self.waiting = 0;
        if task.point.distances(instance, true, self.scores) <= distance {
            return;
        }
        self.factors.eliminated().for_each(|j| self.scores[j] = f64::NEG_INFINITY);
        self.list_beyond(distance);
        if self.waiting == 0
            || (4 * self.waiting >= self.eligible && self.list_everything(instance))
        {
            return;
        }
        // Where violations keep turning up a few at a time, the nearest others are the next. So they are
        // for the next solves of a sequence, and the padding has room.
        self.thin_rounds += usize::from(self.waiting < self.batch);
        let is_drawn_out = self.thin_rounds > FEW_ROUNDS && self.pool.room() >= self.batch;
        let count = if is_drawn_out { self.batch } else { self.batch.min(padded(self.waiting)) };
        if (self.is_resumed || is_drawn_out) && self.waiting < count {
            self.list_beyond(f64::NEG_INFINITY);
        }
        if self.waiting > SPREAD_FROM * count {
            favour_spread(&self.candidates[..self.waiting], self.scores, count / 2, distance);
        }
        self.waiting = choose_best(&mut self.candidates[..self.waiting], self.scores, count);
    }

    /// Lists the constraints outside the pool whose score is above `least`.
    fn list_beyond(&mut self, least: f64) {
        let mut count = 0;
        for (j, (&score, &is_pooled)) in self.scores.iter().zip(&*self.pool.is_pooled).enumerate() {
            self.candidates[count] = j;
            count += usize::from((score > least) & (is_pooled == 0));
        }
        self.waiting = count;
    }

    /// Makes room for the waiting constraints, by dismissing those that are inactive and satisfied.
    pub(super) fn make_room(&mut self, instance: &Instance) {
        if let Some(kept) = self.pool.purge(instance, usize::MAX, 0) {
            self.normals.retain_rows(kept);
            kept.iter().enumerate().for_each(|(slot, &old)| self.applied[slot] = self.applied[old]);
            self.applied[kept.len()..padded(kept.len())].fill(0.0);
        }
        self.waiting = self.waiting.min(self.pool.room());
    }

    /// Once there may be pivots to catch up with, they join a batch at a time.
    pub(super) fn admit(&mut self, task: &Task) {
        let count = std::mem::take(&mut self.waiting);
        let batch = if self.pool.slots() == 0 { count.max(1) } else { self.batch };
        (0..count)
            .step_by(batch)
            .for_each(|first| self.admit_some(task, first..count.min(first + batch)));
    }

    fn admit_some(&mut self, task: &Task, candidates: Range<usize>) {
        let (instance, first) = (&task.instance, self.pool.slots());
        let newcomers = &self.candidates[candidates];
        let (end, order) = (first + padded(newcomers.len()), self.factors.order());
        let panels = first / LANES..end / LANES;
        self.applied[first..end].fill(0.0);
        if instance.has_soft_rows() {
            // Their forces are in `x` already.
            self.applied[first..]
                .iter_mut()
                .zip(newcomers)
                .for_each(|(y, &j)| *y = task.point.multiplier[j]);
        }
        self.factors.transform(instance, newcomers, &mut self.normals, panels.start);
        // A normal that the equalities span is left with an element that is all rounding error.
        let least = f64::from(self.factors.has_eliminated())
            / instance.quadratic.size().max(f64::MIN_POSITIVE.sqrt());
        self.pool.admit(
            (instance, &task.point),
            newcomers,
            |rows, _| {
                for top in panels.clone().step_by(SLAB).take_while(|_| !(instance.halt)()) {
                    let region = Region::new(top..panels.end.min(top + SLAB), panels.end, order);
                    rows.subtract_product(&self.normals, &self.normals, &region);
                }
            },
            |weight, diagonal| {
                (-diagonal).max(least / (weight * weight)).max(f64::MIN_POSITIVE.sqrt())
            },
        );
    }
}
