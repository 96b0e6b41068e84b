//! The types of the interface, as C sees them. A caller's structure may be partly unset, and an
//! enumeration in it may hold any number, so it is reached a member at a time through raw pointers.

#![allow(non_camel_case_types, clippy::enum_variant_names, reason = "callers use these names")]

use std::ffi::{c_char, c_int, c_long, c_void};

use crate::compat::codes::{NAG_ERROR_BUF_LEN, NAG_FILE_LEN};

pub type Integer = c_long;
/// Zero is false, and anything else true.
pub type Nag_Boolean = c_int;

/// Sets hx to the Hessian times x. If jthcol is positive, x is that column of the identity,
/// counting from 1. It must return: to stop the solve, make comm->flag negative.
#[rustfmt::skip]
pub type QpHess = Option<unsafe extern "C-unwind" fn(
    n: Integer, jthcol: Integer, h: *const f64, tdh: Integer, x: *const f64, hx: *mut f64,
    comm: *mut Nag_Comm,
)>;

#[repr(C)]
pub enum Nag_ProblemType {
    Nag_ProblemTypeNotSet = 100,
    Nag_FP,
    Nag_LP,
    Nag_QP1,
    Nag_QP2,
    Nag_QP3,
    Nag_QP4,
    Nag_LS1,
    Nag_LS2,
    Nag_LS3,
    Nag_LS4,
}

#[repr(C)]
pub enum Nag_Start {
    Nag_Cold = 200,
    Nag_Warm,
}

#[repr(C)]
pub enum Nag_PrintType {
    Nag_NoPrint = 300,
    Nag_Soln,
    Nag_Iter,
    Nag_Iter_Long,
    Nag_Soln_Iter,
    Nag_Soln_Iter_Long,
    Nag_Soln_Iter_Const,
    Nag_Soln_Iter_Full,
}

/// For other solvers.
#[repr(C)]
pub enum Nag_DPrintType {
    Nag_D_NoPrint = 400,
    Nag_D_Sum,
    Nag_D_Full,
    Nag_D_Print,
}

/// For other solvers.
#[repr(C)]
pub enum Nag_OutputType {
    Nag_NoOutput = 500,
}

/// How a solve ended, for print_fun.
#[derive(Default)]
#[repr(C)]
pub enum Nag_EndState {
    /// The solve goes on, or was stopped, or could not reach the requested accuracy.
    #[default]
    Nag_EndStateNotSet = 600,
    Nag_Feasible,
    Nag_Optimal,
    Nag_Weakmin,
    Nag_Deadpoint,
    Nag_Unbounded,
    Nag_Infeasible,
    Nag_Too_Many_Iter,
    Nag_Hess_Too_Big,
}

/// The outcome of a call. Set it up with INIT_FAIL or SET_FAIL, or fill it with zeros.
#[repr(C)]
pub struct NagError {
    /// Out: NE_NOERROR, or another Nag_ErrorCode.
    pub code: c_int,
    /// Whether the message of any other code is printed, on stderr.
    pub print: Nag_Boolean,
    /// Out: the code's name, and the cause.
    pub message: [c_char; NAG_ERROR_BUF_LEN],
    /// If not null, called with any other code, just before the routine returns.
    pub handler: Option<
        unsafe extern "C-unwind" fn(message: *const c_char, code: c_int, routine: *const c_char),
    >,
    /// Out: for NE_USER_STOP, the flag that qphess set; otherwise 0.
    pub errnum: Integer,
}

/// What a caller shares with its callbacks. It may be unset.
#[derive(Default)]
#[repr(C)]
pub struct Nag_Comm {
    /// The caller's own, as are iuser and p.
    pub user: *mut f64,
    pub iuser: *mut Integer,
    pub p: *mut c_void,
    /// Zero when qphess is called; it stops the solve by making this negative.
    pub flag: Integer,
    /// Whether this is the solve's first call of qphess.
    pub first: Nag_Boolean,
    /// The calls of qphess so far, this one included.
    pub nf: Integer,
    /// Whether print_fun is called for an iteration.
    pub it_prt: Nag_Boolean,
    /// Whether print_fun is called for the final point.
    pub sol_prt: Nag_Boolean,
    /// Whether print_fun is given new multipliers.
    pub new_lm: Nag_Boolean,
}

/// What print_fun is shown. The scalars from jdel to condt are the columns of the long log.
#[derive(Default)]
#[repr(C)]
pub struct Nag_Search_State {
    /// Whether this is the solve's first call of print_fun.
    pub first: Nag_Boolean,
    pub endstate: Nag_EndState,
    pub n: Integer,
    pub nclin: Integer,
    pub iter: Integer,
    pub jdel: Integer,
    pub jadd: Integer,
    pub step: f64,
    pub ninf: Integer,
    pub f: f64,
    pub bnd: Integer,
    pub lin: Integer,
    pub nart: Integer,
    pub nrz: Integer,
    pub norm_gz: f64,
    pub nopt: Integer,
    pub min_lm: f64,
    pub condt: f64,
    pub x: *const f64,
    pub ax: *const f64,
    pub bl: *const f64,
    pub bu: *const f64,
    pub lambda: *const f64,
    pub state: *const Integer,
}

/// The options of a solve, and its further results. Call e04xxc before assigning to a member.
#[repr(C)]
pub struct Nag_E04_Opt {
    /// The library's own: it tells an initialized structure from another.
    pub denseqp_mark: u64,
    pub prob: Nag_ProblemType,
    pub start: Nag_Start,
    /// Whether the settings are printed.
    pub list: Nag_Boolean,
    pub print_level: Nag_PrintType,
    /// "stdout", "stderr", or a file that output is appended to.
    pub outfile: [c_char; NAG_FILE_LEN],
    /// If not null, called in place of printing an iteration or the solution.
    pub print_fun:
        Option<unsafe extern "C-unwind" fn(st: *const Nag_Search_State, comm: *mut Nag_Comm)>,
    pub fmax_iter: Integer,
    pub max_iter: Integer,
    pub ftol: f64,
    pub crash_tol: f64,
    pub rank_tol: f64,
    pub optim_tol: f64,
    pub reset_ftol: Integer,
    pub fcheck: Integer,
    pub inf_bound: f64,
    pub inf_step: f64,
    pub hrows: Integer,
    pub max_df: Integer,
    pub min_infeas: Nag_Boolean,
    pub hessian: Nag_Boolean,
    /// Whether the classical active-set method is used alone, as with Fortran's Method = Primal.
    pub denseqp_primal: Nag_Boolean,
    /// Out, and in for a warm start: n + nclin states. Unless the caller points this member at an
    /// array, the library allocates one, which e04xzc frees. So too for ax and lambda.
    pub state: *mut Integer,
    pub ax: *mut f64,
    pub lambda: *mut f64,
    /// Out: the iterations.
    pub iter: Integer,
    /// Out: the calls of qphess.
    pub nf: Integer,
    /// Ignored, as are the members down to output_level: they belong to other solvers.
    pub minor_print_level: Nag_PrintType,
    pub print_deriv: Nag_DPrintType,
    pub print_gcheck: Nag_Boolean,
    pub print_iter: Integer,
    pub print_80ch: Nag_Boolean,
    pub output_level: Nag_OutputType,
    /// The library's own: the arrays that it has allocated, and their lengths.
    pub denseqp_arrays: [*mut c_void; 3],
    pub denseqp_lengths: [usize; 3],
    /// The library's own: room for later members.
    pub denseqp_reserved: [u64; 16],
    /// The library's own, as denseqp_mark.
    pub denseqp_end_mark: u64,
}
