//! `NagError`: the codes, and what a routine does with a failure.

use std::borrow::Cow;
use std::ffi::{CStr, c_int};

use super::types::{Integer, NAG_ERROR_BUF_LEN, NagError};
use crate::ffi::boundary::{Caller, guard};
use crate::ffi::legacy::fault::{Cause, Fault};
use crate::ffi::platform::stream::{Standard, Stream};
use crate::model::{Argument, Status};

/// The values of NagError's code. From NW_DEAD_POINT on, the solve has run and left its last point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
#[allow(non_camel_case_types, reason = "these are the names that callers use")]
pub enum Nag_ErrorCode {
    NE_NOERROR = 0,
    NE_INT_ARG_LT = 11,
    NE_2_INT_ARG_LT,
    NE_BAD_PARAM,
    NE_BOUND,
    NE_BOUND_LCON,
    NE_CVEC_NULL,
    NE_H_NULL,
    NE_WARM_START,
    NE_STATE_VAL,
    NE_OPT_NOT_INIT,
    NE_INVALID_INT_RANGE_1,
    NE_INVALID_REAL_RANGE_F,
    NE_INVALID_REAL_RANGE_FF,
    NE_ALLOC_FAIL,
    NE_INTERNAL_ERROR,
    NE_NOT_APPEND_FILE = 51,
    NE_NOT_READ_FILE,
    NE_NOT_FUN_NAME,
    NE_INVALID_BEGIN,
    NE_INVALID_OPTION,
    NE_INVALID_VALUE,
    NE_NO_VALUE,
    NE_UNBALANCED_COMMENT,
    NW_DEAD_POINT = 290,
    NW_SOLN_NOT_UNIQUE = 291,
    NE_UNBOUNDED = 292,
    NW_NOT_FEASIBLE = 293,
    NW_OVERFLOW_WARN = 294,
    NW_TOO_MANY_ITER = 300,
    NE_HESS_TOO_BIG,
    NE_USER_STOP,
}

use Nag_ErrorCode::*;

pub(super) struct Failure {
    pub code: Nag_ErrorCode,
    pub message: Cow<'static, str>,
    pub errnum: Integer,
}

impl Failure {
    #[cold]
    pub(super) fn new(code: Nag_ErrorCode, message: impl Into<Cow<'static, str>>) -> Self {
        Self { code, message: message.into(), errnum: 0 }
    }
}

impl From<Fault> for Failure {
    fn from(Fault { cause, message }: Fault) -> Self {
        let code = match cause {
            Cause::Ended(Status::DeadPoint) => NW_DEAD_POINT,
            Cause::Ended(Status::WeakMinimum) => NW_SOLN_NOT_UNIQUE,
            Cause::Ended(Status::Unbounded) => NE_UNBOUNDED,
            Cause::Ended(Status::Infeasible) => NW_NOT_FEASIBLE,
            Cause::Ended(Status::Inaccurate) => NW_OVERFLOW_WARN,
            Cause::Ended(Status::IterationLimit) => NW_TOO_MANY_ITER,
            Cause::Ended(Status::DegreesOfFreedomLimit) => NE_HESS_TOO_BIG,
            Cause::Ended(Status::Stopped) => NE_USER_STOP,
            Cause::Ended(_) | Cause::Bug => NE_INTERNAL_ERROR,
            Cause::Size => NE_INT_ARG_LT,
            Cause::Stride => NE_2_INT_ARG_LT,
            Cause::Absent(Some(Argument::Linear)) => NE_CVEC_NULL,
            Cause::Absent(Some(Argument::Hessian)) => NE_H_NULL,
            Cause::Bounds { is_row: false } => NE_BOUND,
            Cause::Bounds { is_row: true } => NE_BOUND_LCON,
            Cause::State => NE_STATE_VAL,
            Cause::Absent(_) | Cause::Value | Cause::ProblemType => NE_BAD_PARAM,
            Cause::Memory => NE_ALLOC_FAIL,
        };
        Self::new(code, message)
    }
}

/// Runs a routine's body behind the boundary, and then does what `fail` asks for.
///
/// # Safety
/// `fail` is null, or its `print` and `handler` are set.
pub(super) unsafe fn run(
    routine: &CStr,
    fail: *mut NagError,
    body: impl FnOnce(&Caller) -> Result<(), Failure>,
) {
    let outcome = guard(body).unwrap_or_else(|panic| Err(Fault::from(panic).into()));
    // SAFETY: the caller's promise; the message is cut to fit.
    unsafe {
        let Err(failure) = outcome else {
            if !fail.is_null() {
                fill(fail, NE_NOERROR, 0, b"NE_NOERROR:\n  No error.");
            }
            return;
        };
        let mut buffer = [0; NAG_ERROR_BUF_LEN - 1];
        let (code, errnum) = (failure.code, failure.errnum);
        let message = describe(failure, &mut buffer);
        if fail.is_null() || (*fail).print != 0 {
            announce(routine, message, fail.is_null());
        }
        fill(fail, code, errnum, message);
        // Nothing is left to drop, so the handler may leave by `exit` or `longjmp`.
        if let Some(handler) = (*fail).handler {
            handler((&raw const (*fail).message).cast(), code as c_int, routine.as_ptr());
        }
    }
}

/// The code's name and the message, as far as they fit. A warning allocates nothing.
fn describe(Failure { code, message, .. }: Failure, buffer: &mut [u8]) -> &[u8] {
    use std::io::Write;
    let mut cursor = std::io::Cursor::new(&mut *buffer);
    let _ = write!(cursor, "{code:?}:");
    let _ = message.lines().try_for_each(|line| write!(cursor, "\n  {line}"));
    let len = cursor.position() as usize;
    &buffer[..str::from_utf8(&buffer[..len]).map_or_else(|cut| cut.valid_up_to(), str::len)]
}

unsafe fn fill(fail: *mut NagError, code: Nag_ErrorCode, errnum: Integer, message: &[u8]) {
    // SAFETY: `fail` is valid, and the message is shorter than its buffer.
    unsafe {
        ((*fail).code, (*fail).errnum) = (code as c_int, errnum);
        let text = (&raw mut (*fail).message).cast::<u8>();
        text.copy_from_nonoverlapping(message.as_ptr(), message.len());
        text.add(message.len()).write(0);
    }
}

#[cold]
fn announce(routine: &CStr, message: &[u8], is_hard: bool) {
    let ending: &[u8] = if is_hard { b"Execution terminated.\n" } else { b"" };
    let _ = Stream::standard(Standard::Output).flush();
    let text = [b"denseqp routine ", routine.to_bytes(), b": ", message, b"\n", ending].concat();
    Stream::standard(Standard::Error).write(&text);
    if is_hard {
        std::process::exit(1);
    }
}
