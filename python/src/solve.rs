//! The solve behind the plain API.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::ControlFlow;

use denseqp::{Argument, Callbacks, ConstraintState, Error, Hessian, Iteration, Matrix, Options};
use denseqp::{Observer, Phase, Problem, Solution, Solver, Start, Status, WorkingSet};
use numpy::PyArray1;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::{Array, asymmetry, copy_answer};
use crate::relay::Relay;

type Object<'py> = Option<Bound<'py, PyAny>>;

/// The most doubles of workspace that a thread keeps between solves: 8 MiB.
const KEPT_LIMIT: usize = 1 << 20;

thread_local!(static KEPT: Cell<Option<Solver>> = const { Cell::new(None) });

/// The memory of a `Solver`. A copy or a pickle has only the last answer's point and states, which
/// mean the same to every build.
#[pyclass(module = "denseqp._native")]
#[derive(Default)]
pub struct Workspace {
    solver: Solver,
    /// The variables and rows of the last solve, if `solver` holds one to start from.
    sizes: Option<(usize, usize)>,
    x: Vec<f64>,
    states: Vec<ConstraintState>,
}

#[pymethods]
impl Workspace {
    /// The pickles of the first release pass no arguments.
    #[new]
    #[pyo3(signature = (x = Vec::new(), codes = Vec::new()))]
    fn new(x: Vec<f64>, codes: Vec<i32>) -> PyResult<Self> {
        Ok(Self { x, states: states(&codes, codes.len())?, ..Self::default() })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), (&self.x, codes(&self.states))).into_pyobject(py)
    }
}

#[pyfunction]
pub fn status_text(code: i32) -> Option<String> {
    Status::from_code(code).map(|status| status.to_string())
}

/// A call's data, in forms that need no GIL.
#[derive(Clone, Copy)]
struct Data<'a> {
    n: usize,
    h: Option<Matrix<'a>>,
    product: Option<&'a Py<PyAny>>,
    f: Option<Matrix<'a>>,
    b: Option<&'a [f64]>,
    c: Option<&'a [f64]>,
    a: Option<Matrix<'a>>,
    /// `lower`, `upper`, `row_lower` and `row_upper`.
    bounds: [&'a [f64]; 4],
    x0: Option<&'a [f64]>,
    states0: Option<&'a [ConstraintState]>,
    callback: Option<&'a Py<PyAny>>,
}

