//! Where a Fortran routine finds its options, and the body of every routine that changes them.

use std::ffi::c_char;

use super::host::guarded;
use super::scalars::{read, text, write};
use super::streams::FortranUnits;
use crate::compat::routine::{E04MF, E04NC, E04NF};
use crate::compat::{
    Fault, OptionSource, ProcessStore, Routine, Store, Units, Whole, change_options,
};
use crate::ffi::boundary::{guard, vector};

pub(super) static LP: ProcessStore = ProcessStore::new(&E04MF);
pub(super) static LSQ: ProcessStore = ProcessStore::new(&E04NC);
pub(super) static QP: ProcessStore = ProcessStore::new(&E04NF);

/// Each method is safe to call if each array is null or has its least length, and is writable
/// unless the method is [`Self::load`].
#[derive(Clone, Copy)]
pub(super) enum Place<I> {
    /// For an F routine.
    Process(&'static ProcessStore),
    /// IWSAV and RWSAV, for an A routine.
    Arrays(&'static Routine, *mut I, *mut f64),
}

impl<I: Whole> Place<I> {
    #[inline(always)]
    pub(super) unsafe fn load(self) -> Result<Store, Fault> {
        match self {
            Self::Process(store) => Ok(store.load()),
            // SAFETY: the parts in use lie within the least lengths, and the views end here.
            Self::Arrays(routine, iwsav, rwsav) => unsafe {
                let iwsav = vector(iwsav, Store::INTEGERS).unwrap_or_default();
                Store::from_arrays(routine, iwsav, vector(rwsav, Store::REALS).unwrap_or_default())
            },
        }
    }

    pub(super) unsafe fn save(self, store: &Store) {
        match self {
            Self::Process(process) => process.save(store),
            // SAFETY: the parts in use lie within the least lengths, and no view outlives `load`.
            Self::Arrays(_, iwsav, rwsav) => unsafe {
                let (integers, reals) = store.to_arrays::<I>();
                write(iwsav.cast(), integers);
                write(rwsav.cast(), reals);
            },
        }
    }

    /// Also, `option` is as for [`text`], and `inform` is null or writable.
    pub(super) unsafe fn set_option(self, option: *const c_char, len: usize, inform: *mut I) {
        // SAFETY: the string has its length, and is a CHARACTER, so none of the numeric outputs.
        unsafe { write(inform, self.change(OptionSource::String(text(option, len)))) }
    }

    /// Also, `ioptns` is null or readable, and `inform` is null or writable.
    pub(super) unsafe fn read_options(self, ioptns: *const I, inform: *mut I) {
        // SAFETY: IOPTNS is read by value, before anything is written.
        unsafe { write(inform, self.change(OptionSource::File(read(ioptns).unwrap_or(-1)))) }
    }

    /// Returns INFORM.
    pub(super) unsafe fn change(self, source: OptionSource) -> I {
        // SAFETY: the arrays are writable, with their least lengths.
        let outcome = guarded(|_| unsafe {
            let mut store = self.load();
            let inform = change_options(&mut store, source, &FortranUnits);
            store.iter().for_each(|store| self.save(store));
            Ok(inform)
        });
        let outcome = outcome.inspect_err(|bug| _ = guard(|_| FortranUnits.refuse(bug)));
        outcome.unwrap_or_else(|bug| bug.ifail).into()
    }
}
