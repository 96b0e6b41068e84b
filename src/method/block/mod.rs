//! Block principal pivoting (Júdice and Pires, Comput. Oper. Res. 21, 1994), also known as the
//! primal-dual active-set method (Hintermüller, Ito and Kunisch, SIAM J. Optim. 13, 2002).
//!
//! Each step factors its [`face`] anew, goes to the minimizer there, and exchanges *every* constraint
//! that is violated or has a multiplier of the wrong sign. That pays where a face is cheap beside the
//! whole problem: from a warm start that fixes many variables, or for a diagonal `H` and few rows.
//! It can cycle, so it gets only a share of what another method would take. Invariant: it declines
//! unless it ends at a strong minimum that has passed the final check.

mod face;

use super::interface::{ActiveSetMethod, Facts, Launch, Objective, Outcome};
use super::pivoting::{Resolution, edges, rounds};
use crate::linalg::layout::Array;
use crate::linalg::{Arena, kernels, map_pages, padded};
use crate::model::{ConstraintState as State, Status};
use crate::state::{Instance, System, Task};
use crate::states::wrong_sign;
use crate::tolerance::{CONVERGED_ERRORS, FAST_RESOLUTIONS};
use crate::verify::Findings;
use face::Face;

/// Up to this many variables, single pivots are as fast.
const FEW_VARIABLES: usize = 32;
/// The most steps from a warm start, and from a cold one, which is not worth trying with too few.
const MOST_WARM_STEPS: f64 = 5.0;
const MOST_COLD_STEPS: f64 = 14.0;
const FEWEST_COLD_STEPS: f64 = 3.0;
/// The share of the dual method's operations that a warm start may spend.
const WARM_SHARE: f64 = 0.5;

pub struct Block;

impl ActiveSetMethod for Block {
    #[inline]
    fn space(&self, n: usize, m: usize) -> usize {
        match n > FEW_VARIABLES {
            true => Array::<usize>::space(n + m) + Face::space(n, m.min(n)),
            false => 0,
        }
    }

    #[inline]
    fn applies(&self, facts: &Facts) -> bool {
        facts.objective == Objective::Array && facts.n > FEW_VARIABLES && !facts.is_soft
    }

    /// Nothing is kept, and a face is factored anew.
    fn responds(&self, task: &mut Task, mut memory: Arena, system: &mut System, _: bool) -> bool {
        let Task { instance, point, .. } = task;
        let is_array = !(instance.quadratic.is_zero() || instance.quadratic.factor().is_some());
        if !is_array
            || instance.n <= FEW_VARIABLES
            || instance.stiff_rows(point.state).next().is_some()
        {
            return false;
        }
        let (free, rows) = list_face(instance, point.state, memory.take(instance.n + instance.m));
        Face::space(free.len(), rows.len()) <= memory.room() && {
            let mut face = Face::carve(&mut memory, free.len(), rows.len(), free, rows);
            face.factors(instance, false)
                && system.refine(task, &mut |Task { point, .. }, [g, r]| {
                    point.value.fill(0.0);
                    point.multiplier.fill(0.0);
                    point.multiplier[..g.len()].copy_from_slice(g);
                    face.step_by(point, |_, j| r[j]);
                })
        }
    }

    fn run(&self, task: &mut Task, memory: Arena, launch: Launch) -> Outcome {
        let (instance, point) = (&task.instance, &mut task.point);
        if launch != Launch::Cold {
            instance.evaluate_rows(point.value);
            point.repair_states(instance);
        }
        instance
            .constraints()
            .filter(|&j| instance.is_equality(j))
            .for_each(|j| point.state[j] = State::Equality);
        let steps = affordable_steps(task, launch);
        match pivot(task, memory, steps).filter(|found| is_downhill(task, found)) {
            Some(found) => rounds::conclude(task, Outcome::Solved(Status::Optimal, found)),
            None => {
                task.point.return_to_start();
                task.point.state.copy_from_slice(task.point.first_state);
                Outcome::Declined
            }
        }
    }
}

/// How many steps to try, from the operations of one beside those of the dual method.
fn affordable_steps(task: &Task, launch: Launch) -> usize {
    let (instance, states) = (&task.instance, &*task.point.state);
    let count = |states: &[State], is_counted: fn(State) -> bool| {
        states.iter().filter(|&&state| is_counted(state)).count() as f64
    };
    let (n, (variables, rows)) = (instance.n as f64, states.split_at(instance.first_row()));
    let (free, mut rows) = (n - count(variables, State::is_active), count(rows, State::is_active));
    let equalities = count(states, |state| state == State::Equality).min(n);
    let (order, mut active) = (n - equalities, count(states, State::is_active) - equalities);
    if launch == Launch::Cold {
        // Nothing tells which will be active, so half are taken to be.
        (active, rows) = (instance.bounded[0] as f64 / 2.0, (rows + instance.m as f64) / 2.0);
    }
    let is_dense = f64::from(!instance.quadratic.is_diagonal());
    let step = is_dense * free * free * (free / 3.0 + rows) + rows * rows * (free + rows / 3.0);
    let dual = is_dense * order * order * (order / 3.0 + active)
        + active * active * (order + active)
        + n * n * equalities;
    let steps = match launch {
        Launch::Cold if dual < step * FEWEST_COLD_STEPS => 0.0,
        Launch::Cold => (dual / step).min(MOST_COLD_STEPS),
        _ => (WARM_SHARE * dual / step).min(MOST_WARM_STEPS),
    };
    steps as usize
}

