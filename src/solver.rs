//! One solve, from checking the input to the verified answer. This alone decides which method runs.

mod choice;
mod recovery;
mod verdict;
mod workspace;

use crate::active_set::{
    Clock, Instance, Interruption, Output, Point, Progress, check_shapes, finite_vector, submit,
};
use crate::fast::{Checkpoint, Outcome};
use crate::linalg::{Arena, blocked, import, padded};
use crate::model::{
    Argument, Error, Method, Observer, Options, Problem, Solution, Start, Status, WorkingSet,
};
use crate::primal::Launch;
use crate::verify::Findings;
use workspace::{Header, Kept};
pub use workspace::{withdraw_factors, workspace_len};

/// Solves `problem` in the caller's `workspace`, without allocating.
///
/// The workspace's contents and alignment do not matter, unless `start` refers to the previous
/// solve: all that is kept between solves is kept there, and a copy of it serves as well.
///
/// # Errors
/// Bad input, named by the [`Error`].
pub fn solve_in<'w>(
    workspace: &'w mut [f64],
    problem: &Problem<'_>,
    options: &Options,
    start: Start<'_>,
    observer: &mut dyn Observer,
) -> Result<Solution<'w>, Error> {
    if !matches!(start.working_set, WorkingSet::PreviousWithFactors) {
        withdraw_factors(workspace);
    }
    let (n, m) = (problem.variables, problem.rows());
    let needed = workspace_len(n, m)?;
    let len = workspace.len();
    let workspace = workspace.get_mut(..needed).ok_or(Error::WorkspaceTooSmall { len, needed })?;
    options.validate()?;
    check_shapes(problem, start.x)?;
    if options.method == Method::Primal {
        blocked::warm_up(n);
    }

    let clock = Clock::start(problem, options, observer);
    let halt = || clock.halts();
    let (header, mut arena) = Header::open(workspace, problem);
    let output = Output::carve(&mut arena, n + m);
    let mut solve = Solve {
        header,
        is_reusing: false,
        has_matrices: true,
        instance: Instance::carve(&mut arena, problem, options, &halt),
        point: Point::carve(&mut arena, n, m),
        progress: Progress::new(output, options, &clock),
        first_scales: arena.take(n),
        check_scratch: arena
            .section(submit::scratch_len(n, m) + Checkpoint::space(n, padded(n) + padded(m))),
        arena,
    };
    let launch = solve.load(start)?;
    let (verdict, kept) = solve.run(launch)?;
    Ok(solve.into_solution(verdict, kept))
}

/// A status that the final check supports, and what it found at the point.
#[derive(Clone, Copy)]
struct Verdict {
    status: Status,
    found: Findings,
}

struct Solve<'w, 'p, 'o> {
    header: &'w mut Header,
    /// Whether the matrices are those of an earlier solve, taken on the caller's word.
    is_reusing: bool,
    /// False if the solve was halted before it had its copies of them. The point is then the start.
    has_matrices: bool,
    instance: Instance<'w, 'p>,
    point: Point<'w>,
    progress: Progress<'w, 'o>,
    /// The variables' scales when the primal method took over.
    first_scales: &'w mut [f64],
    check_scratch: Arena<'w>,
    /// The methods' memory.
    arena: Arena<'w>,
}

impl<'w> Solve<'w, '_, '_> {
    /// Checks and loads the problem and the start.
    fn load(&mut self, start: Start<'_>) -> Result<Launch, Error> {
        let (instance, point, kept) = (&mut self.instance, &mut self.point, self.header.kept());
        let (n, mut previous): (usize, &[f64]) = (instance.n, &[]);
        match start.working_set {
            WorkingSet::Cold => {}
            WorkingSet::Given(state_of) => {
                instance.constraints().enumerate().for_each(|(k, j)| point.state[j] = state_of(k))
            }
            WorkingSet::Previous | WorkingSet::PreviousWithFactors => {
                let output = &self.progress.output;
                let states = output
                    .states()
                    .filter(|_| kept >= Kept::Output)
                    .ok_or(Error::NoPreviousSolve)?;
                point.state[..n].copy_from_slice(&states[..n]);
                point.state[instance.first_row()..][..instance.m].copy_from_slice(&states[n..]);
                previous = &output.value[..n];
            }
        }
        instance.load_vectors()?;
        let x = start.x.unwrap_or(previous);
        if import::copy_vector(point.start, x).is_nan() {
            finite_vector(Argument::Start, x)?;
        }
        let quadratic = &instance.quadratic;
        self.is_reusing =
            kept >= Kept::Matrices && !quadratic.has_target() && !quadratic.has_plainly_changed();
        self.load_matrices()?;
        Ok(match start.working_set {
            WorkingSet::Cold => Launch::Cold,
            _ if self.is_reusing => Launch::Factored,
            _ => Launch::Warm,
        })
    }

