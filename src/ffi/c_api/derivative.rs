//! `denseqp_perturbation` and `denseqp_gradients`, and one call of `denseqp_jvp` or `denseqp_vjp`.

use std::ffi::c_void;
use std::mem::offset_of;

use faer::MatMut;

use super::codes::DENSEQP_ERROR_NO_SOLUTION;
use super::message::{Checked, Message};
use super::options::Options;
use super::problem::{DENSEQP_H_LEAST_SQUARES, DENSEQP_H_LOWER, Problem, matrix};
use super::tagged::{self, Tagged};
use super::workspace;
use crate::ffi::boundary::{Caller, output, vector};
use crate::model::{self, Error, Hessian, Matrix, Regularity};
use crate::solver::{jvp_in, vjp_in};

/// A change in the data of a problem, for denseqp_jvp. Zero the struct and set size. Each array has
/// the shape of the problem's own; NULL is no change. To move an equality, change both its bounds.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Perturbation {
    /// sizeof(denseqp_perturbation).
    pub size: usize,
    /// Read as the problem's h_form says. Where the problem has no h, it is n by n.
    pub h: *const f64,
    /// The leading dimension of h; 0 means its number of rows.
    pub ldh: i64,
    pub b: *const f64,
    pub c: *const f64,
    pub a: *const f64,
    /// The leading dimension of a; 0 means m.
    pub lda: i64,
    pub lower: *const f64,
    pub upper: *const f64,
    pub row_lower: *const f64,
    pub row_upper: *const f64,
    /// m values, even if the problem has one weight for all rows.
    pub row_l1: *const f64,
    /// Likewise.
    pub row_l2: *const f64,
}

/// Where denseqp_vjp puts the gradients, with the shapes of a denseqp_perturbation. Zero the struct,
/// set size, and point the arrays that you want at memory of your own. An equality's gradient goes
/// to the bound that holds it, and the other's is zero.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Gradients {
    /// sizeof(denseqp_gradients).
    pub size: usize,
    /// All of it is written. The gradient for a symmetric H is symmetric.
    pub h: *mut f64,
    /// The leading dimension of h; 0 means its number of rows.
    pub ldh: i64,
    pub b: *mut f64,
    pub c: *mut f64,
    pub a: *mut f64,
    /// The leading dimension of a; 0 means m.
    pub lda: i64,
    pub lower: *mut f64,
    pub upper: *mut f64,
    pub row_lower: *mut f64,
    pub row_upper: *mut f64,
    /// m values. For one weight for all rows, take their sum.
    pub row_l1: *mut f64,
    /// Likewise.
    pub row_l2: *mut f64,
}

// SAFETY: it is `repr(C)` and begins with `size`; the rest are numbers and pointers that may be null.
unsafe impl Tagged for Perturbation {
    const NAME: &str = "perturbation";
    const ADVICE: &str = "set it to sizeof(denseqp_perturbation)";
    const FIRST_SIZE: usize = offset_of!(Self, row_l2) + size_of::<*const f64>();
}

// SAFETY: as above.
unsafe impl Tagged for Gradients {
    const NAME: &str = "gradients";
    const ADVICE: &str = "set it to sizeof(denseqp_gradients)";
    const FIRST_SIZE: usize = offset_of!(Self, row_l2) + size_of::<*const f64>();
}

/// The arguments that name the solve to be differentiated.
pub(super) struct Solved {
    pub(super) problem: *const Problem,
    pub(super) options: *const Options,
    pub(super) memory: (*mut c_void, usize),
}

/// The outcome of a product, whose arguments this edge or the solver may refuse.
type Refusable = Checked<Result<Regularity, Error>>;

/// That solve, once its arguments are checked.
struct Opened<'a> {
    given: &'a Problem,
    workspace: &'a mut [f64],
    problem: &'a model::Problem<'a>,
    options: &'a model::Options,
}

impl Solved {
    /// # Safety
    /// The arguments are as `denseqp_jvp` documents them.
    pub(super) unsafe fn jvp(
        self,
        change: *const Perturbation,
        dx: *mut f64,
        caller: &Caller,
        message: &mut Message,
    ) -> Checked<i32> {
        // SAFETY: the struct is null, or has the bytes that its size claims.
        let given = unsafe { tagged::read(change, message) }?;
        message.require(!dx.is_null(), "dx is NULL")?;
        let mut differentiate = |it: Opened, message: &mut Message| {
            let mut change = model::Perturbation::default();
            let Perturbation { b, c, lower, upper, row_lower, row_upper, row_l1, row_l2, .. } =
                given;
            let (vectors, lens) =
                ([b, c, lower, upper, row_lower, row_upper, row_l1, row_l2], it.lens(b, message)?);
            // SAFETY: each array is null or has the shape of the problem's own, and `dx` overlaps no other.
            let dx = unsafe {
                [change.hessian, change.constraints] =
                    it.matrices([(given.h, given.ldh), (given.a, given.lda)], message)?;
                change.set_vectors(std::array::from_fn(|k| {
                    vector(vectors[k], lens[k]).filter(|it| !it.is_empty())
                }));
                output(dx, it.problem.variables).unwrap_or_default()
            };
            if it.given.h_form == DENSEQP_H_LOWER {
                change.hessian = change.hessian.map(Matrix::transpose);
            }
            Ok(jvp_in(it.workspace, (it.problem, it.options), &change, dx))
        };
        // SAFETY: the contract is this function's.
        unsafe { self.open(caller, message, &mut differentiate) }
    }

