//! Dense quadratic programming, convex or not:
//!
//! ```text
//! minimize  c'x + x'Hx/2   subject to   lower <= (x, Ax) <= upper
//! ```
//!
//! Describe a [`Problem`], and hand it to a [`Solver`]:
//!
//! ```
//! use denseqp::{Problem, Solver, Status};
//!
//! let problem = Problem::new(2)
//!     .quadratic(&[[2.0, 0.0], [0.0, 2.0]])
//!     .linear(&[-2.0, -4.0])
//!     .bounds(&[0.0; 2], &[f64::INFINITY; 2])
//!     .constraints(&[[1.0, 1.0]], &[f64::NEG_INFINITY], &[2.0]);
//! let mut solver = Solver::new();
//! let solution = solver.solve(&problem)?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert!((solution.x[0] - 0.5).abs() < 1e-12 && (solution.x[1] - 1.5).abs() < 1e-12);
//! # Ok::<(), denseqp::Error>(())
//! ```
//!
//! Bad input is an [`Error`]. An infeasible or unbounded problem, or a limit that was reached, is a
//! [`Status`] that comes with a point. Constraints are numbered from zero: first the `n` bounds on
//! `x`, then the rows of `A`.
//!
//! | To | Use |
//! | --- | --- |
//! | Give `H` as a factor or a callback, or solve least squares | [`Hessian`] |
//! | Solve again after a change | [`Solver::resolve`], [`Start`] |
//! | Let rows be violated at a price | [`Problem::row_l1`] |
//! | Solve many problems that share matrices | [`Batch`] |
//! | Differentiate the solution | [`Solver::jvp`], [`Solver::vjp`] |
//! | Watch, stop or log a solve | [`Callbacks`] |
//! | Solve in memory of your own | [`solve_in`], [`workspace_len`] |
//!
//! The default feature `legacy` exports the Fortran routines that are compatible with NAG's e04nf.

#![deny(unsafe_code)]
// Parts of the shared layers serve the Fortran routines alone.
#![cfg_attr(not(feature = "legacy"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "legacy")]
#[doc(hidden)]
pub mod compat;
#[doc(hidden)]
pub mod dump;
mod factor;
mod ffi;
mod keywords;
mod kkt;
mod linalg;
mod method;
mod model;
mod presolve;
mod report;
mod search;
mod solver;
mod state;
mod states;
mod tolerance;
mod verify;

pub use api::{Batch, BatchSolver, Callbacks, OptionError, Solver, solve_in};
/// The version of faer whose views a [`Matrix`] takes.
pub use faer;
#[cfg(feature = "legacy")]
#[doc(hidden)]
pub use ffi::{allocate, guarded};
pub use model::{
    Algorithm, Argument, Change, ConstraintState, Detail, Error, Gradients, Hessian,
    HessianOperator, Iterate, Iteration, Matrix, Method, Methods, Observer, Options, Perturbation,
    Phase, Problem, Regularity, Silent, Solution, Start, Status, Weights, WorkingSet,
};
pub use solver::workspace_len;

/// Lets the tests choose the method and the instruction set of this thread's solves. It exists in
/// debug builds alone, and is no part of the API.
#[cfg(debug_assertions)]
#[doc(hidden)]
pub mod forcing {
    pub use crate::linalg::lanes::{FORCED_ARCH, every_arch};
    pub use crate::solver::FORCED_METHOD;
}

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
