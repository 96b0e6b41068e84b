//! What the process around a routine gives it: a barrier for panics, memory, and a way to stop.

use std::cell::Cell;
use std::ops::ControlFlow;

use crate::compat::{Fault, Host};
use crate::ffi::boundary::{Caller, Panic, allocate, guard};
use crate::model::HessianOperator;

type Check = fn() -> ControlFlow<()>;

thread_local!(static CHECK: Cell<Option<Check>> = const { Cell::new(None) });

/// Has this thread's calls of the Fortran and traditional C solvers ask `check` at each iteration
/// and in long work, and end if it breaks. IFAIL is then that of an internal error. Returns the
/// check that was set before.
pub fn set_stop_check(check: Option<Check>) -> Option<Check> {
    CHECK.replace(check)
}

/// Lends `body` the host of a call with this QPHESS.
#[inline]
pub(super) fn with_host<T>(
    operator: Option<impl HessianOperator>,
    body: impl FnOnce(&Host) -> T,
) -> T {
    let (operator, check) = (operator.as_ref().map(|it| it as _), CHECK.get());
    body(&Host { operator, stop_check: check.as_ref().map(|it| it as _), allocate })
}

/// Runs `body` behind the boundary, where a panic becomes an internal error.
#[inline]
pub fn guarded<T>(body: impl FnOnce(&Caller) -> Result<T, Fault>) -> Result<T, Fault> {
    guard(body).unwrap_or_else(|Panic(message)| Err(Fault::bug(message)))
}
