//! A call whose N, NCLIN and options have passed their checks, and what they make of its arrays.

use super::codes::Nag_ErrorCode::*;
use super::fault::Fault;
use super::notation::Notation;
use super::routine::{Outline, Routine, clamped};
use crate::keywords::{Key, ProblemType, Settings};
use crate::model::{Argument, Error};
use crate::report::{Goal, Workspace};

/// A solver's integer arguments, as the caller gave them. `None` is one that is missing.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub m: Option<i64>,
    pub n: Option<i64>,
    pub nclin: Option<i64>,
    /// Those of the constraint matrix and of the objective's matrix.
    pub strides: [i64; 2],
    /// LIWORK and LWORK, for a routine that has them.
    pub work_lengths: Option<[i64; 2]>,
}

/// One call of a solver.
pub struct Call<'a> {
    pub(crate) routine: &'static Routine,
    pub(crate) notation: Notation,
    pub(crate) settings: &'a Settings,
    pub(crate) kind: ProblemType,
    pub(crate) n: usize,
    pub(crate) rows: usize,
    pub(super) outline: Outline,
    pub(super) sizes: &'a Sizes,
}

impl<'a> Call<'a> {
    #[inline(always)]
    pub(crate) fn new(
        routine: &'static Routine,
        notation: Notation,
        settings: &'a Settings,
        sizes: &'a Sizes,
    ) -> Result<Self, Fault> {
        let n = notation.size("N", sizes.n, 1)?;
        let rows = notation.size("NCLIN", sizes.nclin, 0)?;
        let kind = match settings.problem_type(routine.default_type) {
            Ok(kind) if kind.is_in(routine.scope) => kind,
            other => return Err(unknown_type(other, routine)),
        };
        // `solve` refuses a bad M, after the checks that an edge makes of its own options.
        let m = sizes.m.filter(|_| kind.has_hessian()).and_then(|m| m.try_into().ok()).unwrap_or(0);
        let outline = (routine.outline)(settings, kind, [m, n, rows]);
        Ok(Self { routine, notation, settings, kind, n, rows, outline, sizes })
    }

    #[inline]
    pub(crate) fn is_warm(&self) -> bool {
        self.settings.is_on(Key::WarmStart) == Some(true)
    }

    pub(super) fn goal(&self) -> Goal {
        match self.kind {
            ProblemType::Fp => Goal::Feasible,
            ProblemType::Lp => Goal::Linear,
            kind if kind.has_target() => Goal::LeastSquares,
            _ => Goal::Quadratic,
        }
    }

    /// The elements that are read of a vector.
    #[inline]
    pub fn len(&self, part: Argument) -> usize {
        match part {
            Argument::Lower | Argument::Upper => self.n + self.rows,
            Argument::Target if self.kind.has_target() => self.outline.hessian_rows,
            Argument::Linear if self.kind.has_linear_term() => self.n,
            Argument::Start => self.n,
            _ => 0,
        }
    }

    /// The elements that are read of KX, which only e04nc's trapezoids have.
    #[inline]
    pub fn order_len(&self) -> usize {
        if self.returns_objective() && self.kind.is_factored() { self.n } else { 0 }
    }

    /// The rows and columns that a matrix must have.
    #[inline]
    pub fn shape(&self, part: Argument) -> [usize; 2] {
        let rows = self.outline.hessian_rows;
        // The rows of e04ncc's matrix must lie n apart, whatever is read of them.
        let is_whole = self.notation == Notation::C && self.routine.is_least_squares();
        match part {
            Argument::Constraints => [self.rows, self.n],
            _ if is_whole || self.kind.is_factored() || self.kind.has_target() => [rows, self.n],
            _ => [rows, rows.min(self.n)],
        }
    }

    /// The rows of the objective's matrix that belong to the problem.
    #[inline]
    pub(super) fn objective_rows(&self) -> usize {
        self.outline.hessian_rows.min(if self.kind.has_target() { usize::MAX } else { self.n })
    }

    /// Whether KX is written, and perhaps B and the objective's matrix.
    #[inline]
    pub(crate) fn returns_objective(&self) -> bool {
        self.routine.is_least_squares() && self.kind.has_hessian()
    }

    /// The part of the objective's matrix that its factor replaces, if the caller wants that.
    #[inline]
    pub fn factor_shape(&self) -> Option<[usize; 2]> {
        let is_wanted = self.settings.is_on(Key::ReturnFactor) == Some(true);
        (self.returns_objective() && is_wanted).then(|| [self.objective_rows(), self.n])
    }

    /// The distance between a matrix's columns, or in C its rows, which must keep them apart.
    #[inline]
    pub(crate) fn stride(&self, part: Argument) -> Result<usize, Fault> {
        let (stride, rows_name) = match part {
            Argument::Constraints => (self.sizes.strides[0], "NCLIN"),
            _ if self.routine.is_least_squares() => (self.sizes.strides[1], "M"),
            _ => (self.sizes.strides[1], "Hessian Rows"),
        };
        let (extent, least) = match (self.notation, self.shape(part)) {
            (Notation::Fortran, [rows, _]) => (rows, rows.max(1) as i64),
            (Notation::C, [0, _]) => (0, i64::MIN),
            (Notation::C, [_, columns]) => (columns, columns as i64),
        };
        if stride < least {
            return Err(self.notation.narrow(self.name(part), stride, rows_name, extent));
        }
        Ok(usize::try_from(stride).unwrap_or(usize::MAX))
    }

