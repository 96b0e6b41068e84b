//! The dual method on a pool of constraints.
//!
//! With the [`factors`] `J`, and `M = CJ` for the pool's normals `C`, the tableau without pivots is `-MM'`.
//! Each round admits the most violated constraints together, by one matrix product. Invariant, between
//! rounds, for the minimizer `x₀` without inequalities:
//!
//! ```text
//! x = x₀ + JM'y
//! ```

mod admission;
mod factors;
mod proofs;
mod start;

use super::checkpoint;
use crate::linalg::layout::{Array, Rectangle, Vector, layout};

use crate::linalg::{Arena, LANES, Panels, kernels, padded};
use crate::method::interface::{Launch, Outcome};
use crate::method::pivoting::edges::Edges;
use crate::method::pivoting::rounds::{Round, Steps};
use crate::method::pivoting::{Breakdown, Pool, Resolution, dual_step};
use crate::state::{Instance, System, Task};
use crate::tolerance::{FAST_RESOLUTIONS, STALE_RESOLUTION, TABLEAU_DEPENDENCE};
use factors::Factors;

/// Steps for each slot after which a kept tableau is formed anew, to shed its rounding errors.
const LIFETIME: usize = 50;
/// When the best step in the pool gains this share of the first, there are better outside.
const LEAST_GAIN: f64 = 0.005;

layout! {
    struct Pooled<'a>(n, order, len, capacity; factors: Factors<'a>) {
        pool: Pool<'a> = Pool(len, capacity, batch(order); 0, TABLEAU_DEPENDENCE),
        /// `M`, with a row for each slot.
        normals: Panels<'a> = Rectangle(capacity, padded(order)),
        /// The minimizer for the multipliers `applied`.
        x: &'a mut [f64] = Vector(n),
        applied: &'a mut [f64] = Vector(capacity),
        change: &'a mut [f64] = Vector(capacity),
        correction: &'a mut [f64] = Vector(n),
        /// The constraints outside the pool that are violated, and by how far.
        candidates: &'a mut [usize] = Array<usize>(len + 1),
        scores: &'a mut [f64] = Vector(len),
    } with {
        factors: Factors<'a> = factors,
        waiting: usize = 0,
        /// Those that have found less than a batch of violated constraints.
        thin_rounds: usize = 0,
        /// The constraints that can ever need a slot.
        eligible: usize = 0,
        batch: usize = batch(order),
        is_resumed: bool = false,
        /// The share of `x` and of the gradient that is ignored.
        share: f64 = FAST_RESOLUTIONS[0],
        is_broken: bool = false,
        is_pool_settled: bool = false,
        has_come_near: bool = false,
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
    Factors::plain_space(n) + Pooled::space(n, n, padded(n) + padded(m), capacity(n, m))
}

/// Returns also whether `H` was found to be ill-conditioned, which it is taken for if it `is_wary`.
pub fn run(
    task: &mut Task,
    mut arena: Arena,
    (launch, is_factored): (Launch, bool),
    is_wary: bool,
) -> (Outcome, bool) {
    let mut whole = arena.borrow();
    let factors = match is_factored {
        true => Factors::kept(&task.instance, &mut whole),
        false => Factors::new(task, &mut whole, is_wary),
    };
    let Some(factors) = factors else {
        let launch = if launch == Launch::Cold { launch } else { Launch::Warm };
        return if is_factored {
            run(task, arena, (launch, false), is_wary)
        } else {
            (Outcome::Declined, false)
        };
    };
    let (order, flats, is_suspect) = (factors.order(), factors.flats().0.len(), factors.is_suspect);
    if !is_factored && !is_wary && suits_a_primal_method(task, order, flats) {
        return (Outcome::Declined, false);
    }
    let Some(mut it) = carve(&task.instance, factors, &mut whole) else {
        return (Outcome::Declined, false);
    };
    it.is_resumed = launch == Launch::Factored;
    (checkpoint::run(task, &mut it, whole, launch), is_suspect)
}

/// [`ActiveSetMethod::responds`](crate::method::ActiveSetMethod::responds).
pub fn responds(task: &mut Task, mut arena: Arena, system: &mut System) -> bool {
    let factors = Factors::kept(&task.instance, &mut arena);
    let Some(mut it) = factors.and_then(|it| carve(&task.instance, it, &mut arena)) else {
        return false;
    };
    system.refine(task, &mut |task, right_side| it.respond(task, right_side))
}

