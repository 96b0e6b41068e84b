//! One solve, from checking the input to the verified answer. This alone decides which method runs.

mod derivative;
mod facts;
mod lean;
mod plan;
mod presolved;
mod remedies;
mod response;
mod run;
mod singletons;
mod solve;
mod verdict;
mod workspace;

pub use derivative::{jvp_in, vjp_in};
#[cfg(debug_assertions)]
pub use run::FORCED_METHOD;
pub use run::solve_in;
pub use workspace::{last_answer, set_last_answer, withdraw_factors, workspace_len};
