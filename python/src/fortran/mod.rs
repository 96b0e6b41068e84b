//! The thread-safe Fortran routines, behind the compatible layer. Every length is checked here, so
//! that no Python code can make them overrun an array. Matrices arrive flat, by columns.

#![allow(unsafe_code, reason = "these routines have the C ABI")]

mod context;
mod symbols;

use std::ptr::null_mut;

use numpy::{Element, PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::relay::Relay;
use symbols::*;

/// IFAIL on entry: give the message, and return.
const SOFT: i32 = -1;
/// LIWORK and LWORK. The routines have their own memory, and only compare these with the manual.
const AMPLE: i32 = i32::MAX;

#[derive(Clone, Copy)]
enum Routine {
    Qp,
    Lp,
    LeastSquares,
}

impl Routine {
    fn named(name: &str) -> PyResult<Self> {
        match name {
            "qp_dense" => Ok(Self::Qp),
            "lp" => Ok(Self::Lp),
            "lsq_lincon" => Ok(Self::LeastSquares),
            _ => Err(PyValueError::new_err(format!("there is no solver {name}"))),
        }
    }
}

/// LWSAV, IWSAV and RWSAV.
struct Saved([i32; 120], [i32; 610], [f64; 475]);

type SavedIn<'py> =
    (PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, f64>);
type SavedOut<'py> =
    (Bound<'py, PyArray1<i32>>, Bound<'py, PyArray1<i32>>, Bound<'py, PyArray1<f64>>);

impl Saved {
    fn copy((l, i, r): &SavedIn<'_>) -> PyResult<Self> {
        let damaged = |_| PyValueError::new_err("comm is damaged; make a new one with nlp1_init");
        Ok(Self(
            l.as_slice()?.try_into().map_err(damaged)?,
            i.as_slice()?.try_into().map_err(damaged)?,
            r.as_slice()?.try_into().map_err(damaged)?,
        ))
    }

    fn pointers(&mut self) -> (Ints, Ints, Reals) {
        (self.0.as_mut_ptr(), self.1.as_mut_ptr(), self.2.as_mut_ptr())
    }

    /// Runs `routine` on these arrays, and returns the code that it sets, and the arrays.
    fn change<'py>(
        mut self,
        units: &Bound<'py, PyAny>,
        routine: impl FnOnce((Ints, Ints, Reals), &mut i32) + Send,
    ) -> PyResult<(i32, SavedOut<'py>)> {
        let (py, mut code) = (units.py(), SOFT);
        context::run(units, None, || routine(self.pointers(), &mut code))?;
        let integers = |values| PyArray1::from_slice(py, values);
        Ok((code, (integers(&self.0), integers(&self.1), PyArray1::from_slice(py, &self.2))))
    }
}

#[pyfunction]
pub fn initialize<'py>(name: &str, units: &Bound<'py, PyAny>) -> PyResult<(i32, SavedOut<'py>)> {
    let (name, cwsav) = (name.as_bytes(), &mut [b' '; 80]);
    // SAFETY: the arrays have these lengths.
    Saved([0; _], [0; _], [0.0; _]).change(units, |(l, i, r), ifail| unsafe {
        e04wbf_(
            name.as_ptr(),
            cwsav.as_mut_ptr(),
            &1,
            l,
            &120,
            i,
            &610,
            r,
            &475,
            ifail,
            name.len(),
            80,
        );
    })
}

#[pyfunction]
pub fn set_option<'py>(
    solver: &str,
    text: &str,
    saved: SavedIn<'py>,
    units: &Bound<'py, PyAny>,
) -> PyResult<(i32, SavedOut<'py>)> {
    let routine = [e04nha_, e04mha_, e04nea_][Routine::named(solver)? as usize];
    // SAFETY: the text has this length, and the arrays theirs.
    Saved::copy(&saved)?.change(units, |(l, i, r), inform| unsafe {
        routine(text.as_ptr(), l, i, r, inform, text.len());
    })
}

#[pyfunction]
pub fn read_options<'py>(
    solver: &str,
    unit: i32,
    saved: SavedIn<'py>,
    units: &Bound<'py, PyAny>,
) -> PyResult<(i32, SavedOut<'py>)> {
    let routine = [e04nga_, e04mga_, e04nda_][Routine::named(solver)? as usize];
    // SAFETY: the arrays have their lengths.
    Saved::copy(&saved)?
        .change(units, |(l, i, r), inform| unsafe { routine(&unit, l, i, r, inform) })
}

