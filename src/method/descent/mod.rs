//! A primal, inertia-controlling method for any symmetric `H`, by principal pivots on the matrix
//!
//! ```text
//! ( H  A' )
//! ( A  0  )
//! ```
//!
//! (Keller, Math. Prog. 5, 1973). It starts with every variable active where it stands, and takes
//! [steps](step) that drop one constraint each. A violated row is charged for until it reaches its
//! bound, as a soft row always is, so what falls is the exact penalty function `c'x + x'Hx/2 + ρ Σ violations`. Invariants, for
//! the null space `Z` of the active constraints:
//!
//! ```text
//! Z'HZ is positive definite,     Z'g = 0,     a satisfied constraint stays satisfied
//! ```
//!
//! Every row is in the pool, but a variable only while it wants to move: the columns of `H` for the
//! others are never fetched.

mod least_squares;
mod step;
mod sweeps;

use super::interface::{ActiveSetMethod, Facts, Launch, Objective, Outcome};
use super::pivoting::edges::Edges;
use super::pivoting::rounds::{self, Round, Rounds, Steps};
use super::pivoting::{Breakdown, FLATNESS, Pool, Resolution, Side, Slots, choose_best, dual_step};
use crate::linalg::layout::{Array, Vector, layout};
use crate::linalg::{Arena, LANES, Panels, kernels, padded};
use crate::model::ConstraintState as State;
use crate::state::{Assessment, Instance, Penalty, System, Task};
use crate::states::{is_violated, violated_side};
use crate::tolerance::{CLEARLY_POSITIVE, FAST_RESOLUTIONS, NOISE, RESOLVED_TOLERANCES};
use least_squares::Fit;

/// Up to this many constraints join the pool all at once.
const FEW_CONSTRAINTS: usize = 48;
/// The first price of violating a row, over the length of the gradient.
const FIRST_PRICE: f64 = 3.0;
/// How often the price of violating a row is raised, and by how much.
const RAISES: usize = 2;
const RAISE: f64 = 1000.0;

pub struct Descent;

layout! {
    struct Run<'a>(n, len, capacity, batch) {
        pool: Pool<'a> = Pool(len, capacity, batch; padded(n), FLATNESS),
        /// The gradient at `x`.
        gradient: &'a mut [f64] = Vector(n),
        x: &'a mut [f64] = Vector(n),
        change: &'a mut [f64] = Vector(capacity),
        /// The constraints outside the pool that should join it, and how much they want to.
        candidates: &'a mut [usize] = Array<usize>(len),
        scores: &'a mut [f64] = Vector(n),
    } with {
        waiting: usize = 0,
        /// The variables and rows that can ever need a slot.
        eligible: usize = 0,
        batch: usize = batch,
        penalty: f64 = 0.0,
        raises: usize = 0,
        /// The share of `x` and of the gradient that is ignored.
        share: f64 = FAST_RESOLUTIONS[0],
        /// The caller's objective at the start, if that is feasible.
        ceiling: Option<f64> = None,
    }
}

/// The tableau has a slot for every row, so its space grows with their square. Up to about two rows
/// for each variable, that is within what the workspace is documented to take.
#[inline]
fn has_few_rows(n: usize, m: usize) -> bool {
    2 * m <= 3 * n || m + 8 * LANES <= 2 * n
}

/// The slots of the pool, and the most variables that join it at a time later. None do where all
/// join at first, and stay.
#[inline]
fn sizes(n: usize, m: usize) -> (usize, usize) {
    match n + m <= FEW_CONSTRAINTS {
        true => (padded(n + m), 0),
        false => (padded(n + m) + LANES, padded(2 * n.isqrt())),
    }
}

impl ActiveSetMethod for Descent {
    #[inline]
    fn space(&self, n: usize, m: usize) -> usize {
        let ((capacity, batch), len) = (sizes(n, m), padded(n) + padded(m));
        let space = Run::space(n, len, capacity, batch) + rounds::space(n);
        if has_few_rows(n, m) { space.max(Fit::space(n, n)) } else { 0 }
    }

