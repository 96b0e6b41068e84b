//! Bad input, as Python's exceptions.

use denseqp::{Argument, Error};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

pub fn refuse<T>(reason: impl Into<String>) -> PyResult<T> {
    Err(PyValueError::new_err(reason.into()))
}

/// The name of an argument, where that of the quadratic term's matrix is `hessian`.
pub fn name(argument: Argument, hessian: &'static str) -> &'static str {
    match argument {
        Argument::Hessian => hessian,
        Argument::HessianProduct => "H(x)",
        Argument::Start => "x0",
        other => other.name(),
    }
}

pub fn reason(error: Error, hessian: &'static str) -> String {
    use Argument::{Lower, RowLower, RowUpper, Upper};
    let advice = match error {
        Error::NotFinite { argument: Lower | Upper | RowLower | RowUpper, value, .. }
            if value.is_nan() =>
        {
            "; for no bound, use None or an infinity"
        }
        Error::NotFinite { .. } | Error::MatrixNotFinite { .. } => {
            "; replace it with a finite number"
        }
        _ => "",
    };
    format!("{}{advice}", error.worded(|argument| name(argument, hessian), 0))
}

pub fn exception(error: Error, hessian: &'static str) -> PyErr {
    match error {
        Error::OutOfMemory { .. } | Error::TooLarge { .. } => {
            PyMemoryError::new_err(reason(error, hessian))
        }
        _ => PyValueError::new_err(reason(error, hessian)),
    }
}
