//! The dual method of Goldfarb and Idnani for a small problem with a definite `H`, where setting up
//! an [instance](crate::state::Instance) and a tableau would cost more than the steps.
//!
//! It works in the caller's units, and touches a row only once that is violated. It needs no scaling,
//! since it measures everything in the units that give `H` a unit diagonal. Invariant: whatever is
//! unusual, from bad input to a slow refinement, it leaves to the other methods.

mod setup;
mod softness;
mod steps;

use crate::linalg::Arena;
use crate::linalg::lanes::{LANES, padded, vectorized};
use crate::model::{Hessian, Problem};
use crate::state::System;
use crate::tolerance::CONVERGED_ERRORS;
use crate::verify::{Findings, Judge};
pub use setup::Lean;
use steps::{End, Steps};

/// The most variables, and the most elements of `A`, beyond which blocked operations are faster.
const MOST_VARIABLES: usize = 64;
const MOST_ELEMENTS: usize = 8192;
/// Beyond this many variables, it is faster only where few constraints are active.
const FEW_VARIABLES: usize = 32;

/// How a run ends.
pub enum LeanOutcome {
    /// The point is the minimizer, and has passed the final check.
    Solved(Findings),
    /// Its multipliers are a certificate of infeasibility, which is yet to be checked.
    Contradiction,
}

impl Lean<'_, '_> {
    /// The doubles of a run without soft rows, with the structure itself.
    #[inline]
    pub fn whole_space(n: usize, m: usize) -> usize {
        let len = padded(n) + padded(m);
        Self::space(n, len) + Judge::scratch_len(n, m) + Steps::<0>::space(n, m, len, 0)
    }

    #[inline]
    pub fn applies(problem: &Problem<'_>) -> bool {
        let n = problem.variables;
        n <= MOST_VARIABLES
            && n * problem.rows() <= MOST_ELEMENTS
            && matches!(problem.hessian, Hessian::Symmetric(_))
    }

    /// Solves from the working set in the states, with the factors of the last solve if it `is_resumed`.
    #[inline]
    pub fn run(
        &mut self,
        mut arena: Arena,
        (is_warm, is_resumed): (bool, bool),
    ) -> Option<LeanOutcome> {
        let mut scratch = arena.section(Judge::scratch_len(self.n, self.problem.rows()));
        if self.n > FEW_VARIABLES && self.has_equalities && !self.problem.has_soft_rows {
            return None;
        }
        // Soft rows may lack the room where there are only a few variables.
        let space = || Steps::<0>::space(self.n, self.problem.rows(), self.value.len(), 1);
        (!self.problem.has_soft_rows || space() <= arena.room()).then_some(())?;
        if !is_resumed {
            self.factor()?;
        }
        let is_placed = !(is_warm || self.has_equalities);
        if is_placed {
            let violated = self.go_to_free_minimizer()?;
            if violated == 0 {
                let found = self.assess(&mut scratch);
                if self.is_answer(&found, (0, None)) {
                    return Some(LeanOutcome::Solved(found));
                }
            }
            (self.n <= FEW_VARIABLES || 4 * violated <= self.n || self.problem.has_soft_rows)
                .then_some(())?;
        } else {
            // The steps begin at the origin, where the gradient is `c`.
            self.value.fill(0.0);
            self.imbalance.copy_from_slice(self.c);
        }
        // The shortest loops are faster unrolled.
        match self.c.len() / LANES {
            _ if self.problem.has_soft_rows => self.pivot_softly([arena, scratch], is_placed),
            1 => self.pivot::<1>([arena, scratch], is_placed),
            2 => self.pivot::<2>([arena, scratch], is_placed),
            _ => self.pivot::<0>([arena, scratch], is_placed),
        }
    }

    /// Solves the [`System`] that `pose` makes of some scratch, for the states and the factors of the last solve. `None` if
    /// they do not serve.
    pub fn respond<'w>(
        &mut self,
        mut arena: Arena<'w>,
        pose: impl FnOnce(&mut Arena<'w>) -> System<'w>,
    ) -> Option<(System<'w>, Arena<'w>)> {
        let (n, m, len) = (self.n, self.problem.rows(), self.value.len());
        let mut scratch = arena.section(Judge::scratch_len(n, m));
        let (mut system, mut steps) = (
            pose(&mut scratch),
            Steps::<0>::carve(&mut arena, n, m, len, self.problem.has_soft_rows.into()),
        );
        vectorized!(|isa| steps.responds(isa, self, &mut system)).then_some((system, scratch))
    }

    #[inline(never)]
    fn pivot<const HEIGHT: usize>(
        &mut self,
        [mut arena, scratch]: [Arena; 2],
        is_placed: bool,
    ) -> Option<LeanOutcome> {
        let mut steps =
            Steps::<HEIGHT>::carve(&mut arena, self.n, self.problem.rows(), self.value.len(), 0);
        self.refine(&mut steps, scratch, |steps, it, is_first| {
            vectorized!(|isa| steps.solve(isa, it, (is_first, is_placed)))
        })
    }

    /// Stiff rows wear the directions. Once that shows, they are made anew at the next chance.
    #[inline(never)]
    fn pivot_softly(
        &mut self,
        [mut arena, scratch]: [Arena; 2],
        is_placed: bool,
    ) -> Option<LeanOutcome> {
        let (mut steps, mut passes) =
            (Steps::<0>::carve(&mut arena, self.n, self.problem.rows(), self.value.len(), 1), 0);
        let outcome = self.refine(&mut steps, scratch, |steps, it, is_first| {
            passes += 1;
            vectorized!(|isa| steps.solve_softly(isa, it, (is_first, is_placed)))
        });
        if self.stage.is_worn != 0 && passes > 1 + usize::from(steps.is_stiff()) {
            self.stage.has_directions = 0;
        }
        outcome
    }

    /// Has the steps `solve`, for the first time and then again, until the final check is content.
    #[inline(always)]
    fn refine<const HEIGHT: usize>(
        &mut self,
        steps: &mut Steps<HEIGHT>,
        mut scratch: Arena,
        mut solve: impl FnMut(&mut Steps<HEIGHT>, &mut Self, bool) -> End,
    ) -> Option<LeanOutcome> {
        for refinements in 0..CONVERGED_ERRORS.len() {
            match solve(steps, self, refinements == 0) {
                End::Optimal => {}
                End::Contradiction => return Some(LeanOutcome::Contradiction),
                End::Stuck => return None,
            }
            let found = self.assess(&mut scratch);
            if self.is_answer(&found, (refinements, Some(steps.length)))
                && steps.is_working_set(self.state)
            {
                return Some(LeanOutcome::Solved(found));
            }
            found.feasible.then_some(())?;
        }
        None
    }
}
