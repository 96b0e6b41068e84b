//! The members of `Nag_E04_Opt`, and the shared options that they stand for. The edge has their
//! table, since that follows the layout of its structure.

use std::ffi::c_int;

use crate::compat::call::Call;
use crate::compat::codes::Nag_ErrorCode::*;
use crate::compat::fault::{Fault, shown};
use crate::compat::routine::without;
use crate::keywords::{Key, Scope, Settings};
use crate::model::UNIT_ROUNDOFF;
use crate::report::{Monitor, level};

/// An enumeration's names and values, in the order of the shared option's values.
pub(crate) type Names = &'static [(&'static str, c_int)];

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Whole,
    Real,
    Boolean,
    Enumeration(Names),
}

/// A member that holds an option. Its value is a number; that of an enumeration is its place
/// among the names.
pub(crate) struct Member {
    pub name: &'static str,
    /// Its distance from the start of the structure, in bytes.
    pub offset: usize,
    pub kind: Kind,
    /// `None` for a member that only directs printing, or belongs to another solver.
    pub key: Option<Key>,
}

/// What each value of `print_level` stands for.
pub(crate) const PRINT_LEVELS: [(usize, Monitor); 8] = [
    (0, Monitor::Off),
    (level::TABLE, Monitor::Off),
    (level::ITERATIONS, Monitor::Off),
    (level::ITERATIONS, Monitor::Main),
    (level::ITERATIONS_AND_TABLE, Monitor::Off),
    (level::ITERATIONS_AND_TABLE, Monitor::Main),
    (level::VECTORS, Monitor::Main),
    (level::DIAGONALS, Monitor::Main),
];
pub(crate) const DEFAULT_PRINT_LEVEL: f64 = 4.0;

impl Member {
    /// The value that e04xxc gives it; `None` leaves the default for a solve to work out.
    pub(crate) fn initial(&self) -> Option<f64> {
        match self.key {
            Some(Key::List) => Some(1.0),
            // These differ between the solvers.
            Some(Key::RankTolerance | Key::OptimalityTolerance) => None,
            Some(key) => Settings::DEFAULT.get(key),
            None if self.name == "print_level" => Some(DEFAULT_PRINT_LEVEL),
            None => Some(0.0),
        }
    }

    /// The value of an enumeration that holds `constant`.
    pub(crate) fn place(&self, constant: c_int, names: Names) -> Result<f64, Fault> {
        let place = names.iter().position(|&(_, known)| known == constant);
        place.map(|place| place as f64).ok_or_else(|| {
            let (name, wanted) = (self.name, one_of(names));
            Fault::new(NE_BAD_PARAM, format!("options.{name} = {constant}, but must be {wanted}."))
        })
    }

    /// Sets the shared option, if the value is in its range.
    #[inline]
    pub(super) fn apply(&self, value: f64, settings: &mut Settings) -> Result<(), Fault> {
        let Some(key) = self.key else { return Ok(()) };
        // Working programs may ask for less than can be had.
        let usable = match key {
            Key::FeasibilityTolerance | Key::OptimalityTolerance if value > 0.0 => {
                value.max(UNIT_ROUNDOFF)
            }
            Key::RankTolerance if value == 0.0 => f64::MIN_POSITIVE,
            _ => value,
        };
        settings.set(key, usable).map_err(|_| self.out_of_range(key, value))
    }

    #[cold]
    fn out_of_range(&self, key: Key, value: f64) -> Fault {
        let (code, value) = match (self.kind, key) {
            (Kind::Whole, _) => (NE_INVALID_INT_RANGE_1, value.to_string()),
            (_, Key::CrashTolerance) => (NE_INVALID_REAL_RANGE_FF, format!("{value:?}")),
            _ => (NE_INVALID_REAL_RANGE_F, format!("{value:?}")),
        };
        Fault::new(code, format!("options.{} = {value}, but must be {}.", self.name, key.domain()))
    }
}

/// The options of the solver with this scope, which ignores the other members. `get` reads the
/// member at an index, unless it is unset.
pub(crate) fn settings(
    members: &[Member],
    scope: Scope,
    get: impl Fn(usize) -> Result<Option<f64>, Fault>,
) -> Result<Settings, Fault> {
    let mut settings = Settings::DEFAULT;
    let is_used =
        |key: Key| key.is_in(scope) && (key, scope) != (Key::FeasibilityIterationLimit, Scope::LP);
    if is_used(Key::OptimalityTolerance) {
        settings.0[Key::OptimalityTolerance as usize] = UNIT_ROUNDOFF.powf(0.8);
    }
    let used = members.iter().enumerate().filter(|(_, it)| it.key.is_some_and(is_used));
    for (index, member) in used {
        get(index)?.map_or(Ok(()), |value| member.apply(value, &mut settings))?;
    }
    Ok(settings)
}

/// C refuses more Hessian rows than variables, where Fortran takes as many as there are.
pub(crate) fn check_hessian_rows(call: &Call) -> Result<(), Fault> {
    let (n, given) = (call.n, call.settings.count(Key::HessianRows));
    given.filter(|&rows| rows > n && call.kind.has_hessian()).map_or(Ok(()), |rows| {
        let fault = format!("options.hrows = {rows}, but must be at most n = {n}.");
        Err(Fault::new(NE_INVALID_INT_RANGE_1, fault))
    })
}

/// The members that point at arrays of results.
#[derive(Clone, Copy)]
pub(crate) enum Array {
    State,
    Ax,
    Lambda,
}

impl Array {
    /// Those that e04xzc's `p_name` stands for.
    pub(crate) fn named(p_name: &[u8]) -> Result<&'static [Self], Fault> {
        let name = shown(p_name);
        match &*without("options.", &name).to_ascii_lowercase() {
            "all" | "" => Ok(&[Self::State, Self::Ax, Self::Lambda]),
            "state" => Ok(&[Self::State]),
            "ax" => Ok(&[Self::Ax]),
            "lambda" => Ok(&[Self::Lambda]),
            _ => {
                let wanted = "all, state, ax, lambda or empty";
                Err(Fault::new(NE_BAD_PARAM, format!("p_name = \"{name}\", but must be {wanted}.")))
            }
        }
    }
}

pub(super) fn one_of(names: Names) -> String {
    format!("one of {}", names.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", "))
}
