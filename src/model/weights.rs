//! The weights that make a row soft.

/// A weight for every row: see [`Problem::row_l1`](super::Problem::row_l1). A number, a slice or a
/// reference to an array converts with `into()`.
#[derive(Clone, Copy, Debug)]
pub enum Weights<'a> {
    /// The same for all rows.
    Uniform(f64),
    /// One for each row.
    Each(&'a [f64]),
}

impl Weights<'_> {
    /// A weight of this or more is infinite, for callers who have no infinity to write.
    pub const HARD: f64 = 1e20;

    /// That of `row`; infinite beyond the end.
    #[inline(always)]
    pub(crate) fn of(self, row: usize) -> f64 {
        match self {
            Self::Uniform(weight) => weight,
            Self::Each(weights) => weights.get(row).copied().unwrap_or(f64::INFINITY),
        }
    }
}

impl From<f64> for Weights<'_> {
    fn from(weight: f64) -> Self {
        Self::Uniform(weight)
    }
}

impl<'a> From<&'a [f64]> for Weights<'a> {
    fn from(weights: &'a [f64]) -> Self {
        Self::Each(weights)
    }
}

impl<'a> From<&'a Vec<f64>> for Weights<'a> {
    fn from(weights: &'a Vec<f64>) -> Self {
        Self::Each(weights)
    }
}

impl<'a, const ROWS: usize> From<&'a [f64; ROWS]> for Weights<'a> {
    fn from(weights: &'a [f64; ROWS]) -> Self {
        Self::Each(weights)
    }
}
