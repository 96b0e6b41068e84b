//! The dual simplex method for bounded variables (Lemke, Naval Res. Logist. Quart. 1, 1954), with
//! steepest-edge pricing (Forrest and Goldfarb, Math. Prog. 57, 1992).
//!
//! A vertex has `n` active constraints with normals `W`. The dictionary `T = C W⁻¹` gives the values of
//! the inactive ones from theirs. Invariant:
//!
//! ```text
//! c = W'y,     every y has the sign of its bound
//! ```
//!
//! Where that needs a bound that is missing, a distant one stands in, and must be given up before the end.
//! A soft row's `y` is at most `l₁`; one that is violated is inactive with that multiplier.

mod pool;
mod vertex;

use super::interface::{ActiveSetMethod, Facts, Launch, Objective, Outcome};
use super::pivoting::edges::Edges;
use super::pivoting::rounds::{self, Round, Rounds, Steps};
use super::pivoting::{Breakdown, Resolution, certificate};
use crate::linalg::{Arena, LANES, kernels, padded};
use crate::state::{Assessment, Instance, Point, System, Task};
use crate::states::violated_side;
use crate::tolerance::{CLEARLY_POSITIVE, FAST_RESOLUTIONS, PERTURBATION};
use pool::Pool;
use vertex::Vertex;

/// Steps for each constraint after which a kept dictionary is formed anew.
const LIFETIME: usize = 50;

/// With fewer elements in `A`, ties cost less than taking a perturbation out again.
const LEAST_PERTURBED: usize = 1024;

pub struct Simplex;

struct Run<'a> {
    vertex: Vertex<'a>,
    pool: Option<Pool<'a>>,
    /// The share of `x` and of the gradient that is ignored.
    share: f64,
    /// Whether the values carry the rounding errors of a distant bound.
    is_coarse: bool,
    /// Whether a warm start's multipliers exceed the prices of its soft rows, which no step here mends.
    is_broken: bool,
}

impl ActiveSetMethod for Simplex {
    #[inline]
    fn space(&self, n: usize, m: usize) -> usize {
        let slots = pool::slots(n, m);
        Vertex::space(n, slots) + if slots < m { Pool::space(n, m) } else { 0 } + rounds::space(n)
    }

    #[inline]
    fn applies(&self, facts: &Facts) -> bool {
        (matches!(facts.objective, Objective::Constant | Objective::Linear)
            || facts.is_nearly_linear)
            && !facts.may_stiffen
    }

    fn responds(
        &self,
        task: &mut Task,
        mut memory: Arena,
        system: &mut System,
        are_kept: bool,
    ) -> bool {
        let (n, slots) = (task.instance.n, pool::slots(task.instance.n, task.instance.m));
        are_kept && {
            let mut it = Vertex::carve(&mut memory, n, slots);
            system.refine(task, &mut |Task { point, scratch, .. }, [g, r]| {
                point.value.fill(0.0);
                point.multiplier.fill(0.0);
                point.multiplier[..g.len()].copy_from_slice(g);
                it.synchronize_multipliers(point.multiplier, scratch.borrow());
                for (q, &j) in it.active.constraint.iter().enumerate() {
                    (it.position[q], point.multiplier[j]) = (r[j], it.active.basic[q]);
                }
                it.inactive.basic.fill(0.0);
                it.dictionary.matrix().add_product(it.inactive.basic, it.position);
                it.inactive
                    .constraint
                    .iter()
                    .zip(&*it.inactive.basic)
                    .for_each(|(&j, &p)| point.value[j] = p);
            })
        }
    }

