//! The dual active-set method of Goldfarb and Idnani (Math. Prog. 27, 1983), for a convex
//! objective. With `H` definite, it begins at the unconstrained minimizer `-H⁻¹c`, where the tableau of the normals `C` is
//!
//! ```text
//! T = -C H⁻¹ C'
//! ```
//!
//! and takes [the same steps](super::pivoting::dual_step) on either of two storages: the [`compact`]
//! one for a small problem with a definite `H`, and else the [`pooled`] one.

mod checkpoint;
mod compact;
mod pooled;

use super::interface::{ActiveSetMethod, Facts, Launch, Objective, Outcome};
use crate::linalg::{Arena, LANES, padded};
use crate::state::{Instance, System, Task};

/// The most elements in `n` columns, beyond which the pool's blocked operations are faster; and the
/// most rows, beyond which few are ever violated.
const MOST_ELEMENTS: usize = 3200;
const MOST_ROWS: usize = 96;
const FEW_VARIABLES: usize = 32;

#[inline]
fn is_small(n: usize, m: usize) -> bool {
    m <= MOST_ROWS && n * (padded(n) + padded(m)) <= MOST_ELEMENTS
}

#[inline]
fn may_be_compact(instance: &Instance) -> bool {
    is_small(instance.n, instance.m) && !instance.quadratic.is_known_singular()
}

pub struct Dual;

impl ActiveSetMethod for Dual {
    #[inline]
    fn space(&self, n: usize, m: usize) -> usize {
        let plain = if is_small(n, m) { compact::space(n, m) } else { pooled::space(n, m) };
        // An elimination, and flat variables, make use of all that the workspace is documented to take.
        let generous =
            (3 * padded(n) + padded(m) + 76) * n + 80 * padded(n) + 8 * padded(m) + 40 * LANES;
        (plain + checkpoint::space(n, m)).max(padded(generous))
    }

    #[inline]
    fn applies(&self, facts: &Facts) -> bool {
        match facts.objective {
            Objective::Constant | Objective::Linear => false,
            Objective::Factor => !facts.is_known_singular,
            // Flat variables can take `x` so far out that the two matrices have nothing in common there.
            Objective::Array | Objective::Callback => !facts.is_convexified,
        }
    }

    fn responds(
        &self,
        task: &mut Task,
        mut memory: Arena,
        system: &mut System,
        are_kept: bool,
    ) -> bool {
        let compact = || may_be_compact(&task.instance);
        are_kept
            && compact()
                .then(|| compact::responds(task, memory.borrow(), system))
                .flatten()
                .unwrap_or_else(|| pooled::responds(task, memory, system))
    }

    /// It declines unless `H` proves to be convex, and a factor definite. Where an ill-conditioned `H`
    /// has led to a breakdown, it begins once more, with flat variables; or, with few rows, declines
    /// after all, since descent is then several times as fast.
    fn run(&self, task: &mut Task, mut memory: Arena, launch: Launch) -> Outcome {
        let Instance { n, m, .. } = task.instance;
        let (mut ending, is_factored) =
            ((Outcome::Declined, false), matches!(launch, Launch::Again | Launch::Factored));
        let launch = if launch == Launch::Again { Launch::Cold } else { launch };
        if may_be_compact(&task.instance) {
            ending = compact::run(task, memory.borrow(), (launch, is_factored));
        }
        // With few rows, setting up flat variables costs more than a primal method's steps.
        let is_slight = is_small(n, m) && n <= FEW_VARIABLES && 2 * m <= 3 * n;
        if matches!(ending.0, Outcome::Declined) && !is_slight {
            ending = pooled::run(task, memory.borrow(), (launch, is_factored), false);
        }
        let (Outcome::HandOver | Outcome::Restart, true) = ending else { return ending.0 };
        task.instance.quadratic.note_definite(false);
        task.point.return_to_start();
        task.point.state.copy_from_slice(task.point.first_state);
        if 4 * m <= n {
            return Outcome::Declined;
        }
        let launch = if launch == Launch::Cold { launch } else { Launch::Warm };
        match pooled::run(task, memory, (launch, false), true).0 {
            Outcome::Declined => Outcome::Restart,
            outcome => outcome,
        }
    }
}
