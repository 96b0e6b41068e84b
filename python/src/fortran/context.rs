//! Leads the routines' units, and their QPHESS, to the Python objects of this thread's current call.

use std::cell::RefCell;
use std::ffi::c_int;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::slice;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::symbols::{Input, Ints, Reals, denseqp_set_unit_handler};
use crate::arrays::copy_answer;
use crate::relay::Relay;

struct Context {
    units: Py<PyAny>,
    qphess: Option<Py<PyAny>>,
    relay: Relay,
}

thread_local!(static CURRENT: RefCell<Option<Rc<Context>>> = const { RefCell::new(None) });

/// Runs `routine` without the GIL, and raises any exception from `units` or `qphess`.
pub fn run<T: Send>(
    units: &Bound<'_, PyAny>,
    qphess: Option<Py<PyAny>>,
    routine: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let context =
        Rc::new(Context { units: units.clone().unbind(), qphess, relay: Relay::default() });
    // SAFETY: the handler keeps within the length that it is given.
    unsafe { denseqp_set_unit_handler(handle_unit) };
    let outer = CURRENT.replace(Some(context.clone()));
    let value = units.py().detach(routine);
    CURRENT.set(outer);
    context.relay.finish().map(|()| value)
}

/// Runs `solve` so that, if it `is_long`, Ctrl-C or an exception in a report stops it.
pub fn stoppable(is_long: bool, solve: impl FnOnce()) {
    let poll = || {
        CURRENT
            .with_borrow(Clone::clone)
            .map_or(ControlFlow::Continue(()), |context| context.relay.poll())
    };
    let outer = denseqp::set_stop_check(is_long.then_some(poll));
    solve();
    denseqp::set_stop_check(outer);
}

fn relay<T>(body: impl FnOnce(Python<'_>, &Context) -> PyResult<T>) -> Option<T> {
    let context = CURRENT.with_borrow(Clone::clone)?;
    ControlFlow::continue_value(context.relay.call(|py| body(py, &context)))
}

unsafe extern "C" fn handle_unit(
    request: c_int,
    unit: c_int,
    text: *mut u8,
    len: &mut c_int,
) -> c_int {
    const READ: c_int = 4;
    const WRITE: c_int = 5;
    const END_OF_FILE: c_int = -1;
    const FAILURE: c_int = 1;
    // SAFETY: the library lends `len` bytes.
    let text = unsafe { slice::from_raw_parts_mut(text, *len as usize) };
    let status = relay(|py, context| match request {
        WRITE => {
            let line = String::from_utf8_lossy(text);
            context.units.call_method1(py, "write", (unit, line)).map(|_| 0)
        }
        READ => {
            let record = context.units.bind(py).call_method1("read", (unit, text.len()))?;
            let Ok(record) = record.cast::<PyBytes>() else { return Ok(END_OF_FILE) };
            let count = record.as_bytes().len().min(text.len());
            text[..count].copy_from_slice(&record.as_bytes()[..count]);
            *len = count as c_int;
            Ok(0)
        }
        _ => Ok(FAILURE),
    });
    status.unwrap_or(FAILURE)
}

#[rustfmt::skip]
pub unsafe extern "C" fn qphess(
    n: &i32, jthcol: &i32, _: Input, _: &i32, x: Input, hx: Reals, _: Ints, _: Reals, _: Ints,
) {
    // SAFETY: these are distinct vectors of `n` elements.
    let (x, hx) = unsafe { (slice::from_raw_parts(x, *n as usize), slice::from_raw_parts_mut(hx, *n as usize)) };
    let answered = relay(|py, context| {
        let qphess = context.qphess.as_ref().expect("this routine is passed only with a function");
        let answer = qphess.bind(py).call1((*jthcol, PyArray1::from_slice(py, x)))?;
        copy_answer(&answer, "qphess's hx", hx)
    });
    if answered.is_none() {
        // QPHESS has no other way to end the solve.
        hx.fill(f64::NAN);
    }
}
