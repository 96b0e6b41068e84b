//! Problems in files: MPS and QPS, and denseqp's own dumps. The command and the Python package rest on this.

#![forbid(unsafe_code)]

mod dense;
mod dump;
mod error;
mod file;
mod model;
mod mps;
mod reading;

pub use dense::Dense;
pub use error::{Error, shown};
pub use file::{Format, read, read_from, write, write_to};
pub use model::{Labels, Model, Quadratic};
pub use reading::Reading;