    fn run(&self, task: &mut Task, mut memory: Arena, launch: Launch) -> Outcome {
        let (instance, point) = (&task.instance, &mut task.point);
        // Without costs, the primal method takes a feasible start as it is, and a warm one for what it says.
        if kernels::largest(instance.c) == 0.0
            && !instance.has_soft_rows()
            && (launch != Launch::Cold || instance.is_feasible(point.x(), task.scratch.borrow()))
        {
            return Outcome::Declined;
        }
        if launch != Launch::Cold {
            point.repair_states(instance);
            if is_inside_a_face(instance, point, task.scratch.borrow()) {
                return Outcome::Declined;
            }
        }
        let (n, slots) = (instance.n, pool::slots(instance.n, instance.m));
        let mut vertex = Vertex::carve(&mut memory, n, slots);
        let is_full = |j: usize| instance.a.column(j)[..slots].iter().all(|&it| it != 0.0);
        vertex.is_dense = n < 2 * slots && is_full(0) && is_full(n / 2);
        vertex.active.pad();
        vertex.inactive.pad();
        if launch != Launch::Factored && !vertex.dictionary.map_pages(instance.halt) {
            return Outcome::Declined;
        }
        let pool = (slots < instance.m).then(|| Pool::carve(&mut memory, n, instance.m));
        let mut run =
            Run { vertex, pool, share: FAST_RESOLUTIONS[0], is_coarse: false, is_broken: false };
        rounds::run(task, &mut run, memory, launch)
    }
}

/// Whether a warm start is feasible but no vertex, as a weak minimum may be. This method would have
/// to leave it.
fn is_inside_a_face(instance: &Instance, point: &mut Point, scratch: Arena) -> bool {
    let active = point.active_count();
    (1..instance.n).contains(&active) && {
        instance.evaluate_rows(point.value);
        point.is_feasible(instance, scratch)
    }
}

/// That of `c`, or else of the least force that a soft row can have.
fn cost_size(instance: &Instance) -> f64 {
    let forces = instance.soft_rows().map(|(j, it)| it.linear / instance.weight[j]);
    let least = || forces.filter(|&force| force > 0.0).reduce(f64::min);
    Some(kernels::largest(instance.c)).filter(|&size| size > 0.0).or_else(least).unwrap_or(0.0)
}

/// Gives the soft rows that are not active the multipliers of their states.
fn hold_forces(instance: &Instance, point: &mut Point) {
    for (j, penalty) in instance.soft_rows().filter(|&(j, _)| !point.state[j].is_active()) {
        point.multiplier[j] = violated_side(point.state[j]) * penalty.linear;
    }
}

/// Gives the variables what the rows leave of the gradient. The forces then count as part of the cost, and are
/// taken out of the multipliers.
fn balance(instance: &Instance, point: &mut Point, accurately: bool) {
    hold_forces(instance, point);
    instance.balance(point.gradient, point.multiplier, accurately);
    instance.violated_rows(point.state).for_each(|(j, _)| point.multiplier[j] = 0.0);
}

impl Run<'_> {
    /// Forms the dictionary with every variable active, and then takes in a warm start's rows.
    fn form(&mut self, task: &mut Task, is_warm: bool) {
        let (it, n) = (&mut self.vertex, task.instance.n);
        *it.steps = 0;
        it.active.constraint.iter_mut().zip(0..).for_each(|(j, index)| *j = index);
        it.inactive.constraint.iter_mut().zip(padded(n)..).for_each(|(j, index)| *j = index);
        if let Some(pool) = &mut self.pool {
            if !is_warm {
                it.active.basic.copy_from_slice(task.instance.c);
                (0..n).for_each(|j| it.settle(&task.instance, j, task.point.value[j]));
                task.point.value[..n].copy_from_slice(&it.position[..n]);
            }
            task.instance.evaluate_rows(task.point.value);
            pool.choose(it, task, is_warm);
            let matrix = it.dictionary.restart();
            matrix.gather_rows(0, (&task.instance.a, n), it.inactive.constraint, |j| j);
        } else {
            it.dictionary.restart().copy_from(&task.instance.a, it.inactive.line.len() / LANES, n);
        }
        it.active.weight.fill(1.0);
        it.sketch.draw(it.dictionary.matrix(), it.active.weight, it.inactive.line);
        if is_warm {
            it.activate_rows(&task.instance, &task.point);
        }
    }

    /// Brings violated rows into the pool. False if there are none outside it.
    fn refills(&mut self, task: &mut Task) -> bool {
        let (it, Some(pool)) = (&mut self.vertex, &mut self.pool) else { return false };
        task.instance.evaluate_rows(task.point.value);
        pool.save_inverse(it, task.instance.n);
        if !pool.choose(it, task, false) {
            return false;
        }
        pool.transform(it, task);
        it.sketch.draw(it.dictionary.matrix(), it.active.weight, it.inactive.line);
        for p in 0..it.inactive.constraint.len() {
            it.inactive.basic[p] = task.point.value[it.inactive.constraint[p]];
        }
        it.bound_inactive(&task.instance, task.point.state);
        true
    }

    fn distant(&self, instance: &Instance) -> impl Iterator<Item = usize> {
        (0..instance.n).filter(|&q| self.vertex.is_distant(instance, q))
    }

    /// Gives up the distant bounds of a vertex that is optimal with them, and sheds their errors and
    /// the perturbation. False if there was nothing to do.
    fn comes_near(&mut self, task: &mut Task) -> Result<bool, Breakdown> {
        if !(self.is_coarse || self.vertex.is_perturbed) {
            return Ok(false);
        }
        self.refine(task, self.share, false);
        self.vertex.export(&task.instance, &mut task.point);
        let is_stuck =
            self.distant(&task.instance).next().is_some() && self.vertex.price().is_none();
        if is_stuck { Err(Breakdown::Distant) } else { Ok(true) }
    }
}