    #[inline]
    fn applies(&self, facts: &Facts) -> bool {
        match facts.objective {
            Objective::Array | Objective::Callback => has_few_rows(facts.n, facts.m),
            Objective::Factor => facts.m == 0,
            Objective::Constant | Objective::Linear => false,
        }
    }

    fn responds(
        &self,
        task: &mut Task,
        mut memory: Arena,
        system: &mut System,
        are_kept: bool,
    ) -> bool {
        let (instance, (capacity, batch)) =
            (&task.instance, sizes(task.instance.n, task.instance.m));
        are_kept && instance.stiff_rows(task.point.state).next().is_none() && {
            let mut it = Run::carve(&mut memory, instance.n, instance.len(), capacity, batch);
            system.refine(task, &mut |Task { point, .. }, [g, r]| {
                point.value.fill(0.0);
                point.multiplier.fill(0.0);
                point.multiplier[..g.len()].copy_from_slice(g);
                it.pool.respond(r, point, it.change);
            })
        }
    }

    /// A warm start that is off its rows goes on from `x`. Where that could lead to another local minimum,
    /// it is declined, unless it was asked for.
    fn run(&self, task: &mut Task, mut memory: Arena, launch: Launch) -> Outcome {
        if let Some((_, rank)) = task.instance.quadratic.factor() {
            return least_squares::run(
                task,
                Fit::carve(&mut memory, task.instance.n, rank),
                launch,
            );
        }
        if launch != Launch::Cold && !moves_onto_working_set(task) && launch != Launch::InPlace {
            let quadratic = &mut task.instance.quadratic;
            if quadratic.is_callback() || !quadratic.is_convex(memory.borrow()) {
                return Outcome::Declined;
            }
        }
        let (capacity, batch) = sizes(task.instance.n, task.instance.m);
        let mut run =
            Run::carve(&mut memory, task.instance.n, task.instance.len(), capacity, batch);
        rounds::run(task, &mut run, memory, launch)
    }
}

/// Fills a triangle of zeros, from panel `first` on, with the elements of `(H A'; A 0)` for `members`.
/// One that is no constraint stands for none. Of `H`, only the columns for those panels are read.
fn assemble(rows: &mut Panels, first: usize, instance: &Instance, members: &[usize]) {
    let (h, a, first_row) = (instance.quadratic.known_columns(), &instance.a, instance.first_row());
    for (slot, &j) in members.iter().enumerate().skip(first * LANES) {
        let entries = rows.panel_mut(slot / LANES).iter_mut().map(|block| &mut block[slot % LANES]);
        if j < instance.n {
            let (h, a) = (h.column(j), a.column(j));
            for (entry, &i) in entries.zip(members) {
                *entry = *h.get(i).or_else(|| a.get(i - first_row)).unwrap_or(&0.0);
            }
        } else if j < instance.len() {
            for (entry, &i) in entries.zip(members).filter(|(_, i)| **i < instance.n) {
                *entry = a[(j - first_row, i)];
            }
        }
    }
}

/// Puts the variables of a warm start's working set on their bounds, if its rows are then on theirs.
fn moves_onto_working_set(task: &mut Task) -> bool {
    let (instance, point) = (&task.instance, &mut task.point);
    instance.evaluate_rows(point.value);
    point.repair_states(instance);
    point.place_variables(instance);
    instance.evaluate_rows(point.value);
    let is_on = (instance.first_row()..instance.len()).all(|j| {
        let (state, value) = (point.state[j], point.value[j]);
        !state.is_active()
            || (value - instance.active_bound(j, state)).abs() <= instance.tolerance[j]
    });
    if !is_on {
        point.value[..point.start.len()].copy_from_slice(point.start);
    }
    is_on
}

