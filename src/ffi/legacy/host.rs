//! What the process around a routine gives it: a barrier for panics, and memory.

use crate::compat::{Fault, Host};
use crate::ffi::boundary::{Caller, Panic, allocate, guard};
use crate::model::HessianOperator;

/// The host of a call with this QPHESS.
#[inline]
pub(super) fn host(operator: &Option<impl HessianOperator>) -> Host<'_> {
    Host { operator: operator.as_ref().map(|it| it as _), stop_check: None, allocate }
}

/// Runs `body` behind the boundary, where a panic becomes an internal error.
#[inline]
pub fn guarded<T>(body: impl FnOnce(&Caller) -> Result<T, Fault>) -> Result<T, Fault> {
    guard(body).unwrap_or_else(|Panic(message)| Err(Fault::bug(message)))
}
