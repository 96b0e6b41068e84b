//! The solver's behaviour, through the Rust API. `support::property` tells how to run the
//! properties for longer, and how to replay a failure.

mod bad_input;
mod batch;
mod convex;
mod convexity;
mod derivatives;
#[cfg(all(target_os = "linux", feature = "legacy"))]
mod faults;
mod invariance;
mod kept_state;
mod known;
mod layers;
mod least_squares;
mod limits;
#[cfg(debug_assertions)]
mod methods;
mod no_solution;
mod nonconvex;
mod options;
mod restatements;
mod shortcuts;
mod soft;
mod stack;
mod structured;
mod support;
mod tolerances;
mod uniqueness;
mod warm_start;
mod watching;
mod workspace;