/// The pool that goes with these `factors`, if there is room for one.
fn carve<'a>(
    instance: &Instance,
    factors: Factors<'a>,
    arena: &mut Arena<'a>,
) -> Option<Pooled<'a>> {
    let &Instance { n, m, bounded, .. } = instance;
    let (len, order, flats) = (instance.len(), factors.order(), factors.flats().0.len());
    // A flat variable keeps its slot while it is free, and a row while it yields. The pool takes what there is room for.
    let wanted = capacity(order, m)
        + padded(flats)
        + padded((n - order).min(order / 2 + LANES))
        + LANES * usize::from(flats > 0 || order < n);
    let yielding =
        if instance.problem.has_quadratic_weights() { m.min(4 * n + 32 * LANES) } else { 0 };
    let fits = |&slots: &usize| {
        Pooled::space(n, order, len, slots) + checkpoint::space(n, m) <= arena.room()
    };
    let least = padded(order) + LANES * usize::from(flats > 0);
    let capacity =
        (least..=wanted.max(padded(order + yielding))).rev().step_by(LANES).find(fits)?;
    let eliminated = factors.eliminated().count();
    let mut it = Pooled::carve(arena, n, order, len, capacity, factors);
    (it.pool.most_active, it.eligible) =
        (order as isize, bounded[0] + bounded[1] - eliminated + flats);
    Some(it)
}

/// Flat variables first go to their bounds, however distant, and it takes many steps to bring them
/// back. That does not pay where they are many beside the rows, or most variables lack a bound and the start is
/// feasible.
fn suits_a_primal_method(task: &mut Task, order: usize, flats: usize) -> bool {
    let (instance, Instance { n, m, .. }) = (&task.instance, &task.instance);
    let is_open = |&j: &usize| instance.lower[j].is_infinite() || instance.upper[j].is_infinite();
    4 * flats > order
        && !instance.has_many_equalities()
        && match 2 * m <= 3 * n {
            true => 5 * flats > 3 * order || 4 * m <= 3 * n,
            false => {
                2 * (0..*n).filter(is_open).count() > *n
                    && !instance.has_soft_rows()
                    && instance.is_feasible(task.point.start, task.scratch.borrow())
            }
        }
}

impl Pooled<'_> {
    /// Moves `x` to where the pool's multipliers put it.
    fn locate(&mut self) {
        let slots = self.pool.slots();
        for (slot, (applied, change)) in
            self.applied[..slots].iter_mut().zip(&mut *self.change).enumerate()
        {
            let multiplier = self.pool.shifted_multiplier(slot);
            *change = multiplier - std::mem::replace(applied, multiplier);
        }
        self.apply_change();
    }

    fn apply_change(&mut self) {
        let (u, change) = (
            &mut self.correction[..padded(self.factors.order())],
            &self.change[..self.pool.slots()],
        );
        u.fill(0.0);
        self.normals.add_transposed_product(u, change);
        self.factors.expand(1.0, u, self.x);
    }

    /// Sets `correction` to what the point's multipliers leave of the gradient.
    fn find_residual(&mut self, Task { instance, point, .. }: &mut Task, accurately: bool) {
        instance.quadratic.gradient(instance.c, self.x, self.correction, accurately);
        instance.subtract_normals(point.multiplier, self.correction, accurately);
    }

    /// Steps within the pool, and looks outside it.
    fn pivot(&mut self, task: &mut Task) -> Result<bool, Breakdown> {
        let is_partial = self.pool.tally.members < self.eligible || self.factors.has_eliminated();
        let share = if is_partial { LEAST_GAIN } else { 0.0 };
        if self.pool.tally.flats > 0 {
            // They can take `x` far beyond `x₀`, and would then change sides for rounding errors.
            let share = self.share.min(FAST_RESOLUTIONS[1]);
            self.pool.coarsen(
                Resolution::new((&task.instance, &task.point), kernels::largest(self.x), share)
                    .dual,
            );
        }
        let settled = dual_step::solve(&mut self.pool, &task.instance, share);
        self.is_pool_settled = matches!(settled, Ok(true));
        self.locate();
        self.pool.export(&task.instance, &mut task.point);
        task.point.value[..self.x.len()].copy_from_slice(self.x);
        if is_partial && settled.is_ok() {
            task.instance.evaluate_rows(task.point.value);
            self.price_outside(task);
        }
        task.point.place_variables(&task.instance);
        settled.map(|settled| settled && self.waiting == 0)
    }

    /// Whether the pool is settled only by the standards of a far larger `x`. If so, it is refined.
    fn comes_near(&mut self, task: &mut Task) -> Result<bool, Breakdown> {
        let is_stale =
            self.pool.resolution.primal > STALE_RESOLUTION * self.share * kernels::largest(self.x);
        if self.pool.tally.flats > 0 && self.pool.recalls_distant(&task.instance)? {
            self.locate();
        } else if !is_stale
            || self.share < FAST_RESOLUTIONS[0]
            || std::mem::replace(&mut self.has_come_near, true)
        {
            return Ok(false);
        }
        self.refine(task, self.share, false);
        Ok(true)
    }
}

