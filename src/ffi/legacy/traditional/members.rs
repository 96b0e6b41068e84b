//! The table of the members of `Nag_E04_Opt` that hold options.

use std::ffi::c_int;
use std::mem::offset_of;

use super::types::{
    Nag_DPrintType::*, Nag_E04_Opt, Nag_OutputType::*, Nag_PrintType::*, Nag_ProblemType::*,
    Nag_Start::*,
};
use crate::compat::traditional::members::{Kind, Kind::*, Member};
use crate::keywords::Key::*;

macro_rules! enumeration {
    ($($name:ident),*) => { Enumeration(&[$((stringify!($name), $name as c_int)),*]) };
}

macro_rules! member {
    ($name:ident, $kind:expr, $key:expr) => {{
        let offset = offset_of!(Nag_E04_Opt, $name);
        Member { name: stringify!($name), offset, kind: $kind, key: $key }
    }};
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
pub(super) const MEMBERS: &[Member] = &[
    member!(print_level, PRINT_TYPE, None),
    member!(prob, PROBLEM_TYPE, Some(ProblemType)),
    member!(start, enumeration!(Nag_Cold, Nag_Warm), Some(WarmStart)),
    member!(list, Boolean, Some(List)),
    member!(fmax_iter, Whole, Some(FeasibilityIterationLimit)),
    member!(max_iter, Whole, Some(OptimalityIterationLimit)),
    member!(ftol, Real, Some(FeasibilityTolerance)),
    member!(crash_tol, Real, Some(CrashTolerance)),
    member!(rank_tol, Real, Some(RankTolerance)),
    member!(optim_tol, Real, Some(OptimalityTolerance)),
    member!(reset_ftol, Whole, Some(ExpandFrequency)),
    member!(fcheck, Whole, Some(CheckFrequency)),
    member!(inf_bound, Real, Some(InfiniteBound)),
    member!(inf_step, Real, Some(InfiniteStep)),
    member!(hrows, Whole, Some(HessianRows)),
    member!(max_df, Whole, Some(MaximumDegreesOfFreedom)),
    member!(min_infeas, Boolean, Some(MinimumSum)),
    member!(hessian, Boolean, Some(ReturnFactor)),
    member!(denseqp_primal, Boolean, Some(Method)),
    member!(minor_print_level, PRINT_TYPE, None),
    member!(print_deriv, enumeration!(Nag_D_NoPrint, Nag_D_Sum, Nag_D_Full, Nag_D_Print), None),
    member!(print_gcheck, Boolean, None),
    member!(print_iter, Whole, None),
    member!(print_80ch, Boolean, None),
    member!(output_level, enumeration!(Nag_NoOutput), None),
];
