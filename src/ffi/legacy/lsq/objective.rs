//! The objective of e04nc, from the caller's arguments to the solver and back.

use faer::{MatMut, MatRef};

use super::factor::{Factor, residual_norm};
use crate::ffi::boundary::vector;
use crate::ffi::legacy::arguments::Whole;
use crate::ffi::legacy::call::{Call, Interface, Outline, Ready};
use crate::ffi::legacy::fault::Fault;
use crate::keywords::{Key, ProblemType};
use crate::linalg::blocked;
use crate::model::{Argument, Error, Hessian, Matrix, Options, Status, UNIT_ROUNDOFF};

/// The arguments that describe it, under their Fortran names.
pub(in crate::ffi::legacy) struct Objective<I> {
    pub m: Option<i64>,
    pub a: *mut f64,
    pub stride: i64,
    pub b: *mut f64,
    pub kx: *mut I,
}

/// The part of A, B and KX that the problem type reads.
#[derive(Clone, Copy)]
struct Data<'a, I> {
    matrix: MatRef<'a, f64>,
    target: &'a [f64],
    order: &'a [I],
}

impl<W: Whole> Objective<W> {
    /// # Safety
    /// Each pointer is null or as the routine documents it.
    #[inline]
    pub(in crate::ffi::legacy) unsafe fn solve<I: Interface<Integer = W>>(
        &self,
        call: &Call<I>,
    ) -> Result<(), Fault> {
        let (kind, n) = (call.kind, call.n);
        if !kind.has_hessian() {
            return call.solve(&outline(call, 0), Hessian::Zero);
        }
        let m = I::NOTATION.size("M", self.m, 1)?;
        let rows = if kind.has_target() { m } else { m.min(n) };
        // SAFETY: the caller's promise. The views end before anything is written to their arrays.
        let data = unsafe {
            let matrix = call.objective_matrix(self.a, self.stride, ("M", m), n)?;
            let target = vector(self.b, if kind.has_target() { m } else { 0 });
            let order = vector(self.kx, if kind.is_factored() { n } else { 0 });
            Data {
                matrix: matrix.0.subrows(0, rows),
                target: I::NOTATION.present("B", target)?,
                order: I::NOTATION.present("KX", order)?,
            }
        };
        if self.kx.is_null() && returns_factor(call) {
            return Err(I::NOTATION.absent("KX", None));
        }
        let is_in_order = data.order.iter().zip(1..).all(|(&variable, j)| variable.into() == j);
        let needs_copy = kind.is_factored() && (kind.has_target() || !is_in_order);
        let copy_len = if needs_copy { rows.min(n + 1).saturating_mul(n + 1) } else { 0 };
        let outline = outline(call, m);
        call.run(&outline, copy_len, |ready, memory| {
            let (copy, memory) = memory.split_at_mut(copy_len);
            let hessian = match kind {
                _ if needs_copy => {
                    I::NOTATION
                        .check_order(data.order, &mut bytemuck::cast_slice_mut(memory)[..n])?;
                    data.spread(copy).map_err(|error| call.reword(error))?
                }
                _ if kind.has_target() => {
                    Hessian::LeastSquares { matrix: data.matrix.into(), target: Some(data.target) }
                }
                _ if kind.is_factored() => Hessian::Factor(data.matrix.into()),
                _ => Hessian::Symmetric(data.matrix.subcols(0, rows).into()),
            };
            // SAFETY: the caller's promise, and `data` is not used again.
            unsafe { self.solve_checked(call, ready, hessian, outline.options, rows, memory) }
        })
    }

    /// # Safety
    /// The arguments have passed their checks, and A has `rows` rows that matter.
    unsafe fn solve_checked<I: Interface<Integer = W>>(
        &self,
        call: &Call<I>,
        mut ready: Ready<I>,
        hessian: Hessian,
        mut options: Options,
        rows: usize,
        memory: &mut [f64],
    ) -> Result<Status, Fault> {
        let n = call.n;
        // The solver compares pivots, which are the squares of a factor's diagonal elements.
        if !matches!(hessian, Hessian::Symmetric(_)) {
            options.rank_tolerance = options.rank_tolerance.powi(2).max(f64::MIN_POSITIVE);
        }
        if let Some(watcher) = &mut ready.watcher
            && let Some(factor) = Factor::new(hessian, n, memory)
        {
            watcher.rank(factor.rank(options.rank_tolerance.sqrt()));
        }
        let x = ready.x();
        let status = ready.solve(hessian, &options, memory)?;

        let factor = if returns_factor(call) { Factor::new(hessian, n, memory) } else { None };
        // SAFETY: the caller's promise; X now holds the solution.
        unsafe {
            let x = std::slice::from_raw_parts(x, n);
            match (factor, hessian) {
                (Some(factor), _) => self.write_factor(call, &factor, x, rows),
                // Otherwise A stays as it is, and so does the order of its columns.
                (None, hessian) => {
                    if let Hessian::LeastSquares { matrix, target: Some(_) } = hessian {
                        self.write_residual(matrix, x);
                    }
                    self.write_order(0..if call.kind.is_factored() { 0 } else { n });
                }
            }
        }
        Ok(status)
    }

