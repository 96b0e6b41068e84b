//! The `denseqp_*` functions. `include/denseqp.h` and `include/denseqp.f90` are generated from the
//! public items of this module, whose comments are therefore written for C.
//!
//! All of it is frozen. A struct grows at its end, by fields for which zero means "as before".

mod codes;
mod derivative;
mod message;
mod options;
mod problem;
mod result;
mod solve;
mod tagged;
mod workspace;

use std::ffi::{c_char, c_void};

use super::boundary::{Caller, guard};
use crate::model::Status;
use codes::{DENSEQP_ERROR_ARGUMENT, DENSEQP_ERROR_INTERNAL};
use derivative::{Gradients, Perturbation, Solved};
use message::{Checked, Message, copy_text};
use options::Options;
use problem::Problem;
use result::Outcome;

/// Solves a problem. Returns its status, which is negative if the input was refused.
///
/// options may be NULL for the defaults. With a NULL workspace, the library allocates one for the
/// call. Otherwise workspace has workspace_size bytes, at least denseqp_workspace_size(n, m), is
/// aligned for doubles, and overlaps no other argument; neither its contents nor its address affect
/// the answer, and a copy of it at another address serves as well. Such a solve allocates nothing
/// unless it prints, but for one buffer of a few megabytes for matrix products, which a thread
/// allocates once: at the latest in its first solve of this size with DENSEQP_METHOD_PRIMAL.
///
/// Any number of threads may solve at once, each with its own result and workspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_solve(
    problem: *const Problem,
    options: *const Options,
    result: *mut Outcome,
    workspace: *mut c_void,
    workspace_size: usize,
) -> i32 {
    let mut message = Message::new();
    // SAFETY: the header requires a result that is NULL, or has its size and arrays as it says.
    let Ok(destination) = (unsafe { result::Destination::new(result, &mut message) }) else {
        return DENSEQP_ERROR_ARGUMENT;
    };
    let memory = (workspace, workspace_size);
    // SAFETY: these are this function's own arguments, under the same contract.
    let outcome = guard(|caller| unsafe {
        solve::solve(problem, options, destination, memory, caller, &mut message)
    });
    let (Ok(status) | Err(status)) = outcome.unwrap_or_else(|bug| Err(message.admit(&bug)));
    destination.conclude(status, &message);
    status
}

/// Sets dx, of length n, to the change in x for a change in the data: the product with the Jacobian
/// of the last solve in the workspace, whose problem and options these must be. It takes the final
/// working set as fixed, allocates no more than a solve, and leaves the workspace fit for a re-solve.
/// dx overlaps no other argument.
///
/// Returns DENSEQP_REGULAR, DENSEQP_ONE_SIDED or DENSEQP_NOT_UNIQUE; or an error, with dx unchanged.
/// Unless it is NULL, message receives as much of that in words as fits in message_size bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_jvp(
    problem: *const Problem,
    options: *const Options,
    perturbation: *const Perturbation,
    dx: *mut f64,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    let solved = Solved { problem, options, memory: (workspace, workspace_size) };
    // SAFETY: these are this function's own arguments, under the same contract.
    unsafe {
        explained(message, message_size, |caller, text| solved.jvp(perturbation, dx, caller, text))
    }
}

/// Writes the gradients of w'x by the data, for w of length n: the product with the transpose of that
/// Jacobian. The gradients overlap no other argument. All else is as for denseqp_jvp.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_vjp(
    problem: *const Problem,
    options: *const Options,
    w: *const f64,
    gradients: *const Gradients,
    workspace: *mut c_void,
    workspace_size: usize,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    let solved = Solved { problem, options, memory: (workspace, workspace_size) };
    // SAFETY: these are this function's own arguments, under the same contract.
    unsafe {
        explained(message, message_size, |caller, text| solved.vjp(w, gradients, caller, text))
    }
}

/// Does guarded `work`, and returns its code, with its text in `message`.
///
/// # Safety
/// `message` is null or has `size` bytes.
unsafe fn explained(
    message: *mut c_char,
    size: usize,
    work: impl FnOnce(&Caller, &mut Message) -> Checked<i32>,
) -> i32 {
    let mut text = Message::new();
    let (Ok(code) | Err(code)) =
        guard(|caller| work(caller, &mut text)).unwrap_or_else(|bug| Err(text.admit(&bug)));
    // SAFETY: the contract is this function's.
    unsafe { copy_text(text.text(), message, size) };
    code
}

/// The bytes of workspace that serve any problem with at most n variables and m rows; 0 if the
/// sizes are invalid or too large. The figure may differ between versions of the library.
#[unsafe(no_mangle)]
pub extern "C" fn denseqp_workspace_size(n: i64, m: i64) -> usize {
    let sizes = usize::try_from(n).ok().zip(usize::try_from(m).ok());
    sizes.and_then(|(n, m)| workspace::len(n, m).ok()).map_or(0, |len| len * size_of::<f64>())
}

/// Sets every option to its default; size is sizeof *options. Returns 0, or DENSEQP_ERROR_ARGUMENT
/// for a NULL pointer or an impossible size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_options_init(options: *mut Options, size: usize) -> i32 {
    // SAFETY: the header requires that `size` is that of the struct.
    let outcome = guard(|_| unsafe { options::initialize(options, size) });
    outcome.unwrap_or(Err(DENSEQP_ERROR_INTERNAL)).err().unwrap_or(0)
}

/// Applies keyword strings, one a line, such as "Feasibility Tolerance = 1e-9", to options that
/// have been initialized. Case does not matter, an asterisk starts a comment, and "Defaults" resets
/// all but the callbacks. Returns 0, or an error, in which case no option changes.
///
/// Unless it is NULL, message receives as much of the reason as fits in message_size bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn denseqp_options_parse(
    options: *mut Options,
    text: *const c_char,
    message: *mut c_char,
    message_size: usize,
) -> i32 {
    // SAFETY: the header requires options that are initialized, so have their size, a C string, and a
    // `message` that is NULL or has `message_size` bytes.
    unsafe {
        explained(message, message_size, |_, reason| {
            options::parse(options, text, reason).map(|()| 0)
        })
    }
}

/// 1 if status is DENSEQP_OPTIMAL, DENSEQP_WEAK_MINIMUM or DENSEQP_DEAD_POINT, else 0.
#[unsafe(no_mangle)]
pub extern "C" fn denseqp_is_solved(status: i32) -> i32 {
    Status::from_code(status).is_some_and(Status::is_solved).into()
}

/// A few words on a status or an error. The text is never NULL, and is not to be freed.
#[unsafe(no_mangle)]
pub extern "C" fn denseqp_status_text(status: i32) -> *const c_char {
    codes::text(status).as_ptr()
}

/// The library's version, as 1000000 major + 1000 minor + patch. Compare DENSEQP_HEADER_VERSION.
#[unsafe(no_mangle)]
pub extern "C" fn denseqp_version() -> i32 {
    let parts = env!("CARGO_PKG_VERSION").split(['.', '-']).take(3);
    parts.fold(0, |version, part| 1000 * version + part.parse().unwrap_or(0))
}

/// The library's version as text, such as "1.2.3".
#[unsafe(no_mangle)]
pub extern "C" fn denseqp_version_text() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
