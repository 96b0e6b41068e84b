//! Which methods a solve has run.

use std::fmt;

/// One of the solver's methods. [`Method`](super::Method) says which of them a solve may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The dual method of Goldfarb and Idnani, for a convex objective.
    Dual,
    /// Principal pivoting downhill, for many bounds or a Hessian that is not definite.
    Descent,
    /// The dual simplex method, for a linear objective.
    Simplex,
    /// The two-phase, inertia-controlling primal method, for any problem.
    Primal,
    /// Block principal pivoting, for a good first working set or a diagonal Hessian.
    Block,
}

impl Algorithm {
    /// The name that stands for this method in every interface.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Dual => "dual",
            Self::Descent => "descent",
            Self::Simplex => "simplex",
            Self::Primal => "primal",
            Self::Block => "block",
        }
    }
}

/// The methods that a solve has run, each once, in the order in which they first did. They are
/// displayed as `dual+primal`. There are none if the solve was halted in its setup.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Methods([Option<Algorithm>; 4]);

impl Methods {
    /// The methods, in order.
    pub fn iter(self) -> impl Iterator<Item = Algorithm> {
        self.0.into_iter().flatten()
    }

    pub(crate) fn push(&mut self, method: Algorithm) {
        if let Some(place) = self.0.iter_mut().find(|place| place.is_none_or(|ran| ran == method)) {
            *place = Some(method);
        }
    }
}

impl fmt::Display for Methods {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (k, method) in self.iter().enumerate() {
            write!(f, "{}{}", if k > 0 { "+" } else { "" }, method.name())?;
        }
        Ok(())
    }
}
