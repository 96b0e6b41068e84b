//! The Fortran-callable routines. Everything arrives by reference, and any two arguments may be the
//! same array, so inputs are viewed only while the solver runs and outputs are written through raw
//! pointers afterwards. cbindgen makes `denseqp_legacy.h` from the entry points and their comments.
//!
//! A solver is a [`store::Solver`] and a few entry points, which hand a [`call::Call`] its objective.
//! The call reaches its caller through a [`call::Interface`]: [`fortran`], or the traditional C one.

mod arguments;
mod call;
mod fault;
mod fortran;
mod ifail;
mod initialize;
mod lp;
mod lsq;
mod next_library;
mod options;
mod qp;
mod qp_hessian;
/// cbindgen:ignore
pub(super) mod stop;
mod store;
mod support;
/// cbindgen:ignore
mod traditional;

use std::ffi::c_char;

/// Fortran's default INTEGER and LOGICAL.
#[cfg(not(feature = "ilp64"))]
pub type Integer = i32;
/// Fortran's default INTEGER and LOGICAL.
#[cfg(feature = "ilp64")]
pub type Integer = i64;

/// An input scalar, or `None` if its pointer is null.
///
/// # Safety
/// The pointer is null or valid.
#[inline]
#[allow(clippy::useless_conversion, reason = "an INTEGER may have either width")]
unsafe fn read(scalar: *const Integer) -> Option<i64> {
    // SAFETY: the caller's promise.
    unsafe { scalar.as_ref() }.map(|&value| value.into())
}

/// Sets an output scalar, unless its pointer is null.
///
/// # Safety
/// The pointer is null or valid.
#[inline]
unsafe fn write<T>(scalar: *mut T, value: T) {
    if !scalar.is_null() {
        // SAFETY: the caller's promise.
        unsafe { scalar.write(value) };
    }
}

/// A Fortran string, up to any NUL and without its padding.
///
/// # Safety
/// `characters` is null, or has `len` bytes or an earlier NUL, unchanged during `'a`.
unsafe fn text<'a>(characters: *const c_char, len: usize) -> &'a [u8] {
    // Some compilers pass the length as an `int`, and leave the upper half unset.
    let len = usize::try_from(len as i32).unwrap_or(0);
    if characters.is_null() {
        return &[];
    }
    // SAFETY: the caller's promise.
    let text =
        unsafe { std::slice::from_raw_parts(characters.cast(), libc::strnlen(characters, len)) };
    &text[..text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]
}
