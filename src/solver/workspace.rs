//! The size of a workspace, and the record by which it remembers its last solve.

use bytemuck::{Pod, Zeroable};

use super::plan::METHODS;
use super::solve::Solve;
use crate::linalg::{Arena, LANES};
use crate::model::{Algorithm, ConstraintState, Error, Hessian, Problem, Status};
use crate::state::Output;

/// The doubles of workspace that any problem with these sizes needs: at most `4n² + 2n·rows`, and a
/// multiple of `n + rows`.
///
/// # Errors
/// [`Error::NoVariables`] or [`Error::TooLarge`].
#[inline]
pub fn workspace_len(variables: usize, rows: usize) -> Result<usize, Error> {
    /// Added to both sizes, it makes the quadratic terms alone a bound.
    const MARGIN: usize = 8 * LANES;
    if variables == 0 {
        return Err(Error::NoVariables);
    }
    let [n, m] = [variables, rows].map(|len| len.saturating_add(MARGIN));
    let bound = n.saturating_mul(2).saturating_add(m).saturating_mul(n).saturating_mul(2);
    if bound > isize::MAX as usize / size_of::<f64>() {
        return Err(Error::TooLarge { variables, rows });
    }
    Ok(Arena::space::<Header>(1) + Arena::ALIGNMENT_SLACK + Solve::space(variables, rows))
}

/// What of the last solve is still usable. Each level includes the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    Nothing,
    /// Its point and working set.
    Output,
    /// The lean method's factors.
    Lean,
    /// Its matrices, and perhaps the factors of one method.
    Matrices(Option<Algorithm>),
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
    /// The level, and the method from one on.
    kept: [u32; 2],
    /// The doubles between the header and the arrays, which start on a cache line.
    gap: u64,
    /// [`workspace_len`], which would be a fiftieth of a small solve to work out again.
    len: u64,
    /// One more than the code of the status that the output goes with; zero if there is none.
    status: u64,
    unused: [u64; LANES - 6],
}

/// Makes `workspace` forget its matrices and factors, but not its point and working set. A call
/// that announces new matrices does this before it can be refused.
#[inline]
pub fn withdraw_factors(workspace: &mut [f64]) {
    if let Some(header) = workspace.first_chunk_mut::<LANES>() {
        bytemuck::cast_mut::<_, Header>(header).withdraw();
    }
}

/// The point and the states from which `problem` would start, if it referred to the last solve in `workspace`.
pub fn last_answer<'w>(
    workspace: &'w mut [f64],
    problem: &Problem<'_>,
) -> Option<(&'w [f64], &'w [ConstraintState])> {
    Header::sealed(workspace, problem).filter(|header| header.kept() != Kept::Nothing)?;
    let (_, Output { value, state, .. }) = open_output(workspace, problem)?;
    Some((&value[..problem.variables], bytemuck::checked::try_cast_slice(state).ok()?))
}

/// The reverse: leaves `workspace` as a solve of `problem` with that answer would, but for its factors.
pub fn set_last_answer(
    workspace: &mut [f64],
    problem: &Problem<'_>,
    x: &[f64],
    states: &[ConstraintState],
) {
    if let Some((header, output)) = open_output(workspace, problem) {
        output.value[..x.len()].copy_from_slice(x);
        output.state.copy_from_slice(bytemuck::cast_slice(states));
        header.keep(Kept::Output);
    }
}

fn open_output<'w>(
    workspace: &'w mut [f64],
    problem: &Problem<'_>,
) -> Option<(&'w mut Header, Output<'w>)> {
    let len = Header::needed(workspace, problem).ok()?;
    let (header, mut arena) = Header::open(workspace.get_mut(..len)?, problem);
    Some((header, Output::carve(&mut arena, problem.variables + problem.rows())))
}