    /// Loads the matrices unless they are reused, and brings the vectors to their scales.
    fn load_matrices(&mut self) -> Result<(), Error> {
        if !self.is_reusing {
            self.header.withdraw();
            self.has_matrices = self.instance.load_matrices(self.arena.borrow())?;
        }
        self.instance.scale_vectors(self.point.start);
        self.point.value[..self.point.start.len()].copy_from_slice(self.point.start);
        Ok(())
    }

    /// Returns also what the workspace keeps. [`Launch::Factored`] says here that the matrices are
    /// those of the last solve.
    fn run(&mut self, launch: Launch) -> Result<(Verdict, Kept), Error> {
        if launch != Launch::Cold {
            self.point.first_state.copy_from_slice(self.point.state);
        }
        // Until the solve returns, a panic could leave the factors half changed.
        let kept = self.header.withdraw();
        let (mut verdict, mut kept) = self.run_methods(launch, kept);
        if self.may_be_stale(verdict) {
            self.reload()?;
            (verdict, kept) = self.run_methods(Launch::Warm, Kept::Output);
        }
        let has_verdict = verdict.status.is_solved()
            || matches!(verdict.status, Status::Infeasible | Status::Unbounded);
        if !has_verdict && self.has_matrices {
            verdict.found = self.best_point(verdict);
        }
        let quadratic = &self.instance.quadratic;
        if !(quadratic.is_intact() && self.has_matrices) {
            quadratic.fault()?;
            kept = Kept::Output;
        } else if self.progress.clock.has_halted() {
            kept = Kept::Matrices;
        }
        Ok((verdict, kept))
    }

    fn run_methods(&mut self, launch: Launch, kept: Kept) -> (Verdict, Kept) {
        let (fast, kept) = self.run_fast(launch, kept);
        let verdict = match fast {
            Outcome::Solved(found) => return (Verdict { status: Status::Optimal, found }, kept),
            Outcome::Ended(status) => return (self.verify(status), Kept::Matrices),
            Outcome::Declined => {
                let has_factors = launch == Launch::Factored && kept == Kept::PrimalFactors;
                self.run_primal(if launch == Launch::Cold || has_factors {
                    launch
                } else {
                    Launch::Warm
                })
            }
            Outcome::HandOver if launch == Launch::Cold => self.take_over(),
            // The caller's own working set is the better guess where there are many solutions.
            Outcome::HandOver | Outcome::Restart => self.restart(launch),
        };
        (self.enter_bounds(verdict), Kept::PrimalFactors)
    }

    /// Whether this is how a solve would end if the caller's matrices had changed unannounced.
    fn may_be_stale(&self, Verdict { status, found }: Verdict) -> bool {
        let is_unbalanced = found.dual_residual > self.instance.options.optimality_tolerance;
        let interruption = self.instance.quadratic.interruption;
        self.is_reusing
            && (status == Status::Inaccurate
                || (status == Status::Infeasible && is_unbalanced)
                || matches!(interruption, Some(Interruption::Fault(Error::NotSymmetric { .. }))))
    }

    /// Goes back to the start, with the caller's matrices as they now are.
    fn reload(&mut self) -> Result<(), Error> {
        let (instance, point) = (&mut self.instance, &mut self.point);
        point.start.iter_mut().zip(&*instance.scale).for_each(|(x, scale)| *x *= scale);
        point.return_to_start();
        point.state.copy_from_slice(point.first_state);
        (point.best_objective, instance.quadratic.interruption) = (f64::INFINITY, None);
        instance.load_vectors()?;
        self.is_reusing = false;
        self.load_matrices()
    }

    fn into_solution(self, Verdict { status, found }: Verdict, kept: Kept) -> Solution<'w> {
        let (instance, mut output) = (&self.instance, self.progress.output);
        output.record(instance, &self.point, self.point.multiplier_scale(instance));
        self.header.keep(kept);
        let (x, ax) = output.value.split_at(instance.n);
        Solution {
            status,
            x,
            ax,
            multipliers: output.multiplier,
            states: bytemuck::checked::cast_slice(output.state),
            objective: found.objective,
            feasible: found.feasible,
            infeasibility: found.infeasibility,
            primal_residual: found.primal_residual,
            dual_residual: found.dual_residual,
            iterations: self.progress.iterations,
            methods: self.progress.methods,
            solve_time: None,
            certificate: (status == Status::Infeasible).then_some(output.proof),
            ray: (status == Status::Unbounded).then_some(&output.proof[..instance.n]),
        }
    }
}
