//! What the methods share: the problem as they see it, their point, and their limits.

mod clock;
mod forces;
mod instance;
mod output;
mod penalty;
mod point;
mod powers;
mod progress;
mod quadratic;
mod scaling;
pub mod submit;
mod system;
mod task;
mod validate;

pub use clock::Clock;
pub use instance::Instance;
pub use output::Output;
pub use penalty::Penalty;
pub use point::Point;
pub use progress::{Allowance, Progress, is_move};
pub use quadratic::{Curvature, Interruption, fingerprint};
pub use submit::Assessment;
pub use system::System;
pub use task::Task;
pub use validate::{
    check_shapes, check_weights, finite_band, finite_matrices, finite_vector, load_bounds,
};
