//! The stock Hessian routines, E04NFU and E54NFU, and how a solve knows them.

use std::cell::Cell;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::OnceLock;

use super::next_library;
use super::scalars::{convert, read};
use super::store::QP;
use super::symbols::{self, entry_points};
use crate::compat::{Call, Fault, ProcessStore, Shape, Store, Whole};
use crate::ffi::boundary::{allocate, guard, vector};
use crate::ffi::platform::symbols::behind_stubs;
use crate::model::Argument;

// Other solvers take these routines too, with options of their own. So a call that belongs to no
// solve of ours goes to the next library, if that has the routine.
entry_points! {
    /// E04NFU: the stock QPHESS of E04NFF, for h as Problem Type and Hessian Rows describe it.
    fn e04nfu | E04NFU(
        n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
        x: *const f64, hx: *mut f64,
    ) {
        if PLAIN[SYMBOL].takes_trial(jthcol) {
            return;
        }
        // SAFETY: the arguments are those of a QPHESS, which is all that the next library asks.
        unsafe {
            if CURRENT_SHAPE.get().is_none() && let Some(next) = next_library::e04nfu() {
                return next(&convert(n), &convert(jthcol), h, &convert(ldh), x, hx);
            }
            product(current_shape(&QP), [n, jthcol, ldh], h, x, hx);
        }
    }

    /// E54NFU: the stock QPHESS of E04NFA.
    fn e54nfu | E54NFU(
        n: *const Integer, jthcol: *const Integer, h: *const f64, ldh: *const Integer,
        x: *const f64, hx: *mut f64, iuser: *mut Integer, ruser: *mut f64, iwsav: *mut Integer,
    ) {
        if WITH_DATA[SYMBOL].takes_trial(jthcol) {
            return;
        }
        // SAFETY: likewise, and IWSAV has its least length.
        unsafe {
            let shape = vector(iwsav, Store::INTEGERS).and_then(Store::shape_in);
            if shape.or(CURRENT_SHAPE.get()).is_none() && let Some(next) = next_library::e54nfu() {
                let [n, jthcol, ldh] = [n, jthcol, ldh].map(|size| convert(size));
                return next(&n, &jthcol, h, &ldh, x, hx, iuser.cast(), ruser, iwsav.cast());
            }
            product(shape.unwrap_or_else(|| current_shape(&QP)), [n, jthcol, ldh], h, x, hx);
        }
    }
}

thread_local! {
    /// That of the solve whose callback is running, which may since have changed the options.
    pub(super) static CURRENT_SHAPE: Cell<Option<Shape>> = const { Cell::new(None) };
}

/// That, or else the one that the options in `store` give.
pub(super) fn current_shape(store: &ProcessStore) -> Shape {
    CURRENT_SHAPE.get().unwrap_or_else(|| Shape::of(&store.load().settings))
}

/// # Safety
/// `sizes`, which are N, JTHCOL and LDH, are readable. `x` and `hx` have N elements, `h` has the upper
/// trapezoid of this `shape`, and `hx` is writable and overlaps neither.
#[inline(never)]
pub(super) unsafe fn product(
    shape: Shape,
    sizes: [*const impl Whole; 3],
    h: *const f64,
    x: *const f64,
    hx: *mut f64,
) {
    // SAFETY: `multiply` reads only that trapezoid, and `x` below `n`. `hx` may be unset, so it
    // is cleared before it is viewed, and no other view overlaps it.
    let _ = guard(|_| unsafe {
        let [n, jthcol, ldh] = sizes.map(|size| read(size).unwrap_or(0).max(0) as usize);
        let x = |j: usize| if jthcol == 0 { *x.add(j) } else { f64::from(j + 1 == jthcol) };
        hx.write_bytes(0, n);
        let hx = from_raw_parts_mut(hx, n);
        shape.multiply(|j, len| from_raw_parts(h.add(j * ldh), len), x, hx);
    });
}

/// One symbol of a stock routine. A program that defines a routine of that name has the same address
/// for its own, so a trial call finds out, once, whose it is. Ours knows that call by the address of
/// JTHCOL.
pub(super) struct Stock {
    /// 1, in either width.
    trial_jthcol: (i32, i64),
    is_ours: OnceLock<bool>,
}

static PLAIN: [Stock; symbols::COUNT] = [const { Stock::new() }; _];
static WITH_DATA: [Stock; symbols::COUNT] = [const { Stock::new() }; _];

impl Stock {
    const fn new() -> Self {
        Self { trial_jthcol: (1, 1), is_ours: OnceLock::new() }
    }

    /// The symbol, if any, of E04NFU at this address, or of E54NFU for a QPHESS that `takes_data`.
    ///
    /// # Safety
    /// The address is that of a routine.
    #[inline]
    pub(super) unsafe fn at(address: *const (), takes_data: bool) -> Option<&'static Self> {
        // SAFETY: the caller vouches for it.
        let routine = unsafe { behind_stubs(address) };
        let (addresses, symbols) = if takes_data { (E54NFU, &WITH_DATA) } else { (E04NFU, &PLAIN) };
        let place = addresses.iter().position(|&it| it == address || it == routine)?;
        Some(&symbols[if place == symbols::OWN_WIDTH { 0 } else { place }])
    }

    fn trial_jthcol<I>(&self) -> *const I {
        let (narrow, wide) = (&raw const self.trial_jthcol.0, &raw const self.trial_jthcol.1);
        if size_of::<I>() == size_of::<i32>() { narrow.cast() } else { wide.cast() }
    }

    /// Whether a call with this JTHCOL is the trial, which is then over.
    fn takes_trial<I>(&self, jthcol: *const I) -> bool {
        let is_trial = jthcol.cast() == self.trial_jthcol::<i32>()
            || jthcol.cast() == self.trial_jthcol::<i64>();
        is_trial && *self.is_ours.get_or_init(|| true)
    }

    /// Finding out takes vectors of length N, so it waits for a call whose work arrays bear N out.
    /// Until then the answer is no, which leaves that call to be refused for its sizes.
    #[inline]
    pub(super) fn is_ours<I>(
        &self,
        call: &Call,
        apply: impl Fn(*const I, &[f64], &mut [f64]),
    ) -> Result<bool, Fault> {
        if self.is_ours.get().is_none() && call.check_work_lengths().is_ok() {
            // Should there be no memory, a bad LDH is the likelier cause and the better answer.
            let refusal =
                |error| call.stride(Argument::Hessian).err().unwrap_or(Fault::no_memory(error));
            let mut vectors = allocate(2 * call.n).map_err(refusal)?;
            vectors.fill(0.0);
            let (x, hx) = vectors.split_at_mut(call.n);
            x[0] = 1.0;
            apply(self.trial_jthcol(), x, hx);
            self.is_ours.get_or_init(|| false);
        }
        Ok(self.is_ours.get() == Some(&true))
    }
}
