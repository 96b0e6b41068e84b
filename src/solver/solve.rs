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
            memory: arena,
        }
    }

    #[inline]
    pub fn run(&mut self, algorithm: Algorithm, launch: Launch) -> Outcome {
        let (method, mut memory) = (method(algorithm), self.memory.borrow());
        if cfg!(debug_assertions) {
            // So that a method which takes more than it says fails, even where another is larger.
            memory = memory.section(method.space(self.task.instance.n, self.task.instance.m));
        }
        let before = self.task.progress.iterations;
        let outcome = method.run(&mut self.task, memory, launch);
        if !matches!(outcome, Outcome::Declined) || self.task.progress.iterations > before {
            self.methods.push(algorithm);
        }
        outcome
    }
}