/// The attributes of the Python class of this name. `h` is the objective's matrix, with `h_rows` rows.
#[derive(FromPyObject)]
pub struct Arguments<'py> {
    a: PyReadonlyArray1<'py, f64>,
    bl: PyReadonlyArray1<'py, f64>,
    bu: PyReadonlyArray1<'py, f64>,
    cvec: PyReadonlyArray1<'py, f64>,
    h_rows: usize,
    h: Option<PyReadwriteArray1<'py, f64>>,
    b: PyReadwriteArray1<'py, f64>,
    kx: PyReadwriteArray1<'py, i32>,
    istate: PyReadwriteArray1<'py, i32>,
    x: PyReadwriteArray1<'py, f64>,
    ax: PyReadwriteArray1<'py, f64>,
    clamda: PyReadwriteArray1<'py, f64>,
}

fn sized<T: Element>(values: &[T], len: usize) -> PyResult<i32> {
    let len = i32::try_from(len).ok().filter(|_| values.len() == len);
    len.ok_or_else(|| {
        PyValueError::new_err("an array has the wrong length, or 2**31 elements or more")
    })
}

/// Returns IFAIL, ITER and OBJ.
#[pyfunction]
pub fn solve_compatibly<'py>(
    solver: &str,
    mut arguments: Arguments<'py>,
    qphess: Option<Py<PyAny>>,
    saved: SavedIn<'py>,
    units: &Bound<'py, PyAny>,
) -> PyResult<(i32, i32, f64)> {
    let (routine, mut saved) = (Routine::named(solver)?, Saved::copy(&saved)?);
    let Arguments { a, bl, bu, cvec, h_rows, h, b, kx, istate, x, ax, clamda } = &mut arguments;
    let [a, bl, bu, cvec] = [a.as_slice()?, bl.as_slice()?, bu.as_slice()?, cvec.as_slice()?];
    let [b, x, ax, clamda] =
        [b.as_slice_mut()?, x.as_slice_mut()?, ax.as_slice_mut()?, clamda.as_slice_mut()?];
    let (kx, istate) = (kx.as_slice_mut()?, istate.as_slice_mut()?);
    let h = h.as_mut().map(|h| h.as_slice_mut()).transpose()?;

    let (variables, rows) = (x.len(), ax.len());
    let (n, nclin, m) = (sized(cvec, variables)?, sized(ax, rows)?, sized(b, *h_rows)?);
    for vector in [bl, bu, clamda] {
        sized(vector, variables + rows)?;
    }
    sized(istate, variables + rows)?;
    sized(kx, variables)?;
    sized(a, rows * variables)?;
    h.as_deref().map(|h| sized(h, *h_rows * variables)).transpose()?;

    let product: QpHess = if qphess.is_some() { context::qphess } else { e54nfu_ };
    context::run(units, qphess, || {
        let (mut ifail, mut iter, mut obj, (l, i, r)) = (SOFT, 0, 0.0, saved.pointers());
        let (lda, ldh, h) = (nclin.max(1), m.max(1), h.map_or(null_mut(), <[f64]>::as_mut_ptr));
        let [a, bl, bu, cvec] = [a, bl, bu, cvec].map(<[f64]>::as_ptr);
        let [b, x, ax, clamda] = [b, x, ax, clamda].map(<[f64]>::as_mut_ptr);
        let (kx, istate, iwork, work) =
            (kx.as_mut_ptr(), istate.as_mut_ptr(), null_mut(), null_mut());
        // SAFETY: the lengths were checked above; the work arrays, IUSER and RUSER are never used.
        #[rustfmt::skip]
        let solve = || unsafe {
            match routine {
                Routine::Qp => e04nfa_(
                    &n, &nclin, a, &lda, bl, bu, cvec, h, &ldh, product, istate, x, &mut iter,
                    &mut obj, ax, clamda, iwork, &AMPLE, work, &AMPLE, iwork, work, l, i, r, &mut ifail,
                ),
                Routine::Lp => e04mfa_(
                    &n, &nclin, a, &lda, bl, bu, cvec, istate, x, &mut iter, &mut obj, ax, clamda,
                    iwork, &AMPLE, work, &AMPLE, l, i, r, &mut ifail,
                ),
                Routine::LeastSquares => e04nca_(
                    &m, &n, &nclin, &lda, &ldh, a, bl, bu, cvec, istate, kx, x, h, b, &mut iter,
                    &mut obj, clamda, iwork, &AMPLE, work, &AMPLE, l, i, r, &mut ifail,
                ),
            }
        };
        context::stoppable(Relay::is_long(variables, rows + *h_rows), solve);
        (ifail, iter, obj)
    })
}