impl Steps for Pooled<'_> {
    /// Goes to the minimizer without inequalities, and from there to the first working set.
    fn begin(&mut self, task: &mut Task, launch: Launch) {
        let (instance, point) = (&mut task.instance, &mut task.point);
        if launch != Launch::Cold {
            point.repair_states(instance);
        }
        let digest = instance.stiffness_digest();
        let is_young = launch == Launch::Factored
            && self.pool.tally.steps <= LIFETIME * self.pool.slots()
            && self.pool.tally.stiffness_digest == digest;
        let is_resumed = is_young && {
            self.go_to_free_minimizer(task);
            self.resumes(task)
        };
        if !is_resumed {
            self.pool.clear();
            self.pool.tally.stiffness_digest = digest;
            task.point.multiplier.fill(0.0);
            self.go_to_free_minimizer(task);
            self.is_broken = self.fix_flats(task).is_err();
            match launch == Launch::Cold && !task.instance.has_equalities {
                true => self.price_outside(task),
                false => self.activate(task),
            }
        }
        task.point.release(&task.instance);
        self.factors.mark(&mut task.point);
    }

    fn round(&mut self, task: &mut Task) -> Round {
        let before = self.pool.tally.steps;
        if self.waiting > self.pool.room() {
            self.make_room(&task.instance);
            self.is_broken |= self.waiting == 0 && self.is_pool_settled;
        }
        if self.is_broken {
            return Round { steps: 0, settled: Err(Breakdown::Stuck) };
        }
        if self.waiting > 0 {
            self.admit(task);
        }
        let mut settled = if self.pool.slots() > 0 { self.pivot(task) } else { Ok(true) };
        if matches!(settled, Ok(true)) {
            settled = self.comes_near(task).map(|has_moved| !has_moved);
        }
        if matches!(settled, Ok(true)) && self.factors.has_eliminated() {
            self.find_residual(task, false);
            self.factors.balance(self.correction, task.point.multiplier);
        }
        Round { steps: self.pool.tally.steps - before, settled }
    }

    fn refine(&mut self, task: &mut Task, share: f64, accurately: bool) {
        self.share = share;
        task.point.release(&task.instance);
        self.factors.mark(&mut task.point);
        let Task { instance, point, .. } = task;
        for j in (0..instance.len()).filter(|&j| j < instance.n || !point.state[j].is_active()) {
            point.multiplier[j] = 0.0;
        }
        self.hold_forces(instance, point);
        self.pool.export(instance, point);
        self.factors.restore(instance, self.x, point);
        self.find_residual(task, accurately);
        let Task { instance, point, scratch, .. } = task;
        // The step keeps the multipliers of the tableau without pivots.
        for (slot, j) in self.pool.members() {
            self.applied[slot] =
                point.multiplier[j] + self.pool.shift(slot) * self.x.get(j).unwrap_or(&0.0);
        }
        // It is formed apart from `x`, whose rounding error the shift would pass on to the multipliers.
        let ([step], reduced) =
            (scratch.borrow().zeros(instance.n), self.factors.reduce(self.correction));
        self.factors.expand(-1.0, reduced, step);
        kernels::axpy(self.x, 1.0, step);
        point.move_to(instance, self.x);
        for (slot, j) in self.pool.members().take(self.pool.tally.flats) {
            point.multiplier[j] -= self.pool.shift(slot) * step[j];
        }
        self.pool.resolution = Resolution::new((instance, point), kernels::largest(self.x), share);
        // Where `H` is nearly singular, a change too small to show in a multiplier still moves `x`.
        self.pool.synchronize(instance, point, self.change);
        for slot in 0..self.pool.slots() {
            let multiplier = self.pool.shifted_multiplier(slot);
            let change = multiplier - std::mem::replace(&mut self.applied[slot], multiplier);
            let is_flat = slot < self.pool.tally.flats;
            self.change[slot] = if is_flat {
                change
            } else {
                self.change[slot] * f64::from(self.pool.is_active(slot))
            };
        }
        self.apply_change();
        if self.pool.slots() == 0 {
            self.price_outside(task);
        }
    }

    fn write_certificate(&mut self, task: &mut Task, slot: usize, multiplier: f64) {
        self.certify(task, slot, multiplier);
    }

    fn edges(&mut self) -> Option<&mut dyn Edges> {
        (self.pool.tally.flats > 0).then_some(self)
    }
}
