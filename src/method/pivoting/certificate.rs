//! Infeasibility, from a tableau. Where a dual step finds no blocker, its direction `y` has
//!
//! ```text
//! C'y = 0,     every y has the sign of its bound,     y'b > 0
//! ```
//!
//! which is Farkas' certificate (Goldfarb and Idnani, Math. Prog. 27, 1983). The final check judges it.

use crate::state::Task;

/// Sets `residual` to `-C'y` for the point's proof, in twice the precision.
pub fn residual(task: &Task, residual: &mut [f64]) {
    residual.fill(0.0);
    task.instance.subtract_normals(&task.point.proof[..task.instance.len()], residual, true);
}
