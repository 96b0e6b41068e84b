//! One call of a solver routine: the arguments that all of them share, from checks to results.

use super::arguments::{self, present, size};
use super::ifail::{Failure, INTERNAL_ERROR};
use super::store::Store;
use super::support::Stream;
use super::{Integer, read, write};
use crate::ffi::boundary::{copy_out, vector, with_workspace};
use crate::ffi::platform::units;
use crate::keywords::{Key, ProblemType, Settings};
use crate::model::{Hessian, Options, Problem, Silent, Solution, Start, Status, WorkingSet};
use crate::report::{Channel, Goal, Monitor, Parameters, Report, Workspace};
use crate::solver::{solve_in, workspace_len};

const BAD_PROBLEM_TYPE: Integer = 7;

/// The shared arguments, under their Fortran names.
pub(super) struct Arguments {
    pub n: *const Integer,
    pub nclin: *const Integer,
    pub a: *const f64,
    pub lda: *const Integer,
    pub bl: *const f64,
    pub bu: *const f64,
    pub cvec: *const f64,
    pub istate: *mut Integer,
    pub x: *mut f64,
    pub iter: *mut Integer,
    pub obj: *mut f64,
    /// `None` for a routine without it.
    pub ax: Option<*mut f64>,
    pub clamda: *mut f64,
    pub liwork: *const Integer,
    pub lwork: *const Integer,
}

/// A call whose sizes and options are known.
pub(super) struct Call<'a> {
    arguments: &'a Arguments,
    store: Store,
    pub settings: &'a Settings,
    pub kind: ProblemType,
    pub n: usize,
    pub rows: usize,
}

/// What a routine adds to the shared arguments.
pub(super) struct Objective<'a> {
    pub hessian: Hessian<'a>,
    pub hessian_rows: usize,
    /// LIWORK and LWORK as documented.
    pub needed: [i64; 2],
    /// The least that are accepted.
    pub least: [i64; 2],
}

impl Arguments {
    /// Checks the sizes and options, and hands `routine` the call to complete and solve.
    ///
    /// # Safety
    /// Each pointer is null or as the routine documents it.
    #[inline]
    pub(super) unsafe fn call(
        &self,
        store: Store,
        routine: impl FnOnce(&Call) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        // SAFETY: the caller's promise. ITER comes last, in case it shares a variable with a size.
        let (n, rows) = unsafe {
            let sizes = (size("N", self.n, 1), size("NCLIN", self.nclin, 0));
            write(self.iter, 0);
            sizes
        };
        let (settings, n, rows) = (&store.load()?, n?, rows?);
        let kind = settings.problem_type(store.solver.default_type).map_err(|word| {
            let message = format!("Problem Type \"{word}\" is not recognized. Problem abandoned.");
            Failure::new(BAD_PROBLEM_TYPE, message)
        })?;
        routine(&Call { arguments: self, store, settings, kind, n, rows })
    }
}

