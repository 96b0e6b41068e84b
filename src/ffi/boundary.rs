//! What every entry point does with a foreign caller: it stops panics, keeps the caller's
//! floating-point environment, turns pointers into views, and finds memory.

use std::alloc::{self, Layout};
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::{Once, OnceLock};

use faer::MatRef;

use super::platform::{FloatEnvironment, pages};
use crate::model::{Error, Matrix};

/// A bug in this library, with its message and place.
#[derive(Debug)]
pub(super) struct Panic(pub String);

/// The caller's floating-point environment, set aside while the library runs.
pub struct Caller(Cell<FloatEnvironment>);

impl Caller {
    /// Runs foreign code with the caller's traps and rounding; flags that it raises stay raised.
    #[inline]
    pub fn run<T>(&self, callback: impl FnOnce() -> T) -> T {
        self.0.get().restore();
        let value = out_of_line(callback);
        self.0.set(FloatEnvironment::hold());
        value
    }
}

/// Runs `body` with traps masked and default rounding, and then restores the caller's settings and
/// flags. A panic is returned, and prints nothing.
#[inline]
pub(super) fn guard<T>(body: impl FnOnce(&Caller) -> T) -> Result<T, Panic> {
    static QUIET_HOOK: Once = Once::new();
    if !QUIET_HOOK.is_completed() && !std::thread::panicking() {
        QUIET_HOOK.call_once(install_quiet_hook);
    }
    let caller = Caller(Cell::new(FloatEnvironment::hold()));
    let outcome = IS_GUARDED.with(|is_guarded| {
        let was_guarded = is_guarded.replace(true);
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| out_of_line(|| body(&caller))));
        is_guarded.set(was_guarded);
        outcome
    });
    caller.0.get().restore();
    outcome.map_err(|_| Panic(LAST_PANIC.try_with(RefCell::take).unwrap_or_default()))
}

