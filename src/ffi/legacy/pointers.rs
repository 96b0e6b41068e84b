//! A solver's arguments as Fortran and C pass them, and the one place that makes views of them.

use super::scalars::{read, write};
use crate::compat::{Arguments, Call, Fault, Notation, Sizes, Whole, merit, whole};
use crate::ffi::boundary::{self, copy_out, vector};
use crate::model::{Argument, Matrix, Solution};

/// Under E04NFF's names, and E04NCF's for `m`, `b` and `kx`. Those that a routine lacks are null.
/// They are only addresses, until [`Self::arrays`] vouches for them.
#[derive(Clone, Copy, Default)]
pub(super) struct Pointers<I> {
    pub m: *const I,
    pub n: *const I,
    pub nclin: *const I,
    pub a: *const f64,
    pub lda: *const I,
    pub bl: *const f64,
    pub bu: *const f64,
    pub cvec: *const f64,
    pub h: *const f64,
    pub ldh: *const I,
    pub b: *mut f64,
    pub kx: *mut I,
    pub istate: *mut I,
    pub x: *mut f64,
    pub iter: *mut I,
    pub obj: *mut f64,
    pub ax: *mut f64,
    pub clamda: *mut f64,
    pub liwork: *const I,
    pub lwork: *const I,
}

/// Sets `istate`, `iter`, `ax` and `clamda` once there are results, for an interface where they
/// are no arguments. Those that it leaves null are not wanted.
type FindOutputs<'a, I> = &'a dyn Fn(&mut Pointers<I>) -> Result<(), Fault>;

impl<I: Whole> Pointers<I> {
    /// # Safety
    /// Each pointer to a size is null or readable.
    #[inline]
    pub(super) unsafe fn sizes(&self, notation: Notation) -> Sizes {
        // SAFETY: only the sizes are read.
        let read = |size| unsafe { read(size) };
        let pair = |sizes: [_; 2]| sizes.map(|size| read(size).unwrap_or(0));
        let (m, n, nclin) = (read(self.m), read(self.n), read(self.nclin));
        let work_lengths = (notation == Notation::Fortran).then(|| pair([self.liwork, self.lwork]));
        Sizes { m, n, nclin, strides: pair([self.lda, self.ldh]), work_lengths }
    }

    /// # Safety
    /// Each pointer, also as `find_outputs` leaves it, is null or to an array of the size that
    /// `call` gives it: readable if it is an input, and writable if it is an output. Nothing else
    /// writes to an input while the result lives. Any two may be the same array.
    #[inline]
    pub(super) unsafe fn arrays<'a>(
        &'a mut self,
        call: &'a Call,
        find_outputs: Option<FindOutputs<'a, I>>,
    ) -> impl Arguments {
        Arrays { at: self, call, find_outputs }
    }
}

/// Invariant: the promise made to [`Pointers::arrays`]. Every length comes from `call`, none from
/// the user of a method. Views borrow `self` and writing takes `&mut self`, so no view is alive
/// when an array is written, whichever arrays are the same.
struct Arrays<'a, I> {
    at: &'a mut Pointers<I>,
    call: &'a Call<'a>,
    find_outputs: Option<FindOutputs<'a, I>>,
}

/// Sets the elements `places` of an array, unless that is null.
///
/// # Safety
/// Those elements are writable, and no view of them is alive.
#[inline]
unsafe fn fill<T>(array: *mut T, places: std::ops::Range<usize>, values: impl Iterator<Item = T>) {
    if !array.is_null() {
        // SAFETY: each index is one of `places`.
        places.zip(values).for_each(|(index, value)| unsafe { array.add(index).write(value) });
    }
}

