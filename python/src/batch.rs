//! A stack of problems, solved on threads with no Python between them.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, mpsc};
use std::thread::{self, ThreadId};

use denseqp::{
    Batch, BatchSolver, Callbacks, Error, Hessian, Iteration, Methods, Observer, Problem, Solution,
    Start, WorkingSet,
};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::{Array, View, filled};
use crate::data::{self, A, Arguments, Data, F, H, NAMES, ROW_L1, ROW_L2, states};
use crate::refusal::{exception, name, reason, refuse};
use crate::relay::Relay;
use crate::solve::remark;

/// The status of a problem that was refused.
const BAD_INPUT: i32 = -1;

/// Between short solves, the alarm is looked at after so many.
const POLL_PERIOD: usize = 8;

/// A problem's outcome, but for the vectors that every one has.
#[derive(Clone)]
struct Summary {
    status: i32,
    iterations: i64,
    /// Whether it is feasible, and whether global.
    flags: [bool; 2],
    /// The objective, the infeasibility, the two residuals, and the time.
    figures: [f64; 5],
    methods: Methods,
    /// Its certificate or its ray.
    proof: Option<Vec<f64>>,
    remark: Option<String>,
}

/// Where one problem's outcome goes.
struct Slot<'a> {
    index: usize,
    summary: &'a mut Summary,
    /// `x`, `Ax`, the multipliers and the violations.
    vectors: [&'a mut [f64]; 4],
    states: &'a mut [i32],
}

impl Slot<'_> {
    fn store(self, it: &Solution<'_>) {
        let sources = [it.x, it.ax, it.multipliers, it.violations.unwrap_or_default()];
        self.vectors.into_iter().zip(sources).for_each(|(to, from)| to.copy_from_slice(from));
        self.states.iter_mut().zip(it.states).for_each(|(to, state)| *to = state.code());
        let seconds = it.solve_time.unwrap_or_default().as_secs_f64();
        *self.summary = Summary {
            status: it.status.code(),
            iterations: it.iterations as i64,
            flags: [it.feasible, it.is_global],
            figures: [
                it.objective,
                it.infeasibility,
                it.primal_residual,
                it.dual_residual,
                seconds,
            ],
            methods: it.methods,
            proof: it.certificate.or(it.ray).map(Vec::from),
            remark: remark(it),
        };
    }
}

/// What ends the whole batch: Ctrl-C, which only the calling thread can see, or bad input that all share.
struct Alarm {
    caller: ThreadId,
    relay: Mutex<Relay>,
    is_raised: AtomicBool,
    error: OnceLock<PyErr>,
}

impl Alarm {
    fn poll(&self) -> ControlFlow<()> {
        if thread::current().id() == self.caller
            && self.relay.lock().is_ok_and(|it| it.poll().is_break())
        {
            self.is_raised.store(true, Ordering::Relaxed);
        }
        if self.is_raised.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Does the `work` on another thread, so that this one keeps looking for Ctrl-C until the last solve ends.
    fn watch(&self, work: impl FnOnce() + Send) -> PyResult<()> {
        thread::scope(|scope| {
            let (running, finished) = mpsc::channel::<()>();
            thread::Builder::new().spawn_scoped(scope, || (work(), drop(running)))?;
            while finished.recv_timeout(Relay::SIGNAL_PERIOD)
                == Err(mpsc::RecvTimeoutError::Timeout)
            {
                let _ = self.poll();
            }
            Ok(())
        })
    }
}

impl Observer for &Alarm {
    fn iteration(&mut self, _: &Iteration<'_>) -> ControlFlow<()> {
        Alarm::poll(self)
    }

    fn poll(&mut self) -> ControlFlow<()> {
        Alarm::poll(self)
    }
}

/// Whether the `error` is in data that its problem has to itself.
fn is_own(error: Error, data: &Data<'_>) -> bool {
    let is_stacked = |name| {
        NAMES
            .iter()
            .zip(data.views)
            .any(|(it, view)| it.0 == name && view.is_some_and(|it| it.is_stacked))
    };
    match error {
        Error::NotFinite { argument, .. }
        | Error::MatrixNotFinite { argument, .. }
        | Error::Weight { argument, .. } => is_stacked(name(argument, data.hessian())),
        Error::CrossedBounds { is_row, .. } | Error::InfiniteBounds { is_row, .. } => {
            [["lower", "upper"], ["row_lower", "row_upper"]][usize::from(is_row)]
                .into_iter()
                .any(is_stacked)
        }
        _ => false,
    }
}

/// Solves one problem, from these `codes` of states if there are any. `Err` is why it alone was refused.
fn solve_one<'s>(
    solver: &'s mut BatchSolver<'_>,
    (data, index): (&Data<'_>, usize),
    codes: Option<&[i32]>,
    mut alarm: &Alarm,
) -> Result<Solution<'s>, String> {
    let is_stacked = data.views[H].is_some_and(|h| h.is_stacked);
    let mean = if is_stacked { data.mean_hessian(index)? } else { None };
    let mut problem = data.problem(index);
    if let Some(mean) = &mean {
        problem = problem.quadratic(View::square(mean, data.n).matrix(0));
    }
    let states = codes.map(|codes| states(codes, data.n + data.m)).transpose()?;
    let given = states.as_ref().map(|states| |j: usize| states[j]);
    let start = Start::new(given.as_ref().map_or(WorkingSet::Cold, |it| WorkingSet::Given(it)));
    let start = data.start(index).map_or(start, |x| start.at(x));
    let callbacks =
        if data.is_long() { Callbacks::new().progress(&mut alarm) } else { Callbacks::new() };
    solver.solve(&problem, start, callbacks).map_err(|error| {
        if !is_own(error, data) {
            alarm.error.get_or_init(|| exception(error, data.hessian()));
            alarm.is_raised.store(true, Ordering::Relaxed);
        }
        reason(error, data.hessian())
    })
}

