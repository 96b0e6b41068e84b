//! IFAIL: hard and soft failure, and the message that goes with each.

use std::borrow::Cow;

use super::fault::{Cause, Fault};
use super::support::Stream;
use super::{Integer, read, write};
use crate::ffi::boundary::{Caller, Panic, guard};
use crate::model::Status;

pub(super) const BAD_ARGUMENT: Integer = 6;
const BAD_PROBLEM_TYPE: Integer = 7;
const INTERNAL_ERROR: Integer = -99;
const OUT_OF_MEMORY: Integer = -999;

/// A nonzero exit code, and its message of one or more lines.
#[derive(Debug)]
pub(super) struct Failure {
    pub code: Integer,
    pub message: Cow<'static, str>,
}

impl Failure {
    #[cold]
    pub(super) fn new(code: Integer, message: impl Into<Cow<'static, str>>) -> Self {
        Self { code, message: message.into() }
    }

    #[cold]
    pub(super) fn on_entry(code: Integer, fault: std::fmt::Arguments) -> Self {
        Self::new(code, format!("On entry, {fault}."))
    }
}

impl From<Fault> for Failure {
    fn from(Fault { cause, message }: Fault) -> Self {
        let code = match cause {
            Cause::Ended(Status::WeakMinimum | Status::DeadPoint) => 1,
            Cause::Ended(Status::Unbounded) => 2,
            Cause::Ended(Status::Infeasible | Status::Inaccurate) => 3,
            Cause::Ended(Status::IterationLimit) => 4,
            Cause::Ended(Status::DegreesOfFreedomLimit) => 5,
            // Only a host that has set a stop check can ask for another ending.
            Cause::Ended(_) | Cause::Bug => INTERNAL_ERROR,
            Cause::ProblemType => BAD_PROBLEM_TYPE,
            Cause::Memory => OUT_OF_MEMORY,
            _ => BAD_ARGUMENT,
        };
        Self { code, message }
    }
}

impl From<Panic> for Failure {
    fn from(panic: Panic) -> Self {
        Fault::from(panic).into()
    }
}

/// Runs a routine's body behind the boundary, and then does what IFAIL asks for.
///
/// # Safety
/// `ifail` is valid, or null, which counts as 0.
#[inline]
pub(super) unsafe fn run(
    routine: &str,
    ifail: *mut Integer,
    body: impl FnOnce(&Caller) -> Result<(), Failure>,
) {
    let code = match guard(body).unwrap_or_else(|panic| Err(panic.into())) {
        Ok(()) => 0,
        Err(failure) => {
            // SAFETY: the caller's promise. IFAIL may be unset in a call that succeeds, so it is
            // read only now.
            let on_entry = unsafe { read(ifail) }.unwrap_or(0);
            if on_entry <= 0 {
                announce(routine, &failure, on_entry == 0);
            }
            failure.code
        }
    };
    // SAFETY: the caller's promise.
    unsafe { write(ifail, code) };
}

#[cold]
fn announce(routine: &str, Failure { code, message }: &Failure, is_hard: bool) {
    let ending = match is_hard {
        true => "hard failure - execution terminated",
        false => "soft failure - control returned",
    };
    // There is nobody left to tell if even this fails.
    let _ = guard(|_| {
        Stream::Error.warn(&format!(
            "{message}\nABNORMAL EXIT from denseqp routine {routine}: IFAIL ={code:6}\n{ending}"
        ));
    });
    if is_hard {
        // C's `exit`, so that the C and Fortran runtimes flush and close their files.
        std::process::exit(1);
    }
}
