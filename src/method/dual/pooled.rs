//! The dual method on a pool of constraints.
//!
//! With `M = C L⁻ᵀ` for the pool's normals `C`, the tableau without pivots is `-MM'`. Each round admits
//! the most violated constraints together, by one matrix product. Invariant, between rounds:
//!
//! ```text
//! x = -H⁻¹c + L⁻ᵀ M'y
//! ```

use super::checkpoint;
use crate::linalg::layout::{Array, Lower, Rectangle, Vector, layout};
use crate::linalg::panels::Region;
use crate::linalg::{Arena, LANES, Panels, kernels, padded};
use crate::method::interface::{Launch, Outcome};
use crate::method::pivoting::rounds::{Round, Steps};
use crate::method::pivoting::{Breakdown, Pool, Resolution, Slots, choose_best, dual_step};
use crate::model::ConstraintState as State;
use crate::state::{Instance, Task};
use crate::tolerance::{CLEARLY_POSITIVE, FAST_RESOLUTIONS, TABLEAU_DEPENDENCE};

/// Steps for each slot after which a kept tableau is formed anew, to shed its rounding errors.
const LIFETIME: usize = 50;
/// Up to this many constraints may join the pool all at once.
const FEW_CONSTRAINTS: usize = 96;
/// When the best step in the pool gains this share of the first, there are better outside.
const LEAST_GAIN: f64 = 0.005;

/// The panels of the tableau that are formed before a halt is considered.
const SLAB: usize = 12;

layout! {
    struct Pooled<'a>(n, len, capacity) {
        pool: Pool<'a> = Pool(len, capacity, batch(n); 0, TABLEAU_DEPENDENCE),
        factor: Panels<'a> = Lower(n),
        /// `M`, with a row for each slot.
        normals: Panels<'a> = Rectangle(capacity, padded(n)),
        /// The minimizer for the multipliers `applied`.
        x: &'a mut [f64] = Vector(n),
        applied: &'a mut [f64] = Vector(capacity),
        change: &'a mut [f64] = Vector(capacity),
        correction: &'a mut [f64] = Vector(n),
        /// The constraints outside the pool that are violated, and by how far.
        candidates: &'a mut [usize] = Array<usize>(len),
        scores: &'a mut [f64] = Vector(len),
    } with {
        waiting: usize = 0,
        /// The constraints that have a bound.
        bounded: usize = 0,
        batch: usize = batch(n),
        is_resumed: bool = false,
    }
}

/// The most constraints that join the pool at a time.
#[inline]
fn batch(n: usize) -> usize {
    padded(n / 10).max(2 * LANES)
}

/// The pool has slots for a full working set, and for more violated constraints beside that the more
/// rows there are to choose from.
#[inline]
fn capacity(n: usize, m: usize) -> usize {
    let spare = m.min((n + m) / 3).min(n + (m / 16).min(8 * LANES));
    padded(n + spare).max(padded(n) + LANES.min(padded(m)))
}

#[inline]
pub fn space(n: usize, m: usize) -> usize {
    Pooled::space(n, padded(n) + padded(m), capacity(n, m))
}

pub fn run(task: &mut Task, mut arena: Arena, launch: Launch) -> Outcome {
    let instance = &mut task.instance;
    let mut it =
        Pooled::carve(&mut arena, instance.n, instance.len(), capacity(instance.n, instance.m));
    (it.bounded, it.is_resumed) =
        (instance.bounded[0] + instance.bounded[1], launch == Launch::Factored);
    let ([scratch], tolerance) =
        (task.scratch.borrow().vectors(instance.n), instance.options.rank_tolerance);
    if !it.is_resumed && !instance.quadratic.factorize(&mut it.factor, tolerance, scratch) {
        return Outcome::Declined;
    }
    checkpoint::run(task, &mut it, arena, launch)
}

