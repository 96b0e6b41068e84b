//! Checks on a solver's arguments, in the caller's terms.

use super::arguments::Whole;
use super::codes::Nag_ErrorCode::*;
use super::fault::Fault;

/// How a caller stores matrices, and writes the arguments, which are named here as in Fortran.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Fortran,
    C,
}

impl Notation {
    pub(super) fn name(self, name: &str) -> String {
        match (self, name) {
            (Self::Fortran, _) => name.into(),
            (Self::C, "ISTATE") => "options.state".into(),
            (Self::C, _) => name.to_lowercase(),
        }
    }

    pub(super) fn element(self, name: &str, index: usize) -> String {
        match self {
            Self::Fortran => format!("{name}({})", index + 1),
            Self::C => format!("{}[{index}]", self.name(name)),
        }
    }

    pub(super) fn entry(self, name: &str, row: usize, column: usize) -> String {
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
        let fault = format!("{name} is a null pointer, or too large to address");
        Fault { absent: Some(argument), ..Fault::on_entry(NE_BAD_PARAM, fault) }
    }

    /// A size argument, which must be at least `min`.
    #[inline]
    pub(super) fn size(self, name: &'static str, n: Option<i64>, min: u8) -> Result<usize, Fault> {
        let n = self.present(name, n)?;
        // Half the range, so that sizes can be added.
        let size = isize::try_from(n).ok().filter(|&size| size >= min.into());
        size.map(isize::cast_unsigned).ok_or_else(|| self.too_small(name, n, min))
    }

    #[cold]
    fn too_small(self, name: &str, value: i64, min: u8) -> Fault {
        let name = self.name(name);
        Fault::on_entry(NE_INT_ARG_LT, format!("{name} = {value}. Constraint: {name} >= {min}"))
    }

    /// A stride that is too short for the columns of a matrix, or in C for its rows. `rows` names
    /// what sets their number.
    #[cold]
    pub(super) fn narrow(self, name: &str, stride: i64, rows: &str, least: usize) -> Fault {
        let it = self.name(name);
        let fault = match self {
            Self::Fortran => format!(
                "LD{it} = {stride} and {rows} = {least}. Constraint: LD{it} >= max(1,{rows})"
            ),
            Self::C => format!("td{it} = {stride}. Constraint: td{it} >= {least}"),
        };
        Fault::on_entry(NE_2_INT_ARG_LT, fault)
    }

    pub(super) fn check_states(self, states: &[impl Whole]) -> Result<(), Fault> {
        let mut values = states.iter().map(|&value| value.into()).enumerate();
        values.find(|(_, value)| !(-2..=4).contains(value)).map_or(Ok(()), |(j, value)| {
            let it = self.element("ISTATE", j);
            let fault = format!("{it} = {value}. Constraint: -2 <= {it} <= 4 for a warm start");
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
            let rule = format!("Constraint: {name} is a permutation of 1 to {n}");
            let fault = format!("{earlier}{element} = {value}. {rule}");
            return Err(Fault::on_entry(NE_BAD_PARAM, fault));
        }
        Ok(())
    }
}
