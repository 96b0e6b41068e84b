//! The dual active-set method of Goldfarb and Idnani (Math. Prog. 27, 1983), for `H = LL'` positive
//! definite, on a pool of constraints.
//!
//! With `M = C L⁻ᵀ` for the pool's normals `C`, the tableau without pivots is `-MM'`. Invariant: `x`
//! minimizes the objective on the held constraints, whose multipliers have the right signs. Each
//! round admits the most violated constraints together, at the speed of a matrix product, so a row
//! that is never violated is never transformed.

use super::pool::{Pool, Side};
use super::rounds::{Outcome, Pivoting, Round, Stage};
use super::{Scales, Stuck, choose_best};
use crate::active_set::Instance;
use crate::linalg::panels::Region;
use crate::linalg::{Arena, LANES, Panels, kernels, padded};
use crate::model::ConstraintState as State;
use crate::primal::Launch;
use crate::tolerance::{FAST_RESOLUTIONS, FORCED_PIVOT, TABLEAU_DEPENDENCE};

/// Steps for each slot after which a kept tableau is formed anew, to shed its rounding errors.
const LIFETIME: usize = 50;
/// Up to this many constraints may join the pool all at once.
const FEW_CONSTRAINTS: usize = 96;
/// When the best step in the pool promises this fraction of the first, there are better outside.
const FADED_PROMISE: f64 = 0.005;

/// The panels of the tableau that are formed before a halt is considered.
const SLAB: usize = 12;

struct Dual<'a> {
    pool: Pool<'a>,
    factor: Panels<'a>,
    /// `M`, with a row for each slot.
    normals: Panels<'a>,
    /// The minimizer for the multipliers `applied`.
    x: &'a mut [f64],
    applied: &'a mut [f64],
    change: &'a mut [f64],
    correction: &'a mut [f64],
    /// The constraints outside the pool that are violated, and by how far.
    candidates: &'a mut [usize],
    waiting: usize,
    scores: &'a mut [f64],
    /// The constraints that have a bound.
    bounded: usize,
    batch: usize,
    is_resumed: bool,
}

/// Solves from the point's working set, unless `launch` is cold. With [`Launch::Factored`], `arena`
/// holds what this method left there.
pub fn solve(stage: &mut Stage<'_, '_, '_, '_>, mut arena: Arena<'_>, launch: Launch) -> Outcome {
    let (instance, arena) = (&mut *stage.instance, &mut arena);
    let (n, width) = (instance.n, instance.first_row());
    let [x, correction] = arena.vectors(n);
    let mut factor = Panels::triangle(arena, n);
    if launch != Launch::Factored
        && !instance.quadratic.factorize(&mut factor, instance.options.rank_tolerance, correction)
    {
        return Outcome::Declined;
    }
    let (candidates, scores) = (arena.take(instance.len()), arena.take(instance.len()));
    let batch = padded(n / 10).max(2 * LANES);
    let capacity = capacity(instance, batch, arena.remaining());
    let [applied, change] = arena.vectors(capacity);
    let mut dual = Dual {
        pool: Pool::carve(arena, instance, (capacity, batch), (0, TABLEAU_DEPENDENCE)),
        normals: Panels::rectangle(arena, capacity, width),
        bounded: instance.bounded[0] + instance.bounded[1],
        is_resumed: launch == Launch::Factored,
        waiting: 0,
        factor,
        x,
        applied,
        change,
        correction,
        candidates,
        scores,
        batch,
    };
    stage.open(crate::model::Algorithm::Dual);
    dual.begin(stage, launch);
    stage.conduct(&mut dual, launch != Launch::Cold)
}

/// The most slots that are of use, and fit in `room` doubles.
fn capacity(instance: &Instance<'_, '_>, batch: usize, room: usize) -> usize {
    let space = |slots| Pool::space(instance, slots, batch) + (instance.first_row() + 2) * slots;
    let mut slots = padded(instance.n + instance.m).min(2 * instance.first_row() + 8 * LANES);
    while space(slots) > room {
        slots -= LANES;
    }
    slots
}

