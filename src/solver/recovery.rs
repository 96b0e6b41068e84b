//! Runs the primal method until the final check supports a verdict, or no remedy is left.

use super::{Solve, Verdict};
use crate::linalg::{kernels, padded};
use crate::model::{ConstraintState as State, Status};
use crate::primal::{self, Launch};
use crate::tolerance::{BEYOND_START, FAR_START};
use crate::verify::Findings;

/// Runs of the primal method before a verdict is given up: while its scales can be improved, and
/// without that.
const MOST_ATTEMPTS: usize = 12;
const PLAIN_ATTEMPTS: usize = 3;
/// Those of them that may look for a smaller minimizer.
const MOST_RETURNS: usize = 2;

impl Solve<'_, '_, '_> {
    fn primal(&mut self, launch: Launch) -> Status {
        let (instance, point) = (&mut self.instance, &mut self.point);
        primal::solve(instance, point, &mut self.progress, self.arena.borrow(), launch)
    }

    /// The primal method's verdict, as far as the final check supports it.
    pub(super) fn run_primal(&mut self, mut launch: Launch) -> Verdict {
        let (mut attempts, mut repeats, mut returns, mut has_tried_origin) = (0, 0, 0, false);
        loop {
            let mut claim = self.primal(launch);
            if claim == Status::Unbounded && self.point.is_astray() {
                claim = self.anchor_ray();
            }
            let verdict @ Verdict { status, found } = self.verify(claim);
            attempts += 1;
            let is_last = attempts == MOST_ATTEMPTS || repeats + 1 == PLAIN_ATTEMPTS;
            if status.is_solved() && self.moves_below(found.objective - found.leeway, true) {
                if is_last {
                    return Verdict { status: Status::Inaccurate, found: self.assess() };
                }
                (launch, repeats) = (Launch::InPlace, repeats + 1);
                continue;
            }
            let has_failed = status == Status::Inaccurate;
            if is_last || (has_failed && self.is_reusing) {
                return verdict;
            }
            let is_blurred = has_failed || (status.is_solved() && found.is_coarse);
            if is_blurred && !has_tried_origin && self.is_far_for_its_start() {
                self.point.return_to_start();
                self.point.value.fill(0.0);
                (launch, has_tried_origin) = (Launch::Cold, true);
            } else if returns < MOST_RETURNS && self.may_have_drifted(claim, found) {
                // The same working set, at its nearest point to the start.
                self.point.value[..self.point.start.len()].copy_from_slice(self.point.start);
                (launch, returns) = (Launch::Warm, returns + 1);
            } else if has_failed {
                repeats += usize::from(!self.refocus(claim, found.feasible));
                launch = Launch::Warm;
            } else {
                return verdict;
            }
        }
    }

    /// Whether `x` is large, and only because the start was. Of many minimizers, a small one has
    /// less rounding error.
    fn is_far_for_its_start(&self) -> bool {
        let (size, start) = (kernels::largest(self.point.x()), kernels::largest(self.point.start));
        size >= FAR_START && size <= BEYOND_START * start
    }

    /// Whether only its size makes `x` feasible, while other minimizers may be smaller. A direction
    /// that rounding error alone tilts can lead so far out that the constraints lose their meaning.
    fn may_have_drifted(&self, claim: Status, found: Findings) -> bool {
        (claim == Status::WeakMinimum || (claim.is_solved() && found.is_coarse))
            && found.primal_residual > self.instance.options.feasibility_tolerance
            && self.point.is_astray()
    }

    /// Scales the problem to show the method what the judge saw. False if the scales will do.
    fn refocus(&mut self, claim: Status, is_feasible: bool) -> bool {
        let mut scratch = self.check_scratch.borrow();
        let [factors] = scratch.zeros(self.instance.n);
        let (instance, point) = (&mut self.instance, &mut self.point);
        let changes = instance.focus(claim, is_feasible, point, factors, scratch.borrow());
        if changes {
            instance.rescale(factors, point, scratch);
        }
        changes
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

    /// Runs the primal method from where a fast one ended. A minimum that this path finds far away
    /// must be found from the caller's start too, and a feasible start needs no phase 1.
    pub(super) fn take_over(&mut self) -> Verdict {
        self.first_scales.copy_from_slice(&self.instance.scale[..self.instance.n]);
        let verdict = self.run_primal(Launch::Warm);
        let is_doubtful = match verdict.status {
            Status::Inaccurate => true,
            Status::IterationLimit => !verdict.found.feasible && self.has_feasible_start(),
            status => status.is_solved() && self.point.is_astray(),
        };
        if !is_doubtful {
            return verdict;
        }
        self.restore_scales();
        self.restart(Launch::Cold)
    }

    /// Scales that were chosen on a path that led nowhere would only mislead the next.
    fn restore_scales(&mut self) {
        let (n, mut scratch) = (self.instance.n, self.check_scratch.borrow());
        let [factors] = scratch.zeros(n);
        (0..n).for_each(|j| factors[j] = self.first_scales[j] / self.instance.scale[j]);
        if factors[..n].iter().any(|&factor| factor != 1.0) {
            self.instance.rescale(factors, &mut self.point, scratch);
        }
    }

    /// Runs the primal method from the caller's start.
    pub(super) fn restart(&mut self, launch: Launch) -> Verdict {
        self.point.return_to_start();
        self.point.state.copy_from_slice(self.point.first_state);
        self.run_primal(if launch == Launch::Cold { launch } else { Launch::Warm })
    }

    /// Whether the last check found a simple bound violated that the caller wants kept.
    pub(super) fn is_outside_bounds(&self) -> bool {
        let is_violated = |state: &State| matches!(state, State::BelowLower | State::AboveUpper);
        !self.instance.options.minimum_sum_of_infeasibilities
            && self.point.state[..self.instance.n].iter().any(is_violated)
    }

    /// A first working set can push `x` out of its bounds, and only a feasible problem is sure to
    /// bring it back. So phase 1 runs again from inside them, where it keeps what is satisfied. The
    /// certificate does not depend on the point, and stands even if that run is cut short.
    pub(super) fn enter_bounds(&mut self, verdict: Verdict) -> Verdict {
        if verdict.status != Status::Infeasible || !self.is_outside_bounds() {
            return verdict;
        }
        self.point.clip(&self.instance);
        let claim = self.primal(Launch::InPlace);
        let mut again = self.verify(claim);
        if self.is_outside_bounds() {
            self.point.clip(&self.instance);
            again.found = self.assess();
        }
        if !again.found.feasible && again.status != Status::Stopped {
            again.status = Status::Infeasible;
        }
        again
    }
}
