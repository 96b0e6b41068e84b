//! Many problems, on threads, with the work on their common matrices done once.

use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::{fmt, thread};

use faer::Mat;

use super::{Callbacks, Solver};
use crate::model::{Algorithm, Error, Hessian, Matrix, Options, Problem, Solution, Start};
use crate::solver::workspace_len;
use crate::state::{check_shapes, finite_matrices};

/// A thread takes up to so many problems at a time, and fewer unless that makes so many chunks.
const LONGEST_CHUNK: usize = 64;
const FEWEST_CHUNKS: usize = 32;

/// Where a matrix lies, and its shape.
type Place = Option<[usize; 5]>;

fn place(matrix: Option<Matrix<'_>>) -> Place {
    let strides = |it: Matrix| [it.0.row_stride(), it.0.col_stride()].map(|stride| stride as usize);
    matrix.map(|it| [it.0.as_ptr().addr(), it.rows(), it.columns(), strides(it)[0], strides(it)[1]])
}

/// Those of the quadratic term's matrix and of `A`; `None` for a callback, which has none.
fn places(problem: &Problem<'_>) -> Option<[Place; 2]> {
    let hessian = match problem.hessian {
        Hessian::Operator(_) => return None,
        Hessian::Zero => None,
        Hessian::Symmetric(it) | Hessian::Factor(it) | Hessian::LeastSquares { matrix: it, .. } => {
            Some(it)
        }
    };
    Some([place(hessian), place(problem.matrix)])
}

/// Solves many problems, each from its own start. The answers do not depend on the number of threads.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use denseqp::{Batch, Callbacks, Problem, Start};
///
/// let (f, targets) = ([[1.0], [1.0]], [[1.0, 3.0], [-1.0, -3.0]]);
/// let fit = |b| Problem::new(1).least_squares(&f, b).bounds(&[0.0], &[f64::INFINITY]);
/// let mut fits = [f64::NAN; 2];
/// Batch::sharing(&fit(&targets[0]))?.for_each(targets.iter().zip(&mut fits), |solver, (b, x)| {
///     let solution = solver.solve(&fit(b), Start::default(), Callbacks::new());
///     *x = solution.map_or(f64::NAN, |it| it.x[0]);
///     ControlFlow::Continue(())
/// });
/// assert!((fits[0] - 2.0).abs() < 1e-14 && fits[1] == 0.0);
/// # Ok::<(), denseqp::Error>(())
/// ```
pub struct Batch<'a> {
    /// The options of every solve.
    pub options: Options,
    /// The most threads, with the caller's own. The default is one.
    pub threads: usize,
    places: Option<[Place; 2]>,
    reduction: Option<[Mat<f64>; 2]>,
    /// While the matrices are borrowed, whatever lies in their places is the same.
    matrices: PhantomData<&'a [f64]>,
}

/// What solves a [`Batch`]'s problems on one thread.
pub struct BatchSolver<'b> {
    batch: &'b Batch<'b>,
    solver: Solver,
    /// The workspace after the first problem, if that has left factors of the common matrices. Each chunk starts from a copy.
    first: &'b OnceLock<Vec<f64>>,
    holds: Holds,
    /// Whether a solve has left factors that serve a cold start, and so are worth a copy.
    has_factors: bool,
}

/// What a thread's workspace has.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    /// It is yet to solve the first problem of all.
    Lead,
    Nothing,
    CommonMatrices,
}

impl<'a> Batch<'a> {
    /// A batch whose problems may share the `H` or `F`, and the `A`, of `problem`. Those that have the very same
    /// views of both have them checked and factored once. The same `F` alone is reduced to a triangle once.
    ///
    /// # Errors
    /// Bad input in those matrices, or [`Error::OutOfMemory`].
    pub fn sharing(problem: &Problem<'a>) -> Result<Self, Error> {
        let mut matrices = Problem { matrix: problem.matrix, ..Problem::new(problem.variables) };
        matrices.hessian = match problem.hessian {
            Hessian::LeastSquares { matrix, .. } => Hessian::LeastSquares { matrix, target: None },
            hessian => hessian,
        };
        workspace_len(problem.variables, problem.rows())?;
        check_shapes(&matrices, None)?;
        finite_matrices(&matrices)?;
        let reduction = match problem.hessian {
            Hessian::LeastSquares { matrix, .. } if matrix.rows() >= matrix.columns() => {
                // faer aborts where memory is short.
                drop(super::solver::zeros(3 * matrix.rows() * matrix.columns())?);
                let factors = matrix.0.qr();
                Some([factors.compute_thin_Q(), factors.thin_R().to_owned()])
                    .filter(|[q, r]| q.is_all_finite() && r.is_all_finite())
            }
            _ => None,
        };
        Ok(Self {
            options: Options::DEFAULT,
            threads: 1,
            places: places(problem),
            reduction,
            matrices: PhantomData,
        })
    }

