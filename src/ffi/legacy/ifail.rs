//! IFAIL: hard and soft failure.

use super::host::guarded;
use super::scalars::{read, write};
use super::streams::ERROR;
use crate::compat::{Fault, Whole};
use crate::ffi::boundary::{Caller, guard};
use crate::ffi::platform::exit::terminate;

/// Runs a routine's body behind the boundary, and then does what IFAIL asks for.
///
/// # Safety
/// `ifail` is readable and writable, or null, which counts as 0.
#[inline]
pub(super) unsafe fn run(
    routine: &str,
    ifail: *mut impl Whole,
    body: impl FnOnce(&Caller) -> Result<(), Fault>,
) {
    let code = guarded(body).err().map_or(0, |fault| {
        // SAFETY: IFAIL is readable. It may be unset in a call that succeeds, so it is read only now.
        let on_entry = unsafe { read(ifail) }.unwrap_or(0);
        if on_entry <= 0 {
            announce(routine, &fault, on_entry == 0);
        }
        fault.ifail
    });
    // SAFETY: IFAIL is writable, and the body's views have ended.
    unsafe { write(ifail, code.into()) };
}

#[cold]
fn announce(routine: &str, fault: &Fault, is_hard: bool) {
    // There is nobody left to tell if even this fails.
    let _ = guard(|_| ERROR.warn(&fault.fortran_text(routine, is_hard)));
    if is_hard {
        terminate();
    }
}
