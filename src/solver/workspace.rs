//! The size of a workspace, and the record by which it remembers its last solve.

use bytemuck::{Pod, Zeroable};

use crate::linalg::{Arena, LANES};
use crate::model::{Error, Hessian, Problem};

/// Vectors over all constraints, and over the variables, that a solve may hold at once. The second
/// figure is mostly the panels of blocked operations.
const LONG_VECTORS: usize = 30;
const SHORT_VECTORS: usize = 100;
/// The columns that a tableau's delayed updates take, for each variable.
const DELAYED_VECTORS: usize = 80;
const RECORDS: usize = 64 * LANES;

/// The doubles of workspace that any problem with these sizes needs: `4n² + 2n·rows`, and a
/// multiple of `n + rows`.
///
/// # Errors
/// [`Error::NoVariables`] or [`Error::TooLarge`].
#[inline]
pub fn workspace_len(variables: usize, rows: usize) -> Result<usize, Error> {
    if variables == 0 {
        return Err(Error::NoVariables);
    }
    let doubles = || {
        let [n, m] = [variables, rows]
            .map(|len| u128::try_from(len).ok()?.checked_next_multiple_of(LANES as u128));
        let (n, m) = (n?, m?);
        let matrices = (4 * n + 2 * m).checked_mul(variables as u128)?;
        let vectors = LONG_VECTORS as u128 * (n + m)
            + SHORT_VECTORS as u128 * n
            + DELAYED_VECTORS as u128 * variables as u128;
        let total = matrices.checked_add(vectors + (RECORDS + Arena::ALIGNMENT_SLACK) as u128)?;
        usize::try_from(total).ok().filter(|&total| total <= isize::MAX as usize / size_of::<f64>())
    };
    doubles().ok_or(Error::TooLarge { variables, rows })
}

/// What of the last solve is still usable; up to the matrices, each level includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kept {
    Nothing,
    /// Its point and working set.
    Output,
    Matrices,
    /// Also the factors of one method.
    PrimalFactors,
    DualFactors,
    SmallFactors,
    SimplexFactors,
}

/// The first thing in a workspace. Other contents pass for it with a chance of 2⁻⁶⁴.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Header {
    seal: u64,
    hessian_form: u64,
    kept: u64,
}

impl Header {
    fn seal(problem: &Problem<'_>) -> u64 {
        const TAG: u64 = u64::from_le_bytes(*b"denseqp1");
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        (TAG ^ problem.variables as u64).wrapping_mul(GOLDEN_RATIO) ^ problem.rows() as u64
    }

    fn hessian_form(problem: &Problem<'_>) -> u64 {
        let (form, rows) = match problem.hessian {
            Hessian::Zero => (0, 0),
            Hessian::Operator(_) => (1, 0),
            Hessian::Symmetric(h) => (2, h.rows()),
            Hessian::Factor(r) => (3, r.rows()),
            Hessian::LeastSquares { matrix, target } => {
                (4 + u64::from(target.is_some()), matrix.rows())
            }
        };
        (rows as u64) << 3 | form
    }

    /// What the workspace keeps that fits `problem`.
    pub fn kept(&self, problem: &Problem<'_>) -> Kept {
        const LEVELS: [Kept; 7] = [
            Kept::Nothing,
            Kept::Output,
            Kept::Matrices,
            Kept::PrimalFactors,
            Kept::DualFactors,
            Kept::SmallFactors,
            Kept::SimplexFactors,
        ];
        let level = LEVELS.into_iter().find(|&level| level as u64 == self.kept);
        match level.filter(|_| self.seal == Self::seal(problem)) {
            Some(level) if self.hessian_form == Self::hessian_form(problem) => level,
            Some(level) => level.min(Kept::Output),
            None => Kept::Nothing,
        }
    }

    pub fn keep(&mut self, problem: &Problem<'_>, kept: Kept) {
        *self = Self {
            seal: Self::seal(problem),
            hessian_form: Self::hessian_form(problem),
            kept: kept as u64,
        };
    }
}
