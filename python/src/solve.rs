//! The solve behind the plain API.

use std::cell::Cell;
use std::ops::ControlFlow;

use denseqp::{
    Callbacks, ConstraintState, Iteration, Observer, Phase, Solution, Solver, Start, Status,
    WorkingSet,
};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::Array;
use crate::data::{self, Arguments, codes, states};
use crate::refusal::refuse;
use crate::relay::Relay;

/// The most doubles of workspace that a thread keeps between solves: 8 MiB.
const KEPT_LIMIT: usize = 1 << 20;

thread_local!(static KEPT: Cell<Option<Solver>> = const { Cell::new(None) });

/// The memory of a `Solver`. A copy or a pickle has only the last answer's point and states, which
/// mean the same to every build.
#[pyclass(module = "denseqp._native")]
#[derive(Default)]
pub struct Workspace {
    pub solver: Solver,
    /// The symmetric part of its `H`, if that has taken the place of the caller's.
    pub mean: Option<Vec<f64>>,
    /// The variables and rows of the last solve, if `solver` holds one to start from.
    sizes: Option<(usize, usize)>,
    /// Whether that solve has given the last answer.
    is_current: bool,
    x: Vec<f64>,
    states: Vec<ConstraintState>,
}

#[pymethods]
impl Workspace {
    /// The pickles of the first release pass no arguments.
    #[new]
    #[pyo3(signature = (x = Vec::new(), codes = Vec::new()))]
    fn new(x: Vec<f64>, codes: Vec<i32>) -> PyResult<Self> {
        Ok(Self { x, states: states(&codes, codes.len()).or_else(refuse)?, ..Self::default() })
    }

    /// Whether there is a last answer, but not the solve that found it.
    #[getter]
    fn is_stale(&self) -> bool {
        !(self.is_current || self.x.is_empty())
    }

    /// The variables and rows of the last answer.
    #[getter]
    fn sizes(&self) -> (usize, usize) {
        (self.x.len(), self.states.len().saturating_sub(self.x.len()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), (&self.x, codes(&self.states))).into_pyobject(py)
    }
}

#[pyfunction]
pub fn status_text(code: i32) -> Option<String> {
    Status::from_code(code).map(|status| status.to_string())
}

#[pyfunction]
#[allow(clippy::too_many_arguments, reason = "positional arguments are the cheapest to pass")]
pub fn solve<'py>(
    py: Python<'py>,
    arrays: Bound<'py, PyTuple>,
    x0: Option<Bound<'py, PyAny>>,
    states0: Option<Vec<i32>>,
    callback: Option<Py<PyAny>>,
    options: &str,
    mut workspace: Option<PyRefMut<'py, Workspace>>,
    keep_factors: bool,
) -> PyResult<Bound<'py, PyTuple>> {
    let arguments = Arguments::new(&arrays, x0, Array::new)?;
    let (mut data, mut own_mean) = (arguments.data()?, None);
    let (n, m, options) = (data.n, data.m, data::options(options)?);
    let given = states0.map(|codes| states(&codes, n + m).or_else(refuse)).transpose()?;
    let (mut x0, mut states0) = (data.start(0), given.as_deref());

    let has_solve = workspace.as_ref().is_some_and(|it| it.sizes == Some((n, m)));
    let mut borrowed = None;
    let (solver, mean, last) = match workspace.as_deref_mut() {
        Some(Workspace { solver, mean, x, states, .. }) => (solver, mean, Some((x, states))),
        // A solve from within a callback finds none, and makes its own.
        None => (borrowed.insert(KEPT.take().unwrap_or_default()), &mut own_mean, None),
    };
    if let Some((x, states)) = &last
        && !has_solve
        && states0.is_none()
        && (x.len(), states.len()) == (n, n + m)
    {
        (x0, states0) = (x0.or(Some(x)), Some(&states[..]));
    }
    solver.options = options;
    let solution = py.detach(|| {
        if !(has_solve && keep_factors) {
            *mean = data.mean_hessian(0).or_else(refuse)?;
        }
        data.use_mean(mean);
        let given = states0.map(|states| |j: usize| states[j]);
        let start = Start::new(match &given {
            Some(given) => WorkingSet::Given(given),
            None if has_solve && keep_factors => WorkingSet::PreviousWithFactors,
            None if has_solve => WorkingSet::Previous,
            None => WorkingSet::Cold,
        });
        data.lend(|problem, relay| {
            let mut print = |line: &str| {
                let _ = relay
                    .call(|py| py.import("builtins")?.call_method1("print", (line,)).map(drop));
            };
            let mut watcher = Watcher { relay, callback: callback.as_ref() };
            let mut callbacks = Callbacks::new().report(&mut print);
            if callback.is_some() || data.is_long() {
                callbacks = callbacks.progress(&mut watcher);
            }
            Solver::solve_with(solver, problem, x0.map_or(start, |x| start.at(x)), callbacks)
        })
    });
    if let (Ok(solution), Some((x, states))) = (&solution, last) {
        solution.x.clone_into(x);
        solution.states.clone_into(states);
    }
    let (answer, len) = (solution.and_then(|solution| answer(py, &solution)), data.workspace_len);
    if let Some(workspace) = &mut workspace {
        // A refused problem of other sizes has still taken the memory over.
        workspace.sizes = (has_solve || answer.is_ok()).then_some((n, m));
        workspace.is_current = answer.is_ok();
    } else if len <= KEPT_LIMIT {
        KEPT.set(borrowed);
    }
    answer
}

/// Tells the caller's callback of each iteration, and lets Ctrl-C end the solve.
struct Watcher<'a> {
    relay: &'a Relay,
    callback: Option<&'a Py<PyAny>>,
}

impl Observer for Watcher<'_> {
    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()> {
        match self.callback {
            Some(callback) => self.relay.call(|py| tell(callback.bind(py), iteration))?,
            None => self.relay.poll(),
        }
    }

    fn poll(&mut self) -> ControlFlow<()> {
        self.relay.poll()
    }
}

fn tell(callback: &Bound<'_, PyAny>, it: &Iteration<'_>) -> PyResult<ControlFlow<()>> {
    let objective = (it.phase != Phase::Feasibility).then_some(it.objective);
    let stop =
        callback.call1((it.number, objective, it.infeasibility, it.violated))?.is_truthy()?;
    Ok(if stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
}

/// The message, if it says more than the status does.
pub fn remark(solution: &Solution<'_>) -> Option<String> {
    solution.slight_curvature.map(|_| solution.message().to_string())
}

/// The status as a number, the positional fields of a `Result`, and then its others.
fn answer<'py>(py: Python<'py>, it: &Solution<'_>) -> PyResult<Bound<'py, PyTuple>> {
    let array = |values| PyArray1::from_slice(py, values);
    let states = codes(it.states);
    #[rustfmt::skip]
    let fields = (
        array(it.x), array(it.ax), array(it.multipliers), PyArray1::from_slice(py, &states),
        it.objective, it.feasible, it.infeasibility, it.primal_residual, it.dual_residual,
        it.iterations, it.certificate.map(array), it.ray.map(array),
    );
    let (seconds, violations) =
        (it.solve_time.unwrap_or_default().as_secs_f64(), it.violations.map(array));
    let rest = (it.methods.to_string(), seconds, violations, it.is_global, remark(it));
    (it.status.code(), fields, rest).into_pyobject(py)
}