    /// Calls `work` for each of the `items`, until it breaks. It is to solve that item's problem.
    pub fn for_each<T: Send>(
        &self,
        items: impl IntoIterator<Item = T, IntoIter: Send>,
        work: impl Fn(&mut BatchSolver<'_>, T) -> ControlFlow<()> + Sync,
    ) {
        let (items, first, has_broken) =
            (items.into_iter(), OnceLock::new(), AtomicBool::new(false));
        let (count, len) =
            (items.size_hint().1, (items.size_hint().0 / FEWEST_CHUNKS).clamp(1, LONGEST_CHUNK));
        let items = Mutex::new(items.enumerate());
        let serve = || {
            let solver = Solver { options: self.options, workspace: Vec::new() };
            let (mut it, mut chunk) = (
                BatchSolver {
                    batch: self,
                    solver,
                    first: &first,
                    holds: Holds::Nothing,
                    has_factors: false,
                },
                Vec::new(),
            );
            while !has_broken.load(Ordering::Relaxed) {
                chunk.extend(
                    items.lock().unwrap_or_else(PoisonError::into_inner).by_ref().take(len),
                );
                let Some(&(index, _)) = chunk.first() else { break };
                it.holds = if index == 0 { Holds::Lead } else { Holds::Nothing };
                for (index, item) in chunk.drain(..) {
                    let _release = (index == 0).then(|| Release(&first));
                    if work(&mut it, item).is_break() || has_broken.load(Ordering::Relaxed) {
                        return has_broken.store(true, Ordering::Relaxed);
                    }
                    if index == 0 && it.has_factors {
                        it.publish();
                    }
                }
            }
        };
        let threads = self.threads.min(count.map_or(usize::MAX, |count| count.div_ceil(len)));
        thread::scope(|scope| {
            // If the system has no more threads, fewer do the work.
            (1..threads)
                .take_while(|_| thread::Builder::new().spawn_scoped(scope, serve).is_ok())
                .for_each(drop);
            serve();
        });
    }
}

/// Lets the threads go on that wait for the first problem, however that ends.
struct Release<'b>(&'b OnceLock<Vec<f64>>);

impl Drop for Release<'_> {
    fn drop(&mut self) {
        self.0.get_or_init(Vec::new);
    }
}

impl BatchSolver<'_> {
    /// Solves `problem`. Its `start` must not refer to a previous solve.
    ///
    /// # Errors
    /// Bad input, named by the [`Error`].
    pub fn solve(
        &mut self,
        problem: &Problem<'_>,
        start: Start<'_>,
        callbacks: Callbacks<'_>,
    ) -> Result<Solution<'_>, Error> {
        if start.refers_to_previous() {
            return Err(Error::NoPreviousSolve);
        }
        let (batch, own) = (self.batch, places(problem));
        let has_same_hessian =
            own.zip(batch.places).is_some_and(|(own, common)| own[0] == common[0]);
        let is_common = has_same_hessian && own == batch.places;
        if is_common && self.holds == Holds::Nothing {
            self.adopt(self.first.wait());
        }
        let has_same_matrices = is_common && self.holds == Holds::CommonMatrices;
        if !is_common && self.holds == Holds::Lead {
            self.first.get_or_init(Vec::new);
        }
        self.holds = if is_common { Holds::CommonMatrices } else { Holds::Nothing };
        let is_reduced =
            has_same_hessian && matches!(problem.hessian, Hessian::LeastSquares { .. });
        let problem =
            Problem { reduction: batch.reduction.as_ref().filter(|_| is_reduced), ..*problem };
        let solution =
            self.solver.solve_with(&problem, Start { has_same_matrices, ..start }, callbacks)?;
        self.has_factors = is_common && solution.methods.iter().eq([Algorithm::Dual]);
        Ok(solution)
    }

    /// Without the memory for a copy, a thread does the work again.
    fn adopt(&mut self, first: &[f64]) {
        let workspace = &mut self.solver.workspace;
        if !first.is_empty()
            && workspace.try_reserve_exact(first.len().saturating_sub(workspace.len())).is_ok()
        {
            workspace.clear();
            workspace.extend_from_slice(first);
            self.holds = Holds::CommonMatrices;
        }
    }

    fn publish(&mut self) {
        self.first.get_or_init(|| std::mem::take(&mut self.solver.workspace));
        self.holds = Holds::Nothing;
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("options", &self.options)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for BatchSolver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BatchSolver").finish_non_exhaustive()
    }
}