impl Pooled<'_> {
    /// Admits the equalities and the point's working set, and makes active those that are independent.
    fn activate(&mut self, task: &mut Task) {
        let (instance, mut count) = (&task.instance, 0);
        let is_equality = |j: usize| instance.lower[j] == instance.upper[j];
        for j in instance.constraints() {
            self.candidates[count] = j;
            count += usize::from(task.point.state[j].is_active() | is_equality(j));
        }
        if count == 0 {
            return self.price_outside(task);
        }
        if !self.list_everything(instance) {
            self.waiting = count.min(self.pool.room());
        }
        self.admit(task);
        for equalities in [true, false] {
            for (slot, &j) in self.candidates[..self.pool.tally.members].iter().enumerate() {
                let state = task.point.state[j];
                if is_equality(j) == equalities && (equalities || state.is_active()) {
                    let target = (instance.active_bound(j, state), state != State::AtUpper);
                    _ = self.pool.force(instance, (slot, CLEARLY_POSITIVE), target);
                }
            }
        }
        task.point.state.fill(State::Inactive);
    }

    /// Brings a kept pool to the new bounds and the new unconstrained minimizer.
    fn resume(&mut self, task: &mut Task) {
        let (instance, point) = (&task.instance, &mut task.point);
        self.applied[..self.pool.slots()].fill(0.0);
        for slot in 0..self.pool.slots() {
            let Some(j) = self.pool.constraint(slot).filter(|_| self.pool.is_active(slot)) else {
                continue;
            };
            let state = point.state[j];
            if state.is_active() && state != self.pool.state(slot) {
                self.pool.set_state(instance, slot, state);
            } else if !state.is_active() && self.pool.force_out(instance, slot, 0.0).is_err() {
                self.pool.clear();
                break;
            }
        }
        self.pool.synchronize(instance, point, self.change);
        point.state.fill(State::Inactive);
    }

    /// Lists every constraint for an empty pool, if they are so few that choosing costs more.
    fn list_everything(&mut self, instance: &Instance) -> bool {
        let are_few =
            self.pool.slots() == 0 && self.bounded <= FEW_CONSTRAINTS.min(self.pool.room());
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
    fn price_outside(&mut self, task: &Task) {
        let (instance, distance) = (&task.instance, self.pool.resolution.primal);
        let ranges = instance.ranges(task.point.value);
        self.waiting = 0;
        if ranges.distances(self.scores) <= distance {
            return;
        }
        self.list_beyond(distance);
        if self.waiting == 0 || (4 * self.waiting >= self.bounded && self.list_everything(instance))
        {
            return;
        }
        let count = self.batch.min(padded(self.waiting));
        // The next solves of a sequence will want the nearest others, and the padding has room.
        if self.is_resumed && self.waiting < count {
            self.list_beyond(f64::NEG_INFINITY);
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
    fn make_room(&mut self, instance: &Instance) {
        if let Some(kept) = self.pool.purge(instance, usize::MAX, 0) {
            self.normals.retain_rows(kept);
            kept.iter().enumerate().for_each(|(slot, &old)| self.applied[slot] = self.applied[old]);
            self.applied[kept.len()..padded(kept.len())].fill(0.0);
        }
        self.waiting = self.waiting.min(self.pool.room());
    }

    fn admit(&mut self, task: &Task) {
        let (instance, first) = (&task.instance, self.pool.slots());
        let newcomers = &self.candidates[..std::mem::take(&mut self.waiting)];
        let (first_row, end) = (instance.first_row(), first + padded(newcomers.len()));
        let panels = first / LANES..end / LANES;
        self.applied[first..end].fill(0.0);
        self.normals.gather_rows(panels.start, &instance.a, instance.n, newcomers);
        let leading = |i: usize| match &newcomers[i * LANES - first..] {
            rest if rest[rest.len().min(LANES) - 1] < first_row => rest[0],
            _ => 0,
        };
        self.normals.solve_rows(&self.factor, panels.clone(), leading, instance.halt);
        self.pool.admit(
            (instance, &task.point),
            newcomers,
            |rows, _| {
                for top in panels.clone().step_by(SLAB).take_while(|_| !(instance.halt)()) {
                    let region =
                        Region::new(top..panels.end.min(top + SLAB), panels.end, instance.n);
                    rows.subtract_product(&self.normals, &self.normals, &region);
                }
            },
            |_, diagonal| (-diagonal).max(f64::MIN_POSITIVE.sqrt()),
        );
    }

    /// Moves `x` to where the pool's multipliers put it.
    fn locate(&mut self) {
        let slots = self.pool.slots();
        for (slot, (applied, change)) in
            self.applied[..slots].iter_mut().zip(&mut *self.change).enumerate()
        {
            let multiplier = self.pool.multiplier(slot);
            *change = multiplier - std::mem::replace(applied, multiplier);
        }
        self.apply_change();
    }

    fn apply_change(&mut self) {
        self.correction.fill(0.0);
        self.normals.add_transposed_product(self.correction, &self.change[..self.pool.slots()]);
        self.factor.solve_transposed(self.correction);
        kernels::axpy(self.x, 1.0, self.correction);
    }
}

impl Steps for Pooled<'_> {
    /// Goes to the unconstrained minimizer, and from there to the first working set.
    fn begin(&mut self, task: &mut Task, launch: Launch) {
        let (instance, point) = (&task.instance, &mut task.point);
        if launch != Launch::Cold {
            point.repair_states(instance);
        }
        instance.quadratic.gradient_at_origin(instance.c, self.x);
        kernels::scale(self.x, -1.0);
        self.factor.solve(self.x);
        self.factor.solve_transposed(self.x);
        point.move_to(instance, self.x);
        self.pool.resolution =
            Resolution::new(instance, kernels::largest(self.x), FAST_RESOLUTIONS[0]);
        if launch == Launch::Factored && self.pool.tally.steps <= LIFETIME * self.pool.slots() {
            return self.resume(task);
        }
        self.pool.clear();
        if launch == Launch::Cold && !instance.has_equalities {
            self.price_outside(task)
        } else {
            self.activate(task)
        }
    }

    fn round(&mut self, task: &mut Task) -> Round {
        let before = self.pool.tally.steps;
        if self.waiting > self.pool.room() {
            self.make_room(&task.instance);
            if self.waiting == 0 {
                return Round { steps: 0, settled: Err(Breakdown) };
            }
        }
        if self.waiting > 0 {
            self.admit(task);
        }
        let mut settled = Ok(true);
        if self.pool.slots() > 0 {
            let is_partial = self.pool.tally.members < self.bounded;
            let share = if is_partial { LEAST_GAIN } else { 0.0 };
            settled = dual_step::solve(&mut self.pool, &task.instance, share);
            self.locate();
            self.pool.export(&mut task.point);
            task.point.value[..self.x.len()].copy_from_slice(self.x);
            if is_partial {
                task.instance.evaluate_rows(task.point.value);
                self.price_outside(task);
            }
            task.point.place_variables(&task.instance);
        }
        Round {
            steps: self.pool.tally.steps - before,
            settled: settled.map(|settled| settled && self.waiting == 0),
        }
    }

    fn refine(&mut self, task: &mut Task, share: f64, accurately: bool) {
        let (instance, point) = (&mut task.instance, &mut task.point);
        point.state.fill(State::Inactive);
        point.multiplier.fill(0.0);
        self.pool.export(point);
        instance.quadratic.gradient(instance.c, self.x, self.correction, accurately);
        instance.subtract_normals(point.multiplier, self.correction, accurately);
        self.factor.solve(self.correction);
        self.factor.solve_transposed(self.correction);
        kernels::axpy(self.x, -1.0, self.correction);
        point.move_to(instance, self.x);
        self.pool.resolution = Resolution::new(instance, kernels::largest(self.x), share);
        // Where `H` is nearly singular, a change too small to show in a multiplier still moves `x`.
        self.pool.synchronize(instance, point, self.change);
        for slot in 0..self.pool.slots() {
            self.change[slot] *= f64::from(self.pool.is_active(slot));
            self.applied[slot] = self.pool.multiplier(slot);
        }
        self.apply_change();
        if self.pool.slots() == 0 {
            self.price_outside(task);
        }
    }
}
