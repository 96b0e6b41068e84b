//! Checks on a solver's arguments, and the solver's own refusals, in the caller's terms.

use super::fault::{Cause, Fault};
use crate::ffi::boundary;
use crate::model::{Argument, ConstraintState, Error, Matrix};

/// The states in the order of their ISTATE values, from [`FIRST_STATE`].
const STATES: [ConstraintState; 7] = {
    use ConstraintState::*;
    [BelowLower, AboveUpper, Inactive, AtLower, AtUpper, Equality, TemporarilyFixed]
};
const FIRST_STATE: i64 = -2;

/// A caller's integer, of either width.
pub(super) trait Whole: Copy + Default + From<i32> + Into<i64> + TryFrom<usize> {
    const MAX: Self;

    #[inline]
    fn from_count(count: usize) -> Self {
        count.try_into().unwrap_or(Self::MAX)
    }

    #[inline]
    fn from_state(state: ConstraintState) -> Self {
        const VALUES: [i32; STATES.len()] = {
            let (mut values, mut index) = ([0; STATES.len()], 0);
            while index < STATES.len() {
                values[STATES[index] as usize] = (FIRST_STATE + index as i64) as i32;
                index += 1;
            }
            values
        };
        VALUES[state as usize].into()
    }

    /// What a value that passed [`Notation::check_states`] asks of a warm start.
    fn warm_state(self) -> ConstraintState {
        let state = STATES[(self.into() - FIRST_STATE) as usize];
        if state.is_active() { state } else { ConstraintState::Inactive }
    }
}

impl Whole for i32 {
    const MAX: Self = Self::MAX;
}

impl Whole for i64 {
    const MAX: Self = Self::MAX;
}

/// How a caller stores matrices, and writes the arguments, which are named here as in Fortran.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Fortran,
    C,
}

impl Notation {
    fn name(self, name: &str) -> String {
        match (self, name) {
            (Self::Fortran, _) => name.into(),
            (Self::C, "ISTATE") => "options.state".into(),
            (Self::C, _) => name.to_lowercase(),
        }
    }

    fn element(self, name: &str, index: usize) -> String {
        match self {
            Self::Fortran => format!("{name}({})", index + 1),
            Self::C => format!("{}[{index}]", self.name(name)),
        }
    }

    fn entry(self, name: &str, row: usize, column: usize) -> String {
        match self {
            Self::Fortran => format!("{name}({},{})", row + 1, column + 1),
            Self::C => format!("{0}[{row}*td{0}+{column}]", self.name(name)),
        }
    }

    /// The distances from one row to the next, and from one column to the next.
    pub(super) fn steps(self, stride: usize) -> [usize; 2] {
        if self == Self::Fortran { [1, stride] } else { [stride, 1] }
    }

    /// The view of an argument, if there is one.
    #[inline]
    pub(super) fn present<T>(self, name: &str, view: Option<T>) -> Result<T, Fault> {
        view.ok_or_else(|| self.absent(name, None))
    }

    #[cold]
    pub(super) fn absent(self, name: &str, part: Option<Argument>) -> Fault {
        let name = self.name(name);
        let fault = format_args!("{name} is a null pointer, or too large to address");
        Fault::on_entry(Cause::Absent(part), fault)
    }

    /// A size argument, which must be at least `least`.
    #[inline]
    pub(super) fn size(self, name: &str, value: Option<i64>, least: usize) -> Result<usize, Fault> {
        let value = self.present(name, value)?;
        // Half the range, so that sizes can be added.
        match isize::try_from(value) {
            Ok(size) if size >= least as isize => Ok(size as usize),
            _ => Err(self.too_small(name, value, least)),
        }
    }

    #[cold]
    fn too_small(self, name: &str, value: i64, least: usize) -> Fault {
        let name = self.name(name);
        Fault::on_entry(
            Cause::Size,
            format_args!("{name} = {value}. Constraint: {name} >= {least}"),
        )
    }

