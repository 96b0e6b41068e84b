//! Dense quadratic programming, convex or not:
//!
//! ```text
//! minimize  c'x + x'Hx/2   subject to   lower <= (x, Ax) <= upper
//! ```
//!
//! Constraints are numbered from zero: first the `n` bounds on `x`, then the rows of `A`.

#![deny(unsafe_code)]
// Parts of the shared layers serve the Fortran routines alone.
#![cfg_attr(not(feature = "legacy"), allow(dead_code, unused_imports))]

mod active_set;
mod factor;
mod fast;
mod ffi;
mod keywords;
mod linalg;
mod model;
mod primal;
mod report;
mod solver;

pub use model::{
    Argument, Change, ConstraintState, Detail, Error, Hessian, HessianOperator, Iterate, Iteration,
    Matrix, Method, Observer, Options, Phase, Problem, Silent, Solution, Start, Status, WorkingSet,
};
pub use solver::{solve_in, workspace_len};
