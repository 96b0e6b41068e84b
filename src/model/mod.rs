//! What goes into a solve and what comes out of it: plain types, with no numerics.

mod derivative;
mod error;
mod matrix;
mod methods;
mod observer;
pub(crate) mod options;
mod problem;
mod solution;
mod start;
mod weights;

pub use derivative::{Gradients, Perturbation, Regularity};
pub use error::{Argument, Error};
pub use matrix::Matrix;
pub use methods::{Algorithm, Methods};
pub use observer::{Change, Detail, Iterate, Iteration, Observer, Phase, Silent};
pub(crate) use options::domain::UNIT_ROUNDOFF;
pub use options::{Options, value::Method};
pub(crate) use problem::Reduction;
pub use problem::{Hessian, HessianOperator, Problem};
pub use solution::{ConstraintState, Solution, Status};
pub use start::{Start, WorkingSet};
pub use weights::Weights;