#[pyfunction]
#[allow(clippy::too_many_arguments, reason = "positional arguments are the cheapest to pass")]
pub fn solve<'py>(
    py: Python<'py>,
    arrays: Bound<'py, PyTuple>,
    x0: Object<'py>,
    states0: Option<Vec<i32>>,
    callback: Option<Py<PyAny>>,
    options: &str,
    mut workspace: Option<PyRefMut<'py, Workspace>>,
    keep_factors: bool,
) -> PyResult<Bound<'py, PyTuple>> {
    let refuse = |reason: String| Err(PyValueError::new_err(reason));
    let mut arrays = arrays.into_iter().map(|array| Some(array).filter(|it| !it.is_none()));
    let [h, c, f, b, a, lower, upper, row_lower, row_upper] =
        std::array::from_fn(|_| arrays.next().flatten());
    let product = h.as_ref().filter(|h| h.is_callable());
    let matrix = |name, it: &Object<'py>| it.as_ref().map(|it| Array::new(name, it, 2)).transpose();
    let vector = |name, it: &Object<'py>| it.as_ref().map(|it| Array::new(name, it, 1)).transpose();
    if h.is_some() && f.is_some() {
        return refuse("H and F are both given; the quadratic term is one or the other".into());
    } else if b.is_some() && f.is_none() {
        return refuse(
            "b is given without F; the bounds on A @ x are row_lower and row_upper".into(),
        );
    }
    let h = if product.is_some() { None } else { matrix("H", &h)? };
    let (f, a) = (matrix("F", &f)?, matrix("A", &a)?);
    let (b, c, x0) = (vector("b", &b)?, vector("c", &c)?, vector("x0", &x0)?);
    let (lower, upper) = (vector("lower", &lower)?, vector("upper", &upper)?);
    let (row_lower, row_upper) =
        (vector("row_lower", &row_lower)?, vector("row_upper", &row_upper)?);

    let Some(n) =
        [&h, &f, &c, &a, &lower, &upper, &x0].into_iter().flatten().find_map(Array::width)
    else {
        return refuse("no argument tells the number of variables; give c or x0".into());
    };
    let m = a.as_ref().map_or(0, |a| a.matrix().rows());
    if a.is_none() && (row_lower.is_some() || row_upper.is_some()) {
        return refuse("row_lower or row_upper is given without A".into());
    }
    let workspace_len = denseqp::workspace_len(n, m).map_err(|error| exception(error, "H"))?;
    let states0 = states0.map(|codes| states(&codes, n + m)).transpose()?;
    let bounds = [
        spread(&lower, n, f64::NEG_INFINITY)?,
        spread(&upper, n, f64::INFINITY)?,
        spread(&row_lower, m, f64::NEG_INFINITY)?,
        spread(&row_upper, m, f64::INFINITY)?,
    ];
    let mut data = Data {
        n,
        h: h.as_ref().map(Array::matrix),
        product: product.map(Bound::as_unbound),
        f: f.as_ref().map(Array::matrix),
        b: b.as_ref().map(Array::values),
        c: c.as_ref().map(Array::values),
        a: a.as_ref().map(Array::matrix),
        bounds: bounds.each_ref().map(|bound| &**bound),
        x0: x0.as_ref().map(Array::values),
        states0: states0.as_deref(),
        callback: callback.as_ref(),
    };

    let has_solve = workspace.as_ref().is_some_and(|it| it.sizes == Some((n, m)));
    let keep_factors = has_solve.then_some(keep_factors);
    let mut borrowed = None;
    let (solver, last) = match workspace.as_deref_mut() {
        Some(Workspace { solver, x, states, .. }) => (solver, Some((x, states))),
        // A solve from within a callback finds none, and makes its own.
        None => (borrowed.insert(KEPT.take().unwrap_or_default()), None),
    };
    if let Some((x, states)) = &last
        && !has_solve
        && data.states0.is_none()
        && (x.len(), states.len()) == (n, n + m)
    {
        (data.x0, data.states0) = (data.x0.or(Some(x)), Some(&states[..]));
    }
    solver.options = Options::DEFAULT;
    solver.options.set(options).map_err(|error| PyValueError::new_err(error.to_string()))?;
    solver.options.measure_time = true;
    let h_values = h.as_ref().map(Array::values);
    let solution = py.detach(|| {
        data.h.zip(h_values).map_or(Ok(()), |(h, values)| check_symmetric(h, values))?;
        data.solve(solver, keep_factors)
    });
    if let (Ok(solution), Some((x, states))) = (&solution, last) {
        solution.x.clone_into(x);
        solution.states.clone_into(states);
    }
    let answer = solution.and_then(|solution| answer(py, &solution));
    if let Some(workspace) = &mut workspace {
        // A refused problem of other sizes has still taken the memory over.
        workspace.sizes = (has_solve || answer.is_ok()).then_some((n, m));
    } else if workspace_len <= KEPT_LIMIT {
        KEPT.set(borrowed);
    }
    answer
}

/// A bound for each of `len` constraints.
fn spread<'a>(bound: &'a Option<Array<'_>>, len: usize, none: f64) -> PyResult<Cow<'a, [f64]>> {
    let value = match bound {
        Some(vector) if vector.width().is_some() => return Ok(vector.values().into()),
        Some(scalar) => scalar.values()[0],
        None => none,
    };
    let mut values = Vec::new();
    values.try_reserve_exact(len).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    values.resize(len, value);
    Ok(values.into())
}

fn codes(states: &[ConstraintState]) -> Vec<i32> {
    states.iter().map(|state| state.code()).collect()
}

fn states(codes: &[i32], len: usize) -> PyResult<Vec<ConstraintState>> {
    let state = |(j, &code)| {
        ConstraintState::from_code(code)
            .ok_or_else(|| format!("states0[{j}] is {code}, which is no State"))
    };
    let states = match codes.len() {
        given if given == len => codes.iter().enumerate().map(state).collect(),
        given => Err(format!("states0 has {given} elements, but must have {len}")),
    };
    states.map_err(PyValueError::new_err)
}

/// The solver would read one triangle alone, and take a small `H` for a leading block.
fn check_symmetric(h: Matrix<'_>, values: &[f64]) -> PyResult<()> {
    let (rows, n) = (h.rows(), h.columns());
    if rows != n {
        return Err(PyValueError::new_err(format!("H is {rows} by {n}, but must be square")));
    }
    let Some((row, column)) = asymmetry(values, n) else { return Ok(()) };
    for (row, column) in [(row, column), (column, row)] {
        let value = h.get(row, column);
        if !value.is_finite() {
            let argument = Argument::Hessian;
            return Err(exception(Error::MatrixNotFinite { argument, row, column, value }, "H"));
        }
    }
    Err(PyValueError::new_err(format!(
        "H is not symmetric: H[{row}, {column}] is {:?}, but H[{column}, {row}] is {:?}; \
         give both triangles, or pass (H + H.T) / 2",
        h.get(row, column),
        h.get(column, row)
    )))
}

