//! `denseqp_options`, to and from the solver's own.

use std::ffi::{CStr, c_char, c_void};
use std::mem::offset_of;
use std::time::Duration;

use super::codes::{DENSEQP_ERROR_ARGUMENT, DENSEQP_ERROR_OPTION};
use super::message::{Checked, Message};
use super::tagged::{self, Tagged};
use crate::keywords::decode;
use crate::model::options::domain::{Domain, Domain::*, NO_OR_YES};
use crate::model::options::{definitions::with_definitions, value::Value};
use crate::model::{self, Error, Iteration, Method, Phase};

/// method: try a faster method first, and fall back on the primal one.
pub const DENSEQP_METHOD_AUTO: i32 = 0;
/// method: the primal active-set method alone, whose iterates stay feasible once they are.
pub const DENSEQP_METHOD_PRIMAL: i32 = 1;

/// For the options that say so, a value that is worked out from the problem or the other options.
pub const DENSEQP_AUTOMATIC: i32 = -1;

/// phase: reducing the sum of violations.
pub const DENSEQP_PHASE_FEASIBILITY: i32 = 1;
/// phase: reducing the objective, through feasible points.
pub const DENSEQP_PHASE_OPTIMALITY: i32 = 2;
/// phase: a round of a faster method, whose point may be infeasible.
pub const DENSEQP_PHASE_ROUND: i32 = 3;

/// The state of a solve at the start of a phase, or after an iteration.
#[repr(C)]
pub struct Progress {
    /// The library's sizeof(denseqp_progress).
    pub size: usize,
    /// The iterations so far.
    pub iteration: i64,
    /// The objective; 0 in DENSEQP_PHASE_FEASIBILITY, which does not evaluate it.
    pub objective: f64,
    /// The sum of the violations.
    pub infeasibility: f64,
    /// The number of violated constraints.
    pub violated: i64,
    /// The number of constraints in the working set.
    pub active: i64,
    /// One of DENSEQP_PHASE_*.
    pub phase: i64,
}

/// Returns 0 to go on; anything else stops the solve.
pub type ProgressCallback =
    Option<unsafe extern "C-unwind" fn(progress: *const Progress, user: *mut c_void) -> i32>;

/// Returns 0 to go on; anything else stops the solve. It may be called very often.
pub type PollCallback = Option<unsafe extern "C-unwind" fn(user: *mut c_void) -> i32>;

/// Takes one line of a report, without its line end. The text lasts only for the call.
pub type ReportCallback =
    Option<unsafe extern "C-unwind" fn(line: *const c_char, user: *mut c_void)>;

/// Call denseqp_options_init, then assign fields or call denseqp_options_parse. The keyword of a
/// number is its name with blanks for underscores. A value out of range is an error.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Options {
    /// Set by denseqp_options_init.
    pub size: usize,
    /// One of DENSEQP_METHOD_*; as a string, Auto (the default) or Primal.
    pub method: i32,
    /// 1 (Yes) solves an infeasible problem on to the least sum of violations. Default 0 (No).
    pub minimum_sum_of_infeasibilities: i32,
    /// The largest absolute violation that counts as feasible. At least 2^-53; default 1.05e-8.
    pub feasibility_tolerance: f64,
    /// The largest absolute error in an element of the gradient's balance at an optimum, which
    /// includes a multiplier of the wrong sign. At least 2^-53; default 1.05e-8.
    pub optimality_tolerance: f64,
    /// A pivot of the reduced Hessian below this fraction of the largest counts as zero. Positive;
    /// default 1.11e-14.
    pub rank_tolerance: f64,
    /// A cold start holds the constraints within this times 1 + |bound| of a bound. From 0 to 1;
    /// default 0.01.
    pub crash_tolerance: f64,
    /// A bound of this magnitude or more is no bound. Positive; default 1e20.
    pub infinite_bound: f64,
    /// A longer step means that the problem is unbounded. Positive; default DENSEQP_AUTOMATIC, the
    /// larger of infinite_bound and 1e20.
    pub infinite_step: f64,
    /// Seconds of elapsed time, setup included. At least 0; default INFINITY.
    pub time_limit: f64,
    /// The limit on iterations before a feasible point. At least 0; default DENSEQP_AUTOMATIC, the
    /// larger of 50 and 5 (n + m), and 20 times that with DENSEQP_METHOD_AUTO.
    pub feasibility_iteration_limit: i64,
    /// The limit on all other iterations, likewise. Its keyword is also Iteration Limit.
    pub optimality_iteration_limit: i64,
    /// Iterations between tests of the working set's residuals. Positive; default 50.
    pub check_frequency: i64,
    /// The length of the first anti-cycling cycle. Positive; default 5; from 9999999, none.
    pub expand_frequency: i64,
    /// The largest order of the reduced Hessian. Positive; default DENSEQP_AUTOMATIC, no limit.
    pub maximum_degrees_of_freedom: i64,
    /// What is reported: from 1 the final table, from 5 the iterations instead, from 10 both, and
    /// from 20 every iterate too. Default 0, nothing.
    pub print_level: i64,
    /// Called at the start of each phase and after each iteration; default NULL.
    pub progress: ProgressCallback,
    /// Where the report goes; default NULL, for C's stdout.
    pub report: ReportCallback,
    /// Passed to progress, report and poll.
    pub user: *mut c_void,
    /// Called whenever progress would be, and also in long work between iterations, such as a first
    /// factorization. The place to look for Ctrl-C; default NULL.
    pub poll: PollCallback,
    /// 1 (Yes) reads the clock for the result's solve_time, which slows the smallest re-solves by
    /// several percent. Default 0 (No).
    pub measure_time: i64,
    /// Negative eigenvalues of H down to this fraction of its largest element count as none: a convex
    /// matrix takes its place, whose elements differ by no more. 1e-6 suits data in single
    /// precision. Any positive value also settles the result's is_global. From 0 to 1; default 0.
    pub convexity_tolerance: f64,
}