impl Header {
    fn seal(problem: &Problem<'_>, len: u64) -> u64 {
        const TAG: u64 = u64::from_le_bytes(*b"denseqp2");
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let sizes = [problem.variables as u64, problem.rows() as u64, len];
        sizes.into_iter().fold(TAG, |seal, size| (seal ^ size).wrapping_mul(GOLDEN_RATIO))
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
        // The factors of a soft problem are laid out in other ways.
        let softness =
            u64::from(problem.has_soft_rows) + u64::from(problem.has_quadratic_weights());
        (rows as u64) << 5 | form << 2 | softness
    }

    /// That of `workspace`, if it was last used for the sizes of `problem`.
    #[inline(always)]
    fn sealed<'w>(workspace: &'w [f64], problem: &Problem<'_>) -> Option<&'w Self> {
        let header: &Self = bytemuck::cast_ref(workspace.first_chunk::<LANES>()?);
        (header.seal == Self::seal(problem, header.len)).then_some(header)
    }

    /// [`workspace_len`] for `problem`.
    #[inline]
    pub fn needed(workspace: &[f64], problem: &Problem<'_>) -> Result<usize, Error> {
        match Self::sealed(workspace, problem) {
            Some(header) => Ok(header.len as usize),
            None => workspace_len(problem.variables, problem.rows()),
        }
    }

    /// Takes over a `workspace` of the right length for `problem`, with what it keeps that fits.
    #[inline]
    pub fn open<'w>(workspace: &'w mut [f64], problem: &Problem<'_>) -> (&'w mut Self, Arena<'w>) {
        let (whole, (header, rest)) = (workspace.len() as u64, workspace.split_at_mut(LANES));
        let header: &mut Self = bytemuck::from_bytes_mut(bytemuck::cast_slice_mut(header));
        let (seal, hessian_form) = (Self::seal(problem, whole), Self::hessian_form(problem));
        let (gap, len) = (Arena::misalignment(rest), rest.len() - Arena::ALIGNMENT_SLACK);
        if header.seal != seal || header.gap > Arena::ALIGNMENT_SLACK as u64 {
            header.keep(Kept::Nothing);
            header.forget_status();
        } else if header.gap != gap as u64 {
            // The workspace has been copied to an address with another alignment.
            rest.copy_within(header.gap as usize..header.gap as usize + len, gap);
        }
        if header.hessian_form != hessian_form {
            header.withdraw();
        }
        (header.seal, header.hessian_form, header.gap) = (seal, hessian_form, gap as u64);
        header.len = whole;
        (header, Arena::new(rest, len))
    }

    #[inline]
    pub fn kept(&self) -> Kept {
        match self.kept {
            [1, _] => Kept::Output,
            [2, method] => Kept::Matrices(METHODS.into_iter().find(|&it| it as u32 + 1 == method)),
            [3, _] => Kept::Lean,
            _ => Kept::Nothing,
        }
    }

    /// That of the last solve, if that returned one.
    pub fn status(&self) -> Option<Status> {
        Status::from_code(i32::try_from(self.status).ok()? - 1)
    }

    #[inline]
    pub fn forget_status(&mut self) {
        self.status = 0;
    }

    /// Records what a solve has left, as it returns.
    #[inline]
    pub fn conclude(&mut self, kept: Kept, status: Status) {
        self.keep(kept);
        self.status = status.code() as u64 + 1;
    }

    /// Whether `workspace` was last used for the sizes and the form of `problem`.
    pub fn is_for(workspace: &[f64], problem: &Problem<'_>) -> bool {
        Self::sealed(workspace, problem)
            .is_some_and(|header| header.hessian_form == Self::hessian_form(problem))
    }

    #[inline]
    pub fn keep(&mut self, kept: Kept) {
        self.kept = match kept {
            Kept::Nothing => [0, 0],
            Kept::Output => [1, 0],
            Kept::Lean => [3, 0],
            Kept::Matrices(factors) => [2, factors.map_or(0, |algorithm| algorithm as u32 + 1)],
        };
    }

    /// Keeps no more than the output.
    #[inline]
    pub fn withdraw(&mut self) {
        if matches!(self.kept(), Kept::Matrices(_) | Kept::Lean) {
            self.keep(Kept::Output);
        }
    }
}