impl Data<'_> {
    /// `keep_factors` is `None` for a solve that takes nothing from the last.
    fn solve<'w>(
        self,
        solver: &'w mut Solver,
        keep_factors: Option<bool>,
    ) -> PyResult<Solution<'w>> {
        let relay = Relay::default();
        let operator = self.product.map(|product| {
            |x: &[f64], _: Option<usize>, hx: &mut [f64]| {
                relay.call(|py| {
                    copy_answer(
                        &product.bind(py).call1((PyArray1::from_slice(py, x),))?,
                        "H(x)",
                        hx,
                    )
                })
            }
        });
        let [lower, upper, row_lower, row_upper] = self.bounds;
        let mut problem = Problem::new(self.n).bounds(lower, upper);
        problem = problem.hessian(match (self.h, self.f, &operator) {
            (Some(h), ..) => Hessian::Symmetric(h),
            (_, Some(matrix), _) => Hessian::LeastSquares { matrix, target: self.b },
            (.., Some(operator)) => Hessian::Operator(operator),
            _ => Hessian::Zero,
        });
        problem = self.c.map_or(problem, |c| problem.linear(c));
        problem = self.a.map_or(problem, |a| problem.constraints(a, row_lower, row_upper));

        let given = self.states0.map(|states| |j: usize| states[j]);
        let start = Start::new(match (&given, keep_factors) {
            (Some(given), _) => WorkingSet::Given(given),
            (None, Some(true)) => WorkingSet::PreviousWithFactors,
            (None, Some(false)) => WorkingSet::Previous,
            (None, None) => WorkingSet::Cold,
        });
        let start = self.x0.map_or(start, |x| start.at(x));

        let mut print = |line: &str| {
            let _ =
                relay.call(|py| py.import("builtins")?.call_method1("print", (line,)).map(drop));
        };
        let mut watcher = Watcher { relay: &relay, callback: self.callback };
        let mut callbacks = Callbacks::new().report(&mut print);
        if self.callback.is_some()
            || Relay::is_long(self.n, problem.rows() + self.f.map_or(0, |f| f.rows()))
        {
            callbacks = callbacks.progress(&mut watcher);
        }
        let solution = solver.solve_with(&problem, start, callbacks);
        relay.finish()?;
        solution.map_err(|error| exception(error, if self.f.is_some() { "F" } else { "H" }))
    }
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

fn exception(error: Error, hessian: &'static str) -> PyErr {
    use Argument::{Lower, RowLower, RowUpper, Upper};
    let message = error.worded(
        |argument| match argument {
            Argument::Hessian => hessian,
            Argument::HessianProduct => "H(x)",
            Argument::Start => "x0",
            other => other.name(),
        },
        0,
    );
    let advice = match error {
        Error::OutOfMemory { .. } | Error::TooLarge { .. } => {
            return PyMemoryError::new_err(message.to_string());
        }
        Error::NotFinite { argument: Lower | Upper | RowLower | RowUpper, .. } => {
            "; for no bound, use None or an infinity"
        }
        Error::NotFinite { .. } | Error::MatrixNotFinite { .. } => {
            "; replace it with a finite number"
        }
        _ => "",
    };
    PyValueError::new_err(format!("{message}{advice}"))
}

/// The status as a number, the positional fields of a `Result`, its `method` and its `solve_time`.
fn answer<'py>(py: Python<'py>, it: &Solution<'_>) -> PyResult<Bound<'py, PyTuple>> {
    let array = |values| PyArray1::from_slice(py, values);
    let states = codes(it.states);
    #[rustfmt::skip]
    let fields = (
        array(it.x), array(it.ax), array(it.multipliers), PyArray1::from_slice(py, &states),
        it.objective, it.feasible, it.infeasibility, it.primal_residual, it.dual_residual,
        it.iterations, it.certificate.map(array), it.ray.map(array),
    );
    let seconds = it.solve_time.unwrap_or_default().as_secs_f64();
    (it.status.code(), fields, it.methods.to_string(), seconds).into_pyobject(py)
}
