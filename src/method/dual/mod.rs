//! The dual active-set method of Goldfarb and Idnani (Math. Prog. 27, 1983), for `H = LL'` positive
//! definite. It begins at the unconstrained minimizer `-H⁻¹c`, where the tableau of the normals `C` is
//!
//! ```text
//! T = -C H⁻¹ C'
//! ```
//!
//! and takes [the same steps](super::pivoting::dual_step) on either of two storages: the [`compact`]
//! one for a small problem, and else the [`pooled`] one.

mod checkpoint;
mod compact;
mod pooled;

use super::interface::{ActiveSetMethod, Facts, Launch, Objective, Outcome};
use super::pivoting::rounds;
use crate::linalg::{Arena, padded};
use crate::state::Task;
use checkpoint::Checkpoint;

/// The most elements in `n` columns, beyond which the pool's blocked operations are faster; and the
/// most rows, beyond which few are ever violated.
const MOST_ELEMENTS: usize = 3200;
const MOST_ROWS: usize = 96;

#[inline]
fn is_small(n: usize, m: usize) -> bool {
    m <= MOST_ROWS && n * (padded(n) + padded(m)) <= MOST_ELEMENTS
}

pub struct Dual;

impl ActiveSetMethod for Dual {
    #[inline]
    fn space(&self, n: usize, m: usize) -> usize {
        let storage = if is_small(n, m) { compact::space(n, m) } else { pooled::space(n, m) };
        storage + Checkpoint::space(n, padded(n) + padded(m)) + rounds::space(n)
    }

    #[inline]
    fn applies(&self, facts: &Facts) -> bool {
        !(matches!(facts.objective, Objective::Constant | Objective::Linear)
            || facts.is_known_singular)
    }

    /// It declines unless `H` proves to be definite beyond doubt.
    fn run(&self, task: &mut Task, memory: Arena, launch: Launch) -> Outcome {
        let run =
            if is_small(task.instance.n, task.instance.m) { compact::run } else { pooled::run };
        run(task, memory, launch)
    }
}