impl<I: Whole> Arguments for Arrays<'_, I> {
    type Integer = I;

    // Each use of this and of `matrix` names its part, so that most of each folds away.
    #[inline(always)]
    fn vector(&self, part: Argument) -> Option<&[f64]> {
        let values = match part {
            Argument::Lower => self.at.bl,
            Argument::Upper => self.at.bu,
            Argument::Linear => self.at.cvec,
            Argument::Target => self.at.b,
            Argument::Start => self.at.x,
            _ => return None,
        };
        // SAFETY: the call gives this input its length, and it is not written while `self` is lent.
        unsafe { vector(values, self.call.len(part)) }
    }

    #[inline(always)]
    fn matrix(&self, part: Argument) -> Result<Matrix<'_>, Fault> {
        let (call, [rows, columns]) = (self.call, self.call.shape(part));
        let values = if part == Argument::Constraints { self.at.a } else { self.at.h };
        if values.is_null() && rows > 0 {
            return Err(call.absent(part));
        }
        let stride = call.stride(part)?;
        // SAFETY: the call gives this input its shape and stride, and it is not written while `self`
        // is lent.
        let view = |inner, outer| unsafe { boundary::matrix(values, inner, outer, stride) };
        let view = match call.notation {
            Notation::Fortran => view(rows, columns),
            Notation::C => view(columns, rows).map(Matrix::transpose),
        };
        view.ok_or_else(|| call.notation.absent(call.name(part)))
    }

    fn states(&self) -> Option<&[I]> {
        let len = if self.call.is_warm() { self.call.n + self.call.rows } else { 0 };
        // SAFETY: a warm start makes ISTATE an input of this length, unwritten while `self` is lent.
        unsafe { vector(self.at.istate, len) }
    }

    #[inline]
    fn order(&self) -> Option<&[I]> {
        let is_absent = self.at.kx.is_null() && self.call.factor_shape().is_some();
        // SAFETY: the call gives KX this length, and it is not written while `self` is lent.
        unsafe { vector(self.at.kx, self.call.order_len()) }.filter(|_| !is_absent)
    }

    #[inline(always)]
    fn absent_output(&self) -> Option<&'static str> {
        let Pointers { istate, ax, clamda, .. } = *self.at;
        let lacks_ax = ax.is_null() && self.call.rows > 0 && !self.call.routine.is_least_squares();
        let outputs =
            [("ISTATE", istate.is_null()), ("AX", lacks_ax), ("CLAMDA", clamda.is_null())];
        let absent = outputs.into_iter().find_map(|(name, is_absent)| is_absent.then_some(name));
        absent.filter(|_| self.find_outputs.is_none())
    }

    #[inline]
    fn put_solution(&mut self, solution: &Solution) -> Result<(), Fault> {
        self.find_outputs.map_or(Ok(()), |find| find(self.at))?;
        let (&Call { n, rows, .. }, at) = (self.call, &self.at);
        // SAFETY: the call gives these outputs their lengths, and `&mut self` excludes any view.
        unsafe {
            let copy =
                |array: *mut f64, values| (!array.is_null()).then(|| copy_out(values, array));
            copy(at.ax, &solution.ax[..rows]);
            copy(at.clamda, &solution.multipliers[..n + rows]);
            fill(at.istate, 0..n + rows, solution.states.iter().map(|state| state.code().into()));
            copy(at.x, &solution.x[..n]);
            write(at.iter, whole(solution.iterations));
            write(at.obj, merit(solution));
        }
        Ok(())
    }

    fn put_order(&mut self, order: impl Iterator<Item = I>) {
        let len = if self.call.returns_objective() { self.call.n } else { 0 };
        // SAFETY: such a call makes KX an output of this length, and `&mut self` excludes any view.
        unsafe { fill(self.at.kx, 0..len, order) }
    }

    fn put_target(&mut self, first: usize, values: impl Iterator<Item = f64>) {
        // SAFETY: B is an output wherever it is an input, and `&mut self` excludes any view.
        unsafe { fill(self.at.b, first..self.call.len(Argument::Target), values) }
    }

    fn put_factor(&mut self, entry: impl Fn(usize, usize) -> f64) {
        let (shape, stride) = (self.call.factor_shape(), self.call.stride(Argument::Hessian));
        let (Some([rows, columns]), Ok(stride)) = (shape, stride) else { return };
        let is_by_rows = self.call.notation == Notation::C;
        let (inner, outer) = if is_by_rows { (columns, rows) } else { (rows, columns) };
        for k in 0..outer {
            let line = (0..).map(|i| if is_by_rows { entry(k, i) } else { entry(i, k) });
            // SAFETY: a factor's shape makes that much of H an output; `&mut self` excludes any view.
            unsafe { fill(self.at.h.cast_mut(), k * stride..k * stride + inner, line) }
        }
    }
}
