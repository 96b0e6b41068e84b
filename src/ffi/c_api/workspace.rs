//! A workspace in C: its length, and a caller's bytes as doubles.

use std::ffi::c_void;

use super::codes::DENSEQP_ERROR_WORKSPACE;
use super::message::{Checked, Message};
use crate::ffi::boundary::adopt;
use crate::model::Error;
use crate::solver;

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
    // SAFETY: the memory is aligned and large enough, and a re-solve requires an earlier solve in it.
    Ok(unsafe { adopt(doubles, len, is_fresh) })
}
