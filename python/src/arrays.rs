//! Array arguments. One that is already as the solver wants it is read in place; any other goes
//! through `_inputs.convert`, which also words the errors.

use denseqp::Matrix;
use numpy::{PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt};

pub enum Array<'py> {
    /// Doubles without gaps, in either memory order.
    Held(Bound<'py, PyArrayDyn<f64>>),
    Scalar([f64; 1]),
}

impl<'py> Array<'py> {
    /// `value` with this many dimensions; a bound may also be a scalar.
    pub fn new(name: &str, value: &Bound<'py, PyAny>, dimensions: usize) -> PyResult<Self> {
        static CONVERT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        if let Ok(array) = value.cast_exact::<PyArrayDyn<f64>>()
            && array.ndim() == dimensions
            && array.is_contiguous()
            && array.is_aligned()
        {
            return Ok(Self::Held(array.clone()));
        }
        let convert = CONVERT.import(value.py(), "denseqp._inputs", "convert")?;
        Ok(Self::Held(convert.call1((name, value, dimensions))?.cast_into()?))
    }

    /// `value`, if it plainly is one number.
    #[inline]
    pub fn scalar(value: &Bound<'py, PyAny>) -> Option<Self> {
        let is_number = value.is_exact_instance_of::<PyFloat>()
            || value.is_exact_instance_of::<PyInt>()
            || value
                .cast_exact::<PyUntypedArray>()
                .is_ok_and(|it| it.ndim() == 0 && it.cast::<PyArrayDyn<f64>>().is_ok());
        is_number.then(|| value.extract().ok()).flatten().map(|number| Self::Scalar([number]))
    }

    /// `value`, which Python has already made ready.
    pub fn converted(_: &str, value: &Bound<'py, PyAny>, _: usize) -> PyResult<Self> {
        Ok(Self::Held(value.clone().cast_into()?))
    }

    /// As a vector or a matrix of these `dimensions`; if it has more, as a stack of them by rows.
    #[inline]
    pub fn view(&self, dimensions: usize) -> View<'_> {
        let (shape, is_by_columns) = match self {
            Self::Held(array) => (array.shape(), array.is_fortran_contiguous()),
            Self::Scalar(_) => (&[][..], false),
        };
        let is_stacked = shape.len() > dimensions;
        View {
            values: self.values(),
            rows: if dimensions == 2 { shape[shape.len() - 2] } else { 1 },
            width: shape.last().copied(),
            is_stacked,
            is_by_columns: is_by_columns && !is_stacked,
        }
    }

    #[allow(
        unsafe_code,
        reason = "tracking the borrows would take a sixth of a small solve's time"
    )]
    pub fn values(&self) -> &[f64] {
        match self {
            // SAFETY: nothing here writes to an input, and as with numpy's own functions, the caller
            // must not while the call lasts. A tracked borrow could not hold Python code to that either.
            Self::Held(array) => unsafe { array.as_slice() }.expect("the array has no gaps"),
            Self::Scalar(value) => value,
        }
    }

    pub fn matrix(&self) -> Matrix<'_> {
        self.view(2).matrix(0)
    }
}

/// An array as it is read without the GIL.
#[derive(Clone, Copy)]
pub struct View<'a> {
    values: &'a [f64],
    pub rows: usize,
    /// A vector's length, or a matrix's number of columns; `None` for a scalar.
    pub width: Option<usize>,
    /// Whether each problem has its own.
    pub is_stacked: bool,
    is_by_columns: bool,
}

impl<'a> View<'a> {
    pub fn square(values: &'a [f64], n: usize) -> Self {
        Self { values, rows: n, width: Some(n), is_stacked: false, is_by_columns: true }
    }

    /// The elements for the problem with this `index`.
    #[inline]
    pub fn at(self, index: usize) -> &'a [f64] {
        let len = self.rows * self.width.unwrap_or(1);
        if self.is_stacked { &self.values[index * len..][..len] } else { self.values }
    }

    #[inline]
    pub fn matrix(self, index: usize) -> Matrix<'a> {
        let view = if self.is_by_columns { Matrix::column_major } else { Matrix::row_major };
        view(self.at(index), self.rows, self.width.unwrap_or(1))
            .expect("the shape is the array's own")
    }
}

/// `vec!` would abort where memory is short.
pub fn filled<T: Clone>(len: usize, value: T) -> PyResult<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(len).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    values.resize(len, value);
    Ok(values)
}

/// Copies a callback's answer, which must fill `target`.
pub fn copy_answer(answer: &Bound<'_, PyAny>, name: &str, target: &mut [f64]) -> PyResult<()> {
    let answer = Array::new(name, answer, 1)?;
    let (len, expected) = (answer.values().len(), target.len());
    if len != expected {
        return Err(PyValueError::new_err(format!(
            "{name} has {len} elements, but must have {expected}"
        )));
    }
    target.copy_from_slice(answer.values());
    Ok(())
}
