//! The table of the members of `Nag_E04_Opt` that hold options.

use std::ffi::c_int;
use std::mem::offset_of;

use super::types::Nag_DPrintType::*;
use super::types::Nag_E04_Opt;
use super::types::Nag_OutputType::*;
use super::types::Nag_PrintType::*;
use super::types::Nag_ProblemType::*;
use super::types::Nag_Start::*;
use crate::compat::traditional::members::{Kind, Member};
use crate::keywords::Key;

macro_rules! enumeration {
    ($($name:ident),*) => { Kind::Enumeration(&[$((stringify!($name), $name as c_int)),*]) };
}

macro_rules! member {
    ($name:ident, $kind:expr) => {
        Member {
            name: stringify!($name),
            offset: offset_of!(Nag_E04_Opt, $name),
            kind: $kind,
            key: None,
        }
    };
    ($name:ident, $kind:expr, $key:ident) => {
        Member { key: Some(Key::$key), ..member!($name, $kind) }
    };
}

#[rustfmt::skip]
const PRINT_TYPE: Kind = enumeration!(
    Nag_NoPrint, Nag_Soln, Nag_Iter, Nag_Iter_Long, Nag_Soln_Iter, Nag_Soln_Iter_Long,
    Nag_Soln_Iter_Const, Nag_Soln_Iter_Full
);
#[rustfmt::skip]
const PROBLEM_TYPE: Kind = enumeration!(
    Nag_FP, Nag_LP, Nag_QP1, Nag_QP2, Nag_QP3, Nag_QP4, Nag_LS1, Nag_LS2, Nag_LS3, Nag_LS4
);

/// The index of `print_level`.
pub(super) const PRINT_LEVEL: usize = 0;

/// Each has the C type that its kind says: an Integer, a double, or else an `int`.
pub(super) const MEMBERS: &[Member] = {
    use Kind::*;
    &[
        member!(print_level, PRINT_TYPE),
        member!(prob, PROBLEM_TYPE, ProblemType),
        member!(start, enumeration!(Nag_Cold, Nag_Warm), WarmStart),
        member!(list, Boolean, List),
        member!(fmax_iter, Whole, FeasibilityIterationLimit),
        member!(max_iter, Whole, OptimalityIterationLimit),
        member!(ftol, Real, FeasibilityTolerance),
        member!(crash_tol, Real, CrashTolerance),
        member!(rank_tol, Real, RankTolerance),
        member!(optim_tol, Real, OptimalityTolerance),
        member!(reset_ftol, Whole, ExpandFrequency),
        member!(fcheck, Whole, CheckFrequency),
        member!(inf_bound, Real, InfiniteBound),
        member!(inf_step, Real, InfiniteStep),
        member!(hrows, Whole, HessianRows),
        member!(max_df, Whole, MaximumDegreesOfFreedom),
        member!(min_infeas, Boolean, MinimumSum),
        member!(hessian, Boolean, ReturnFactor),
        member!(denseqp_primal, Boolean, Method),
        member!(minor_print_level, PRINT_TYPE),
        member!(print_deriv, enumeration!(Nag_D_NoPrint, Nag_D_Sum, Nag_D_Full, Nag_D_Print)),
        member!(print_gcheck, Boolean),
        member!(print_iter, Whole),
        member!(print_80ch, Boolean),
        member!(output_level, enumeration!(Nag_NoOutput)),
    ]
};
