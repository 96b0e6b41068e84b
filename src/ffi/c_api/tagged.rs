//! Structs that begin with their own size, so that a program and a library of different versions
//! work together.

use super::message::{Checked, Message};

/// A larger size is taken for a field that was never set.
const LARGEST: usize = 4096;

/// # Safety
/// The type is `repr(C)`, begins with a `usize`, and any bytes are a value of it.
pub(super) unsafe trait Tagged: Copy {
    /// The argument's name.
    const NAME: &str;
    /// How a caller sets the size.
    const ADVICE: &str;
    /// Where the struct ended in the first release.
    const FIRST_SIZE: usize;

    fn zeroed() -> Self {
        // SAFETY: any bytes are a value of a `Tagged` type.
        unsafe { std::mem::zeroed() }
    }

    fn admits(size: usize) -> bool {
        (Self::FIRST_SIZE..=LARGEST).contains(&size)
    }
}

/// The size of a caller's struct, which sets no field that this version does not know.
///
/// # Safety
/// `value` is null, or has as many bytes as its first field says if that is plausible.
#[inline]
pub(super) unsafe fn size<T: Tagged>(value: *const T, message: &mut Message) -> Checked<usize> {
    let (name, advice) = (T::NAME, T::ADVICE);
    message.require(!value.is_null(), format_args!("{name} is NULL"))?;
    // SAFETY: `value` is not null, so it points to a struct that begins with a `usize`.
    let size = unsafe { value.cast::<usize>().read() };
    message.require(T::admits(size), format_args!("{name}.size is {size}: {advice}"))?;
    // SAFETY: the size is plausible, so the struct has so many bytes.
    let is_known = (size_of::<T>()..size).all(|at| unsafe { *value.cast::<u8>().add(at) } == 0);
    let version = env!("CARGO_PKG_VERSION");
    message.require(is_known, format_args!("{name} sets a field that denseqp {version} lacks"))?;
    Ok(size)
}

/// A copy of a caller's struct, with zeros for the fields that it is too old to have.
///
/// # Safety
/// As for [`size`].
#[inline]
pub(super) unsafe fn read<T: Tagged>(value: *const T, message: &mut Message) -> Checked<T> {
    let mut copy = T::zeroed();
    // SAFETY: the contract is that of `size`.
    let shared = unsafe { size(value, message) }?.min(size_of::<T>());
    // SAFETY: both structs have `shared` bytes, and any bytes are a value of a `Tagged` type.
    unsafe { (&raw mut copy).cast::<u8>().copy_from_nonoverlapping(value.cast(), shared) };
    Ok(copy)
}

/// The same for a struct that may be left out.
///
/// # Safety
/// As for [`size`].
#[inline]
pub(super) unsafe fn read_optional<T: Tagged>(
    value: *const T,
    message: &mut Message,
) -> Checked<Option<T>> {
    // SAFETY: the contract is that of `size`.
    (!value.is_null()).then(|| unsafe { read(value, message) }).transpose()
}

/// Copies the fields of `value` that a caller's struct of `size` bytes has, and zeros any others.
///
/// # Safety
/// `target` has `size` bytes, which [`Tagged::admits`].
pub(super) unsafe fn write<T: Tagged>(value: &T, target: *mut T, size: usize) {
    let (bytes, shared) = (target.cast::<u8>(), size.min(size_of::<T>()));
    // SAFETY: `target` has `size` bytes, which are at least `shared` and include the first field.
    unsafe {
        bytes.copy_from_nonoverlapping(std::ptr::from_ref(value).cast(), shared);
        bytes.add(shared).write_bytes(0, size - shared);
        target.cast::<usize>().write(size);
    }
}