/// The matrices that all the problems have.
fn shared<'a>(data: &Data<'a>) -> Problem<'a> {
    let [h, f, a] =
        [H, F, A].map(|k| data.views[k].filter(|it| !it.is_stacked).map(|it| it.matrix(0)));
    let hessian = h
        .map(Hessian::Symmetric)
        .or(f.map(|matrix| Hessian::LeastSquares { matrix, target: None }));
    let problem = Problem::new(data.n).hessian(hessian.unwrap_or_default());
    a.map_or(problem, |a| problem.constraints(a, &[], &[]))
}

/// The rows of a stack, which may have no elements.
fn rows<'a, T>(values: &'a mut [T], len: usize) -> impl FnMut() -> &'a mut [T] {
    let mut rows = values.chunks_mut(len.max(1));
    move || rows.next().unwrap_or_default()
}

/// Solves `count` problems. Each of the `arrays`, of which the last is `x0`, is ready to be read, and `states0` has a
/// row for all problems or for each.
#[pyfunction]
pub fn solve_batch<'py>(
    py: Python<'py>,
    arrays: Bound<'py, PyTuple>,
    states0: Option<PyReadonlyArray2<'py, i32>>,
    options: &str,
    count: usize,
    threads: usize,
) -> PyResult<Bound<'py, PyTuple>> {
    let arguments = Arguments::new(&arrays, None, Array::converted)?;
    let (mut data, options) = (arguments.data()?, data::options(options)?);
    let (n, m, states0) = (data.n, data.m, states0.as_ref().map(|it| it.as_array()));
    let codes = |index: usize| {
        states0.and_then(|it| it.into_outer_iter().nth(index % it.nrows())?.to_slice())
    };
    if let Some(it) = states0.filter(|it| count > 0 && (it.nrows() == 1 || it.ncols() != n + m)) {
        states(it.row(0).to_slice().unwrap_or_default(), n + m).or_else(refuse)?;
    }
    let lens =
        [n, m, n + m, if data.views[ROW_L1].or(data.views[ROW_L2]).is_some() { m } else { 0 }];
    let [x, ax, multipliers, violations] =
        lens.map(|len| filled(count.saturating_mul(len), f64::NAN));
    let (mut vectors, mut all_states) =
        ([x?, ax?, multipliers?, violations?], filled(count * (n + m), 0)?);
    let (figures, methods) = ([f64::NAN; 5], Methods::default());
    let refused = Summary {
        status: BAD_INPUT,
        iterations: 0,
        flags: [false; 2],
        figures,
        methods,
        proof: None,
        remark: None,
    };
    let mut summaries = filled(count, refused)?;

    let mut mean = None;
    if data.views[H].is_some_and(|h| !h.is_stacked) {
        mean = py.detach(|| data.mean_hessian(0)).or_else(refuse)?;
    }
    data.use_mean(&mean);
    py.detach(|| {
        let mut batch =
            Batch::sharing(&shared(&data)).map_err(|error| exception(error, data.hessian()))?;
        (batch.options, batch.threads) = (options, threads);
        let (mut lens, mut next_states) = (lens.into_iter(), rows(&mut all_states, n + m));
        let mut next = vectors.each_mut().map(|it| rows(it, lens.next().unwrap_or_default()));
        let slots = summaries.iter_mut().enumerate().map(|(index, summary)| Slot {
            index,
            summary,
            vectors: next.each_mut().map(|next| next()),
            states: next_states(),
        });
        let (caller, is_raised) = (thread::current().id(), AtomicBool::new(false));
        let alarm = Alarm { caller, relay: Mutex::default(), is_raised, error: OnceLock::new() };
        let work = || {
            batch.for_each(slots, |solver, slot| {
                let index = slot.index;
                match solve_one(solver, (&data, index), codes(index), &alarm) {
                    Ok(solution) => slot.store(&solution),
                    Err(reason) => slot.summary.remark = Some(reason),
                }
                if data.is_long() || index % POLL_PERIOD == 0 {
                    alarm.poll()
                } else {
                    ControlFlow::Continue(())
                }
            });
        };
        if data.is_long() {
            alarm.watch(work)?
        } else {
            work()
        }
        alarm.relay.into_inner().unwrap_or_default().finish()?;
        alarm.error.into_inner().map_or(Ok(()), Err)
    })?;

    let all = || summaries.iter();
    let stacks = (vectors.map(|it| PyArray1::from_vec(py, it)), PyArray1::from_vec(py, all_states));
    let counts = (
        PyArray1::from_iter(py, all().map(|it| it.status)),
        PyArray1::from_iter(py, all().map(|it| it.iterations)),
    );
    let flags = [0, 1].map(|k| PyArray1::from_iter(py, all().map(|it| it.flags[k])));
    let figures = [0, 1, 2, 3, 4].map(|k| PyArray1::from_iter(py, all().map(|it| it.figures[k])));
    let methods: Vec<_> = all().map(|it| it.methods.to_string()).collect();
    let rare = all().enumerate().filter(|(_, it)| it.proof.is_some() || it.remark.is_some());
    let rare: Vec<_> = rare
        .map(|(index, it)| {
            (index, it.proof.as_deref().map(|it| PyArray1::from_slice(py, it)), &it.remark)
        })
        .collect();
    ((n, m), stacks, counts, flags, figures, methods, rare).into_pyobject(py)
}
