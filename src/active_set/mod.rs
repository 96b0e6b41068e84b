//! What the methods share: the problem as they see it, their point, their limits, and the check
//! that every answer must pass.

mod instance;
mod output;
mod point;
mod progress;
mod quadratic;
mod scaling;
pub mod states;
pub mod tolerance;
mod validate;
pub mod verify;

pub use instance::Instance;
pub use output::Output;
pub use point::Point;
pub use progress::Progress;
pub use quadratic::{Curvature, Interruption};
pub use validate::{check_shapes, finite_vector};
