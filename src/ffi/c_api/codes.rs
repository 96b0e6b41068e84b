//! The fixed numbers of the C API, and what they stand for.

use std::ffi::CStr;
use std::ops::ControlFlow;

use crate::model::{ConstraintState, Error, Regularity, Status};

/// Status: a strong local minimizer, global if the problem is convex. With no objective, a
/// feasible point.
pub const DENSEQP_OPTIMAL: i32 = 0;
/// Status: the problem is convex, and x is one of many global minimizers.
pub const DENSEQP_WEAK_MINIMUM: i32 = 1;
/// Status: the problem is not convex; x is stationary, but perhaps no minimizer.
pub const DENSEQP_DEAD_POINT: i32 = 2;
/// Status: the objective falls without limit along the result's ray.
pub const DENSEQP_UNBOUNDED: i32 = 3;
/// Status: no point is feasible, as the result's certificate proves.
pub const DENSEQP_INFEASIBLE: i32 = 4;
/// Status: no verdict passed the final check; x is the best point that the solve has seen.
pub const DENSEQP_INACCURATE: i32 = 5;
/// Status: an iteration limit was reached.
pub const DENSEQP_ITERATION_LIMIT: i32 = 6;
/// Status: the reduced Hessian would outgrow maximum_degrees_of_freedom.
pub const DENSEQP_DEGREES_OF_FREEDOM_LIMIT: i32 = 7;
/// Status: the time limit was reached.
pub const DENSEQP_TIME_LIMIT: i32 = 8;
/// Status: a callback asked to stop.
pub const DENSEQP_STOPPED: i32 = 9;

/// Error: a pointer is NULL, or a size, a code, a weight or a struct's size is invalid.
pub const DENSEQP_ERROR_ARGUMENT: i32 = -1;
/// Error: the data hold NaN, or an infinity anywhere but in a bound or a weight.
pub const DENSEQP_ERROR_NOT_FINITE: i32 = -2;
/// Error: a pair of bounds admits no finite value.
pub const DENSEQP_ERROR_BOUNDS: i32 = -3;
/// Error: an option is unknown or out of range.
pub const DENSEQP_ERROR_OPTION: i32 = -4;
/// Error: the workspace is too small or misaligned.
pub const DENSEQP_ERROR_WORKSPACE: i32 = -5;
/// Error: reuse is set, but the workspace holds no earlier solve with this n and m.
pub const DENSEQP_ERROR_NO_PREVIOUS_SOLVE: i32 = -6;
/// Error: the sizes overflow what can be addressed.
pub const DENSEQP_ERROR_TOO_LARGE: i32 = -7;
/// Error: memory could not be allocated.
pub const DENSEQP_ERROR_OUT_OF_MEMORY: i32 = -8;
/// Error: the products from h_product are not those of a symmetric matrix.
pub const DENSEQP_ERROR_NOT_SYMMETRIC: i32 = -9;
/// Error: there is no solution to differentiate, or h_product has stopped the work on it.
pub const DENSEQP_ERROR_NO_SOLUTION: i32 = -10;
/// Error: a bug in the library.
pub const DENSEQP_ERROR_INTERNAL: i32 = -99;

/// Derivative: the solution is differentiable.
pub const DENSEQP_REGULAR: i32 = 0;
/// Derivative: the point is degenerate, so it holds only for changes that keep the working set optimal.
pub const DENSEQP_ONE_SIDED: i32 = 1;
/// Derivative: the point is a weak minimum or a dead point, so it is one of many, if there is any.
pub const DENSEQP_NOT_UNIQUE: i32 = 2;

/// State: below its lower bound by more than the feasibility tolerance, or by any amount for a soft row.
pub const DENSEQP_BELOW_LOWER: i32 = -2;
/// State: above its upper bound, likewise.
pub const DENSEQP_ABOVE_UPPER: i32 = -1;
/// State: satisfied and not in the working set, though it may lie on a bound.
pub const DENSEQP_INACTIVE: i32 = 0;
/// State: in the working set at its lower bound.
pub const DENSEQP_AT_LOWER: i32 = 1;
/// State: in the working set at its upper bound.
pub const DENSEQP_AT_UPPER: i32 = 2;
/// State: in the working set as an equality.
pub const DENSEQP_EQUALITY: i32 = 3;
/// State: a variable fixed where it stands, at a weak minimum or a dead point.
pub const DENSEQP_TEMPORARILY_FIXED: i32 = 4;

