//! E04WBF, which prepares the arrays of the thread-safe routines.

use std::ffi::c_char;

use super::scalars::{Integer, read, text};
use super::store::Place;
use super::{ifail, next_library};
use crate::compat::{Routine, Store};

/// E04WBF: installs the default options of the solver rname, such as "E04NFA", in arrays of at least
/// 1, 120, 610 and 475 elements. Any other name goes to the E04WBF of the next library, if any.
#[unsafe(no_mangle)]
#[rustfmt::skip]
pub unsafe extern "C" fn e04wbf_(
    rname: *const c_char, cwsav: *mut c_char, lcwsav: *const Integer,
    lwsav: *mut Integer, llwsav: *const Integer, iwsav: *mut Integer, liwsav: *const Integer,
    rwsav: *mut f64, lrwsav: *const Integer, ifail: *mut Integer,
    rname_len: usize, cwsav_len: usize,
) {
    // SAFETY: each array has the length that comes with it, and none is written before
    // `Store::initial` has found that enough and the array not null. RNAME is none of them.
    unsafe {
        let name = text(rname, rname_len);
        if Routine::named(name).is_none() && let Some(next) = next_library::e04wbf() {
            return next(rname, cwsav, lcwsav, lwsav, llwsav, iwsav, liwsav, rwsav, lrwsav, ifail, rname_len, cwsav_len);
        }
        ifail::run("E04WBF", ifail, |_| {
            let arrays = [(lcwsav, false), (llwsav, lwsav.is_null()), (liwsav, iwsav.is_null()), (lrwsav, rwsav.is_null())];
            let store = Store::initial(name, arrays.map(|(len, is_null)| (read(len).unwrap_or(0), is_null)))?;
            // Bindings copy and convert whole arrays, so every element gets a value.
            let [logicals, integers, reals] = Store::LENGTHS;
            lwsav.write_bytes(0, logicals);
            iwsav.write_bytes(0, integers);
            rwsav.write_bytes(0, reals);
            Place::Arrays(store.routine, iwsav, rwsav).save(&store);
            Ok(())
        });
    }
}