    /// # Safety
    /// The arguments are as `denseqp_vjp` documents them.
    pub(super) unsafe fn vjp(
        self,
        w: *const f64,
        gradients: *const Gradients,
        caller: &Caller,
        message: &mut Message,
    ) -> Checked<i32> {
        // SAFETY: the struct is null, or has the bytes that its size claims.
        let given = unsafe { tagged::read(gradients, message) }?;
        message.require(!w.is_null(), "w is NULL")?;
        let mut differentiate = |it: Opened, message: &mut Message| {
            let mut out = model::Gradients::default();
            let Gradients { b, c, lower, upper, row_lower, row_upper, row_l1, row_l2, .. } = given;
            let (vectors, lens) =
                ([b, c, lower, upper, row_lower, row_upper, row_l1, row_l2], it.lens(b, message)?);
            // SAFETY: each array is null or has the shape of the problem's own, and overlaps no other. The views of
            // the matrices serve to check their strides, and hold no reference.
            let w = unsafe {
                let [h, a] = it.matrices([(given.h, given.ldh), (given.a, given.lda)], message)?;
                [out.hessian, out.constraints] =
                    [(given.h, h), (given.a, a)].map(|(values, view)| {
                        let (view, values) = (view?.0, output(values, 0).map(|_| values)?);
                        Some(MatMut::from_raw_parts_mut(
                            values,
                            view.nrows(),
                            view.ncols(),
                            1,
                            view.col_stride(),
                        ))
                    });
                out.set_vectors(std::array::from_fn(|k| output(vectors[k], lens[k])));
                vector(w, it.problem.variables).unwrap_or_default()
            };
            Ok(vjp_in(it.workspace, (it.problem, it.options), w, &mut out))
        };
        // SAFETY: the contract is this function's.
        unsafe { self.open(caller, message, &mut differentiate) }
    }

    /// # Safety
    /// The arguments are as `denseqp_solve` documents them.
    unsafe fn open(
        self,
        caller: &Caller,
        message: &mut Message,
        differentiate: &mut dyn FnMut(Opened, &mut Message) -> Refusable,
    ) -> Checked<i32> {
        // SAFETY: each struct is null, or has the bytes that its size claims.
        let (given, options) = unsafe {
            (tagged::read(self.problem, message)?, tagged::read_optional(self.options, message)?)
        };
        let (n, m) = given.sizes(message)?;
        let options = options.map_or(Ok(model::Options::DEFAULT), |it| it.typed());
        let (len, options) = workspace::len(n, m)
            .and_then(|len| Ok((len, options?)))
            .map_err(|error| given.reword(error, message))?;
        if self.memory.0.is_null() {
            return Err(message.refuse(
                DENSEQP_ERROR_NO_SOLUTION,
                "workspace is NULL, but must be that of the solve",
            ));
        }
        // SAFETY: the header requires so many bytes there, which overlap no other argument.
        let (workspace, spare) = unsafe { workspace::borrow(self.memory, len, false, message) }?
            .split_at_mut(len - n - m);
        // SAFETY: the arrays have the lengths that `n` and `m` imply, and the callback has its type.
        let (mut problem, operator) =
            unsafe { (given.view((n, m), spare, message)?, given.operator(caller)) };
        if let Some(operator) = &operator {
            problem.hessian = Hessian::Operator(operator);
        }
        let opened = Opened { given: &given, workspace, problem: &problem, options: &options };
        let regularity =
            differentiate(opened, message)?.map_err(|error| given.reword(error, message))?;
        Ok(message.tell(regularity.code(), regularity.text().to_str().unwrap_or_default()))
    }
}

impl Opened<'_> {
    /// Those of `b`, `c`, the four bounds and the two weights.
    fn lens(&self, b: *const f64, message: &mut Message) -> Checked<[usize; 8]> {
        self.given.admits_target(b, message)?;
        let (n, m) = (self.problem.variables, self.problem.rows());
        let targets = if self.given.h_form == DENSEQP_H_LEAST_SQUARES {
            self.problem.hessian_shape().0
        } else {
            0
        };
        Ok([targets, n, n, n, m, m, m, m])
    }

    /// Views of a change in `h` and in `a`, or of their gradients, from the values and the leading dimension.
    ///
    /// # Safety
    /// Each is null, or as [`matrix`] requires for the shape of the problem's own.
    unsafe fn matrices<'a>(
        &self,
        [h, a]: [(*const f64, i64); 2],
        message: &mut Message,
    ) -> Checked<[Option<Matrix<'a>>; 2]> {
        let mut view = |names, (values, leading): (*const f64, i64), shape: (usize, usize)| {
            // SAFETY: the contract is this function's.
            (!values.is_null() && shape.0 > 0)
                .then(|| unsafe { matrix(names, values, leading, shape, message) })
                .transpose()
        };
        Ok([
            view(["h", "ldh"], h, self.problem.hessian_shape())?,
            view(["a", "lda"], a, (self.problem.rows(), self.problem.variables))?,
        ])
    }
}
