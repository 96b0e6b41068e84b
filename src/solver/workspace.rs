//! The size of a workspace, and the record by which it remembers its last solve.

use bytemuck::{CheckedBitPattern, Pod, Zeroable};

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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, CheckedBitPattern)]
#[repr(u64)]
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
///
/// Invariant: `kept` is true at every moment at which a solve could end, by a refusal or a panic
/// too. It is lowered before the data change, and raised only when a solve returns.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Header {
    seal: u64,
    hessian_form: u64,
    kept: u64,
    /// The doubles between the header and the arrays, which start on a cache line.
    gap: u64,
    unused: [u64; LANES - 4],
}

/// Makes `workspace` forget its matrices and factors, but not its point and working set. A call
/// that announces new matrices does this before it can be refused.
#[inline]
pub fn withdraw_factors(workspace: &mut [f64]) {
    if let Some(header) = workspace.first_chunk_mut::<LANES>() {
        bytemuck::cast_mut::<_, Header>(header).withdraw();
    }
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

    /// Takes over a `workspace` of the right length for `problem`, with what it keeps that fits.
    #[inline]
    pub fn open<'w>(workspace: &'w mut [f64], problem: &Problem<'_>) -> (&'w mut Self, Arena<'w>) {
        let (header, rest) = workspace.split_at_mut(LANES);
        let header: &mut Self = bytemuck::from_bytes_mut(bytemuck::cast_slice_mut(header));
        let (seal, hessian_form) = (Self::seal(problem), Self::hessian_form(problem));
        let (gap, len) = (Arena::misalignment(rest), rest.len() - Arena::ALIGNMENT_SLACK);
        if header.seal != seal || header.gap > Arena::ALIGNMENT_SLACK as u64 {
            header.keep(Kept::Nothing);
        } else if header.gap != gap as u64 {
            // The workspace has been copied to an address with another alignment.
            rest.copy_within(header.gap as usize..header.gap as usize + len, gap);
        }
        if header.kept() > Kept::Output && header.hessian_form != hessian_form {
            header.withdraw();
        }
        (header.seal, header.hessian_form, header.gap) = (seal, hessian_form, gap as u64);
        (header, Arena::new(rest, len))
    }

    #[inline]
    pub fn kept(&self) -> Kept {
        bytemuck::checked::try_cast(self.kept).unwrap_or(Kept::Nothing)
    }

    #[inline]
    pub fn keep(&mut self, kept: Kept) {
        self.kept = kept as u64;
    }

    /// Keeps no more than the output. Returns what was kept before.
    #[inline]
    pub fn withdraw(&mut self) -> Kept {
        let kept = self.kept();
        self.keep(kept.min(Kept::Output));
        kept
    }
}
