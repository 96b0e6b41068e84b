//! What sets one solver apart from another: its names, its defaults and its work arrays.

use crate::keywords::{Key, ProblemType, Scope, Settings};
use crate::model::{Method, Options, UNIT_ROUNDOFF};

/// A solver, with its routines for options.
#[derive(Clone, Copy)]
pub struct Routine {
    /// Its name in reports: of a NAG routine, the first five letters.
    pub(super) name: &'static str,
    /// Its long name, after `nagf_opt_`.
    long_name: &'static str,
    /// Its names in the traditional C interface, the short one first.
    pub(crate) c_names: [&'static str; 3],
    /// Likewise, its routine for option strings.
    pub(super) string_routine: &'static str,
    pub(crate) scope: Scope,
    pub(super) default_type: ProblemType,
    /// The Fortran arguments that hold the constraint matrix and the objective's matrix.
    pub(super) matrix_names: [&'static str; 2],
    /// Applies its rules to the options, the type, and M, N and NCLIN.
    pub(super) outline: fn(&Settings, ProblemType, [usize; 3]) -> Outline,
}

/// What a solver makes of the sizes and options.
pub(super) struct Outline {
    pub options: Options,
    /// The rows of the objective's matrix.
    pub hessian_rows: usize,
    /// LIWORK and LWORK as documented.
    pub work_lengths: [i64; 2],
    /// Whether that LWORK is known to be needed; if not, a working program may pass less.
    pub is_certain: bool,
}

pub(crate) static E04MF: Routine = Routine {
    name: "e04mf",
    long_name: "lp_solve",
    c_names: ["e04mfc", "nag_opt_lp", "nag_opt_lp_solve"],
    string_routine: "e04mh",
    scope: Scope::LP,
    default_type: ProblemType::Lp,
    matrix_names: ["A", ""],
    outline: linear,
};

pub(crate) static E04NC: Routine = Routine {
    name: "e04nc",
    long_name: "lsq_lincon_solve",
    c_names: ["e04ncc", "nag_opt_lin_lsq", "nag_opt_lsq_lincon_solve"],
    string_routine: "e04ne",
    scope: Scope::LS,
    default_type: ProblemType::Ls1,
    matrix_names: ["C", "A"],
    outline: least_squares,
};

pub(crate) static E04NF: Routine = Routine {
    name: "e04nf",
    long_name: "qp_dense_solve",
    c_names: ["e04nfc", "nag_opt_qp", "nag_opt_qp_dense_solve"],
    string_routine: "e04nh",
    scope: Scope::QP,
    default_type: ProblemType::Qp2,
    matrix_names: ["A", "H"],
    outline: quadratic,
};

pub(crate) static LSSOL: Routine =
    Routine { name: "LSSOL", string_routine: "LSOPTN", scope: Scope::LS.and(Scope::SOL), ..E04NC };

pub(crate) static QPOPT: Routine =
    Routine { name: "QPOPT", string_routine: "QPPRM", scope: Scope::QP.and(Scope::SOL), ..E04NF };

/// Those that a caller can ask for by name.
pub(super) static NAMED: [&Routine; 3] = [&E04MF, &E04NC, &E04NF];

impl Routine {
    /// The solver that E04WBF takes `name` for.
    pub fn named(name: &[u8]) -> Option<&'static Self> {
        let name = str::from_utf8(name.trim_ascii()).ok()?;
        let long =
            ["nagf_", "nag_", "opt_", "opt."].iter().fold(name, |name, it| without(it, name));
        let stem = name.strip_suffix(['a', 'A', 'f', 'F']).filter(|stem| stem.len() == 5);
        let (short, is) = (stem.unwrap_or(name), str::eq_ignore_ascii_case);
        NAMED.into_iter().find(|it| is(short, it.name) || is(long, it.long_name))
    }

    /// Whether it is LSSOL or QPOPT, whose options name the units for its output.
    pub(super) fn is_stanfords(&self) -> bool {
        self.scope.meets(Scope::SOL)
    }

    /// Whether it has M, B and KX but no AX, and may return a factor, as E04NC does.
    #[inline]
    pub(crate) fn is_least_squares(&self) -> bool {
        self.default_type.has_target()
    }
}

/// `text` without `prefix`, in any case.
pub(super) fn without<'a>(prefix: &str, text: &'a str) -> &'a str {
    let parts = text.split_at_checked(prefix.len());
    parts.filter(|(start, _)| start.eq_ignore_ascii_case(prefix)).map_or(text, |(_, rest)| rest)
}

