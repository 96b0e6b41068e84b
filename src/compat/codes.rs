//! The constants of the traditional C interface. cbindgen copies them into `denseqp_nag.h`.

/// The size of NagError's message.
pub const NAG_ERROR_BUF_LEN: usize = 512;
/// The size of Nag_E04_Opt's outfile.
pub const NAG_FILE_LEN: usize = 512;

/// The values of NagError's code. From NW_DEAD_POINT on, the solve has run and left its last point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
#[allow(non_camel_case_types, reason = "these are the names that callers use")]
pub enum Nag_ErrorCode {
    NE_NOERROR = 0,
    NE_INT_ARG_LT = 11,
    NE_2_INT_ARG_LT,
    NE_BAD_PARAM,
    NE_BOUND,
    NE_BOUND_LCON,
    NE_CVEC_NULL,
    NE_H_NULL,
    NE_WARM_START,
    NE_STATE_VAL,
    NE_OPT_NOT_INIT,
    NE_INVALID_INT_RANGE_1,
    NE_INVALID_REAL_RANGE_F,
    NE_INVALID_REAL_RANGE_FF,
    NE_ALLOC_FAIL,
    NE_INTERNAL_ERROR,
    NE_NOT_APPEND_FILE = 51,
    NE_NOT_READ_FILE,
    NE_NOT_FUN_NAME,
    NE_INVALID_BEGIN,
    NE_INVALID_OPTION,
    NE_INVALID_VALUE,
    NE_NO_VALUE,
    NE_UNBALANCED_COMMENT,
    NW_DEAD_POINT = 290,
    NW_SOLN_NOT_UNIQUE = 291,
    NE_UNBOUNDED = 292,
    NW_NOT_FEASIBLE = 293,
    NW_OVERFLOW_WARN = 294,
    NW_TOO_MANY_ITER = 300,
    NE_HESS_TOO_BIG,
    NE_USER_STOP,
}