impl Steps for Run<'_> {
    fn begin(&mut self, task: &mut Task, launch: Launch) {
        let (n, m) = (task.instance.n, task.instance.m);
        let size = cost_size(&task.instance);
        self.vertex.resolution = Resolution { primal: 0.0, dual: self.share * size };
        if launch != Launch::Factored || *self.vertex.steps > LIFETIME * (n + m) {
            self.form(task, launch != Launch::Cold);
        }
        let (it, Task { instance, point, scratch, .. }) = (&mut self.vertex, &mut *task);
        // With no multiplier on a row, those of the variables are the costs.
        point.multiplier[..padded(n)].copy_from_slice(instance.c);
        if instance.has_soft_rows() {
            point.multiplier[padded(n)..].fill(0.0);
            point.gradient.copy_from_slice(instance.c);
            balance(instance, point, false);
        }
        it.synchronize_multipliers(point.multiplier, scratch.borrow());
        for q in 0..n {
            let (j, state) = (it.active.constraint[q], point.state[it.active.constraint[q]]);
            let value =
                if state.is_active() { instance.active_bound(j, state) } else { point.value[j] };
            it.settle(instance, q, value);
        }
        point.release(instance);
        hold_forces(instance, point);
        self.is_broken = instance.has_soft_rows() && it.active.ranges().worst_excess().is_some();
        if n * m >= LEAST_PERTURBED {
            it.perturbation = PERTURBATION * Some(size).filter(|&size| size > 0.0).unwrap_or(1.0);
            (0..n).for_each(|q| it.perturb(q));
        }
        it.resolution.primal = self.share * kernels::largest(it.position);
        it.bound_inactive(instance, point.state);
        it.dictionary.matrix().add_product(it.inactive.basic, it.position);
        let is_coarse = self.distant(&task.instance).next().is_some();
        self.is_coarse = is_coarse;
    }

    fn round(&mut self, task: &mut Task) -> Round {
        if self.is_broken {
            return Round { steps: 0, settled: Err(Breakdown::Stuck) };
        }
        let (it, instance) = (&mut self.vertex, &task.instance);
        let (before, mut settled) = (*it.steps, Ok(false));
        for _ in 0..instance.n / 2 + 12 * LANES {
            settled = it.price().map_or(Ok(true), |p| it.step(instance, p).map(|()| false));
            if !matches!(settled, Ok(false)) || (instance.halt)() {
                break;
            }
        }
        it.export(instance, &mut task.point);
        let steps = *it.steps - before;
        if settled.is_ok() && self.refills(task) {
            settled = Ok(false);
        } else if matches!(settled, Ok(true)) {
            settled = self.comes_near(task).map(|has_moved| !has_moved);
        }
        Round { steps, settled }
    }

    fn refine(&mut self, task: &mut Task, share: f64, accurately: bool) {
        let (it, Task { instance, point, scratch, .. }) = (&mut self.vertex, &mut *task);
        point.release(instance);
        it.export(instance, point);
        self.share = share;
        it.resolution = Resolution::new((instance, point), kernels::largest(point.x()), share);
        instance.quadratic.gradient(
            instance.c,
            &point.value[..padded(instance.n)],
            point.gradient,
            accurately,
        );
        balance(instance, point, accurately);
        it.synchronize_multipliers(point.multiplier, scratch.borrow());
        hold_forces(instance, point);
        let [residual] = scratch.borrow().zeros(instance.n);
        instance.evaluate_rows(point.value);
        (self.is_coarse, it.is_perturbed, it.perturbation) = (false, false, 0.0);
        for (q, residual) in residual[..instance.n].iter_mut().enumerate() {
            let was_distant = it.is_distant(instance, q);
            it.settle(instance, q, if was_distant { 0.0 } else { it.position[q] });
            self.is_coarse |= was_distant || it.is_distant(instance, q);
            *residual = it.position[q] - point.value[it.active.constraint[q]];
        }
        for p in 0..it.inactive.constraint.len() {
            it.inactive.basic[p] = point.value[it.inactive.constraint[p]];
        }
        it.bound_inactive(instance, point.state);
        it.dictionary.matrix().add_product(it.inactive.basic, residual);
    }

    fn write_certificate(&mut self, task: &mut Task, slot: usize, multiplier: f64) {
        let (it, mut scratch) = (&mut self.vertex, std::mem::take(&mut task.scratch));
        let mut arena = scratch.borrow();
        let [residual] = arena.zeros(task.instance.len());
        task.point.proof[it.inactive.constraint[slot]] = multiplier;
        let [kept] = arena.vectors(task.instance.n);
        kept.copy_from_slice(it.active.basic);
        // The first pass finds the direction itself.
        for _ in 0..2 {
            certificate::residual(task, &mut residual[..kept.len()]);
            it.synchronize_multipliers(residual, arena.borrow());
            let changes = it.active.constraint.iter().zip(&*it.active.basic);
            changes.for_each(|(&j, change)| task.point.proof[j] += change);
        }
        it.active.basic.copy_from_slice(kept);
        task.scratch = scratch;
    }

    fn edges(&mut self) -> Option<&mut dyn Edges> {
        Some(&mut self.vertex)
    }
}

