//! `denseqp_options`, to and from the solver's own.

use std::ffi::{CStr, c_char, c_void};
use std::mem::offset_of;
use std::ptr::null_mut;
use std::time::Duration;

use super::codes::{DENSEQP_ERROR_ARGUMENT, DENSEQP_ERROR_OPTION};
use super::message::{Checked, Message};
use super::tagged::{self, Tagged};
use crate::keywords::decode;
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
}

// SAFETY: the fields are numbers and pointers that may be null.
unsafe impl Tagged for Options {
    const NAME: &str = "options";
    const ADVICE: &str = "call denseqp_options_init first";
    const FIRST_SIZE: usize = offset_of!(Self, user) + size_of::<*mut c_void>();
}

const AUTOMATIC: i64 = DENSEQP_AUTOMATIC as i64;

impl Options {
    /// The numbers of `options`, with no callbacks.
    fn of(options: &model::Options) -> Self {
        let count = |count: usize| i64::try_from(count).unwrap_or(i64::MAX);
        let limit = |limit: Option<usize>| limit.map_or(AUTOMATIC, count);
        Self {
            size: size_of::<Self>(),
            method: match options.method {
                Method::Auto => DENSEQP_METHOD_AUTO,
                Method::Primal => DENSEQP_METHOD_PRIMAL,
            },
            minimum_sum_of_infeasibilities: options.minimum_sum_of_infeasibilities.into(),
            feasibility_tolerance: options.feasibility_tolerance,
            optimality_tolerance: options.optimality_tolerance,
            rank_tolerance: options.rank_tolerance,
            crash_tolerance: options.crash_tolerance,
            infinite_bound: options.infinite_bound,
            infinite_step: options.infinite_step.unwrap_or(AUTOMATIC as f64),
            time_limit: options.time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64()),
            feasibility_iteration_limit: limit(options.feasibility_iteration_limit),
            optimality_iteration_limit: limit(options.optimality_iteration_limit),
            check_frequency: count(options.check_frequency),
            expand_frequency: count(options.expand_frequency),
            maximum_degrees_of_freedom: limit(options.maximum_degrees_of_freedom),
            print_level: count(options.print_level),
            progress: None,
            report: None,
            user: null_mut(),
            poll: None,
        }
    }

    /// The solver's options. Only what their types cannot hold is refused here.
    #[inline]
    pub(super) fn typed(&self) -> Result<model::Options, Error> {
        let refuse = |name, value, range| Error::Option { name, value, range };
        let count = |name, value: i64, range| match value {
            ..0 => Err(refuse(name, value as f64, range)),
            _ => Ok(usize::try_from(value).unwrap_or(usize::MAX)),
        };
        let limit = |name, value, range| match value {
            AUTOMATIC => Ok(None),
            _ => count(name, value, range).map(Some),
        };
        let iterations = |name, value| limit(name, value, "at least 0, or DENSEQP_AUTOMATIC");
        let is_on = |name, value: i32| match value {
            0 | 1 => Ok(value == 1),
            _ => Err(refuse(name, value.into(), "0 or 1")),
        };
        Ok(model::Options {
            method: if is_on("method", self.method)? { Method::Primal } else { Method::Auto },
            minimum_sum_of_infeasibilities: is_on(
                "minimum_sum_of_infeasibilities",
                self.minimum_sum_of_infeasibilities,
            )?,
            feasibility_tolerance: self.feasibility_tolerance,
            optimality_tolerance: self.optimality_tolerance,
            rank_tolerance: self.rank_tolerance,
            crash_tolerance: self.crash_tolerance,
            infinite_bound: self.infinite_bound,
            infinite_step: Some(self.infinite_step).filter(|&step| step != AUTOMATIC as f64),
            time_limit: match self.time_limit {
                seconds @ 0.0.. => Duration::try_from_secs_f64(seconds).ok(),
                seconds => return Err(refuse("time_limit", seconds, "at least 0")),
            },
            feasibility_iteration_limit: iterations(
                "feasibility_iteration_limit",
                self.feasibility_iteration_limit,
            )?,
            optimality_iteration_limit: iterations(
                "optimality_iteration_limit",
                self.optimality_iteration_limit,
            )?,
            check_frequency: count("check_frequency", self.check_frequency, "positive")?,
            expand_frequency: count("expand_frequency", self.expand_frequency, "positive")?,
            maximum_degrees_of_freedom: limit(
                "maximum_degrees_of_freedom",
                self.maximum_degrees_of_freedom,
                "positive, or DENSEQP_AUTOMATIC",
            )?,
            print_level: count("print_level", self.print_level, "at least 0")?,
            ..model::Options::DEFAULT
        })
    }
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
/// `options` is null or has `size` bytes.
pub(super) unsafe fn initialize(options: *mut Options, size: usize) -> Checked<()> {
    if options.is_null() || !Options::admits(size) {
        return Err(DENSEQP_ERROR_ARGUMENT);
    }
    // SAFETY: the caller's promise.
    unsafe { tagged::write(&Options::of(&model::Options::DEFAULT), options, size) };
    Ok(())
}

/// # Safety
/// Each pointer is null or valid, and `text` ends with a NUL.
pub(super) unsafe fn parse(
    options: *mut Options,
    text: *const c_char,
    message: &mut Message,
) -> Checked<()> {
    // SAFETY: the caller's promise.
    let before = unsafe { tagged::read(options, message) }?;
    message.require(!text.is_null(), "text is NULL")?;
    // SAFETY: the caller's promise.
    let text = decode(unsafe { CStr::from_ptr(text) }.to_bytes());
    let mut typed = before.typed().map_err(|error| message.refuse(DENSEQP_ERROR_OPTION, error))?;
    typed.set(&text).map_err(|error| message.refuse(DENSEQP_ERROR_OPTION, error))?;
    let Options { progress, report, user, poll, size, .. } = before;
    // SAFETY: the caller's promise, and `read` has checked the size.
    unsafe {
        tagged::write(
            &Options { progress, report, user, poll, ..Options::of(&typed) },
            options,
            size,
        )
    };
    Ok(())
}
