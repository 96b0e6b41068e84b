//! A workspace in C: its length, and a caller's bytes as doubles.

use std::ffi::c_void;

use super::codes::DENSEQP_ERROR_WORKSPACE;
use super::message::{Checked, Message};
use crate::model::Error;
use crate::solver;

/// The solver always looks for an earlier solve in so many doubles at the start of its workspace.
/// Fresh from `malloc` they are unset, and a memory checker would object.
const RECORD_OF_LAST_SOLVE: usize = 32;

/// The solver's doubles, and after them room for the bounds that a caller leaves out.
#[inline]
pub(super) fn len(variables: usize, rows: usize) -> Result<usize, Error> {
    let len = solver::workspace_len(variables, rows)? + variables + rows;
    let fits = len <= isize::MAX as usize / size_of::<f64>();
    fits.then_some(len).ok_or(Error::TooLarge { variables, rows })
}

/// The first `len` doubles of a caller's memory, which forgets any solve that it held if `is_fresh`.
///
/// # Safety
/// `memory` has `size` bytes, set or not, that nothing else uses during `'w`; `len` is from [`len`].
#[inline]
pub(super) unsafe fn borrow<'w>(
    (memory, size): (*mut c_void, usize),
    len: usize,
    is_fresh: bool,
    message: &mut Message,
) -> Checked<&'w mut [f64]> {
    let (doubles, needed) = (memory.cast::<f64>(), len * size_of::<f64>());
    if size < needed {
        let reason = format_args!("workspace_size is {size} bytes, but {needed} are needed");
        return Err(message.refuse(DENSEQP_ERROR_WORKSPACE, reason));
    }
    if !doubles.addr().is_multiple_of(size_of::<f64>()) {
        let reason = format_args!("workspace is at {doubles:p}, which is not a multiple of 8");
        return Err(message.refuse(DENSEQP_ERROR_WORKSPACE, reason));
    }
    // A slice must not cover unset memory, but to clear all of it would slow every cold solve, and
    // touch pages that it never needs. Assembly that is given the pointer counts as having stored
    // whatever bytes are there; where Rust has none, the memory is cleared.
    let has_assembly = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is a comment.
    unsafe {
        std::arch::asm!("/* {} */", in(reg) doubles, options(nostack, preserves_flags));
    }
    // SAFETY: the memory is aligned, ours alone, and has `len` doubles, which exceed the record. All
    // are set: by the assembly, by the zeros, or by the earlier solve that a re-solve requires.
    unsafe {
        if is_fresh {
            doubles.write_bytes(0, if has_assembly { RECORD_OF_LAST_SOLVE } else { len });
        }
        Ok(std::slice::from_raw_parts_mut(doubles, len))
    }
}
