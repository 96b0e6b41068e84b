//! The two-phase, inertia-controlling primal active-set method of Gill, Murray, Saunders and
//! Wright (SIAM Review 33, 1991). It takes every problem, and the other methods fall back on it.
//!
//! Each iteration works on the *face* where the constraints of a working set `W` are equalities:
//!
//! ```text
//! minimize  g'p + p'Hp/2   subject to   Wp = 0
//! ```
//!
//! with `H = 0` in phase 1, where `g` is the gradient of the sum of violations. Invariants:
//!
//! - the rows of `W` are independent, and `Wx = b` to within the tolerance;
//! - a satisfied constraint stays satisfied;
//! - `Z_R'HZ_R = RR'` is positive definite. Any other direction of the face is fixed by an
//!   *artificial* constraint, until its slope or its curvature gives a reason to follow it.
//!
//! A verdict is given only at a *refined* point: one where, since the last step, `x` was put exactly
//! on the working set, and everything that is otherwise updated was computed anew.
//!
//! | part | owns |
//! | --- | --- |
//! | [`iteration`] | the loop, and one of each of the following |
//! | [`phase`], [`recovery`] | what is being minimized; the answers to rounding error |
//! | [`face`], [`bounds`] | the point and its factors; the working bounds and tolerances |
//! | [`multipliers`] | which of them count as zero, and pricing |
//! | [`direction`], [`rank`] | the search direction; where `R` ends |
//! | [`step`] | the step length, and EXPAND |
//! | [`crossing`] | the constraints that may be violated at a price |

mod bounds;
mod crash;
mod crossing;
mod direction;
mod face;
mod iteration;
mod multipliers;
mod phase;
mod rank;
mod ray;
mod recovery;
mod refinement;
mod second_order;
mod step;
mod watch;

use super::interface::{ActiveSetMethod, Facts, Launch, Outcome};
use crate::kkt::Kkt;
use crate::linalg::{Arena, padded};
use crate::model::Status;
use crate::state::{Instance, System, Task};
use crate::tolerance::{LEAST_PIVOT, rank_cut};
use iteration::Run;
use phase::Goal;

pub struct Primal;

impl ActiveSetMethod for Primal {
    #[inline]
    fn space(&self, n: usize, m: usize) -> usize {
        padded(n) + Run::space(n, m, padded(n) + padded(m))
    }

    fn applies(&self, _: &Facts) -> bool {
        true
    }

    /// With new factors it never fails. Where the system has no solution, `p` minimizes over the curved directions.
    fn responds(
        &self,
        task: &mut Task,
        mut arena: Arena,
        system: &mut System,
        are_kept: bool,
    ) -> bool {
        let Task { instance, point, scratch, .. } = task;
        let ([gradient], mut kkt) =
            (arena.vectors(instance.n), Kkt::carve(&mut arena, instance.n, instance.m));
        if !are_kept {
            kkt.factor_working_set(instance, (point.state, LEAST_PIVOT), scratch.borrow());
            kkt.factor_reduced_hessian(instance, point.state, rank_cut(instance.options));
            kkt.extend_by_stiff_rows(instance, point.state, scratch.borrow());
        } else if !kkt.matches(point) {
            return false;
        }
        let has_converged =
            system.refine(task, &mut |Task { instance, point, scratch, .. }, [g, r]| {
                gradient.copy_from_slice(g);
                instance
                    .stiff_rows(point.state)
                    .for_each(|(j, l2)| instance.add_normal(j, -l2 * r[j], gradient));
                let results = [&mut point.value[..g.len()], &mut *point.multiplier];
                kkt.solve((instance, point.state), (gradient, |j| r[j]), results, scratch.borrow());
                instance.evaluate_rows(point.value);
                for (j, l2) in instance.stiff_rows(point.state) {
                    point.multiplier[j] = l2 * (r[j] - point.value[j]);
                }
            });
        has_converged || !are_kept
    }

    fn run(&self, task: &mut Task, mut arena: Arena, launch: Launch) -> Outcome {
        let Instance { n, m, options, .. } = task.instance;
        let len = task.instance.len();
        let [ray] = arena.vectors(n);
        let goal =
            if task.instance.has_objective() { Goal::Minimizer } else { Goal::FeasiblePoint };
        let status = Run::carve(&mut arena.borrow(), n, m, len, task, options, goal).solve(launch);
        // Far out, rounding error in the gradient hides a ray's slope. That of a convex problem is
        // the same everywhere, so the point is replaced by the first feasible one.
        let is_hidden = status == Status::Unbounded
            && task.point.has_diverged()
            && !task.instance.quadratic.is_zero()
            && Kkt::carve(&mut arena.borrow(), n, m).is_convex(&mut task.instance);
        if !is_hidden {
            return Outcome::Claim(status);
        }
        ray.copy_from_slice(&task.point.proof[..ray.len()]);
        task.point.return_to_start();
        let status = Run::carve(&mut arena.borrow(), n, m, len, task, options, Goal::FeasiblePoint)
            .solve(Launch::Warm);
        if status != Status::Optimal {
            return Outcome::Claim(status);
        }
        task.point.proof.fill(0.0);
        task.point.proof[..n].copy_from_slice(&ray[..n]);
        Outcome::Claim(Status::Unbounded)
    }
}
