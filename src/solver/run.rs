//! Loads the problem, follows the plan, and returns the solution.

use super::lean;
use super::plan::{Beginning, plan, presolves, repeats_with_primal, tries_lean};
use super::presolved::{self, Ending};
use super::solve::Solve;
use super::verdict::Verdict;
use super::workspace::{Header, Kept, withdraw_factors};
use crate::linalg::{Arena, blocked, import};
use crate::method::{Launch, Outcome};
use crate::model::{
    Algorithm, Argument, Error, Method, Observer, Options, Phase, Problem, Solution, Start, Status,
    WorkingSet,
};
use crate::state::{
    Allowance, Clock, Interruption, Output, Progress, Task, check_shapes, check_weights,
    finite_vector,
};
use crate::tolerance::SLIGHT_CURVATURE;
use crate::verify::{Fall, Findings};

thread_local! {
    /// The method that a test has chosen for this thread. Only debug builds look at it.
    pub static FORCED_METHOD: std::cell::Cell<Option<Algorithm>> = const { std::cell::Cell::new(None) };
}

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
    solve(workspace, (problem, options), start, observer, true)
}

/// The same. Only a problem that `is_callers` is presolved, or attempted twice.
fn solve<'w>(
    workspace: &'w mut [f64],
    (problem, options): (&Problem<'_>, &Options),
    start: Start<'_>,
    observer: &mut dyn Observer,
    is_callers: bool,
) -> Result<Solution<'w>, Error> {
    if !start.has_same_matrices {
        withdraw_factors(workspace);
    }
    let (len, needed) = (workspace.len(), Header::needed(workspace, problem)?);
    let workspace = workspace.get_mut(..needed).ok_or(Error::WorkspaceTooSmall { len, needed })?;
    options.validate()?;
    check_shapes(problem, start.x)?;
    if problem.has_weights() {
        check_weights(problem)?;
    }
    if options.method == Method::Primal {
        blocked::warm_up(problem.variables);
    }

    let clock = Clock::start(problem, options, observer);
    let (header, mut arena) = Header::open(workspace, problem);
    header.forget_status();
    let (mut ending, has_factors) = (None, matches!(header.kept(), Kept::Matrices(_)));
    let mut is_singular = false;
    let is_forced = cfg!(debug_assertions) && FORCED_METHOD.get().is_some();
    if tries_lean(problem, options, &start, has_factors) && !is_forced {
        let lean = lean::solve(
            (header, arena.borrow()),
            (problem, options, start),
            &clock,
            &mut is_singular,
        );
        if let Some((ending, Some(found))) = lean {
            header.conclude(Kept::Lean, ending.status);
            let output = Output::carve(&mut arena, problem.variables + problem.rows());
            return Ok(solution((output, Arena::default()), problem, ending, found));
        }
        ending = lean.map(|(ending, _)| ending);
    } else if header.kept() == Kept::Lean {
        header.withdraw();
    }
    if is_callers && ending.is_none() && presolves(problem, options, &start, has_factors) {
        let as_it_stands: presolved::Solver =
            |w, p, o, s, observer| solve(w, (p, o), s, observer, false);
        ending = presolved::solve(
            (header, arena.borrow()),
            (problem, options, start),
            &clock,
            as_it_stands,
        );
    }
    let repeats = |status| {
        status == Status::IterationLimit && is_callers && repeats_with_primal(problem, options)
    };
    let halt = || clock.halts();
    let mut solve = Solve::carve(arena, (problem, options), (&clock, &halt));
    if let Some(ending) = ending {
        solve.task.progress.count(Phase::Round, ending.iterations);
        (solve.methods, solve.is_convex) = (ending.methods, ending.is_convex);
        if !repeats(ending.status)
            && let Some(verdict) = solve.adopt(ending.status)
        {
            let solution = solve.into_solution(verdict);
            header.conclude(Kept::Output, verdict.status);
            return Ok(solution);
        }
        solve.task.point.return_to_start();
        (solve.task.point.best_objective, solve.is_convex) = (f64::INFINITY, false);
    }
    let beginning = solve.load_start(start, header)?;
    // Until the solve returns, a refusal or a panic could leave the matrices or factors half changed.
    header.withdraw();
    let mut has_matrices = solve.load_matrices()?;
    if is_singular {
        solve.task.instance.quadratic.note_definite(false);
    }
    let (mut verdict, mut kept) = solve.follow_plan(beginning);
    if let Some(beginning) = solve.corrects_target(verdict, kept) {
        (verdict, kept) = solve.follow_plan(beginning);
    }
    if solve.may_be_stale(verdict) {
        has_matrices = solve.reload()?;
        (verdict, kept) =
            solve.follow_plan(if beginning.is_cold() { Beginning::Cold } else { Beginning::Warm });
    }
    let is_primal_alone = || solve.methods.iter().eq([Algorithm::Primal]) && ending.is_none();
    if repeats(verdict.status) && !is_primal_alone() {
        (verdict, kept) = (solve.repeat(beginning), Kept::Matrices(Some(Algorithm::Primal)));
    }
    let has_verdict = verdict.status.is_solved()
        || matches!(verdict.status, Status::Infeasible | Status::Unbounded);
    if !has_verdict && has_matrices {
        verdict.found = solve.task.best_point(verdict);
    }
    let quadratic = &solve.task.instance.quadratic;
    if !(quadratic.is_intact() && has_matrices) {
        quadratic.fault()?;
        kept = Kept::Output;
    } else if clock.has_halted() {
        kept = Kept::Matrices(None);
    }
    let solution = solve.into_solution(verdict);
    header.conclude(kept, verdict.status);
    Ok(solution)
}

