//! Fortran's units, as the files of a Python `Units` object.

use denseqp::compat::{self, Fault};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::relay::Relay;

/// After an exception, nothing more is read or written.
pub struct Units<'a>(pub &'a Py<PyAny>, pub &'a Relay);

impl compat::Units for Units<'_> {
    /// The object sends this unit wherever its manager says.
    fn advisory(&self) -> i32 {
        6
    }

    fn write(&self, unit: i32, text: &str) {
        for line in text.lines() {
            let _ = self.1.call(|py| self.0.call_method1(py, "write", (unit, line)).map(drop));
        }
    }

    fn read(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, i32> {
        let record = self.1.call(|py| {
            let record = self.0.bind(py).call_method1("read", (unit, buffer.len()))?;
            Ok(record.extract::<PyBackedBytes>().ok())
        });
        let copy = |record: PyBackedBytes| {
            buffer.iter_mut().zip(&*record).map(|(to, byte)| *to = *byte).count()
        };
        // Any IOSTAT will do, since the exception is what the caller gets.
        record.continue_value().map(|record| record.map(copy)).ok_or(1)
    }

    fn refuse(&self, fault: &Fault) {
        let _ = self.1.call(|py| self.0.call_method1(py, "refuse", (&*fault.message,)).map(drop));
    }
}