const _: () = assert!(
    ConstraintState::BelowLower.code() == DENSEQP_BELOW_LOWER
        && ConstraintState::AboveUpper.code() == DENSEQP_ABOVE_UPPER
        && ConstraintState::Inactive.code() == DENSEQP_INACTIVE
        && ConstraintState::AtLower.code() == DENSEQP_AT_LOWER
        && ConstraintState::AtUpper.code() == DENSEQP_AT_UPPER
        && ConstraintState::Equality.code() == DENSEQP_EQUALITY
        && ConstraintState::TemporarilyFixed.code() == DENSEQP_TEMPORARILY_FIXED
);

const _: () = assert!(
    Regularity::Regular.code() == DENSEQP_REGULAR
        && Regularity::OneSided.code() == DENSEQP_ONE_SIDED
        && Regularity::NotUnique.code() == DENSEQP_NOT_UNIQUE
);

const _: () = assert!(
    Status::Optimal.code() == DENSEQP_OPTIMAL
        && Status::WeakMinimum.code() == DENSEQP_WEAK_MINIMUM
        && Status::DeadPoint.code() == DENSEQP_DEAD_POINT
        && Status::Unbounded.code() == DENSEQP_UNBOUNDED
        && Status::Infeasible.code() == DENSEQP_INFEASIBLE
        && Status::Inaccurate.code() == DENSEQP_INACCURATE
        && Status::IterationLimit.code() == DENSEQP_ITERATION_LIMIT
        && Status::DegreesOfFreedomLimit.code() == DENSEQP_DEGREES_OF_FREEDOM_LIMIT
        && Status::TimeLimit.code() == DENSEQP_TIME_LIMIT
        && Status::Stopped.code() == DENSEQP_STOPPED
);

/// What a callback's answer means.
pub(super) fn flow(answer: i32) -> ControlFlow<()> {
    if answer == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

pub(super) fn of_error(error: Error) -> i32 {
    match error {
        Error::Weight { value, .. } if value.is_nan() => DENSEQP_ERROR_NOT_FINITE,
        Error::NoVariables
        | Error::Weight { .. }
        | Error::ShapeMismatch { .. }
        | Error::MatrixStorage { .. }
        | Error::MatrixShape { .. }
        | Error::Length { .. } => DENSEQP_ERROR_ARGUMENT,
        Error::NotFinite { .. } | Error::MatrixNotFinite { .. } => DENSEQP_ERROR_NOT_FINITE,
        Error::CrossedBounds { .. } | Error::InfiniteBounds { .. } => DENSEQP_ERROR_BOUNDS,
        Error::Option { .. } => DENSEQP_ERROR_OPTION,
        Error::WorkspaceTooSmall { .. } => DENSEQP_ERROR_WORKSPACE,
        Error::NoPreviousSolve => DENSEQP_ERROR_NO_PREVIOUS_SOLVE,
        Error::TooLarge { .. } => DENSEQP_ERROR_TOO_LARGE,
        Error::OutOfMemory { .. } => DENSEQP_ERROR_OUT_OF_MEMORY,
        Error::NoSolution { .. } | Error::Stopped => DENSEQP_ERROR_NO_SOLUTION,
        Error::NotSymmetric { .. } => DENSEQP_ERROR_NOT_SYMMETRIC,
    }
}

pub(super) fn text(code: i32) -> &'static CStr {
    match code {
        DENSEQP_ERROR_ARGUMENT => c"invalid argument",
        DENSEQP_ERROR_NOT_FINITE => c"the data are not finite",
        DENSEQP_ERROR_BOUNDS => c"inconsistent bounds",
        DENSEQP_ERROR_OPTION => c"invalid option",
        DENSEQP_ERROR_WORKSPACE => c"the workspace is too small or misaligned",
        DENSEQP_ERROR_NO_PREVIOUS_SOLVE => c"the workspace holds no earlier solve",
        DENSEQP_ERROR_TOO_LARGE => c"the problem is too large to address",
        DENSEQP_ERROR_OUT_OF_MEMORY => c"out of memory",
        DENSEQP_ERROR_NOT_SYMMETRIC => c"the callback's Hessian is not symmetric",
        DENSEQP_ERROR_NO_SOLUTION => c"there is no solution to differentiate",
        DENSEQP_ERROR_INTERNAL => c"internal error",
        _ => Status::from_code(code).map_or(c"unknown status", Status::text),
    }
}