    /// A matrix argument, whose stride must keep its columns apart, or in C its rows. The rows come
    /// with the name of what sets their number.
    ///
    /// # Safety
    /// As for [`boundary::matrix`].
    #[inline]
    pub(super) unsafe fn matrix<'a>(
        self,
        (name, part): (&str, Argument),
        (values, stride): (*const f64, i64),
        (rows_name, rows): (&str, usize),
        columns: usize,
    ) -> Result<Matrix<'a>, Fault> {
        let (inner, outer, least) = match self {
            Self::Fortran => (rows, columns, rows.max(1) as i64),
            Self::C => (columns, rows, if rows == 0 { i64::MIN } else { columns as i64 }),
        };
        if values.is_null() && rows > 0 {
            return Err(self.absent(name, Some(part)));
        }
        if stride < least {
            return Err(self.narrow(name, stride, rows_name, inner));
        }
        let stride = usize::try_from(stride).unwrap_or(usize::MAX);
        // SAFETY: the caller's promise.
        let view = self.present(name, unsafe { boundary::matrix(values, inner, outer, stride) })?;
        Ok(if self == Self::Fortran { view } else { view.transpose() })
    }

    #[cold]
    fn narrow(self, name: &str, stride: i64, rows: &str, least: usize) -> Fault {
        let name = self.name(name);
        let fault = match self {
            Self::Fortran => format!(
                "LD{name} = {stride} and {rows} = {least}. Constraint: LD{name} >= max(1,{rows})"
            ),
            Self::C => format!("td{name} = {stride}. Constraint: td{name} >= {least}"),
        };
        Fault::on_entry(Cause::Stride, format_args!("{fault}"))
    }

    pub(super) fn check_states(self, states: &[impl Whole]) -> Result<(), Fault> {
        let valid = FIRST_STATE..FIRST_STATE + STATES.len() as i64;
        let values = states.iter().map(|&value| value.into());
        match values.enumerate().find(|(_, value)| !valid.contains(value)) {
            None => Ok(()),
            Some((j, value)) => {
                let element = self.element("ISTATE", j);
                let fault = format_args!(
                    "{element} = {value}. Constraint: -2 <= {element} <= 4 for a warm start"
                );
                Err(Fault::on_entry(Cause::State, fault))
            }
        }
    }

    /// Checks that KX is a permutation, with scratch of its length.
    pub(super) fn check_order(self, kx: &[impl Whole], seen: &mut [usize]) -> Result<(), Fault> {
        const UNSEEN: usize = usize::MAX;
        seen.fill(UNSEEN);
        for (j, value) in kx.iter().map(|&value| value.into()).enumerate() {
            let index = usize::try_from(value).unwrap_or(0).wrapping_sub(1);
            let earlier = match seen.get_mut(index).map(|place| std::mem::replace(place, j)) {
                Some(UNSEEN) => continue,
                Some(i) => format!("{} = ", self.element("KX", i)),
                None => String::new(),
            };
            let (element, name, n) = (self.element("KX", j), self.name("KX"), kx.len());
            let fault = format_args!(
                "{earlier}{element} = {value}. Constraint: {name} is a permutation of 1 to {n}"
            );
            return Err(Fault::on_entry(Cause::Value, fault));
        }
        Ok(())
    }

    /// The solver's refusal of a problem in `n` variables, whose constraint matrix and objective's
    /// matrix have these names.
    #[cold]
    pub(super) fn reword(self, error: Error, matrix_names: [&str; 2], n: usize) -> Fault {
        let name = |argument| match argument {
            Argument::Constraints => matrix_names[0],
            Argument::Hessian => matrix_names[1],
            Argument::HessianProduct => "QPHESS's HX",
            Argument::Target => "B",
            Argument::Linear => "CVEC",
            Argument::Lower | Argument::RowLower => "BL",
            Argument::Upper | Argument::RowUpper => "BU",
            Argument::Start => "X",
        };
        let bad = |fault: std::fmt::Arguments| Fault::on_entry(Cause::Value, fault);
        let not_finite =
            |place, value| bad(format_args!("{place} = {value}, which is not a finite number"));
        let bounds = |is_row, index: usize, lower: f64, upper: f64, fault| {
            let (noun, j) =
                if is_row { ("linear constraint", n + index) } else { ("variable", index) };
            let (index, bl, bu) = (index + 1, self.element("BL", j), self.element("BU", j));
            let fault = format_args!(
                "the bounds on {noun} {index} are {fault}: {bl} = {lower:?}, {bu} = {upper:?}"
            );
            Fault::on_entry(Cause::Bounds { is_row }, fault)
        };
        match error {
            Error::NotFinite { argument, index, value } => {
                let is_row = matches!(argument, Argument::RowLower | Argument::RowUpper);
                not_finite(self.element(name(argument), index + if is_row { n } else { 0 }), value)
            }
            Error::MatrixNotFinite { argument, row, column, value } => {
                not_finite(self.entry(name(argument), row, column), value)
            }
            Error::CrossedBounds { is_row, index, lower, upper } => {
                bounds(is_row, index, lower, upper, "inconsistent")
            }
            Error::InfiniteBounds { is_row, index, lower, upper } if lower == upper => {
                bounds(is_row, index, lower, upper, "equal and infinite")
            }
            Error::InfiniteBounds { is_row, index, lower, upper } => {
                bounds(is_row, index, lower, upper, "both infinite, with one sign")
            }
            Error::NotSymmetric { row, column, value, mirrored } => {
                let (name, i, j) = (self.name("QPHESS"), row + 1, column + 1);
                bad(format_args!(
                    "{name} is not symmetric: H({i},{j}) = {value:?}, but H({j},{i}) = {mirrored:?}"
                ))
            }
            Error::Option { .. } => bad(format_args!("the saved options are damaged: {error}")),
            Error::OutOfMemory { .. } | Error::TooLarge { .. } => Fault::no_memory(error),
            _ => Fault::bug(error),
        }
    }
}
