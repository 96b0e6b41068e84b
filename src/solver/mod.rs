//! One solve, from checking the input to the verified answer. This alone decides which method runs.

mod plan;
mod remedies;
mod run;
mod solve;
mod verdict;
mod workspace;

pub use run::solve_in;
pub use workspace::{withdraw_factors, workspace_len};
#[cfg(debug_assertions)]
pub use {plan::Choice, run::FORCED_METHOD};
