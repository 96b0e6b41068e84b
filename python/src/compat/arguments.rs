//! A solver's arrays. Matrices arrive flat, by columns, and the outputs are copies of the caller's.

use std::iter::zip;

use denseqp::compat::{self, Call, Fault, merit, whole};
use denseqp::faer::MatRef;
use denseqp::{Argument, Matrix, Solution};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

/// The attributes of the Python class `Arguments`, which has checked the sizes of all but `cvec`,
/// `h`, `b` and `kx`: whether those are needed depends on the options.
#[derive(FromPyObject)]
pub struct Arguments<'py> {
    a: PyReadonlyArray1<'py, f64>,
    bl: PyReadonlyArray1<'py, f64>,
    bu: PyReadonlyArray1<'py, f64>,
    cvec: PyReadonlyArray1<'py, f64>,
    /// The objective's matrix, with room for a factor's `n` columns.
    h: PyReadwriteArray1<'py, f64>,
    /// The part of it that the caller gave.
    pub h_shape: (usize, usize),
    b: PyReadwriteArray1<'py, f64>,
    kx: PyReadwriteArray1<'py, i32>,
    kx_fits: bool,
    istate: PyReadwriteArray1<'py, i32>,
    pub x: PyReadwriteArray1<'py, f64>,
    pub ax: PyReadwriteArray1<'py, f64>,
    clamda: PyReadwriteArray1<'py, f64>,
}

/// The same, for use without the GIL.
pub struct Arrays<'a> {
    call: &'a Call<'a>,
    /// `a`, `bl`, `bu` and `cvec`.
    inputs: [&'a [f64]; 4],
    h: &'a mut [f64],
    h_shape: (usize, usize),
    b: &'a mut [f64],
    kx: &'a mut [i32],
    kx_fits: bool,
    istate: &'a mut [i32],
    /// `x`, `ax` and `clamda`.
    results: [&'a mut [f64]; 3],
    /// ITER and OBJ.
    pub scalars: (i32, f64),
}

impl Arguments<'_> {
    pub fn lend<'a>(&'a mut self, call: &'a Call) -> PyResult<Arrays<'a>> {
        let Self { a, bl, bu, cvec, x, ax, clamda, .. } = self;
        Ok(Arrays {
            call,
            inputs: [a.as_slice()?, bl.as_slice()?, bu.as_slice()?, cvec.as_slice()?],
            h: self.h.as_slice_mut()?,
            h_shape: self.h_shape,
            b: self.b.as_slice_mut()?,
            kx: self.kx.as_slice_mut()?,
            kx_fits: self.kx_fits,
            istate: self.istate.as_slice_mut()?,
            results: [x.as_slice_mut()?, ax.as_slice_mut()?, clamda.as_slice_mut()?],
            scalars: (0, 0.0),
        })
    }
}

fn fill<T>(array: &mut [T], values: impl Iterator<Item = T>) {
    zip(array, values).for_each(|(element, value)| *element = value);
}

impl compat::Arguments for Arrays<'_> {
    type Integer = i32;

    fn vector(&self, part: Argument) -> Option<&[f64]> {
        let [_, bl, bu, cvec] = self.inputs;
        let values = match part {
            Argument::Lower => bl,
            Argument::Upper => bu,
            Argument::Linear => cvec,
            Argument::Target => &*self.b,
            _ => &*self.results[0],
        };
        values.get(..self.call.len(part))
    }

    fn matrix(&self, part: Argument) -> Result<Matrix<'_>, Fault> {
        let ([rows, columns], (height, width)) = (self.call.shape(part), self.h_shape);
        let (values, stride) = match part {
            Argument::Constraints => (self.inputs[0], rows),
            _ if rows == 0 || (rows <= height && columns <= width) => (&*self.h, height),
            _ => return Err(self.call.absent(part)),
        };
        Ok(MatRef::from_column_major_slice_with_stride(values, rows, columns, stride).into())
    }

    fn states(&self) -> Option<&[i32]> {
        Some(self.istate)
    }

    fn order(&self) -> Option<&[i32]> {
        self.kx.get(..self.call.order_len()).filter(|order| self.kx_fits || order.is_empty())
    }

    fn put_solution(&mut self, solution: &Solution) -> Result<(), Fault> {
        let values = [solution.x, solution.ax, solution.multipliers];
        zip(&mut self.results, values).for_each(|(array, values)| array.copy_from_slice(values));
        fill(self.istate, solution.states.iter().map(|state| state.code()));
        self.scalars = (whole(solution.iterations), merit(solution));
        Ok(())
    }

    fn put_order(&mut self, order: impl Iterator<Item = i32>) {
        fill(self.kx, order);
    }

    fn put_target(&mut self, first: usize, values: impl Iterator<Item = f64>) {
        fill(&mut self.b[first..], values);
    }

    fn put_factor(&mut self, entry: impl Fn(usize, usize) -> f64) {
        let [rows, _] = self.call.factor_shape().unwrap_or_default();
        for (j, column) in self.h.chunks_mut(self.h_shape.0).enumerate() {
            fill(column, (0..rows).map(|i| entry(i, j)));
        }
    }
}
