//! Where a solve begins.

use super::ConstraintState;

/// Where the first working set comes from.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub enum WorkingSet<'a> {
    /// The solver chooses, from the starting point.
    #[default]
    Cold,
    /// The state of each constraint, by its index. A poor choice is repaired.
    Given(&'a dyn Fn(usize) -> ConstraintState),
    /// That of the last solve in this workspace. `H` and `A` may have changed, but not their sizes.
    Previous,
    /// As `Previous`, and the factorizations of `H` and `A` are kept too, if the workspace has
    /// them. Should those matrices have changed so that the answer fails the final check, the solve
    /// starts afresh. That a minimum is strong, or global, rests on the matrices that were factored.
    PreviousWithFactors,
}

/// A starting point and a first working set. The default is a cold start at the origin.
#[derive(Clone, Copy, Default)]
pub struct Start<'a> {
    pub(crate) x: Option<&'a [f64]>,
    pub(crate) working_set: WorkingSet<'a>,
    /// Whether the matrices are those of the last solve in the workspace, whatever the working set.
    pub(crate) has_same_matrices: bool,
}

impl<'a> Start<'a> {
    /// A start from `working_set`, at the last solve's point if it refers to one, else at the origin.
    pub fn new(working_set: WorkingSet<'a>) -> Self {
        Self {
            x: None,
            working_set,
            has_same_matrices: matches!(working_set, WorkingSet::PreviousWithFactors),
        }
    }

    pub(crate) fn refers_to_previous(&self) -> bool {
        matches!(self.working_set, WorkingSet::Previous | WorkingSet::PreviousWithFactors)
    }

    /// Sets the starting point, which may be infeasible.
    #[must_use]
    pub fn at(self, x: &'a [f64]) -> Self {
        Self { x: Some(x), ..self }
    }
}