impl Call<'_> {
    /// Checks the remaining arguments, solves, prints, and writes the results.
    #[inline]
    pub(super) fn solve(&self, objective: &Objective) -> Result<(), Failure> {
        let options = self.options();
        // SAFETY: the promise made to `Arguments::call`.
        let provided = unsafe { [read(self.arguments.liwork), read(self.arguments.lwork)] };
        let workspace =
            Workspace { provided: provided.map(|len| len.unwrap_or(0)), needed: objective.needed };
        match self.store.print_level(self.settings) {
            0 => self.solve_with(objective, &options, workspace, None),
            level => self.solve_and_print(objective, &options, workspace, level),
        }
    }

    #[inline(never)]
    fn solve_and_print(
        &self,
        objective: &Objective,
        options: &Options,
        workspace: Workspace,
        level: usize,
    ) -> Result<(), Failure> {
        let advisory = Stream::Advisory.unit();
        let monitoring_unit = self.settings.count(Key::MonitoringFile);
        let (monitor, log) = match monitoring_unit.map(i32::try_from) {
            Some(Ok(unit)) if unit == advisory => (Monitor::Main, unit),
            Some(Ok(unit)) => (Monitor::Separate, unit),
            _ => (Monitor::Off, advisory),
        };
        let mut sink = |channel, text: &str| {
            units::write_text(if channel == Channel::Main { advisory } else { log }, text);
        };
        let mut report =
            Report::new(self.store.solver.name, self.goal(), level, monitor, &mut sink);
        report.parameters(&Parameters {
            problem_type: self.kind.name(),
            variables: self.n,
            rows: self.rows,
            hessian_rows: objective.hessian_rows,
            warm_start: self.is_warm(),
            options,
            monitoring_unit,
            workspace: Some(workspace),
        });
        self.solve_with(objective, options, workspace, Some(&mut report))
    }

    fn solve_with(
        &self,
        objective: &Objective,
        options: &Options,
        workspace: Workspace,
        report: Option<&mut Report>,
    ) -> Result<(), Failure> {
        let &Self { arguments, n, rows, .. } = self;
        let problem = self.problem()?.hessian(objective.hessian);
        arguments::check_workspace(workspace, objective.least)?;
        // SAFETY: the promise made to `Arguments::call`. The views end before `write_results`.
        let (x, istate) = unsafe {
            let read_states = if self.is_warm() { n + rows } else { 0 };
            (vector(arguments.x, n), vector(arguments.istate, read_states))
        };
        let (x, istate) = (present("X", x)?, present("ISTATE", istate)?);
        self.check_outputs()?;
        arguments::check_warm_states(istate)?;
        let given = |j: usize| arguments::warm_state(istate[j]);
        let first = if self.is_warm() { WorkingSet::Given(&given) } else { WorkingSet::Cold };

        let solve = |memory: &mut [f64]| {
            let start = Start::new(first).at(x);
            let solution = match report {
                None => solve_in(memory, &problem, options, start, &mut Silent)?,
                Some(report) => solve_in(memory, &problem, options, start, report)
                    .inspect(|solution| report.conclusion(&problem, options, solution))?,
            };
            // SAFETY: the promise made to `Arguments::call`, with `check_outputs` passed.
            unsafe { self.write_results(&solution) };
            Ok(solution.status)
        };
        let status = workspace_len(n, rows)
            .and_then(|len| with_workspace(len, solve)?)
            .map_err(|error| arguments::reword(error, self.store.solver, n))?;
        match exit_code(status) {
            0 => Ok(()),
            code => Err(Failure { code, message: self.goal().verdict(status).into() }),
        }
    }

    /// The constraints and the linear term.
    #[inline]
    fn problem(&self) -> Result<Problem<'_>, Failure> {
        let &Self { arguments: &Arguments { a, lda, bl, bu, cvec, .. }, n, rows, .. } = self;
        let names = (self.store.solver.matrix_names[0], "NCLIN");
        // SAFETY: the promise made to `Arguments::call`.
        unsafe {
            let a = arguments::matrix(names, a, lda, (rows, n))?;
            let (lower, row_lower) = present("BL", vector(bl, n + rows))?.split_at(n);
            let (upper, row_upper) = present("BU", vector(bu, n + rows))?.split_at(n);
            let problem = Problem::new(n).bounds(lower, upper).constraints(a, row_lower, row_upper);
            Ok(match self.kind.has_linear_term() {
                true => problem.linear(present("CVEC", vector(cvec, n))?),
                false => problem,
            })
        }
    }

    #[inline]
    fn check_outputs(&self) -> Result<(), Failure> {
        let &Arguments { istate, ax, clamda, .. } = self.arguments;
        let require = |name, is_null: bool| present(name, (!is_null).then_some(()));
        require("ISTATE", istate.is_null())?;
        require("AX", self.rows > 0 && ax.is_some_and(<*mut f64>::is_null))?;
        require("CLAMDA", clamda.is_null())
    }

    /// # Safety
    /// The output arrays exist.
    #[inline]
    unsafe fn write_results(&self, solution: &Solution) {
        let &Arguments { istate, x, iter, obj, ax, clamda, .. } = self.arguments;
        // SAFETY: the caller's promise; the solution has the lengths of these arrays.
        unsafe {
            if let Some(ax) = ax {
                copy_out(solution.ax, ax);
            }
            copy_out(solution.multipliers, clamda);
            for (j, &state) in solution.states.iter().enumerate() {
                istate.add(j).write(arguments::istate_value(state));
            }
            copy_out(solution.x, x);
            write(iter, solution.iterations.try_into().unwrap_or(Integer::MAX));
            write(obj, if solution.feasible { solution.objective } else { solution.infeasibility });
        }
    }

    #[inline]
    fn options(&self) -> Options {
        let mut options = self.settings.options();
        options.maximum_degrees_of_freedom.take_if(|&mut limit| limit > self.n);
        if self.kind == ProblemType::Lp {
            // Callers expect one limit for an LP, so raising that of either phase raises the other.
            let default = Options::default_iteration_limit(self.n + self.rows);
            let raised = |other: Option<usize>| other.filter(|&limit| limit > default);
            let first = options.feasibility_iteration_limit;
            let second = options.optimality_iteration_limit;
            options.feasibility_iteration_limit = first.or(raised(second));
            options.optimality_iteration_limit = second.or(raised(first));
        }
        if !self.kind.has_hessian() {
            options.maximum_degrees_of_freedom = None;
        }
        options
    }

    #[inline]
    fn is_warm(&self) -> bool {
        self.settings.is_on(Key::WarmStart) == Some(true)
    }

    fn goal(&self) -> Goal {
        match self.kind {
            ProblemType::Fp => Goal::Feasible,
            ProblemType::Lp => Goal::Linear,
            _ => Goal::Quadratic,
        }
    }
}

fn exit_code(status: Status) -> Integer {
    match status {
        Status::Optimal => 0,
        Status::WeakMinimum | Status::DeadPoint => 1,
        Status::Unbounded => 2,
        Status::Infeasible | Status::Inaccurate => 3,
        Status::IterationLimit => 4,
        Status::DegreesOfFreedomLimit => 5,
        // These routines have no way to ask for either.
        Status::TimeLimit | Status::Stopped => INTERNAL_ERROR,
    }
}