impl Edges for Vertex<'_> {
    fn slots(&self) -> usize {
        self.active.constraint.len()
    }

    fn member(&self, q: usize) -> Option<(usize, bool)> {
        Some((self.active.constraint[q], self.is_temporary(q)))
    }

    fn is_definite(&self, _: &Task) -> bool {
        true
    }

    fn edge(&mut self, Task { instance, .. }: &Task, q: usize, sign: f64, p: &mut [f64]) -> bool {
        self.dictionary.column(q, self.inactive.line);
        let (leaving, values) = (self.active.constraint[q], self.inactive.ranges());
        let rates =
            self.inactive.constraint.iter().zip(self.inactive.line.iter().map(|rate| sign * rate));
        let is_blocked = rates.clone().enumerate().any(|(slot, (&j, rate))| {
            rate.abs() * instance.weight[j] > CLEARLY_POSITIVE * instance.weight[leaving]
                && values.room(slot, rate) <= instance.tolerance[j]
        });
        if !is_blocked {
            rates
                .chain([(&leaving, sign)])
                .filter(|(j, _)| **j < instance.n)
                .for_each(|(&j, rate)| p[j] = rate);
        }
        !is_blocked
    }
}

impl Rounds for Run<'_> {
    fn hands_over(&mut self, task: &mut Task, assessment: Option<&Assessment>) -> bool {
        assessment.is_some() && self.distant(&task.instance).next().is_none()
    }
}
