//! Calls into Python from a solve that runs without the GIL.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

/// Keeps the first exception of any call, to be raised once the solve has stopped.
#[derive(Default)]
pub struct Relay {
    exception: RefCell<Option<PyErr>>,
    next_signal_check: RefCell<Option<Instant>>,
}

impl Relay {
    /// Below this `n (n + rows)` a solve is over too soon for Ctrl-C, and is not watched.
    const LONG_SOLVE: usize = 200_000;
    /// Taking the GIL may mean waiting for it, so it is done no more often than this.
    pub const SIGNAL_PERIOD: Duration = Duration::from_millis(20);

    pub fn is_long(variables: usize, rows: usize) -> bool {
        variables.saturating_mul(variables + rows) >= Self::LONG_SOLVE
    }

    /// Runs `body` with the GIL; breaks if it raises, or if an earlier call has.
    pub fn call<T>(&self, body: impl FnOnce(Python<'_>) -> PyResult<T>) -> ControlFlow<(), T> {
        if self.exception.borrow().is_some() {
            return ControlFlow::Break(());
        }
        match Python::attach(body) {
            Ok(value) => ControlFlow::Continue(value),
            Err(exception) if is_for_a_dump(&exception) => ControlFlow::Break(()),
            Err(exception) => ControlFlow::Break(_ = self.exception.replace(Some(exception))),
        }
    }

    /// Breaks after an exception, and lets signal handlers run now and then.
    pub fn poll(&self) -> ControlFlow<()> {
        let now = Instant::now();
        let due = *self.next_signal_check.borrow_mut().get_or_insert(now + Self::SIGNAL_PERIOD);
        if now < due && self.exception.borrow().is_none() {
            return ControlFlow::Continue(());
        }
        self.next_signal_check.take();
        self.call(|py| py.check_signals())
    }

    pub fn finish(&self) -> PyResult<()> {
        self.exception.take().map_or(Ok(()), Err)
    }
}

/// Whether the solve would not have raised it without a dump. Ctrl-C is no `Exception`.
fn is_for_a_dump(exception: &PyErr) -> bool {
    denseqp::dump::is_probing() && Python::attach(|py| exception.is_instance_of::<PyException>(py))
}