    unsafe fn write_residual(&self, matrix: Matrix, x: &[f64]) {
        // SAFETY: the promise made to `solve_checked`; the matrix has no more rows than B.
        let b = unsafe { std::slice::from_raw_parts_mut(self.b, matrix.rows()) };
        let b = MatMut::from_column_major_slice_mut(b, matrix.rows(), 1);
        blocked::subtract_product(b, matrix.0, MatRef::from_column_major_slice(x, x.len(), 1));
    }

    unsafe fn write_factor<I: Interface>(
        &self,
        call: &Call<I>,
        factor: &Factor,
        x: &[f64],
        rows: usize,
    ) {
        let [down, across] = I::NOTATION.steps(self.stride as usize);
        // SAFETY: the promise made to `solve_checked`.
        unsafe {
            for j in 0..call.n {
                (0..rows).for_each(|i| self.a.add(i * down + j * across).write(factor.entry(i, j)));
            }
            if call.kind.has_target() {
                (0..rows).for_each(|i| self.b.add(i).write(factor.residual(i, x)));
            }
            self.write_order(factor.order().iter().copied());
        }
    }

    /// A C caller that has no use for KX may pass none.
    unsafe fn write_order(&self, variables: impl Iterator<Item = usize>) {
        for (j, variable) in variables.enumerate().filter(|_| !self.kx.is_null()) {
            // SAFETY: the promise made to `solve_checked`.
            unsafe { self.kx.add(j).write(W::from_count(variable + 1)) };
        }
    }
}

impl<W: Whole> Data<'_, W> {
    /// The trapezoid as a general matrix in `copy`, with its columns in the order of the variables.
    /// One zero row stands for all those below the triangle.
    fn spread(self, copy: &mut [f64]) -> Result<Hessian<'_>, Error> {
        let n = self.matrix.ncols();
        let rows = copy.len() / (n + 1);
        copy.fill(0.0);
        let (matrix, target) = copy.split_at_mut(rows * n);
        for (column, &variable) in self.order.iter().enumerate() {
            let place =
                &mut matrix[(variable.into() as usize - 1) * rows..][..rows.min(column + 1)];
            for (row, entry) in place.iter_mut().enumerate() {
                let value = self.matrix[(row, column)];
                if !value.is_finite() {
                    let argument = Argument::Hessian;
                    return Err(Error::MatrixNotFinite { argument, row, column, value });
                }
                *entry = value;
            }
        }
        if let Some(index) = self.target.iter().position(|value| !value.is_finite()) {
            return Err(Error::NotFinite {
                argument: Argument::Target,
                index,
                value: self.target[index],
            });
        }
        let (top, below) = self.target.split_at(self.target.len().min(n));
        target[..top.len()].copy_from_slice(top);
        if !below.is_empty() {
            target[n] = residual_norm(below);
        }
        let target = Some(&*target).filter(|_| !top.is_empty());
        Ok(Hessian::LeastSquares { matrix: Matrix::column_major(matrix, rows, n)?, target })
    }
}

fn returns_factor<I>(call: &Call<I>) -> bool {
    call.settings.is_on(Key::ReturnFactor) == Some(true)
}

#[inline]
fn outline(call: &Call<impl Interface>, m: usize) -> Outline {
    use ProblemType::{Ls1, Ls3, Qp1, Qp2};
    let mut options = call.settings.options();
    options.minimum_sum_of_infeasibilities = true;
    options.maximum_degrees_of_freedom = None;
    if !call.settings.is_set(Key::RankTolerance) && !matches!(call.kind, Ls1 | Ls3 | Qp1) {
        options.rank_tolerance = 10.0 * UNIT_ROUNDOFF.sqrt();
    }

    let [n, rows] = call.sizes();
    let (order, vectors) = if call.kind.has_hessian() { (n, 9) } else { (n.min(rows + 1), 6) };
    let matrices = if rows == 0 { 0 } else { 2 * order * order };
    let work = matrices + (vectors + i64::from(call.kind.has_linear_term())) * n + 6 * rows;
    let is_certain = matches!(call.kind, Ls1 | Qp2);
    Outline { options, hessian_rows: m, work_lengths: [n, work], is_certain }
}