/// The compiler moves arithmetic freely past a change of environment, but not out of a call.
#[inline(never)]
fn out_of_line<T>(body: impl FnOnce() -> T) -> T {
    body()
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static LAST_PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Records a panic under [`guard`]; any other goes to the hook that was there before.
fn install_quiet_hook() {
    type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;
    // In a static, so that the new hook captures nothing and needs no allocation.
    static EARLIER: OnceLock<Hook> = OnceLock::new();
    EARLIER.get_or_init(panic::take_hook);
    panic::set_hook(Box::new(|info| {
        if IS_GUARDED.get() {
            let _ = LAST_PANIC.try_with(|last| last.replace(info.to_string().replace('\n', " ")));
        } else if let Some(earlier) = EARLIER.get() {
            earlier(info);
        }
    }));
}

/// The solver always looks for an earlier solve in so many doubles at the start of its workspace.
/// Fresh from `malloc` they are unset, and a memory checker would object.
const RECORD_OF_LAST_SOLVE: usize = 32;

/// Makes a workspace of memory that may be unset. It forgets any solve that it held if it `is_fresh`.
///
/// # Safety
/// `doubles` is aligned, and has `len` of them, which nothing else uses during `'w`. If it `is_fresh` they
/// exceed the record; if not, an earlier solve has had them, or none is read before it is written.
#[inline]
pub(super) unsafe fn adopt<'w>(doubles: *mut f64, len: usize, is_fresh: bool) -> &'w mut [f64] {
    // A slice must not cover unset memory, but to clear all of it would slow every cold solve, and
    // touch pages that it never needs. Assembly that is given the pointer counts as having stored
    // whatever bytes are there; where Rust has none, the memory is cleared.
    let has_assembly = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is a comment.
    unsafe {
        std::arch::asm!("/* {} */", in(reg) doubles, options(nostack, preserves_flags));
    }
    // SAFETY: the caller vouches for the memory. All of it is set: by the assembly, by the zeros, or
    // by the earlier solve.
    unsafe {
        if is_fresh {
            doubles.write_bytes(0, if has_assembly { RECORD_OF_LAST_SOLVE } else { len });
        }
        std::slice::from_raw_parts_mut(doubles, len)
    }
}

/// Doubles for a workspace that holds no solve. Failure is an error. Pages that are never used are
/// never touched.
pub fn allocate(len: usize) -> Result<Vec<f64>, Error> {
    /// A larger block is not cleared. Where the allocator hands out the last solve's again, that would
    /// take up to two thirds of the time of a sparse problem.
    const MOST_CLEARED: usize = (1 << 20) / size_of::<f64>();
    let failure = Error::OutOfMemory { bytes: len.saturating_mul(size_of::<f64>()) };
    let layout = Layout::array::<f64>(len).map_err(|_| failure)?;
    if len == 0 {
        return Ok(Vec::new());
    }
    // SAFETY: the layout is not empty.
    let values = unsafe {
        if len > MOST_CLEARED { alloc::alloc(layout) } else { alloc::alloc_zeroed(layout) }
    }
    .cast::<f64>();
    if values.is_null() {
        return Err(failure);
    }
    if len > MOST_CLEARED {
        // SAFETY: the block is new, and has `len` doubles.
        unsafe { adopt(values, len, true) };
    }
    // SAFETY: the global allocator gave this block for `len` doubles, and all of them are set.
    let mut values = unsafe { Vec::from_raw_parts(values, len, len) };
    pages::prefer_huge_pages(&mut values);
    Ok(values)
}

/// A view of a caller's vector, or `None` if that is null or larger than memory. An empty vector's
/// pointer is ignored.
///
/// # Safety
/// Any other pointer is to `len` values that do not change during `'a`.
#[inline]
pub(super) unsafe fn vector<'a, T>(values: *const T, len: usize) -> Option<&'a [T]> {
    if len == 0 {
        return Some(&[]);
    }
    let exists = !values.is_null() && Layout::array::<T>(len).is_ok();
    // SAFETY: the pointer is not null, so it is to `len` values, and their size fits in an `isize`.
    exists.then(|| unsafe { std::slice::from_raw_parts(values, len) })
}

/// A caller's vector that is to be written, and may be unset; `None` if it is null.
///
/// # Safety
/// Any other pointer is to `len` doubles that nothing else uses during `'a`.
pub(super) unsafe fn output<'a>(values: *mut f64, len: usize) -> Option<&'a mut [f64]> {
    // SAFETY: the pointer is to `len` doubles, which `adopt` does not write.
    (!values.is_null()).then(|| unsafe { adopt(values, len, false) })
}

/// A view of a caller's column-major matrix, or `None` as for [`vector`]. The view holds no
/// reference, so elements that the solver does not read may be unset or missing.
///
/// # Safety
/// The elements that are read, `values[i + j * stride]`, exist and do not change during `'a`.
#[inline]
pub(super) unsafe fn matrix<'a>(
    values: *const f64,
    rows: usize,
    columns: usize,
    stride: usize,
) -> Option<Matrix<'a>> {
    if rows == 0 || columns == 0 {
        return Some(MatRef::from_column_major_slice(&[], rows, columns).into());
    }
    let span = Layout::array::<f64>(stride.max(rows).checked_mul(columns)?);
    if values.is_null() || span.is_err() {
        return None;
    }
    // SAFETY: the elements that are read exist and stay; the span, and so the stride, fits in an
    // `isize`.
    Some(unsafe { MatRef::from_raw_parts(values, rows, columns, 1, stride as isize) }.into())
}

/// Copies a result to a caller's array, which may be the same as another of its arguments.
///
/// # Safety
/// Unless `values` is empty, `target` has room for it, outside the library's own memory.
#[inline]
pub(super) unsafe fn copy_out(values: &[f64], target: *mut f64) {
    if !values.is_empty() {
        // SAFETY: `target` has room, and cannot overlap `values`, which are the library's.
        unsafe { target.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_comes_back_with_its_message() {
        let Panic(message) = guard(|_| panic!("broken invariant")).unwrap_err();
        assert!(message.contains("broken invariant") && message.contains("boundary.rs"));
        assert!(!IS_GUARDED.get());
    }

    #[test]
    fn failure_to_allocate_is_an_error() {
        for len in [usize::MAX, usize::MAX / 32] {
            assert!(matches!(allocate(len), Err(Error::OutOfMemory { .. })));
        }
    }
}
