//! Runs the primal method until the final check supports a verdict, or no remedy is left.

use super::solve::Solve;
use super::verdict::Verdict;
use crate::linalg::kernels;
use crate::method::{Launch, Outcome};
use crate::model::{Algorithm, Status};
use crate::state::Task;
use crate::tolerance::{BEYOND_START, FAR_START};
use crate::verify::Findings;

/// Runs of the primal method before a verdict is given up.
const MOST_ATTEMPTS: usize = 12;
/// Those of them that may go on from a lower point, and that may look for a smaller minimizer.
const MOST_REPEATS: usize = 2;
const MOST_RETURNS: usize = 2;

impl Solve<'_, '_> {
    fn primal(&mut self, launch: Launch) -> Status {
        match self.run(Algorithm::Primal, launch) {
            Outcome::Claim(status) => status,
            _ => unreachable!("the primal method ends with a claim"),
        }
    }

    /// What the final check makes of the primal method's `claim`, after any remedies.
    pub(super) fn remedy(&mut self, mut claim: Status) -> Verdict {
        let (mut attempts, mut repeats, mut returns, mut has_tried_origin) = (0, 0, 0, false);
        loop {
            let verdict @ Verdict { status, found } = self.task.verify(claim);
            attempts += 1;
            let is_last = attempts == MOST_ATTEMPTS || repeats == MOST_REPEATS;
            let is_beaten =
                status.is_solved() && self.task.moves_below(found.objective - found.leeway, true);
            let has_failed = status == Status::Inaccurate;
            let is_imprecise = has_failed || (status.is_solved() && found.is_coarse);
            let launch = if is_beaten && is_last {
                return Verdict { status: Status::Inaccurate, found: self.task.assess() };
            } else if is_beaten {
                repeats += 1;
                Launch::InPlace
            } else if is_last || (has_failed && self.is_reusing) {
                return verdict;
            } else if is_imprecise && !has_tried_origin && self.is_far_for_its_start() {
                self.task.point.return_to_start();
                self.task.point.value.fill(0.0);
                has_tried_origin = true;
                Launch::Cold
            } else if returns < MOST_RETURNS && self.may_have_drifted(claim, found) {
                // The same working set, at its nearest point to the start.
                let point = &mut self.task.point;
                point.value[..point.start.len()].copy_from_slice(point.start);
                returns += 1;
                Launch::Warm
            } else if has_failed {
                self.rescale(claim, found.feasible);
                Launch::Warm
            } else {
                return verdict;
            };
            claim = self.primal(launch);
        }
    }

    /// Whether `x` is large, and only because the start was. Of many minimizers, a small one has
    /// less rounding error.
    fn is_far_for_its_start(&self) -> bool {
        let [size, start] = [self.task.point.x(), self.task.point.start].map(kernels::largest);
        size >= FAR_START && size <= BEYOND_START * start
    }

    /// Whether only its size makes `x` feasible, while other minimizers may be smaller. A direction
    /// that rounding error alone tilts can lead so far out that the constraints lose their meaning.
    fn may_have_drifted(&self, claim: Status, found: Findings) -> bool {
        (claim == Status::WeakMinimum || (claim.is_solved() && found.is_coarse))
            && found.primal_residual > self.task.instance.options.feasibility_tolerance
            && self.task.point.has_diverged()
    }

    /// Scales the problem to show the method what the judge saw.
    fn rescale(&mut self, claim: Status, is_feasible: bool) {
        let Task { instance, point, scratch, .. } = &mut self.task;
        let mut scratch = scratch.borrow();
        let [factors] = scratch.zeros(instance.n);
        instance.skeel_factors(claim, is_feasible, point, factors, scratch.borrow());
        instance.rescale(factors, point, scratch);
    }

    /// Runs the primal method from where a fast one ended. A minimum that this path finds far away
    /// must be found from the caller's start too, and a feasible start needs no phase 1.
    pub(super) fn take_over(&mut self) -> Verdict {
        self.first_scales.copy_from_slice(&self.task.instance.scale[..self.task.instance.n]);
        let claim = self.primal(Launch::Warm);
        let verdict = self.remedy(claim);
        let is_doubtful = match verdict.status {
            Status::Inaccurate => true,
            Status::IterationLimit => !verdict.found.feasible && self.task.has_feasible_start(),
            status => status.is_solved() && self.task.point.has_diverged(),
        };
        if !is_doubtful {
            return verdict;
        }
        self.restore_scales();
        self.restart(Launch::Cold)
    }

    /// Scales that were chosen on a path that led nowhere would only mislead the next.
    fn restore_scales(&mut self) {
        let (n, mut scratch) = (self.task.instance.n, self.task.scratch.borrow());
        let [factors] = scratch.zeros(n);
        (0..n).for_each(|j| factors[j] = self.first_scales[j] / self.task.instance.scale[j]);
        if factors[..n].iter().any(|&factor| factor != 1.0) {
            self.task.instance.rescale(factors, &mut self.task.point, scratch);
        }
    }

    /// Runs the primal method from the caller's start.
    pub(super) fn restart(&mut self, launch: Launch) -> Verdict {
        self.task.point.return_to_start();
        self.task.point.state.copy_from_slice(self.task.point.first_state);
        let claim = self.primal(if launch == Launch::Cold { launch } else { Launch::Warm });
        self.remedy(claim)
    }

    /// A first working set can push `x` out of its bounds, and only a feasible problem is sure to
    /// bring it back. So phase 1 runs again from inside them, where it keeps what is satisfied. The
    /// certificate does not depend on the point, and stands even if that run is cut short.
    pub(super) fn enter_bounds(&mut self, verdict: Verdict) -> Verdict {
        if verdict.status != Status::Infeasible || !self.task.is_outside_bounds() {
            return verdict;
        }
        self.task.point.clip(&self.task.instance);
        let claim = self.primal(Launch::InPlace);
        let mut again = self.task.verify(claim);
        if self.task.is_outside_bounds() {
            self.task.point.clip(&self.task.instance);
            again.found = self.task.assess();
        }
        if again.found.feasible || matches!(again.status, Status::Stopped | Status::Infeasible) {
            return again;
        }
        let found = self.task.assess_violations();
        self.task.fix_infeasible(found)
    }
}