/// Sizes for the formulas of work arrays. Larger ones cannot be solved, and with these nothing
/// overflows.
#[inline]
pub(super) fn clamped(sizes: [usize; 2]) -> [i64; 2] {
    sizes.map(|size| size.min(1 << 30) as i64)
}

/// The part of LWORK that e04mf and e04nf spend on matrices, if there is no Hessian.
fn simplex_work(n: i64, rows: i64) -> i64 {
    if rows == 0 { 1 } else { 2 * n.min(rows + 1).pow(2) }
}

fn linear(settings: &Settings, kind: ProblemType, [_, n, rows]: [usize; 3]) -> Outline {
    let mut options = settings.options();
    // One limit covers both phases. A limit on the first alone is honoured, and may raise it.
    let first = options.feasibility_iteration_limit;
    let default = Options::default_iteration_limit(n + rows);
    // Where the caller has set neither, Auto keeps its own, higher limits.
    let default = (first.is_some() || options.method != Method::Auto).then_some(default);
    let total = options.optimality_iteration_limit.or(first.max(default));
    options.feasibility_iteration_limit = first.or(total);
    options.optimality_iteration_limit = total;
    options.total_iteration_limit = total.max(first);
    options.maximum_degrees_of_freedom = None;

    let ([n, rows], is_lp) = (clamped([n, rows]), kind == ProblemType::Lp);
    let work = simplex_work(n, rows) + (6 + i64::from(is_lp)) * n + 5 * rows;
    Outline { options, hessian_rows: 0, work_lengths: [2 * n + 3, work], is_certain: is_lp }
}

fn least_squares(settings: &Settings, kind: ProblemType, [m, n, rows]: [usize; 3]) -> Outline {
    use ProblemType::{Ls1, Ls3, Qp1, Qp2};
    let mut options = settings.options();
    options.minimum_sum_of_infeasibilities = true;
    options.maximum_degrees_of_freedom = None;
    if !settings.is_set(Key::RankTolerance) && !matches!(kind, Ls1 | Ls3 | Qp1) {
        options.rank_tolerance = 10.0 * UNIT_ROUNDOFF.sqrt();
    }

    let [n, rows] = clamped([n, rows]);
    let (order, vectors) = if kind.has_hessian() { (n, 9) } else { (n.min(rows + 1), 6) };
    let matrices = if rows == 0 { 0 } else { 2 * order * order };
    let work = matrices + (vectors + i64::from(kind.has_linear_term())) * n + 6 * rows;
    let is_certain = matches!(kind, Ls1 | Qp2);
    Outline { options, hessian_rows: m, work_lengths: [n, work], is_certain }
}

fn quadratic(settings: &Settings, kind: ProblemType, [_, n, rows]: [usize; 3]) -> Outline {
    let hessian_rows = settings.count(Key::HessianRows).map_or(n, |given| given.min(n));
    let mut options = settings.options();
    options.maximum_degrees_of_freedom.take_if(|&mut limit| limit > n || !kind.has_hessian());
    if kind == ProblemType::Lp {
        // Callers expect one limit for an LP, so raising that of either phase raises the other.
        let default = Options::default_iteration_limit(n + rows);
        let raised = |other: Option<usize>| other.filter(|&limit| limit > default);
        let first = options.feasibility_iteration_limit;
        let second = options.optimality_iteration_limit;
        options.feasibility_iteration_limit = first.or(raised(second));
        options.optimality_iteration_limit = second.or(raised(first));
    }
    let is_certain = kind == ProblemType::Qp2
        && hessian_rows == n
        && options.maximum_degrees_of_freedom.is_none_or(|limit| limit == n);

    let [n, rows] = clamped([n, rows]);
    let squares = if rows == 0 { 1 } else { 2 };
    let matrices = if kind.has_hessian() { squares * n * n } else { simplex_work(n, rows) };
    let work = matrices + (7 + i64::from(kind.has_linear_term())) * n + 5 * rows;
    Outline { options, hessian_rows, work_lengths: [2 * n + 3, work], is_certain }
}
