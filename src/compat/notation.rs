//! Checks on a solver's arguments, and the solver's own refusals, in the caller's terms.

use super::arguments::Whole;
use super::codes::Nag_ErrorCode::*;
use super::fault::Fault;
use crate::model::{Argument, Error};

/// How a caller stores matrices, and writes the arguments, which are named here as in Fortran.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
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

    /// The view of an argument, if there is one.
    #[inline]
    pub(crate) fn present<T>(self, name: &'static str, view: Option<T>) -> Result<T, Fault> {
        view.ok_or_else(|| self.absent(name))
    }

    #[cold]
    pub(crate) fn absent(self, argument: &'static str) -> Fault {
        let name = self.name(argument);
        let fault = format_args!("{name} is a null pointer, or too large to address");
        Fault { absent: Some(argument), ..Fault::on_entry(NE_BAD_PARAM, fault) }
    }

    /// A size argument, which must be at least `least`.
    #[inline]
    pub(super) fn size(
        self,
        name: &'static str,
        value: Option<i64>,
        min: u8,
    ) -> Result<usize, Fault> {
        let value = self.present(name, value)?;
        // Half the range, so that sizes can be added.
        match isize::try_from(value) {
            Ok(size) if size >= min.into() => Ok(size as usize),
            _ => Err(self.too_small(name, value, min)),
        }
    }

    #[cold]
    fn too_small(self, name: &str, value: i64, min: u8) -> Fault {
        let name = self.name(name);
        Fault::on_entry(
            NE_INT_ARG_LT,
            format_args!("{name} = {value}. Constraint: {name} >= {min}"),
        )
    }

    /// A stride that is too short for the columns of a matrix, or in C for its rows. `rows` names
    /// what sets their number.
    #[cold]
    pub(super) fn narrow(self, name: &str, stride: i64, rows: &str, least: usize) -> Fault {
        let name = self.name(name);
        let fault = match self {
            Self::Fortran => format!(
                "LD{name} = {stride} and {rows} = {least}. Constraint: LD{name} >= max(1,{rows})"
            ),
            Self::C => format!("td{name} = {stride}. Constraint: td{name} >= {least}"),
        };
        Fault::on_entry(NE_2_INT_ARG_LT, format_args!("{fault}"))
    }

    pub(super) fn check_states(self, states: &[impl Whole]) -> Result<(), Fault> {
        let mut values = states.iter().map(|&value| value.into()).enumerate();
        values.find(|(_, value)| !(-2..=4).contains(value)).map_or(Ok(()), |(j, value)| {
            let it = self.element("ISTATE", j);
            let fault =
                format_args!("{it} = {value}. Constraint: -2 <= {it} <= 4 for a warm start");
            Err(Fault::on_entry(NE_STATE_VAL, fault))
        })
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
            return Err(Fault::on_entry(NE_BAD_PARAM, fault));
        }
        Ok(())
    }

    /// The solver's refusal of a problem in `n` variables, whose parts have these names.
    #[cold]
    pub(super) fn reword(
        self,
        error: Error,
        n: usize,
        name: impl Fn(Argument) -> &'static str,
    ) -> Fault {
        let bad = |fault: std::fmt::Arguments| Fault::on_entry(NE_BAD_PARAM, fault);
        let not_finite =
            |place, value| bad(format_args!("{place} = {value}, which is not a finite number"));
        let bounds = |is_row, index: usize, lower: f64, upper: f64, fault| {
            let (noun, j) =
                if is_row { ("linear constraint", n + index) } else { ("variable", index) };
            let (index, bl, bu) = (index + 1, self.element("BL", j), self.element("BU", j));
            let fault = format_args!(
                "the bounds on {noun} {index} are {fault}: {bl} = {lower:?}, {bu} = {upper:?}"
            );
            Fault::on_entry(if is_row { NE_BOUND_LCON } else { NE_BOUND }, fault)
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
