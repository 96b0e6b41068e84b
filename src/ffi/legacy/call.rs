//! One call of any solver routine, through any interface: the checks, the solve and the results.

use super::arguments::{Notation, Whole};
use super::fault::{Cause, Fault};
use super::stop::Stoppable;
use super::store::Solver;
use super::write;
use crate::ffi::boundary::{copy_out, vector, with_workspace};
use crate::keywords::{Key, ProblemType, Scope, Settings};
use crate::model::{
    Argument, Error, Hessian, Matrix, Observer, Options, Problem, Silent, Solution, Start, Status,
    WorkingSet,
};
use crate::report::{Goal, Monitor, Parameters, Report, Sink};
use crate::solver::{solve_in, workspace_len};

/// What sets the Fortran routines apart from the traditional C ones.
pub(super) trait Interface: Sized {
    type Integer: Whole;
    const NOTATION: Notation;

    /// Runs `body`, with a watcher if the caller wants output.
    fn watch(
        call: &Call<Self>,
        outline: &Outline,
        body: impl FnOnce(Option<&mut dyn Watcher>) -> Result<Status, Fault>,
    ) -> Result<Status, Fault>;

    /// Checks the arguments that only this interface has, and returns the states for a warm start.
    fn check(call: &Call<Self>, outline: &Outline) -> Result<*const Self::Integer, Fault>;

    /// The arrays for the results, once there are some.
    fn outputs(call: &Call<Self>) -> Result<Outputs<Self::Integer>, Fault>;
}

/// What follows a solve for the caller.
pub(super) trait Watcher: Observer {
    /// The rank of the objective's matrix, which e04nc reports before it solves.
    fn rank(&mut self, _rank: usize) {}

    fn conclusion(&mut self, problem: &Problem, options: &Options, solution: &Solution);
}

/// The arguments that every routine has, under their Fortran names.
#[derive(Clone, Copy)]
pub(super) struct Shared {
    pub n: Option<i64>,
    pub nclin: Option<i64>,
    pub a: *const f64,
    pub lda: i64,
    pub bl: *const f64,
    pub bu: *const f64,
    pub cvec: *const f64,
    pub x: *mut f64,
    pub obj: *mut f64,
}

/// Where the other results go. Each is null if it is not wanted.
pub(super) struct Outputs<I> {
    pub states: *mut I,
    pub ax: *mut f64,
    pub multipliers: *mut f64,
    pub iterations: *mut I,
}

/// A call whose sizes and options are known.
pub(super) struct Call<'a, I> {
    pub interface: &'a I,
    shared: &'a Shared,
    pub solver: &'static Solver,
    pub settings: &'a Settings,
    pub kind: ProblemType,
    pub n: usize,
    pub rows: usize,
}

/// What a solver makes of the sizes and options.
pub(super) struct Outline {
    pub options: Options,
    pub hessian_rows: usize,
    /// LIWORK and LWORK as documented.
    pub work_lengths: [i64; 2],
    /// Whether that LWORK is known to be needed; if not, a working program may pass less.
    pub is_certain: bool,
}

impl<'a, I: Interface> Call<'a, I> {
    /// Checks the sizes and the problem type.
    ///
    /// # Safety
    /// Each pointer in `interface` and `shared` is null or as the routine documents it.
    #[inline]
    pub(super) unsafe fn new(
        interface: &'a I,
        shared: &'a Shared,
        solver: &'static Solver,
        settings: &'a Settings,
    ) -> Result<Self, Fault> {
        let n = I::NOTATION.size("N", shared.n, 1)?;
        let rows = I::NOTATION.size("NCLIN", shared.nclin, 0)?;
        let kind = match settings.problem_type(solver.default_type) {
            Ok(kind) if kind.is_in(solver.scope) => kind,
            other => return Err(unknown_type(other, solver)),
        };
        Ok(Self { interface, shared, solver, settings, kind, n, rows })
    }

    /// N and NCLIN, for the formulas of work arrays. Larger sizes cannot be solved, and with these
    /// nothing overflows.
    #[inline]
    pub(super) fn sizes(&self) -> [i64; 2] {
        [self.n, self.rows].map(|size| size.min(1 << 30) as i64)
    }

