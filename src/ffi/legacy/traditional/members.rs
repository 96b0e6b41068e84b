//! The members of `Nag_E04_Opt` that hold options, and the shared option that each stands for.

use std::ffi::c_int;
use std::mem::offset_of;

use super::failure::Failure;
use super::failure::Nag_ErrorCode::*;
use super::types::Nag_DPrintType::*;
use super::types::Nag_OutputType::*;
use super::types::Nag_PrintType::*;
use super::types::Nag_ProblemType::*;
use super::types::Nag_Start::*;
use super::types::{Integer, Nag_E04_Opt};
use crate::keywords::{Key, Settings};
use crate::model::UNIT_ROUNDOFF;

/// An enumeration's names and values, in the order of the shared option's values.
pub(super) type Names = &'static [(&'static str, c_int)];

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Whole,
    Real,
    Boolean,
    Enumeration(Names),
}

pub(super) struct Member {
    pub name: &'static str,
    offset: usize,
    pub kind: Kind,
    /// `None` for a member that only directs printing, or belongs to another solver.
    pub key: Option<Key>,
}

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

pub(super) const PRINT_LEVEL: Member = member!(print_level, PRINT_TYPE);

pub(super) const MEMBERS: &[Member] = {
    use Kind::*;
    &[
        member!(prob, PROBLEM_TYPE, ProblemType),
        member!(start, enumeration!(Nag_Cold, Nag_Warm), WarmStart),
        member!(list, Boolean, List),
        PRINT_LEVEL,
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

/// What a member holds while its default is for a solve to work out. No caller means these.
const UNSET_WHOLE: Integer = Integer::MIN;
const UNSET_REAL: f64 = f64::MIN;
const UNSET_ENUMERATION: c_int = Nag_ProblemTypeNotSet as c_int;

impl Member {
    /// The value, unless it is unset. That of an enumeration is its place among the names.
    ///
    /// # Safety
    /// The structure is initialized.
    #[inline]
    pub(super) unsafe fn get(&self, options: *const Nag_E04_Opt) -> Result<Option<f64>, Failure> {
        // SAFETY: the caller's promise; the member has the type that its kind says.
        unsafe {
            let place = options.byte_add(self.offset);
            Ok(match self.kind {
                Kind::Whole => Some(*place.cast())
                    .filter(|&it: &Integer| it != UNSET_WHOLE)
                    .map(|it| it as f64),
                Kind::Real => Some(*place.cast()).filter(|&it| it != UNSET_REAL),
                Kind::Boolean => Some((*place.cast::<c_int>() != 0).into()),
                Kind::Enumeration(names) => {
                    let value = *place.cast();
                    match names.iter().position(|&(_, known)| known == value) {
                        None if value != UNSET_ENUMERATION => {
                            return Err(self.unknown(value, names));
                        }
                        index => index.map(|index| index as f64),
                    }
                }
            })
        }
    }

    /// Stores a value as [`Self::get`] would return it.
    ///
    /// # Safety
    /// The structure is writable.
    pub(super) unsafe fn put(&self, options: *mut Nag_E04_Opt, value: Option<f64>) {
        // SAFETY: as for `get`.
        unsafe {
            let place = options.byte_add(self.offset);
            match self.kind {
                Kind::Whole => *place.cast() = value.map_or(UNSET_WHOLE, |it| it as Integer),
                Kind::Real => *place.cast() = value.unwrap_or(UNSET_REAL),
                Kind::Boolean => *place.cast() = value.unwrap_or_default() as c_int,
                Kind::Enumeration(names) => {
                    *place.cast() = value.map_or(UNSET_ENUMERATION, |it| names[it as usize].1);
                }
            }
        }
    }

    /// Sets the shared option, if the value is in its range.
    #[inline]
    pub(super) fn apply(&self, value: f64, settings: &mut Settings) -> Result<(), Failure> {
        let Some(key) = self.key else { return Ok(()) };
        // Working programs may ask for less than can be had.
        let usable = match key {
            Key::FeasibilityTolerance | Key::OptimalityTolerance if value > 0.0 => {
                value.max(UNIT_ROUNDOFF)
            }
            Key::RankTolerance if value == 0.0 => f64::MIN_POSITIVE,
            _ => value,
        };
        settings.set(key, usable).map_err(|_| self.out_of_range(key, value))
    }

    #[cold]
    fn out_of_range(&self, key: Key, value: f64) -> Failure {
        let (code, value) = match (self.kind, key) {
            (Kind::Whole, _) => (NE_INVALID_INT_RANGE_1, value.to_string()),
            (_, Key::CrashTolerance) => (NE_INVALID_REAL_RANGE_FF, format!("{value:?}")),
            _ => (NE_INVALID_REAL_RANGE_F, format!("{value:?}")),
        };
        Failure::new(
            code,
            format!("options.{} = {value}, but must be {}.", self.name, key.domain()),
        )
    }

    #[cold]
    fn unknown(&self, value: c_int, names: Names) -> Failure {
        let fault = format!("options.{} = {value}, but must be {}.", self.name, one_of(names));
        Failure::new(NE_BAD_PARAM, fault)
    }
}

pub(super) fn one_of(names: Names) -> String {
    format!("one of {}", names.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", "))
}