impl<'w> Solve<'w, '_> {
    /// Checks and loads the vectors and the start, and decides whether to reuse the matrices.
    fn load_start(&mut self, start: Start<'_>, header: &Header) -> Result<Beginning, Error> {
        let Task { instance, point, progress: Progress { output, .. }, .. } = &mut self.task;
        let (n, kept, mut previous): (usize, Kept, &[f64]) = (instance.n, header.kept(), &[]);
        match start.working_set {
            WorkingSet::Cold => {}
            WorkingSet::Given(state_of) => {
                instance.constraints().enumerate().for_each(|(k, j)| point.state[j] = state_of(k))
            }
            WorkingSet::Previous | WorkingSet::PreviousWithFactors => {
                let states = output
                    .states()
                    .filter(|_| kept != Kept::Nothing)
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
        let (quadratic, mut factors) = (&instance.quadratic, None);
        if let Kept::Matrices(kept) = kept {
            // The dual method has made sure that a factor is regular.
            self.is_reusing = !quadratic.has_plainly_changed(instance.options)
                && (quadratic.has_exact_target(instance.problem.reduction)
                    || kept == Some(Algorithm::Dual));
            factors = kept.filter(|_| self.is_reusing);
        }
        if matches!(start.working_set, WorkingSet::Cold) {
            return Ok(if factors == Some(Algorithm::Dual) {
                Beginning::Again
            } else {
                Beginning::Cold
            });
        }
        let is_resolve =
            self.is_reusing && matches!(start.working_set, WorkingSet::PreviousWithFactors);
        Ok(self.begin_from_states(is_resolve.then_some(factors)))
    }

    /// A beginning from the point's working set, which is that of the last solve if it has left any `factors`.
    fn begin_from_states(&mut self, factors: Option<Option<Algorithm>>) -> Beginning {
        let Task { instance, point, .. } = &mut self.task;
        point.first_state.copy_from_slice(point.state);
        let free = || point.state[..instance.n].iter().filter(|state| !state.is_active()).count();
        factors.map_or(Beginning::Warm, |factors| Beginning::Resolve { free: free(), factors })
    }

    /// A target that came from the seminormal equations is corrected at the answer. Returns how to go on from there,
    /// if it has changed.
    fn corrects_target(&mut self, verdict: Verdict, kept: Kept) -> Option<Beginning> {
        let Task { instance, point, scratch, .. } = &mut self.task;
        let is_estimated =
            self.is_reusing && !instance.quadratic.has_exact_target(instance.problem.reduction);
        let (Kept::Matrices(factors), true) = (kept, is_estimated && verdict.status.is_solved())
        else {
            return None;
        };
        instance
            .quadratic
            .corrects_target([instance.c, point.x(), point.gradient], scratch.borrow())
            .then_some(())?;
        point.start.copy_from_slice(&point.value[..instance.first_row()]);
        point.multiplier.fill(0.0);
        Some(self.begin_from_states(Some(factors)))
    }

    /// Loads the matrices unless they are reused, and brings the vectors to their scales. False if
    /// the solve was halted before it had its copies; the point is then the start.
    fn load_matrices(&mut self) -> Result<bool, Error> {
        let Task { instance, point, scratch, .. } = &mut self.task;
        let has_matrices = self.is_reusing || instance.load_matrices(self.memory.borrow())?;
        if self.is_reusing && instance.quadratic.has_target() {
            instance.quadratic.renew_target(instance.problem.reduction, scratch.borrow())?;
        }
        instance.scale_vectors(point.start);
        point.value[..point.start.len()].copy_from_slice(point.start);
        Ok(has_matrices)
    }

    /// Returns also what the workspace then keeps.
    fn follow_plan(&mut self, beginning: Beginning) -> (Verdict, Kept) {
        if let Some(status) = self.task.progress.clock.ending() {
            return (self.task.verify(status), Kept::Matrices(None));
        }
        let options = self.task.instance.options;
        let forced = if cfg!(debug_assertions) { FORCED_METHOD.get() } else { None };
        for (algorithm, launch) in plan(self.task.facts(beginning), beginning, options, forced) {
            let outcome = self.run(algorithm, launch);
            let launch = if beginning.is_cold() { Launch::Cold } else { launch };
            let verdict = match outcome {
                Outcome::Declined => continue,
                Outcome::Solved(status, found) => {
                    return (Verdict { status, found }, Kept::Matrices(Some(algorithm)));
                }
                Outcome::SolvedIfConvex(status, found) => {
                    let quadratic = &mut self.task.instance.quadratic;
                    // The test, which a sequence needs once, takes the place of the factors.
                    let factors = Some(algorithm).filter(|_| !quadratic.has_unknown_convexity());
                    if quadratic.is_convex(self.memory.borrow()) && quadratic.is_intact() {
                        return (Verdict { status, found }, Kept::Matrices(factors));
                    }
                    self.take_over()
                }
                Outcome::Contradiction => {
                    self.task.clip_to_least_violation();
                    match self.task.refute() {
                        Some(verdict) => return (verdict, Kept::Matrices(None)),
                        None => self.restart(launch),
                    }
                }
                Outcome::Claim(status) if algorithm != Algorithm::Primal => {
                    return (self.task.verify(status), Kept::Matrices(None));
                }
                Outcome::Claim(status) => self.remedy(status),
                Outcome::HandOver if launch == Launch::Cold => self.take_over(),
                // The caller's own working set is the better guess where there are many solutions.
                Outcome::HandOver | Outcome::Restart => self.restart(launch),
            };
            return (self.enter_bounds(verdict), Kept::Matrices(Some(Algorithm::Primal)));
        }
        unreachable!("the primal method declines nothing")
    }

    /// Solves by the primal method alone, with the count of iterations and their limits anew.
    #[cold]
    fn repeat(&mut self, beginning: Beginning) -> Verdict {
        let Task { instance, point, progress, .. } = &mut self.task;
        (progress.iterations, point.best_objective) = (0, f64::INFINITY);
        progress.allowance = Allowance::new(instance.problem, instance.options);
        let launch = if beginning.is_cold() { Launch::Cold } else { Launch::Warm };
        let verdict = self.restart(launch);
        self.enter_bounds(verdict)
    }

    /// Whether this is how a solve would end if the caller's matrices had changed unannounced.
    fn may_be_stale(&self, Verdict { status, found }: Verdict) -> bool {
        let is_unbalanced = found.dual_residual > self.task.instance.options.optimality_tolerance;
        let interruption = self.task.instance.quadratic.interruption;
        self.is_reusing
            && (status == Status::Inaccurate
                || (status == Status::Infeasible && is_unbalanced)
                || matches!(interruption, Some(Interruption::Fault(Error::NotSymmetric { .. }))))
    }

    /// Goes back to the start, with the caller's matrices as they now are.
    fn reload(&mut self) -> Result<bool, Error> {
        let Task { instance, point, .. } = &mut self.task;
        point.start.iter_mut().zip(&*instance.scale).for_each(|(x, scale)| *x *= scale);
        point.return_to_start();
        point.state.copy_from_slice(point.first_state);
        (point.best_objective, instance.quadratic.interruption) = (f64::INFINITY, None);
        instance.load_vectors()?;
        (self.is_reusing, self.is_convex) = (false, false);
        self.load_matrices()
    }

    #[inline(always)]
    fn into_solution(self, Verdict { status, found }: Verdict) -> Solution<'w> {
        let (instance, mut output) = (&self.task.instance, self.task.progress.output);
        output.record(instance, &self.task.point, self.task.point.multiplier_scale(instance));
        let (iterations, methods) = (self.task.progress.iterations, self.methods);
        let is_convex = self.is_convex || instance.quadratic.is_evidently_convex();
        let mut it = solution(
            (output, self.task.scratch),
            instance.problem,
            Ending { status, iterations, methods, is_convex },
            found,
        );
        if let (Status::Unbounded, Some(Fall::Curving(share))) = (status, self.task.point.fall) {
            it.slight_curvature = (share > -SLIGHT_CURVATURE).then_some(share);
        }
        it
    }
}