// SAFETY: it is `repr(C)` and begins with `size`; the rest are numbers and pointers that may be null.
unsafe impl Tagged for Options {
    const NAME: &str = "options";
    const ADVICE: &str = "call denseqp_options_init first";
    const FIRST_SIZE: usize = offset_of!(Self, user) + size_of::<*mut c_void>();
}

/// Converts each option that has a keyword, to and from the field of its name.
macro_rules! conversions {
    ($($(#[$doc:meta])* $field:ident: $type:ty = $default:expr, $domain:expr $(=> $keyword:tt)?;)*) => {
        conversions!(@fields $($($field: $type, $domain, $keyword;)?)*);
    };
    (@fields $($field:ident: $type:ty, $domain:expr, $keyword:tt;)*) => {
        impl Options {
            /// The numbers of `options`, with the size and the callbacks of `self`.
            fn with(self, options: &model::Options) -> Self {
                Self { $($field: options.$field.number().unwrap_or(DENSEQP_AUTOMATIC.into()) as _,)* ..self }
            }

            /// The solver's options. Only what their types cannot hold is refused here.
            #[inline]
            pub(super) fn typed(&self) -> Result<model::Options, Error> {
                Ok(model::Options {
                    $($field: match <$type>::AUTOMATIC.filter(|_| self.$field as f64 == DENSEQP_AUTOMATIC as f64) {
                        Some(automatic) => automatic,
                        None => <$type>::from_number(self.$field as _)
                            .ok_or_else(|| refusal::<$type>(stringify!($field), self.$field as f64, $domain))?,
                    },)*
                    ..model::Options::DEFAULT
                })
            }
        }
    };
}
with_definitions!(conversions);

const _: () = assert!(
    Method::Auto as i32 == DENSEQP_METHOD_AUTO && Method::Primal as i32 == DENSEQP_METHOD_PRIMAL
);

#[cold]
fn refusal<T: Value>(name: &'static str, value: f64, domain: Domain) -> Error {
    let range = match (domain, T::AUTOMATIC) {
        (Count, Some(_)) => "at least 0, or DENSEQP_AUTOMATIC",
        (PositiveCount, Some(_)) => "positive, or DENSEQP_AUTOMATIC",
        _ => domain.range(),
    };
    Error::Option { name, value, range }
}

impl Progress {
    pub(super) fn of(iteration: &Iteration<'_>) -> Self {
        let phase = match iteration.phase {
            Phase::Feasibility => DENSEQP_PHASE_FEASIBILITY,
            Phase::Optimality => DENSEQP_PHASE_OPTIMALITY,
            Phase::Round => DENSEQP_PHASE_ROUND,
        };
        Self {
            size: size_of::<Self>(),
            iteration: iteration.number as i64,
            objective: iteration.objective,
            infeasibility: iteration.infeasibility,
            violated: iteration.violated as i64,
            active: (iteration.active_bounds + iteration.active_rows) as i64,
            phase: phase.into(),
        }
    }
}

/// # Safety
/// `options` is null or has `size` writable bytes.
pub(super) unsafe fn initialize(options: *mut Options, size: usize) -> Checked<()> {
    if options.is_null() || !Options::admits(size) {
        return Err(DENSEQP_ERROR_ARGUMENT);
    }
    // SAFETY: `options` is not null, so it has `size` bytes, and that size is admitted.
    unsafe { tagged::write(&Options::zeroed().with(&model::Options::DEFAULT), options, size) };
    Ok(())
}

/// # Safety
/// `options` is writable and as [`tagged::read`] requires, and `text` is null or ends with a NUL.
pub(super) unsafe fn parse(
    options: *mut Options,
    text: *const c_char,
    message: &mut Message,
) -> Checked<()> {
    // SAFETY: `options` is null, or has the bytes that its size claims.
    let before = unsafe { tagged::read(options, message) }?;
    message.require(!text.is_null(), "text is NULL")?;
    // SAFETY: `text` is not null, so it ends with a NUL.
    let text = decode(unsafe { CStr::from_ptr(text) }.to_bytes());
    let mut typed = before.typed().map_err(|error| message.refuse(DENSEQP_ERROR_OPTION, error))?;
    typed.set(&text).map_err(|error| message.refuse(DENSEQP_ERROR_OPTION, error))?;
    // SAFETY: `read` has admitted `before.size`, and `options` has so many writable bytes.
    unsafe { tagged::write(&before.with(&typed), options, before.size) };
    Ok(())
}
