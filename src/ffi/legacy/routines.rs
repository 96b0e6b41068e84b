//! The entry points of the solvers, of their routines for options, and of E04WBF.

use std::ffi::c_char;
use std::ptr::null_mut;

use super::fortran::solve;
use super::pointers::Pointers;
use super::qp_hessian::{Callback, QpHess, QpHessA};
use super::scalars::{convert, read, text, write};
use super::store::{LP, LSQ, Place, QP};
use super::symbols::entry_points;
use super::{ifail, next_library};
use crate::compat::routine::{E04MF, E04NC, E04NF};
use crate::compat::{Routine, Store};

entry_points! {
    /// E04WBF: installs the default options of the solver rname, such as "E04NFA", in arrays of at least
    /// 1, 120, 610 and 475 elements. Any other name goes to the E04WBF of the next library, if any.
    fn e04wbf | E04WBF(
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
                let [c, l, i, r, mut code] = [lcwsav, llwsav, liwsav, lrwsav, ifail].map(|it| convert(it));
                next(rname, cwsav, &c, lwsav.cast(), &l, iwsav.cast(), &i, rwsav, &r, &mut code, rname_len, cwsav_len);
                return write(ifail, convert(&code));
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

    /// E04MFF: minimizes c'x subject to bl <= (x, Ax) <= bu, from the point x, with the options set by
    /// E04MHF and E04MGF.
    fn e04mff | E04MFF(
        n: *const Integer, nclin: *const Integer, a: *const f64, lda: *const Integer,
        bl: *const f64, bu: *const f64, cvec: *const f64, istate: *mut Integer, x: *mut f64,
        iter: *mut Integer, obj: *mut f64, ax: *mut f64, clamda: *mut f64, iwork: *mut Integer,
        liwork: *const Integer, work: *mut f64, lwork: *const Integer, ifail: *mut Integer,
    ) {
        let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, istate, x, iter, obj, ax, clamda, liwork, lwork, ..Pointers::default() };
        // SAFETY: E04MFF documents what each argument points at, and its caller keeps to that.
        unsafe { solve("E04MFF", Place::Process(&LP), pointers, Callback::None, ifail) }
    }

    /// E04MFA: as E04MFF, but thread-safe, with the options in arrays that E04WBF has initialized.
    fn e04mfa | E04MFA(
        n: *const Integer, nclin: *const Integer, a: *const f64, lda: *const Integer,
        bl: *const f64, bu: *const f64, cvec: *const f64, istate: *mut Integer, x: *mut f64,
        iter: *mut Integer, obj: *mut f64, ax: *mut f64, clamda: *mut f64, iwork: *mut Integer,
        liwork: *const Integer, work: *mut f64, lwork: *const Integer,
        lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64, ifail: *mut Integer,
    ) {
        let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, istate, x, iter, obj, ax, clamda, liwork, lwork, ..Pointers::default() };
        // SAFETY: E04MFA documents what each argument points at, and its caller keeps to that.
        unsafe { solve("E04MFA", Place::Arrays(&E04MF, iwsav, rwsav), pointers, Callback::None, ifail) }
    }

    /// E04MHF: sets one option of E04MFF.
    fn e04mhf | E04MHF(option: *const c_char, option_len: usize) {
        // SAFETY: Fortran passes a string with its length.
        unsafe { Place::<Integer>::Process(&LP).set_option(option, option_len, null_mut()) }
    }

    /// E04MHA: as E04NHA, for E04MFA.
    fn e04mha | E04MHA(
        option: *const c_char, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
        inform: *mut Integer, option_len: usize,
    ) {
        // SAFETY: the string has its length, the arrays those that E04WBF asks, and INFORM is a variable.
        unsafe { Place::Arrays(&E04MF, iwsav, rwsav).set_option(option, option_len, inform) }
    }

    /// E04MGF: as E04NGF, for E04MFF.
    fn e04mgf | E04MGF(ioptns: *const Integer, inform: *mut Integer) {
        // SAFETY: IOPTNS is an integer, and INFORM a variable.
        unsafe { Place::Process(&LP).read_options(ioptns, inform) }
    }

    /// E04MGA: as E04NGF, for E04MFA.
    fn e04mga | E04MGA(
        ioptns: *const Integer, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
        inform: *mut Integer,
    ) {
        // SAFETY: the arrays have the lengths that E04WBF asks, and the others are integers.
        unsafe { Place::Arrays(&E04MF, iwsav, rwsav).read_options(ioptns, inform) }
    }

    /// E04NCF: minimizes |b - Ax|^2/2, or another convex objective, subject to bl <= (x, Cx) <= bu, from
    /// the point x, with the options set by E04NEF and E04NDF. It may overwrite kx, a and b.
    fn e04ncf | E04NCF(
        m: *const Integer, n: *const Integer, nclin: *const Integer, ldc: *const Integer,
        lda: *const Integer, c: *const f64, bl: *const f64, bu: *const f64, cvec: *const f64,
        istate: *mut Integer, kx: *mut Integer, x: *mut f64, a: *mut f64, b: *mut f64,
        iter: *mut Integer, obj: *mut f64, clamda: *mut f64, iwork: *mut Integer,
        liwork: *const Integer, work: *mut f64, lwork: *const Integer, ifail: *mut Integer,
    ) {
        let pointers = Pointers { m, n, nclin, a: c, lda: ldc, bl, bu, cvec, h: a, ldh: lda, b, kx, istate, x, iter, obj, clamda, liwork, lwork, ..Pointers::default() };
        // SAFETY: E04NCF documents what each argument points at, and its caller keeps to that.
        unsafe { solve("E04NCF", Place::Process(&LSQ), pointers, Callback::None, ifail) }
    }

    /// E04NCA: as E04NCF, but thread-safe, with the options in arrays that E04WBF has initialized.
    fn e04nca | E04NCA(
        m: *const Integer, n: *const Integer, nclin: *const Integer, ldc: *const Integer,
        lda: *const Integer, c: *const f64, bl: *const f64, bu: *const f64, cvec: *const f64,
        istate: *mut Integer, kx: *mut Integer, x: *mut f64, a: *mut f64, b: *mut f64,
        iter: *mut Integer, obj: *mut f64, clamda: *mut f64, iwork: *mut Integer,
        liwork: *const Integer, work: *mut f64, lwork: *const Integer,
        lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64, ifail: *mut Integer,
    ) {
        let pointers = Pointers { m, n, nclin, a: c, lda: ldc, bl, bu, cvec, h: a, ldh: lda, b, kx, istate, x, iter, obj, clamda, liwork, lwork, ..Pointers::default() };
        // SAFETY: E04NCA documents what each argument points at, and its caller keeps to that.
        unsafe { solve("E04NCA", Place::Arrays(&E04NC, iwsav, rwsav), pointers, Callback::None, ifail) }
    }

    /// E04NEF: sets one option of E04NCF.
    fn e04nef | E04NEF(option: *const c_char, option_len: usize) {
        // SAFETY: Fortran passes a string with its length.
        unsafe { Place::<Integer>::Process(&LSQ).set_option(option, option_len, null_mut()) }
    }

    /// E04NEA: as E04NHA, for E04NCA.
    fn e04nea | E04NEA(
        option: *const c_char, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
        inform: *mut Integer, option_len: usize,
    ) {
        // SAFETY: the string has its length, the arrays those that E04WBF asks, and INFORM is a variable.
        unsafe { Place::Arrays(&E04NC, iwsav, rwsav).set_option(option, option_len, inform) }
    }

    /// E04NDF: as E04NGF, for E04NCF.
    fn e04ndf | E04NDF(ioptns: *const Integer, inform: *mut Integer) {
        // SAFETY: IOPTNS is an integer, and INFORM a variable.
        unsafe { Place::Process(&LSQ).read_options(ioptns, inform) }
    }

    /// E04NDA: as E04NGF, for E04NCA.
    fn e04nda | E04NDA(
        ioptns: *const Integer, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
        inform: *mut Integer,
    ) {
        // SAFETY: the arrays have the lengths that E04WBF asks, and the others are integers.
        unsafe { Place::Arrays(&E04NC, iwsav, rwsav).read_options(ioptns, inform) }
    }

    /// E04NFF: minimizes c'x + x'Hx/2 subject to bl <= (x, Ax) <= bu, from the point x, with the
    /// options set by E04NHF and E04NGF. Pass e04nfu_ as qphess if h holds the Hessian or its factor.
    fn e04nff | E04NFF(
        n: *const Integer, nclin: *const Integer, a: *const f64, lda: *const Integer,
        bl: *const f64, bu: *const f64, cvec: *const f64, h: *const f64, ldh: *const Integer,
        qphess: QpHess<Integer>, istate: *mut Integer, x: *mut f64, iter: *mut Integer, obj: *mut f64,
        ax: *mut f64, clamda: *mut f64, iwork: *mut Integer, liwork: *const Integer,
        work: *mut f64, lwork: *const Integer, ifail: *mut Integer,
    ) {
        let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, h, ldh, istate, x, iter, obj, ax, clamda, liwork, lwork, ..Pointers::default() };
        // SAFETY: E04NFF documents what each argument points at, and its caller keeps to that.
        unsafe { solve("E04NFF", Place::Process(&QP), pointers, Callback::Plain(qphess), ifail) }
    }

    /// E04NFA: as E04NFF, but thread-safe, with the options in arrays that E04WBF has initialized.
    /// Pass e54nfu_ as qphess if h holds the Hessian or its factor.
    fn e04nfa | E04NFA(
        n: *const Integer, nclin: *const Integer, a: *const f64, lda: *const Integer,
        bl: *const f64, bu: *const f64, cvec: *const f64, h: *const f64, ldh: *const Integer,
        qphess: QpHessA<Integer>, istate: *mut Integer, x: *mut f64, iter: *mut Integer, obj: *mut f64,
        ax: *mut f64, clamda: *mut f64, iwork: *mut Integer, liwork: *const Integer,
        work: *mut f64, lwork: *const Integer, iuser: *mut Integer, ruser: *mut f64,
        lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64, ifail: *mut Integer,
    ) {
        let qphess = Callback::WithData(qphess, iuser, ruser, iwsav);
        let pointers = Pointers { n, nclin, a, lda, bl, bu, cvec, h, ldh, istate, x, iter, obj, ax, clamda, liwork, lwork, ..Pointers::default() };
        // SAFETY: E04NFA documents what each argument points at, and its caller keeps to that.
        unsafe { solve("E04NFA", Place::Arrays(&E04NF, iwsav, rwsav), pointers, qphess, ifail) }
    }

    /// E04NHF: sets one option of E04NFF.
    fn e04nhf | E04NHF(option: *const c_char, option_len: usize) {
        // SAFETY: Fortran passes a string with its length.
        unsafe { Place::<Integer>::Process(&QP).set_option(option, option_len, null_mut()) }
    }

    /// E04NHA: sets one option of E04NFA. inform becomes 0, or 5 if the string is refused.
    fn e04nha | E04NHA(
        option: *const c_char, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
        inform: *mut Integer, option_len: usize,
    ) {
        // SAFETY: the string has its length, the arrays those that E04WBF asks, and INFORM is a variable.
        unsafe { Place::Arrays(&E04NF, iwsav, rwsav).set_option(option, option_len, inform) }
    }

    /// E04NGF: reads options of E04NFF from the Fortran unit ioptns. inform becomes 0, or 1 for a bad
    /// unit, 2 for no End, 3 for no Begin, 5 for a bad line.
    fn e04ngf | E04NGF(ioptns: *const Integer, inform: *mut Integer) {
        // SAFETY: IOPTNS is an integer, and INFORM a variable.
        unsafe { Place::Process(&QP).read_options(ioptns, inform) }
    }

    /// E04NGA: as E04NGF, for E04NFA.
    fn e04nga | E04NGA(
        ioptns: *const Integer, lwsav: *mut Integer, iwsav: *mut Integer, rwsav: *mut f64,
        inform: *mut Integer,
    ) {
        // SAFETY: the arrays have the lengths that E04WBF asks, and the others are integers.
        unsafe { Place::Arrays(&E04NF, iwsav, rwsav).read_options(ioptns, inform) }
    }
}
