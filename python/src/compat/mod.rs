//! `naginterfaces`: the third edge over the library's `compat`, beside Fortran and C. It behaves as
//! the thread-safe Fortran routines do.

mod arguments;
mod routines;
mod units;

pub use routines::{change_options, initialize, solve_compatibly};
