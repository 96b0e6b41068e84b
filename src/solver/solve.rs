//! What a solve consists of, and where that lies in the workspace.

use super::plan::{METHODS, method};
use crate::linalg::{Arena, Halt, padded};
use crate::method::{Launch, Outcome};
use crate::model::{Algorithm, Methods, Options, Problem};
use crate::state::{Allowance, Clock, Instance, Output, Point, Progress, Task, submit};

pub struct Solve<'w, 'p> {
    pub task: Task<'w, 'p>,
    /// Whether the matrices are those of an earlier solve, taken on the caller's word.
    pub is_reusing: bool,
    /// The variables' scales when the primal method took over.
    pub first_scales: &'w mut [f64],
    pub methods: Methods,
    /// Whether a method has found the problem to be convex where its equalities hold.
    pub is_convex: bool,
    /// That of whichever method runs.
    pub memory: Arena<'w>,
}

impl<'w, 'p> Solve<'w, 'p> {
    /// What the methods share, and the largest of their own spaces and that for loading. That
    /// leaves room for a presolved copy of the rows.
    #[inline]
    pub fn space(n: usize, m: usize) -> usize {
        let len = padded(n) + padded(m);
        let shared =
            Output::space(n + m) + Instance::space(n, m, len) + Point::space(n, len) + padded(n);
        let memory = METHODS
            .map(|algorithm| method(algorithm).space(n, m))
            .into_iter()
            .fold(Instance::load_space(n, m), usize::max);
        shared + submit::scratch_len(n, m) + memory
    }

    /// Finds the arrays in `arena`, which may still hold an earlier solve.
    #[inline(always)]
    pub fn carve(
        mut arena: Arena<'w>,
        (problem, options): (&'p Problem<'p>, &'p Options),
        (clock, halt): (&'p Clock<'p>, Halt<'p>),
    ) -> Self {
        let (n, m) = (problem.variables, problem.rows());
        let len = padded(n) + padded(m);
        let task = Task {
            progress: Progress {
                output: Output::carve(&mut arena, n + m),
                clock,
                iterations: 0,
                allowance: Allowance::new(problem, options),
            },
            instance: Instance::carve(&mut arena, n, m, len, problem, options, halt),
            point: Point::carve(arena.cleared(Point::space(n, len)), n, len),
            scratch: arena.section(submit::scratch_len(n, m)),
        };
        Self {
            task,
            is_reusing: false,
            first_scales: arena.take(n),
            methods: Methods::default(),
            is_convex: false,
            memory: arena,
        }
    }

    #[inline]
    pub fn run(&mut self, algorithm: Algorithm, launch: Launch) -> Outcome {
        let memory = share(self.memory.borrow(), algorithm, &self.task.instance);
        let before = self.task.progress.iterations;
        let outcome = method(algorithm).run(&mut self.task, memory, launch);
        if !matches!(outcome, Outcome::Declined) || self.task.progress.iterations > before {
            self.methods.push(algorithm);
        }
        self.is_convex |= algorithm == Algorithm::Dual && matches!(outcome, Outcome::Solved(..));
        outcome
    }
}

/// The part of `memory` that a method gets. A debug build gives it no more than it asks for, so that one which takes
/// more fails, even where another is larger.
#[inline]
pub fn share<'w>(mut memory: Arena<'w>, algorithm: Algorithm, instance: &Instance) -> Arena<'w> {
    if cfg!(debug_assertions) {
        memory.section(method(algorithm).space(instance.n, instance.m))
    } else {
        memory
    }
}
