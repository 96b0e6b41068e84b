//! Checks on a solver's arguments, and the solver's own refusals in Fortran's terms.

use std::fmt::Arguments;

use super::ifail::{BAD_ARGUMENT, Failure, INTERNAL_ERROR, OUT_OF_MEMORY};
use super::store::Solver;
use super::{Integer, read};
use crate::ffi::boundary;
use crate::model::{Argument, ConstraintState, Error, Matrix};
use crate::report::Workspace;

/// The states in the order of their ISTATE values, from [`FIRST_STATE`].
const STATES: [ConstraintState; 7] = {
    use ConstraintState::*;
    [BelowLower, AboveUpper, Inactive, AtLower, AtUpper, Equality, TemporarilyFixed]
};
const FIRST_STATE: Integer = -2;

#[inline]
pub(super) fn istate_value(state: ConstraintState) -> Integer {
    const VALUES: [Integer; STATES.len()] = {
        let (mut values, mut index) = ([0; STATES.len()], 0);
        while index < STATES.len() {
            values[STATES[index] as usize] = FIRST_STATE + index as Integer;
            index += 1;
        }
        values
    };
    VALUES[state as usize]
}

/// What a value that passed [`check_warm_states`] asks for.
pub(super) fn warm_state(value: Integer) -> ConstraintState {
    Some(STATES[(value - FIRST_STATE) as usize]).filter(|s| s.is_active()).unwrap_or_default()
}

pub(super) fn check_warm_states(istate: &[Integer]) -> Result<(), Failure> {
    let valid = FIRST_STATE..FIRST_STATE + STATES.len() as Integer;
    match istate.iter().position(|value| !valid.contains(value)) {
        None => Ok(()),
        Some(j) => Err(bad(format_args!(
            "ISTATE({}) = {}. Constraint: -2 <= ISTATE(j) <= 4 with Warm Start",
            j + 1,
            istate[j]
        ))),
    }
}

#[cold]
fn bad(fault: Arguments) -> Failure {
    Failure::on_entry(BAD_ARGUMENT, fault)
}

/// The view of an argument, if there is one.
#[inline]
pub(super) fn present<T>(name: &str, view: Option<T>) -> Result<T, Failure> {
    view.ok_or_else(|| absent(name))
}

#[cold]
fn absent(name: &str) -> Failure {
    bad(format_args!("{name} is a null pointer, or too large to address"))
}

/// A size argument, which must be at least `least`.
///
/// # Safety
/// The pointer is null or valid.
#[inline]
pub(super) unsafe fn size(
    name: &str,
    value: *const Integer,
    least: usize,
) -> Result<usize, Failure> {
    // SAFETY: the caller's promise.
    let value = present(name, unsafe { read(value) })?;
    // Half the range, so that sizes can be added.
    isize::try_from(value)
        .ok()
        .filter(|&size| size >= least as isize)
        .map(|size| size as usize)
        .ok_or_else(|| bad(format_args!("{name} = {value}. Constraint: {name} >= {least}")))
}

/// A matrix argument, whose leading dimension must cover its rows; `rows_name` says what sets those.
///
/// # Safety
/// As for [`boundary::matrix`], with a null or valid `leading`.
#[inline]
pub(super) unsafe fn matrix<'a>(
    (name, rows_name): (&str, &str),
    values: *const f64,
    leading: *const Integer,
    (rows, columns): (usize, usize),
) -> Result<Matrix<'a>, Failure> {
    // SAFETY: the caller's promise.
    let leading = unsafe { read(leading) }.unwrap_or(0);
    if leading < rows.max(1) as i64 {
        return Err(bad(format_args!(
            "LD{name} = {leading} and {rows_name} = {rows}. Constraint: LD{name} >= max(1,{rows_name})"
        )));
    }
    let stride = usize::try_from(leading).unwrap_or(usize::MAX);
    // SAFETY: the caller's promise.
    present(name, unsafe { boundary::matrix(values, rows, columns, stride) })
}

/// The solver has its own memory, but a program that was refused for too little should be still.
/// `least` may be below the lengths that are documented as needed.
#[inline]
pub(super) fn check_workspace(workspace: Workspace, least: [i64; 2]) -> Result<(), Failure> {
    let Some(short) = (0..2).find(|&i| workspace.provided[i] < least[i]) else { return Ok(()) };
    let name = ["LIWORK", "LWORK"][short];
    let (provided, needed) = (workspace.provided[short], workspace.needed[short]);
    let [has, needs] = workspace.lines();
    let fault = format!("On entry, {name} = {provided}. Constraint: {name} >= {needed}.");
    Err(Failure::new(BAD_ARGUMENT, format!("{fault}\n{has}\n{needs}")))
}

/// The solver's refusal of a problem in `n` variables.
#[cold]
pub(super) fn reword(error: Error, solver: &Solver, n: usize) -> Failure {
    let [constraint_matrix, objective_matrix] = solver.matrix_names;
    let name = |argument| match argument {
        Argument::Hessian => objective_matrix,
        Argument::HessianProduct => "QPHESS's HX",
        Argument::Target => "B",
        Argument::Linear => "CVEC",
        Argument::Constraints => constraint_matrix,
        Argument::Lower | Argument::RowLower => "BL",
        Argument::Upper | Argument::RowUpper => "BU",
        Argument::Start => "X",
    };
    let bounds = |is_row, index: usize, lower: f64, upper: f64, fault| {
        let (noun, j) = if is_row { ("linear constraint", n + index) } else { ("variable", index) };
        let (index, j) = (index + 1, j + 1);
        bad(format_args!(
            "the bounds on {noun} {index} are {fault}: BL({j}) = {lower:?}, BU({j}) = {upper:?}"
        ))
    };
    match error {
        Error::NotFinite { argument, index, value } => {
            let is_row = matches!(argument, Argument::RowLower | Argument::RowUpper);
            let j = index + 1 + if is_row { n } else { 0 };
            bad(format_args!("{}({j}) = {value}, which is not a finite number", name(argument)))
        }
        Error::MatrixNotFinite { argument, row, column, value } => {
            let (name, i, j) = (name(argument), row + 1, column + 1);
            bad(format_args!("{name}({i},{j}) = {value}, which is not a finite number"))
        }
        Error::CrossedBounds { is_row, index, lower, upper } => {
            bounds(is_row, index, lower, upper, "inconsistent")
        }
        Error::InfiniteBounds { is_row, index, lower, upper } => {
            let fault =
                if lower == upper { "equal and infinite" } else { "both infinite, with one sign" };
            bounds(is_row, index, lower, upper, fault)
        }
        Error::NotSymmetric { row, column, value, mirrored } => {
            let (i, j) = (row + 1, column + 1);
            bad(format_args!(
                "QPHESS is not symmetric: H({i},{j}) = {value:?}, but H({j},{i}) = {mirrored:?}"
            ))
        }
        Error::Option { .. } => bad(format_args!("the saved options are damaged: {error}")),
        Error::OutOfMemory { .. } | Error::TooLarge { .. } => {
            Failure::new(OUT_OF_MEMORY, format!("Dynamic memory allocation failed: {error}."))
        }
        _ => Failure::new(INTERNAL_ERROR, format!("Internal error, please report it: {error}.")),
    }
}
