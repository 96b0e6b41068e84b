//! The body of every Fortran solver.

use super::host::host;
use super::ifail;
use super::pointers::Pointers;
use super::qp_hessian::Callback;
use super::scalars::{Integer, write};
use super::store::Place;
use super::streams::FortranUnits;
use crate::compat::{Notation, solve_on_units};

/// Solves with the options at `place`, and does what IFAIL asks for.
///
/// # Safety
/// Each pointer is null or as the routine `name` documents it, and so is `qphess`.
#[inline]
pub(super) unsafe fn solve(
    name: &str,
    place: Place,
    mut pointers: Pointers<Integer>,
    qphess: Callback,
    ifail: *mut Integer,
) {
    // SAFETY: the documented arrays have the sizes that the call works out from these same
    // arguments, and QPHESS is documented to take H and LDH and to change no input.
    unsafe {
        ifail::run(name, ifail, |caller| {
            // The sizes come first, in case ITER shares a variable with one.
            let sizes = pointers.sizes(Notation::Fortran);
            write(pointers.iter, 0);
            let store = place.load()?;
            let call = store.call(&sizes)?;
            let operator = qphess.operator(&call, pointers.h, pointers.ldh, caller)?;
            let arrays = &mut pointers.arrays(&call, None);
            solve_on_units(&store, &call, arrays, &host(&operator), &FortranUnits)
        });
    }
}
