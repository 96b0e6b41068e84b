//! One solve, from checking the input to the verified answer. This alone decides which method runs.

mod choice;
mod verdict;
mod workspace;

use crate::active_set::verify::Assessment;
use crate::active_set::{
    Instance, Interruption, Output, Point, Progress, check_shapes, finite_vector,
};
use crate::fast::Outcome;
use crate::linalg::{Arena, import};
use crate::model::{
    Argument, Error, Observer, Options, Problem, Solution, Start, Status, WorkingSet,
};
use crate::primal::Launch;
pub use workspace::workspace_len;
use workspace::{Header, Kept};

/// Solves `problem` in the caller's `workspace`, without allocating.
///
/// The workspace's contents and alignment do not matter, unless `start` refers to the previous
/// solve: all that is kept between solves is kept there.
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
    let (n, m) = (problem.variables, problem.rows());
    let needed = workspace_len(n, m)?;
    let len = workspace.len();
    let workspace = workspace.get_mut(..needed).ok_or(Error::WorkspaceTooSmall { len, needed })?;
    options.validate()?;
    check_shapes(problem, start.x)?;

    let mut arena = Arena::new(workspace, needed - Arena::ALIGNMENT_SLACK);
    let header: &mut Header = arena.record();
    let output = Output::carve(&mut arena, n + m);
    let instance = Instance::carve(&mut arena, problem, options);
    let mut solve = Solve {
        kept: header.kept(problem),
        point: Point::carve(&mut arena, n, m),
        progress: Progress::new(output, options, observer),
        check_scratch: arena.section(3 * instance.len()),
        instance,
        arena,
    };
    let outcome = solve.load(problem, start).and_then(|launch| solve.run(launch));
    header.keep(problem, solve.kept);
    let (status, assessment) = outcome?;
    Ok(solve.into_solution(status, &assessment))
}

struct Solve<'w, 'p, 'o> {
    instance: Instance<'w, 'p>,
    point: Point<'w>,
    progress: Progress<'w, 'o>,
    kept: Kept,
    check_scratch: Arena<'w>,
    /// The methods' memory.
    arena: Arena<'w>,
}

impl<'w> Solve<'w, '_, '_> {
    /// Checks and loads the problem and the start.
    fn load(&mut self, problem: &Problem<'_>, start: Start<'_>) -> Result<Launch, Error> {
        let (instance, point, n) = (&mut self.instance, &mut self.point, problem.variables);
        let mut previous: &[f64] = &[];
        match start.working_set {
            WorkingSet::Cold => {}
            WorkingSet::Given(state_of) => {
                instance.constraints().enumerate().for_each(|(k, j)| point.state[j] = state_of(k))
            }
            WorkingSet::Previous | WorkingSet::PreviousWithFactors => {
                let output = &self.progress.output;
                let states = output
                    .states()
                    .filter(|_| self.kept >= Kept::Output)
                    .ok_or(Error::NoPreviousSolve)?;
                point.state[..n].copy_from_slice(&states[..n]);
                point.state[instance.first_row()..][..instance.m].copy_from_slice(&states[n..]);
                previous = &output.value[..n];
            }
        }
        instance.load_vectors(problem)?;
        let x = start.x.unwrap_or(previous);
        if import::copy_vector(point.start, x).is_nan() {
            finite_vector(Argument::Start, x)?;
        }

        let unchanged = matches!(start.working_set, WorkingSet::PreviousWithFactors)
            && self.kept >= Kept::Matrices;
        if !unchanged || instance.quadratic.has_target() {
            self.kept = self.kept.min(Kept::Output);
            instance.load_matrices(problem, self.arena.borrow())?;
        }
        instance.scale_vectors(point.start);
        point.value[..instance.first_row()].copy_from_slice(point.start);
        Ok(match start.working_set {
            WorkingSet::Cold => Launch::Cold,
            _ if self.kept >= Kept::Matrices => Launch::Factored,
            _ => Launch::Warm,
        })
    }

    /// [`Launch::Factored`] says here that the matrices are those of the last solve.
    fn run(&mut self, launch: Launch) -> Result<(Status, Assessment), Error> {
        if launch != Launch::Cold {
            self.point.first_state.copy_from_slice(self.point.state);
        }
        let (fast, kept) = self.run_fast(launch);
        let (mut outcome, kept) = match fast {
            Outcome::Solved(found) => ((Status::Optimal, found), kept),
            Outcome::Ended(status) => (self.verify(status), Kept::Matrices),
            Outcome::Declined => {
                let has_factors = launch == Launch::Factored && kept == Kept::PrimalFactors;
                let launch =
                    if launch == Launch::Cold || has_factors { launch } else { Launch::Warm };
                (self.run_primal(launch), Kept::PrimalFactors)
            }
            Outcome::HandOver if launch == Launch::Cold => (self.take_over(), Kept::PrimalFactors),
            // The caller's own working set is the better guess where there are many solutions.
            Outcome::HandOver | Outcome::Restart => (self.restart(launch), Kept::PrimalFactors),
        };
        if !outcome.0.is_solved() && !matches!(outcome.0, Status::Infeasible | Status::Unbounded) {
            outcome.1 = self.best_point(outcome.1);
        }
        // After an interruption, some columns of H are not what they claim to be.
        let interruption = self.instance.quadratic.interruption;
        if let Some(Interruption::Fault(error)) = interruption {
            self.kept = self.kept.min(Kept::Output);
            return Err(error);
        }
        self.kept = if interruption.is_some() { Kept::Output } else { kept };
        Ok(outcome)
    }

    fn into_solution(self, status: Status, found: &Assessment) -> Solution<'w> {
        let (instance, mut output) = (&self.instance, self.progress.output);
        output.record(
            instance,
            &self.point,
            if found.feasible { instance.objective_scale() } else { 1.0 },
        );
        if matches!(status, Status::Infeasible | Status::Unbounded) {
            for (proof, j) in output.proof.iter_mut().zip(instance.constraints()) {
                let scale = if status == Status::Unbounded {
                    instance.scale[j]
                } else {
                    instance.scale[j].recip()
                };
                *proof = self.point.proof[j] * scale;
            }
        }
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
            certificate: (status == Status::Infeasible).then_some(output.proof),
            ray: (status == Status::Unbounded).then_some(&output.proof[..instance.n]),
        }
    }
}
