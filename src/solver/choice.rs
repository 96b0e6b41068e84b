//! Which fast method a problem gets, from its shape alone.

use super::Solve;
use super::workspace::Kept;
use crate::fast::{self, Checkpoint, Outcome, Stage};
use crate::model::Method;
use crate::primal::Launch;

/// Up to this many variables, descent's pool costs more than the columns that it saves.
const DESCENT_PAYS: usize = 32;

impl Solve<'_, '_, '_> {
    /// Runs the fast method that suits the problem. Returns also whose factors the arena holds.
    pub(super) fn run_fast(&mut self, launch: Launch, kept: Kept) -> (Outcome, Kept) {
        if let Some(status) = self.progress.clock.ending() {
            return (Outcome::Ended(status), kept);
        }
        if !self.allows_fast_methods() {
            return (Outcome::Declined, kept);
        }
        let prefers_descent = self.prefers_descent(launch, kept);
        let launch_with = |factors| match launch {
            Launch::Factored if kept != factors => Launch::Warm,
            _ => launch,
        };
        let (instance, point, progress) = (&mut self.instance, &mut self.point, &mut self.progress);
        let mut scratch = self.check_scratch.borrow();
        let checkpoint = Checkpoint::carve(&mut scratch, instance.n, instance.len());
        let mut stage = Stage { instance, point, progress, scratch, checkpoint };
        let quadratic = &stage.instance.quadratic;
        let (is_linear, is_factor) = (quadratic.is_zero(), quadratic.factor().is_some());
        let is_singular = quadratic.is_known_singular();
        if kept == Kept::PrimalFactors && (is_linear || is_singular) {
            return (Outcome::Declined, kept);
        }
        if is_linear {
            let launch = launch_with(Kept::SimplexFactors);
            return (
                fast::simplex::solve(&mut stage, self.arena.borrow(), launch),
                Kept::SimplexFactors,
            );
        }
        let mut outcome = Outcome::Declined;
        // Descent asks a callback for fewer columns.
        let is_cheap = stage.instance.n <= DESCENT_PAYS && !quadratic.is_callback();
        if !is_singular && (is_cheap || is_factor || !prefers_descent) {
            let launch = launch_with(Kept::SmallFactors);
            outcome = fast::small::solve(&mut stage, self.arena.borrow(), launch);
            if !matches!(outcome, Outcome::Declined) {
                return (outcome, Kept::SmallFactors);
            }
        }
        let is_singular = stage.instance.quadratic.is_known_singular();
        if !is_factor && (prefers_descent || is_singular) {
            outcome = fast::descent::solve(&mut stage, self.arena.borrow(), launch);
        }
        if matches!(outcome, Outcome::Declined) && !is_singular {
            outcome =
                fast::dual::solve(&mut stage, self.arena.borrow(), launch_with(Kept::DualFactors));
            if !matches!(outcome, Outcome::Declined) {
                return (outcome, Kept::DualFactors);
            }
            if !is_factor && !prefers_descent {
                outcome = fast::descent::solve(&mut stage, self.arena.borrow(), launch);
            }
        }
        (outcome, Kept::Matrices)
    }

    /// False if an option asks for something that only the primal method does.
    fn allows_fast_methods(&self) -> bool {
        let options = self.instance.options;
        options.method == Method::Auto
            && self.instance.has_objective
            && options.maximum_degrees_of_freedom.is_none_or(|most| most >= self.instance.n)
            && options.step_limit() >= options.infinite_bound
            && fast::is_affordable(&self.instance, &self.progress)
    }

    /// Where bounds dominate, most variables end on one, and factoring all of `H` is a waste. A
    /// sequence of solves repays it, unless hardly any variable is free.
    fn prefers_descent(&self, launch: Launch, kept: Kept) -> bool {
        let (instance, n) = (&self.instance, self.instance.n);
        if launch == Launch::Factored {
            let free = || self.point.state[..n].iter().filter(|state| !state.is_active()).count();
            return kept != Kept::DualFactors && n > 64 && 4 * free() < n;
        }
        4 * instance.m <= n && 2 * instance.bounded[0] > n
    }
}