    pub(super) fn workspace(&self) -> Option<Workspace> {
        Some(Workspace { provided: self.sizes.work_lengths?, needed: self.outline.work_lengths })
    }

    /// The solver has its own memory, but a program that was refused for too little should be still.
    #[inline]
    pub(crate) fn check_work_lengths(&self) -> Result<(), Fault> {
        let Some(workspace) = self.workspace() else { return Ok(()) };
        let ([n, rows], [iwork, work]) = (clamped([self.n, self.rows]), workspace.needed);
        let least = [iwork, if self.outline.is_certain { work } else { 6 * n + 5 * rows }];
        let short = (0..2).find(|&which| workspace.provided[which] < least[which]);
        short.map_or(Ok(()), |which| Err(too_short(self.routine, workspace, which)))
    }

    /// The Fortran name of the argument that holds a part of the problem.
    pub(crate) fn name(&self, part: Argument) -> &'static str {
        let is_fortran = self.notation == Notation::Fortran;
        let [constraints, objective] =
            if is_fortran { self.routine.matrix_names } else { ["A", "H"] };
        match part {
            Argument::Constraints => constraints,
            Argument::Hessian => objective,
            Argument::HessianProduct => "QPHESS's HX",
            Argument::Target => "B",
            Argument::Linear => "CVEC",
            Argument::Lower | Argument::RowLower => "BL",
            Argument::Upper | Argument::RowUpper => "BU",
            Argument::Start => "X",
            _ => part.name(),
        }
    }

    /// The refusal of a call that lacks a part of its problem.
    #[cold]
    pub fn absent(&self, part: Argument) -> Fault {
        let code = match part {
            Argument::Linear => NE_CVEC_NULL,
            Argument::Hessian => NE_H_NULL,
            _ => NE_BAD_PARAM,
        };
        Fault { code, ..self.notation.absent(self.name(part)) }
    }

    /// The solver's refusal of the problem, in the caller's terms.
    #[cold]
    pub(super) fn reword(&self, error: Error) -> Fault {
        let Self { notation, n, .. } = *self;
        let not_finite = |place, value| format!("{place} = {value}, which is not a finite number");
        let fault = match error {
            Error::NotFinite { argument, index, value } => {
                let is_row = matches!(argument, Argument::RowLower | Argument::RowUpper);
                let index = if is_row { n + index } else { index };
                not_finite(notation.element(self.name(argument), index), value)
            }
            Error::MatrixNotFinite { argument, row, column, value } => {
                not_finite(notation.entry(self.name(argument), row, column), value)
            }
            Error::CrossedBounds { is_row, index, lower, upper }
            | Error::InfiniteBounds { is_row, index, lower, upper } => {
                let fault = match error {
                    Error::CrossedBounds { .. } => "inconsistent",
                    _ if lower == upper => "equal and infinite",
                    _ => "both infinite, with one sign",
                };
                let (code, noun, j) = match is_row {
                    true => (NE_BOUND_LCON, "linear constraint", n + index),
                    false => (NE_BOUND, "variable", index),
                };
                let [bl, bu] = ["BL", "BU"].map(|name| notation.element(name, j));
                let fault = format!("the bounds on {noun} {} are {fault}", index + 1);
                return Fault::on_entry(
                    code,
                    format!("{fault}: {bl} = {lower:?}, {bu} = {upper:?}"),
                );
            }
            Error::NotSymmetric { row, column, value, mirrored } => {
                let (name, i, j) = (notation.name("QPHESS"), row + 1, column + 1);
                format!(
                    "{name} is not symmetric: H({i},{j}) = {value:?}, but H({j},{i}) = {mirrored:?}"
                )
            }
            Error::Option { .. } => format!("the saved options are damaged: {error}"),
            Error::OutOfMemory { .. } | Error::TooLarge { .. } => return Fault::no_memory(error),
            _ => return Fault::bug(error),
        };
        Fault::on_entry(NE_BAD_PARAM, fault)
    }
}

#[cold]
fn unknown_type(kind: Result<ProblemType, String>, routine: &Routine) -> Fault {
    let word = kind.map_or_else(|word| word, |kind| kind.name().into());
    let known = ProblemType::ALL.into_iter().filter(|kind| kind.is_in(routine.scope));
    let known = known.map(ProblemType::name).collect::<Vec<_>>().join(", ");
    let message = format!(
        "This routine solves the types {known}.\n\
         Problem Type \"{word}\" is not recognized. Problem abandoned."
    );
    // E04NC has no code of its own for this.
    Fault::numbered(if routine.is_least_squares() { 6 } else { 7 }, message)
}

#[cold]
fn too_short(routine: &Routine, workspace: Workspace, which: usize) -> Fault {
    let name = if routine.is_stanfords() { ["LENIW", "LENW"] } else { ["LIWORK", "LWORK"] }[which];
    let (provided, needed) = (workspace.provided[which], workspace.needed[which]);
    let [has, needs] = workspace.lines();
    let fault = format!("On entry, {name} = {provided}. Constraint: {name} >= {needed}.");
    Fault::new(NE_INT_ARG_LT, format!("{fault}\n{has}\n{needs}"))
}