/// That in the `output`. Only a certificate leaves no room there for the violations, which are then in `spare`.
#[inline(always)]
fn solution<'w>(
    (output, mut spare): (Output<'w>, Arena<'w>),
    problem: &Problem,
    Ending { status, iterations, methods, is_convex }: Ending,
    found: Findings,
) -> Solution<'w> {
    let (n, states): (_, &[_]) = (problem.variables, bytemuck::checked::cast_slice(output.state));
    let (x, ax) = output.value.split_at(n);
    let (proof, violations) = match status {
        Status::Infeasible => (output.proof, spare.take(ax.len())),
        _ => output.proof.split_at_mut(n),
    };
    if problem.has_weights() {
        problem.measure_violations((ax, &states[n..]), violations);
    }
    Solution {
        status,
        x,
        ax,
        multipliers: output.multiplier,
        states,
        objective: found.objective,
        feasible: found.feasible,
        infeasibility: found.infeasibility,
        primal_residual: found.primal_residual,
        dual_residual: found.dual_residual,
        iterations,
        methods,
        solve_time: None,
        certificate: (status == Status::Infeasible).then_some(proof),
        ray: (status == Status::Unbounded).then_some(proof),
        violations: problem.has_weights().then_some(violations),
        is_global: is_convex && status.is_solved(),
        slight_curvature: None,
    }
}
