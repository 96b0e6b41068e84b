//! One solve, from checking the input to the verified answer. This alone decides which method runs.

mod facts;
mod lean;
mod plan;
mod presolved;
mod remedies;
mod run;
mod solve;
mod verdict;
mod workspace;

#[cfg(debug_assertions)]
pub use run::FORCED_METHOD;
pub use run::solve_in;
pub use workspace::{withdraw_factors, workspace_len};