    #[inline]
    pub(super) fn is_warm(&self) -> bool {
        self.settings.is_on(Key::WarmStart) == Some(true)
    }

    fn goal(&self) -> Goal {
        match self.kind {
            ProblemType::Fp => Goal::Feasible,
            ProblemType::Lp => Goal::Linear,
            kind if kind.has_target() => Goal::LeastSquares,
            _ => Goal::Quadratic,
        }
    }

    fn matrix_names(&self) -> [&'static str; 2] {
        if I::NOTATION == Notation::Fortran { self.solver.matrix_names } else { ["A", "H"] }
    }

    pub(super) fn reword(&self, error: Error) -> Fault {
        I::NOTATION.reword(error, self.matrix_names(), self.n)
    }

    /// # Safety
    /// As for [`Notation::matrix`].
    #[inline]
    pub(super) unsafe fn objective_matrix<'m>(
        &self,
        values: *const f64,
        stride: i64,
        rows: (&str, usize),
        columns: usize,
    ) -> Result<Matrix<'m>, Fault> {
        let name = (self.matrix_names()[1], Argument::Hessian);
        // SAFETY: the caller's promise.
        unsafe { I::NOTATION.matrix(name, (values, stride), rows, columns) }
    }

    /// A report on this call, for a routine of this name.
    pub(super) fn report<'r>(
        &self,
        routine: &'r str,
        level: usize,
        monitor: Monitor,
        sink: Sink<'r>,
    ) -> Report<'r> {
        Report::new(routine, self.goal(), level, monitor, sink)
            .counting_first(self.solver.scope == Scope::LS)
    }

    /// Those that every interface has.
    pub(super) fn parameters<'p>(&self, outline: &'p Outline) -> Parameters<'p> {
        Parameters {
            problem_type: self.kind.name(),
            variables: self.n,
            rows: self.rows,
            hessian_rows: outline.hessian_rows,
            warm_start: self.is_warm(),
            options: &outline.options,
            monitoring_unit: None,
            workspace: None,
        }
    }

    /// Checks the remaining arguments, solves, prints, and writes the results.
    #[inline]
    pub(super) fn solve(&self, outline: &Outline, hessian: Hessian) -> Result<(), Fault> {
        self.run(outline, 0, |ready, memory| ready.solve(hessian, &outline.options, memory))
    }

    /// As [`Self::solve`], but `body` does the solving, with `extra` doubles of memory before the
    /// solver's own.
    #[inline]
    pub(super) fn run(
        &self,
        outline: &Outline,
        extra: usize,
        body: impl FnOnce(Ready<I>, &mut [f64]) -> Result<Status, Fault>,
    ) -> Result<(), Fault> {
        let status = I::watch(self, outline, |watcher| {
            let problem = self.problem()?;
            let states = I::check(self, outline)?;
            // SAFETY: the promise made to `new`. The views end before the results are written.
            let (x, states) = unsafe {
                let len = if self.is_warm() { self.n + self.rows } else { 0 };
                (vector(self.shared.x, self.n), vector(states, len))
            };
            let (x, states) =
                (I::NOTATION.present("X", x)?, I::NOTATION.present("ISTATE", states)?);
            I::NOTATION.check_states(states)?;
            let ready = Ready { call: self, problem, x, states, watcher };
            workspace_len(self.n, self.rows)
                .and_then(|len| with_workspace(len.saturating_add(extra), |all| body(ready, all)))
                .map_err(Fault::no_memory)?
        })?;
        match status {
            Status::Optimal => Ok(()),
            _ => Err(Fault {
                cause: Cause::Ended(status),
                message: self.goal().verdict(status).into(),
            }),
        }
    }

    /// The constraints and the linear term.
    #[inline]
    fn problem(&self) -> Result<Problem<'a>, Fault> {
        let &Self { shared: &Shared { a, lda, bl, bu, cvec, .. }, n, rows, .. } = self;
        let (notation, name) = (I::NOTATION, (self.matrix_names()[0], Argument::Constraints));
        // SAFETY: the promise made to `new`.
        unsafe {
            let a = notation.matrix(name, (a, lda), ("NCLIN", rows), n)?;
            let (lower, row_lower) = notation.present("BL", vector(bl, n + rows))?.split_at(n);
            let (upper, row_upper) = notation.present("BU", vector(bu, n + rows))?.split_at(n);
            let problem = Problem::new(n).bounds(lower, upper).constraints(a, row_lower, row_upper);
            if !self.kind.has_linear_term() {
                return Ok(problem);
            }
            let absent = || notation.absent("CVEC", Some(Argument::Linear));
            Ok(problem.linear(vector(cvec, n).ok_or_else(absent)?))
        }
    }

    #[inline]
    fn write_results(&self, solution: &Solution) -> Result<(), Fault> {
        let Outputs { states, ax, multipliers, iterations } = I::outputs(self)?;
        // SAFETY: the promise made to `new`; the solution has the lengths of these arrays.
        unsafe {
            for (values, target) in [(solution.ax, ax), (solution.multipliers, multipliers)] {
                if !target.is_null() {
                    copy_out(values, target);
                }
            }
            for (j, &state) in solution.states.iter().enumerate().filter(|_| !states.is_null()) {
                states.add(j).write(Whole::from_state(state));
            }
            copy_out(solution.x, self.shared.x);
            write(iterations, Whole::from_count(solution.iterations));
            write(self.shared.obj, merit(solution));
        }
        Ok(())
    }
}