impl Run<'_> {
    /// Starts an empty pool at `x`, and lists its first members.
    fn fix_everything(&mut self, task: &mut Task) {
        let (instance, point) = (&task.instance, &mut task.point);
        self.pool.clear();
        let (mut rows, mut movable, mut distance) = (0, 0, 0.0_f64);
        for j in instance.constraints() {
            let (value, lower, upper) = (point.value[j], instance.lower[j], instance.upper[j]);
            let excess = (lower - value).max(value - upper);
            point.state[j] = match j < instance.n {
                true if excess == 0.0 => instance.active_state(j, value == lower),
                false
                    if excess > instance.tolerance[j]
                        && instance.penalty(j) != Some(Penalty::NONE) =>
                {
                    distance = distance.max(excess * instance.weight[j]);
                    if value < lower { State::BelowLower } else { State::AboveUpper }
                }
                _ => State::Inactive,
            };
            movable += usize::from(j < instance.n && lower < upper);
            rows += usize::from(j >= instance.n && excess.is_finite());
        }
        self.eligible = movable + rows;
        let least = RESOLVED_TOLERANCES * instance.options.feasibility_tolerance;
        let size = kernels::largest(self.x) + distance + least;
        point.multiplier[instance.first_row()..].fill(0.0);
        for (j, penalty) in instance.violated_rows(point.state) {
            let violation = instance.violation(j, point.state[j], point.value[j]);
            point.multiplier[j] = violated_side(point.state[j]) * penalty.slope(violation);
        }
        if self.penalty == 0.0 {
            let slope = kernels::norm(self.gradient)
                + instance.quadratic.size() * distance
                + point.force(instance);
            self.penalty = FIRST_PRICE * if slope > 0.0 { slope } else { 1.0 };
        }
        for j in (instance.first_row()..instance.len()).filter(|&j| instance.is_hard(j)) {
            point.multiplier[j] = violated_side(point.state[j]) * self.penalty * instance.weight[j];
        }
        self.pool.resolution = Resolution::new((instance, point), size, self.share);
        task.instance.balance(self.gradient, task.point.multiplier, false);
        self.price_outside(task);
        let instance = &task.instance;
        for j in instance.first_row()..instance.first_row() + instance.m {
            self.candidates[self.waiting] = j;
            self.waiting +=
                usize::from(instance.lower[j].is_finite() | instance.upper[j].is_finite());
        }
    }

    /// Lists the variables that should join the pool, from the point's multipliers.
    fn price_outside(&mut self, task: &Task) {
        let (instance, point) = (&task.instance, &task.point);
        let is_first = self.pool.slots() == 0;
        let least = match is_first && self.eligible <= FEW_CONSTRAINTS {
            true => f64::NEG_INFINITY,
            false => self.pool.resolution.dual,
        };
        let mut inside = 0;
        self.waiting = 0;
        for j in 0..instance.n {
            let (state, y) = (point.state[j], point.multiplier[j]);
            self.scores[j] = match state {
                State::AtLower => -y,
                State::AtUpper => y,
                State::Equality => f64::NEG_INFINITY,
                _ => f64::INFINITY,
            };
            self.candidates[self.waiting] = j;
            self.waiting += usize::from((self.scores[j] > least) & (self.pool.is_pooled[j] == 0));
            inside += usize::from(state == State::Inactive);
        }
        if least >= 0.0 {
            let count = if is_first { inside + self.batch } else { self.batch };
            self.waiting = choose_best(&mut self.candidates[..self.waiting], self.scores, count);
        }
    }

    fn admit(&mut self, task: &mut Task) {
        let (instance, slots) = (&task.instance, self.pool.slots());
        let few = if self.pool.room() < self.waiting { 0 } else { slots / 4 + 2 * LANES };
        if few < slots && self.batch > 0 {
            self.pool.purge(instance, instance.n, few);
        }
        self.admit_waiting(task);
    }

    fn admit_waiting(&mut self, task: &mut Task) {
        let instance = &mut task.instance;
        let newcomers = &self.candidates[..std::mem::take(&mut self.waiting)];
        if newcomers.is_empty() {
            return;
        }
        let (n, first) = (instance.n, self.pool.slots());
        instance.quadratic.columns(newcomers.iter().copied().filter(|&j| j < n));
        let (instance, size) = (&*instance, instance.quadratic.size());
        // Where the columns seen so far are zero, any scale will do.
        let size = if size > 0.0 { size } else { 1.0 };
        self.pool.admit(
            (instance, &task.point),
            newcomers,
            |rows, members| assemble(rows, first / LANES, instance, members),
            |weight, _| (size * weight * weight).recip(),
        );
        if first == 0 && instance.has_soft_rows() {
            self.pool.stiffen(instance);
        }
    }

    /// Pivots until the pool is optimal (true), or it is time to look outside.
    fn pivot(&mut self, instance: &Instance) -> Result<bool, Breakdown> {
        for _ in 0..self.pool.slots() / 2 + 16 * LANES {
            if let Some((slot, _)) = self.pool.price(instance, Side::Multipliers) {
                step::drop(&mut self.pool, instance, slot)?;
                continue;
            }
            // Only refinement leaves values outside their limits, and only just.
            match self.pool.price(instance, Side::Values) {
                Some((slot, _))
                    if self.pool.state(slot) == State::Inactive && !instance.has_soft_rows() =>
                {
                    dual_step::add(&mut self.pool, instance, slot)?
                }
                Some(_) => return Err(Breakdown::Stuck),
                None if self.frees_curved(instance) => {}
                None => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Frees the variables that stand at their best by chance. False if there are none.
    fn frees_curved(&mut self, instance: &Instance) -> bool {
        (0..self.pool.slots()).fold(false, |any, slot| {
            let is_temporary = self.pool.state(slot) == State::TemporarilyFixed;
            any | (is_temporary && self.pool.force_out(instance, slot, CLEARLY_POSITIVE).is_ok())
        })
    }

    /// Brings `x` and the gradient up to the point.
    fn follow(&mut self, task: &mut Task) {
        let [step, product] = task.scratch.borrow().vectors(self.x.len());
        step.copy_from_slice(task.point.x());
        kernels::axpy(step, -1.0, self.x);
        task.instance.quadratic.multiply(step, product);
        kernels::axpy(self.gradient, 1.0, product);
        self.x.copy_from_slice(task.point.x());
    }

    /// The hard rows that are charged for.
    fn violated(&self, instance: &Instance) -> usize {
        self.pool
            .members()
            .filter(|&(slot, j)| is_violated(self.pool.state(slot)) && instance.is_hard(j))
            .count()
    }
}

impl Steps for Run<'_> {
    fn begin(&mut self, task: &mut Task, launch: Launch) {
        let (instance, point) = (&mut task.instance, &mut task.point);
        for (j, x) in point.value[..instance.first_row()].iter_mut().enumerate() {
            let (lower, upper, near) =
                (instance.lower[j], instance.upper[j], instance.tolerance[j]);
            *x = if *x - lower <= near {
                lower
            } else if upper - *x <= near {
                upper
            } else {
                *x
            };
        }
        self.x.copy_from_slice(point.x());
        let objective = instance.quadratic.gradient(instance.c, self.x, self.gradient, false);
        instance.evaluate_rows(point.value);
        let is_feasible = point.is_feasible(instance, task.scratch.borrow());
        let objective = objective + instance.penalties(point.value);
        self.ceiling = is_feasible.then_some(objective / instance.objective_scale());
        if launch == Launch::Cold
            && let Some(count) = sweeps::worthwhile(instance, is_feasible)
        {
            sweeps::run(instance, count, [self.x, self.gradient], task.scratch.borrow());
            point.move_to(instance, self.x);
        }
        self.fix_everything(task);
    }

    fn round(&mut self, task: &mut Task) -> Round {
        self.admit(task);
        let before = self.pool.tally.steps;
        let violated = cfg!(debug_assertions).then(|| self.violated(&task.instance));
        let mut settled = self.pivot(&task.instance);
        debug_assert!(
            Some(self.violated(&task.instance)) <= violated,
            "a satisfied constraint stays satisfied"
        );
        self.pool.export(&task.instance, &mut task.point);
        let steps = self.pool.tally.steps - before;
        if matches!(settled, Ok(false)) && steps > self.pool.slots() / 2 + 8 * LANES {
            // A long run sheds its errors, lest it chase them.
            self.refine(task, self.share, false);
            self.pool.export(&task.instance, &mut task.point);
        }
        if self.pool.tally.members < self.eligible {
            self.follow(task);
            task.instance.balance(self.gradient, task.point.multiplier, false);
            self.price_outside(task);
        }
        settled = settled.map(|settled| settled && self.waiting == 0);
        if matches!(settled, Ok(true)) && self.violated(&task.instance) > 0 {
            settled = if self.raises < RAISES { Ok(false) } else { Err(Breakdown::Stuck) };
            (self.raises, self.penalty) = (self.raises + 1, self.penalty * RAISE);
            if settled.is_ok() {
                task.point.clip(&task.instance);
                task.instance.evaluate_rows(task.point.value);
                self.follow(task);
                self.fix_everything(task);
            }
        }
        Round { steps, settled }
    }

    fn refine(&mut self, task: &mut Task, share: f64, accurately: bool) {
        self.share = share;
        self.pool.export(&task.instance, &mut task.point);
        self.x.copy_from_slice(task.point.x());
        task.instance.quadratic.gradient(task.instance.c, self.x, self.gradient, accurately);
        task.instance.balance(self.gradient, task.point.multiplier, accurately);
        task.instance.evaluate_rows(task.point.value);
        self.pool.resolution =
            Resolution::new((&task.instance, &task.point), kernels::largest(self.x), share);
        self.pool.synchronize(&task.instance, &task.point, self.change);
    }

    fn edges(&mut self) -> Option<&mut dyn Edges> {
        Some(self)
    }
}

impl Edges for Run<'_> {
    fn widen(&mut self, task: &mut Task, is_weak: &dyn Fn(&Task, usize) -> bool) {
        let outside =
            (0..task.instance.n).filter(|&j| self.pool.is_pooled[j] == 0 && is_weak(task, j));
        for j in outside.take(self.batch.min(self.pool.room())) {
            self.candidates[self.waiting] = j;
            self.waiting += 1;
        }
        self.admit_waiting(task);
    }

    fn slots(&self) -> usize {
        self.pool.slots()
    }

    fn member(&self, slot: usize) -> Option<(usize, bool)> {
        self.pool.working_member(slot)
    }

    fn is_definite(&self, task: &Task) -> bool {
        self.pool.members().all(|(slot, j)| j >= task.instance.n || self.pool.is_curved(slot))
    }

    fn edge(&mut self, task: &Task, slot: usize, sign: f64, p: &mut [f64]) -> bool {
        self.pool.has_open_edge(&task.instance, slot, sign) && {
            for (other, j) in self.pool.members().filter(|&(_, j)| j < task.instance.n) {
                let is_active = self.pool.is_active(other);
                p[j] = sign
                    * if is_active { f64::from(other == slot) } else { self.pool.column()[other] };
            }
            true
        }
    }
}

impl Rounds for Run<'_> {
    /// A feasible start must not end higher.
    fn hands_over(&mut self, _: &mut Task, assessment: Option<&Assessment>) -> bool {
        assessment.is_some_and(|Assessment { found, .. }| {
            self.ceiling.is_none_or(|start| {
                found.feasible && found.objective <= start + NOISE * start.abs()
            })
        })
    }
}