/// The free variables and the active rows.
fn list_face<'a>(
    instance: &Instance,
    states: &[State],
    members: &'a mut [usize],
) -> (&'a [usize], &'a [usize]) {
    let (n, mut count) = (instance.n, 0);
    for j in instance.constraints() {
        members[count] = j;
        count += usize::from(states[j].is_active() == (j >= n));
    }
    members[..count].split_at(members[..count].partition_point(|&j| j < n))
}

/// What the final check found, if so many `steps` have led to a strong minimum.
fn pivot(task: &mut Task, mut memory: Arena, steps: usize) -> Option<Findings> {
    let Instance { n, m, .. } = task.instance;
    let members: &mut [usize] = memory.take(n + m);
    let (mut needs_penalty, mut fewest, mut setbacks) = (false, usize::MAX, 0);
    for left in (0..steps).rev() {
        let (instance, point) = (&mut task.instance, &mut task.point);
        let (free, rows) = list_face(instance, point.state, members);
        (rows.len() <= n).then_some(())?;
        let space = Face::space(free.len(), rows.len());
        map_pages(memory.borrow().take(space), instance.halt).then_some(())?;
        let mut face = Face::carve(&mut memory.borrow(), free.len(), rows.len(), free, rows);
        face.factors(instance, needs_penalty).then_some(())?;
        needs_penalty = face.penalty > 0.0;
        point.place_variables(instance);
        find_residuals(task, false);
        face.step(&task.instance, &mut task.point);
        find_residuals(task, false);
        match exchange(task) {
            0 => return finish(task, &mut face),
            changes => {
                (setbacks, fewest) =
                    (setbacks + usize::from(changes >= fewest), fewest.min(changes))
            }
        }
        // A step seldom settles more than three quarters of what is left.
        (4 * setbacks < steps && fewest.ilog(4) < left as u32).then_some(())?;
    }
    None
}

/// Evaluates the rows, and gives the variables what the rows' multipliers leave of the gradient.
fn find_residuals(Task { instance, point, .. }: &mut Task, accurately: bool) {
    instance.evaluate_rows(point.value);
    let x = &point.value[..padded(instance.n)];
    instance.quadratic.gradient(instance.c, x, point.gradient, accurately);
    instance.balance(point.gradient, point.multiplier, accurately);
}

/// Adds and drops constraints. Returns how many, with the rows of the working set that are not met.
fn exchange(Task { instance, point, .. }: &mut Task) -> usize {
    let least =
        Resolution::new((instance, point), kernels::largest(point.x()), FAST_RESOLUTIONS[0]);
    let mut changes = 0;
    for j in instance.constraints() {
        let (state, weight) = (point.state[j], instance.weight[j]);
        if !state.is_active() {
            if point.excess(instance, j) * weight > least.primal {
                point.state[j] = instance.active_state(j, point.value[j] < instance.lower[j]);
                changes += 1;
            }
        } else if wrong_sign(state, point.multiplier[j]) > least.dual * weight {
            (point.state[j], point.multiplier[j]) = (State::Inactive, 0.0);
            changes += 1;
        } else {
            let miss = (point.value[j] - instance.active_bound(j, state)).abs();
            changes += usize::from(miss * weight > least.primal);
        }
    }
    changes
}

/// Refines the point until it passes.
fn finish(task: &mut Task, face: &mut Face) -> Option<Findings> {
    for j in face.dependent() {
        (task.point.state[j], task.point.multiplier[j]) = (State::Inactive, 0.0);
    }
    let active = task.point.active_count();
    for refinements in 0..CONVERGED_ERRORS.len() {
        if refinements > 0 {
            find_residuals(task, refinements > 1);
            face.step(&task.instance, &mut task.point);
        }
        (!task.point.has_diverged()).then_some(())?;
        let assessment = task.instance.assess(&mut task.point, task.scratch.borrow());
        (task.point.active_count() == active && assessment.found.feasible).then_some(())?;
        if rounds::is_answer(task, &assessment, refinements) {
            let is_strong = task.instance.quadratic.is_positive_diagonal()
                || edges::is_strictly_complementary(task);
            return is_strong.then_some(assessment.found);
        }
    }
    None
}

/// A feasible start must not end higher, as it might where `H` is not convex.
fn is_downhill(Task { instance, point, scratch, .. }: &mut Task, found: &Findings) -> bool {
    instance.quadratic.is_positive_diagonal()
        || !instance.is_feasible(point.start, scratch.borrow())
        || {
            let [gradient] = scratch.borrow().vectors(instance.n);
            let start = instance.quadratic.gradient(instance.c, point.start, gradient, false)
                / instance.objective_scale();
            found.objective <= start + found.leeway
        }
}
