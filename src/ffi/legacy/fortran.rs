//! The body of every Fortran solver.

use super::host::host;
use super::ifail;
use super::pointers::Pointers;
use super::qp_hessian::Callback;
use super::scalars::write;
use super::store::Place;
use super::streams::FortranUnits;
use crate::compat::{Fault, Notation, Whole, solve_on_units};
use crate::ffi::boundary::Caller;

/// Solves with the options at `place`, and does what IFAIL asks for.
///
/// # Safety
/// As for [`attempt`], and `ifail` is null or a variable.
#[inline(never)]
pub(super) unsafe fn solve<I: Whole>(
    name: &str,
    place: Place<I>,
    mut pointers: Pointers<I>,
    qphess: Callback<I>,
    ifail: *mut I,
) {
    // SAFETY: the caller vouches for all of them.
    unsafe { ifail::run(name, ifail, |caller| attempt(place, &mut pointers, qphess, caller)) }
}

/// Solves with the options at `place`.
///
/// # Safety
/// Each pointer is null or as the routine documents it, and so is `qphess`.
#[inline]
pub(super) unsafe fn attempt<I: Whole>(
    place: Place<I>,
    pointers: &mut Pointers<I>,
    qphess: Callback<I>,
    caller: &Caller,
) -> Result<(), Fault> {
    // SAFETY: the documented arrays have the sizes that the call works out from these same
    // arguments, and QPHESS is documented to take H and LDH and to change no input.
    unsafe {
        // The sizes come first, in case ITER shares a variable with one.
        let sizes = pointers.sizes(Notation::Fortran);
        write(pointers.iter, 0.into());
        let store = place.load()?;
        let call = store.call(&sizes)?;
        let operator = qphess.operator(&call, pointers.h, pointers.ldh, caller)?;
        let arrays = &mut pointers.arrays(&call, None);
        solve_on_units(&store, &call, arrays, &host(&operator), &FortranUnits)
    }
}
