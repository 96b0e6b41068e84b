//! The conveniences of the Rust API, on which the C API and the Python package rest too.

mod batch;
mod callbacks;
mod option_strings;
mod solver;
mod timed;

pub use batch::{Batch, BatchSolver};
pub use callbacks::Callbacks;
pub use option_strings::OptionError;
pub use solver::Solver;
pub use timed::solve_in;