impl Dual<'_> {
    /// Goes to the unconstrained minimizer, and from there to the first working set.
    fn begin(&mut self, stage: &mut Stage<'_, '_, '_, '_>, launch: Launch) {
        let (instance, point) = (&*stage.instance, &mut *stage.point);
        if launch != Launch::Cold {
            point.repair_states(instance);
        }
        let is_kept =
            launch == Launch::Factored && self.pool.tally.steps <= LIFETIME * self.pool.slots();
        if !is_kept {
            self.pool.clear();
        }
        instance.quadratic.gradient_at_origin(instance.c, self.x);
        kernels::scale(self.x, -1.0);
        self.factor.solve(self.x);
        self.factor.solve_transposed(self.x);
        point.value[..self.x.len()].copy_from_slice(self.x);
        instance.evaluate_rows(point.value);
        self.pool.scales = Scales::new(instance, kernels::largest(self.x), FAST_RESOLUTIONS[0]);
        if is_kept {
            return self.resume(stage);
        }

        if launch == Launch::Cold && !instance.has_equalities {
            return self.survey(stage);
        }
        let mut held = 0;
        for j in instance.constraints() {
            self.candidates[held] = j;
            held +=
                usize::from(point.state[j].is_active() | (instance.lower[j] == instance.upper[j]));
        }
        if held == 0 {
            return self.survey(stage);
        }
        if !self.list_everything(instance) {
            self.waiting = held.min(self.pool.room());
        }
        self.admit(stage);
        for equalities in [true, false] {
            for slot in 0..self.pool.tally.members {
                let (instance, j) = (&*stage.instance, self.candidates[slot]);
                let (state, is_equality) =
                    (stage.point.state[j], instance.lower[j] == instance.upper[j]);
                if is_equality == equalities && (is_equality || state.is_active()) {
                    self.pool.force(instance, slot, state != State::AtUpper, FORCED_PIVOT);
                }
            }
        }
        stage.point.state.fill(State::Inactive);
    }

    /// Brings a kept pool to the new bounds and the new unconstrained minimizer.
    fn resume(&mut self, stage: &mut Stage<'_, '_, '_, '_>) {
        let (instance, point) = (&*stage.instance, &mut *stage.point);
        self.applied[..self.pool.slots()].fill(0.0);
        for slot in 0..self.pool.slots() {
            let Some(j) = self.pool.constraint(slot).filter(|_| self.pool.is_held(slot)) else {
                continue;
            };
            let state = point.state[j];
            if state.is_active() && state != self.pool.state(slot) {
                self.pool.set_state(instance, slot, state);
            } else if !state.is_active() && !self.pool.force(instance, slot, true, 0.0) {
                self.pool.clear();
                break;
            }
        }
        self.pool.synchronize(instance, point, self.change);
        point.state.fill(State::Inactive);
    }

    /// Lists every constraint for an empty pool, if they are so few that choosing costs more.
    fn list_everything(&mut self, instance: &Instance<'_, '_>) -> bool {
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
    fn survey(&mut self, stage: &Stage<'_, '_, '_, '_>) {
        let (instance, distance) = (&*stage.instance, self.pool.scales.distance);
        let ranges = instance.ranges(stage.point.value);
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

    /// Makes room for the waiting constraints, by dismissing those that are loose and satisfied.
    fn make_room(&mut self, instance: &Instance<'_, '_>) {
        if let Some(kept) = self.pool.purge(instance, usize::MAX, 0) {
            self.normals.retain_rows(kept);
            kept.iter().enumerate().for_each(|(slot, &old)| self.applied[slot] = self.applied[old]);
            self.applied[kept.len()..padded(kept.len())].fill(0.0);
        }
        self.waiting = self.waiting.min(self.pool.room());
    }

    fn admit(&mut self, stage: &Stage<'_, '_, '_, '_>) {
        let (instance, first) = (&*stage.instance, self.pool.slots());
        let newcomers = &self.candidates[..std::mem::take(&mut self.waiting)];
        let (first_row, end) = (instance.first_row(), first + padded(newcomers.len()));
        let panels = first / LANES..end / LANES;
        self.applied[first..end].fill(0.0);
        self.normals.gather_normals(panels.start, &instance.a, instance.n, newcomers);
        let leading = |i: usize| match &newcomers[i * LANES - first..] {
            rest if rest[rest.len().min(LANES) - 1] < first_row => rest[0],
            _ => 0,
        };
        self.normals.solve_rows(&self.factor, panels.clone(), leading, instance.halt);
        self.pool.admit(
            (instance, stage.point),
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

    /// Pivots until the pool is satisfied (true), or it is time to look outside.
    fn pivot(&mut self, instance: &Instance<'_, '_>) -> Result<bool, Stuck> {
        while let Some((slot, _)) = self.pool.price(Side::Multipliers) {
            if !self.pool.force(instance, slot, true, 0.0) {
                return Err(Stuck);
            }
        }
        let mut least = 0.0;
        for step in 0..self.pool.slots() + 8 * LANES {
            let Some((slot, promise)) = self.pool.price(Side::Values) else { return Ok(true) };
            if step == 0 && self.pool.tally.members < self.bounded {
                least = promise * FADED_PROMISE;
            }
            if promise < least {
                break;
            }
            self.pool.drive(instance, slot)?;
        }
        Ok(false)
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

impl Pivoting for Dual<'_> {
    fn round(&mut self, stage: &mut Stage<'_, '_, '_, '_>) -> Round {
        let before = self.pool.tally.steps;
        if self.waiting > self.pool.room() {
            self.make_room(stage.instance);
            if self.waiting == 0 {
                return Round { steps: 0, settled: Err(Stuck) };
            }
        }
        if self.waiting > 0 {
            self.admit(stage);
        }
        let mut settled = Ok(true);
        if self.pool.slots() > 0 {
            settled = self.pivot(stage.instance);
            self.locate();
            self.pool.export(stage.point);
            stage.point.value[..self.x.len()].copy_from_slice(self.x);
            if self.pool.tally.members < self.bounded {
                stage.instance.evaluate_rows(stage.point.value);
                self.survey(stage);
            }
            stage.point.place_variables(stage.instance);
        }
        Round {
            steps: self.pool.tally.steps - before,
            settled: settled.map(|settled| settled && self.waiting == 0),
        }
    }

    fn refine(&mut self, stage: &mut Stage<'_, '_, '_, '_>, resolution: f64, accurately: bool) {
        let (instance, point) = (&mut *stage.instance, &mut *stage.point);
        point.state.fill(State::Inactive);
        point.multiplier.fill(0.0);
        self.pool.export(point);
        instance.quadratic.gradient(instance.c, self.x, self.correction, accurately);
        instance.subtract_normals(point.multiplier, self.correction, accurately);
        self.factor.solve(self.correction);
        self.factor.solve_transposed(self.correction);
        kernels::axpy(self.x, -1.0, self.correction);
        point.value[..self.x.len()].copy_from_slice(self.x);
        instance.evaluate_rows(point.value);
        self.pool.scales = Scales::new(instance, kernels::largest(self.x), resolution);
        // Where `H` is nearly singular, a change too small to show in a multiplier still moves `x`.
        self.pool.synchronize(instance, point, self.change);
        for slot in 0..self.pool.slots() {
            self.change[slot] *= f64::from(self.pool.is_held(slot));
            self.applied[slot] = self.pool.multiplier(slot);
        }
        self.apply_change();
        if self.pool.slots() == 0 {
            self.survey(stage);
        }
    }
}