/// OBJ.
#[inline]
pub(super) fn merit(solution: &Solution) -> f64 {
    if solution.feasible { solution.objective } else { solution.infeasibility }
}

#[cold]
fn unknown_type(kind: Result<ProblemType, String>, solver: &Solver) -> Fault {
    let word = kind.map_or_else(|word| word, |kind| kind.name().into());
    let known = ProblemType::ALL.into_iter().filter(|kind| kind.is_in(solver.scope));
    let known = known.map(ProblemType::name).collect::<Vec<_>>().join(", ");
    let message = format!(
        "This routine solves the types {known}.\n\
         Problem Type \"{word}\" is not recognized. Problem abandoned."
    );
    // E04NC has no code for this.
    Fault::new(if solver.scope == Scope::LS { Cause::Value } else { Cause::ProblemType }, message)
}

/// A call that lacks only its Hessian.
pub(super) struct Ready<'a, 'w, I: Interface> {
    call: &'a Call<'a, I>,
    problem: Problem<'a>,
    x: &'a [f64],
    states: &'a [I::Integer],
    pub watcher: Option<&'a mut (dyn Watcher + 'w)>,
}

impl<I: Interface> Ready<'_, '_, I> {
    /// Solves, and writes the results.
    #[inline]
    pub(super) fn solve(
        self,
        hessian: Hessian,
        options: &Options,
        memory: &mut [f64],
    ) -> Result<Status, Fault> {
        let Self { call, problem, x, states, watcher } = self;
        let problem = problem.hessian(hessian);
        let given = |j: usize| states[j].warm_state();
        let first = if call.is_warm() { WorkingSet::Given(&given) } else { WorkingSet::Cold };
        let start = Start::new(first).at(x);
        let solution = match watcher {
            None => solve_in(memory, &problem, options, start, &mut Stoppable::new(&mut Silent)),
            Some(watcher) => {
                solve_in(memory, &problem, options, start, &mut Stoppable::new(watcher))
                    .inspect(|solution| watcher.conclusion(&problem, options, solution))
            }
        };
        let solution = solution.map_err(|error| call.reword(error))?;
        call.write_results(&solution)?;
        Ok(solution.status)
    }

    /// The caller's X, which holds the solution after [`Self::solve`].
    pub(super) fn x(&self) -> *const f64 {
        self.call.shared.x
    }
}

impl Watcher for Report<'_> {
    fn rank(&mut self, rank: usize) {
        Report::rank(self, rank);
    }

    fn conclusion(&mut self, problem: &Problem, options: &Options, solution: &Solution) {
        Report::conclusion(self, problem, options, solution);
    }
}
