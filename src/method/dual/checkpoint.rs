//! What the dual method's points are worth. Each minimizes the objective on its working set, so any
//! would do to go on from, and the more feasible the better. The best is kept, in case of a breakdown.

use crate::linalg::layout::{Array, Vector, layout};
use crate::linalg::{Arena, padded};
use crate::method::interface::{Launch, Outcome};
use crate::method::pivoting::edges::Edges;
use crate::method::pivoting::rounds::{self, Round, Rounds, Steps};
use crate::state::{Assessment, Point, Task};
use crate::tolerance::{BREAKDOWN, CLOSED_GAP};

layout! {
    pub struct Checkpoint<'a>(n, len; storage: &'a mut dyn Steps, is_warm: bool) {
        x: &'a mut [f64] = Vector(n),
        state: &'a mut [u8] = Array<u8>(len),
    } with {
        storage: &'a mut dyn Steps = storage,
        is_warm: bool = is_warm,
        /// How far it is from its constraints; infinite while there is none.
        distance: f64 = f64::INFINITY,
    }
}

/// The doubles that [`run`] takes.
#[inline]
pub fn space(n: usize, m: usize) -> usize {
    Checkpoint::space(n, padded(n) + padded(m)) + rounds::space(n)
}

#[inline]
pub fn run(task: &mut Task, storage: &mut dyn Steps, mut arena: Arena, launch: Launch) -> Outcome {
    let (n, len, mut arena) = (task.instance.n, task.instance.len(), arena.borrow());
    let mut checkpoint = Checkpoint::carve(&mut arena, n, len, storage, launch != Launch::Cold);
    rounds::run(task, &mut checkpoint, arena, launch)
}

impl Steps for Checkpoint<'_> {
    fn begin(&mut self, task: &mut Task, launch: Launch) {
        self.storage.begin(task, launch);
    }

    fn round(&mut self, task: &mut Task) -> Round {
        let round = self.storage.round(task);
        if matches!(round.settled, Ok(false)) {
            let [distances] = task.scratch.borrow().vectors(task.instance.len());
            self.note(&task.point, task.point.distances(&task.instance, false, distances));
        }
        round
    }

    fn refine(&mut self, task: &mut Task, share: f64, accurately: bool) {
        self.storage.refine(task, share, accurately);
    }

    fn write_certificate(&mut self, task: &mut Task, slot: usize, multiplier: f64) {
        self.storage.write_certificate(task, slot, multiplier);
    }

    fn edges(&mut self) -> Option<&mut dyn Edges> {
        self.storage.edges()
    }
}

impl Rounds for Checkpoint<'_> {
    /// A breakdown shows as a point that is far less feasible than an earlier one, or the start.
    fn hands_over(&mut self, task: &mut Task, assessment: Option<&Assessment>) -> bool {
        let Task { instance, point, scratch, .. } = task;
        let mut distance = assessment.map_or(f64::INFINITY, |it| it.primal_error);
        if distance > BREAKDOWN * self.distance {
            point.multiplier.fill(0.0);
            point.value.fill(0.0);
            point.value[..self.x.len()].copy_from_slice(self.x);
            point.state.copy_from_slice(bytemuck::checked::cast_slice(self.state));
            distance = self.distance;
        }
        let [values, distances] = scratch.borrow().vectors(instance.len());
        values[..point.start.len()].copy_from_slice(point.start);
        instance.evaluate_rows(values);
        let at_start = instance.ranges(values).distances(distances);
        !(point.has_diverged()
            || distance > (BREAKDOWN * at_start).max(rounds::size(point) / BREAKDOWN))
    }

    fn note(&mut self, point: &Point, distance: f64) {
        if distance < self.distance && !point.has_diverged() {
            self.x.copy_from_slice(point.x());
            self.state.copy_from_slice(bytemuck::cast_slice(point.state));
            self.distance = distance;
        }
    }

    /// A feasible warm start near the first round's end is all but optimal. A second move only
    /// chases rounding error, where the primal method would confirm the start. With flat variables
    /// `x` can be anywhere, but the objective is still a lower bound, and may have reached the start's. With soft rows,
    /// neither holds.
    fn yields_to_start(&mut self, task: &mut Task, began_near: bool) -> bool {
        let Task { instance, point, scratch, .. } = task;
        let may_be_optimal = self.is_warm
            && !instance.has_soft_rows()
            && (began_near || self.storage.edges().is_some())
            && instance.is_feasible(point.start, scratch.borrow());
        may_be_optimal
            && (began_near || {
                let [gradient] = scratch.borrow().vectors(instance.n);
                let [at_start, bound] = [&*point.start, point.x()]
                    .map(|x| instance.quadratic.gradient(instance.c, x, gradient, false));
                at_start - bound <= CLOSED_GAP * at_start.abs()
            })
    }
}
