//! Integers and strings that arrive by address.

use std::ffi::c_char;

use crate::compat::Whole;

/// Fortran's default INTEGER and LOGICAL.
#[cfg(not(feature = "ilp64"))]
pub type DefaultInteger = i32;
/// Fortran's default INTEGER and LOGICAL.
#[cfg(feature = "ilp64")]
pub type DefaultInteger = i64;

/// An input scalar, or `None` if its pointer is null.
///
/// # Safety
/// The pointer is null or readable.
#[inline]
pub(super) unsafe fn read(scalar: *const impl Whole) -> Option<i64> {
    // SAFETY: the pointer is null or readable, and the reference ends here.
    unsafe { scalar.as_ref() }.map(|&value| value.into())
}

/// A scalar in another width, for the next library. It saturates, and a null pointer gives 0.
///
/// # Safety
/// As for [`read`].
pub(super) unsafe fn convert<I: Whole>(scalar: *const impl Whole) -> I {
    // SAFETY: the pointer is null or readable.
    let value = unsafe { read(scalar) }.unwrap_or(0);
    (value.clamp(i32::MIN.into(), i32::MAX.into()) as i32).into()
}

/// A unit number. What no runtime could take for one becomes -1, which is none.
///
/// # Safety
/// As for [`read`].
pub(super) unsafe fn read_unit(unit: *const impl Whole) -> i32 {
    // SAFETY: the pointer is null or readable.
    unsafe { read(unit) }.and_then(|unit| unit.try_into().ok()).unwrap_or(-1)
}

/// Sets an output, unless its pointer is null. It may be unset, so no reference to it is made.
///
/// # Safety
/// The pointer is null or writable, and no view of its target is alive.
#[inline]
pub(super) unsafe fn write<T>(output: *mut T, value: T) {
    if !output.is_null() {
        // SAFETY: a pointer that is not null is writable, and has no view.
        unsafe { output.write(value) };
    }
}

/// A Fortran string, up to any NUL and without its padding.
///
/// # Safety
/// `characters` is null, or has `len` bytes or an earlier NUL, unchanged during `'a`.
pub(super) unsafe fn text<'a>(characters: *const c_char, len: usize) -> &'a [u8] {
    // Some compilers pass the length as an `int`, and leave the upper half unset.
    let len = usize::try_from(len as i32).unwrap_or(0);
    if characters.is_null() {
        return &[];
    }
    // SAFETY: `strnlen` stops at `len` bytes or the first NUL, and those bytes exist.
    let text =
        unsafe { std::slice::from_raw_parts(characters.cast(), libc::strnlen(characters, len)) };
    &text[..text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]
}
