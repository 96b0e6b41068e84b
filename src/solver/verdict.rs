//! Runs the primal method until the final check supports a verdict, or none can be had.

use super::Solve;
use crate::active_set::verify::{self, Assessment};
use crate::linalg::{kernels, padded};
use crate::model::Status;
use crate::primal::{self, Launch};

/// Runs of the primal method, each from new factors, before a verdict that fails the final check
/// is given up.
const PRIMAL_ATTEMPTS: usize = 3;

impl Solve<'_, '_, '_> {
    fn primal(&mut self, launch: Launch) -> Status {
        let (instance, point) = (&mut self.instance, &mut self.point);
        primal::solve(instance, point, &mut self.progress, self.arena.borrow(), launch)
    }

    /// Far out, rounding error in the gradient hides a ray's slope. That of a convex problem is the
    /// same everywhere, so the point is replaced by the first feasible one.
    fn anchor_ray(&mut self) -> Status {
        let (n, quadratic) = (self.instance.n, &mut self.instance.quadratic);
        if quadratic.is_zero() {
            return Status::Unbounded;
        }
        // The spare matrix comes last, where it overwrites no factors.
        let mut arena = self.arena.borrow();
        arena.section(arena.remaining() - n * padded(n));
        if !quadratic.is_convex(&mut arena.matrix(n, n)) {
            return Status::Unbounded;
        }
        self.progress.output.proof[..n].copy_from_slice(&self.point.proof[..n]);
        self.point.return_to_start();
        self.instance.has_objective = false;
        let status = self.primal(Launch::Warm);
        self.instance.has_objective = true;
        if status != Status::Optimal {
            return status;
        }
        self.point.proof.fill(0.0);
        self.point.proof[..n].copy_from_slice(&self.progress.output.proof[..n]);
        Status::Unbounded
    }

    /// The primal method's verdict, as far as the final check supports it.
    pub(super) fn run_primal(&mut self, mut launch: Launch) -> (Status, Assessment) {
        let mut outcome = (Status::Inaccurate, Assessment::default());
        for _ in 0..PRIMAL_ATTEMPTS {
            let mut status = self.primal(launch);
            if status == Status::Unbounded && self.point.is_astray() {
                status = self.anchor_ray();
            }
            outcome = self.verify(status);
            if outcome.0 != Status::Inaccurate {
                break;
            }
            launch = Launch::Warm;
        }
        outcome
    }

    /// Runs the primal method from where a fast one ended. A minimum that this path finds far away
    /// must be found from the caller's start too, and a feasible start needs no phase 1.
    pub(super) fn take_over(&mut self) -> (Status, Assessment) {
        let (status, found) = self.run_primal(Launch::Warm);
        let is_doubtful = match status {
            Status::Inaccurate => true,
            Status::IterationLimit => !found.feasible && self.has_feasible_start(),
            _ => status.is_solved() && self.point.is_astray(),
        };
        if is_doubtful { self.restart(Launch::Cold) } else { (status, found) }
    }

    fn has_feasible_start(&mut self) -> bool {
        verify::is_feasible(&self.instance, self.point.start, self.check_scratch.borrow())
    }

    /// Runs the primal method from the caller's start.
    pub(super) fn restart(&mut self, launch: Launch) -> (Status, Assessment) {
        self.point.return_to_start();
        self.point.state.copy_from_slice(self.point.first_state);
        self.run_primal(if launch == Launch::Cold { launch } else { Launch::Warm })
    }

    fn assess(&mut self) -> Assessment {
        verify::assess(&mut self.instance, &mut self.point, self.check_scratch.borrow())
    }

    /// The status that the final check supports, where a method claims `status`.
    pub(super) fn verify(&mut self, status: Status) -> (Status, Assessment) {
        let scales = self.point.x().iter().zip(&*self.instance.scale);
        if !scales.fold(true, |all, (x, scale)| all & (x * scale).is_finite()) {
            self.point.return_to_start();
            return (Status::Inaccurate, self.assess());
        }
        if kernels::largest(self.point.multiplier).is_nan() {
            self.point.multiplier.fill(0.0);
        }
        let assessment = self.assess();
        let (instance, point, scratch) =
            (&mut self.instance, &mut self.point, self.check_scratch.borrow());
        let holds = match status {
            Status::Infeasible => {
                !assessment.feasible && verify::proves_infeasible(instance, point, scratch)
            }
            Status::Unbounded => {
                assessment.feasible && verify::proves_unbounded(instance, point, scratch)
            }
            _ => !status.is_solved() || assessment.first_order,
        };
        let status = match instance.quadratic.interruption {
            Some(_) => Status::Stopped,
            None if holds => status,
            None => Status::Inaccurate,
        };
        (status, assessment)
    }

    /// A solve that ends without a verdict returns the start, if that is the better point.
    pub(super) fn best_point(&mut self, reached: Assessment) -> Assessment {
        let is_feasible = self.has_feasible_start();
        let (instance, start) = (&mut self.instance, &*self.point.start);
        let is_better = is_feasible && {
            let [gradient] = self.check_scratch.borrow().vectors(start.len());
            let objective = instance.quadratic.gradient(instance.c, start, gradient, false);
            !reached.feasible || objective / instance.objective_scale() < reached.objective
        };
        let overflowed = reached.objective.is_infinite()
            || !(reached.infeasibility + reached.dual_residual).is_finite();
        if is_better || (overflowed && instance.quadratic.interruption.is_none()) {
            self.point.return_to_start();
            return self.assess();
        }
        reached
    }
}
