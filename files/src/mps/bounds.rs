//! What the kinds of bound, and a row's kind and range, stand for.

use super::cards::{Cause, Word, is, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    Lower,
    Upper,
    Fixed,
    Free,
    NoLower,
    NoUpper,
    Binary,
    IntegerLower,
    IntegerUpper,
    Semicontinuous,
}

impl Bound {
    pub fn named(word: Word<'_>) -> Result<Self, Cause> {
        use Bound::*;
        #[rustfmt::skip]
        let kinds = [
            ("LO", Lower), ("UP", Upper), ("FX", Fixed), ("FR", Free), ("MI", NoLower), ("PL", NoUpper),
            ("BV", Binary), ("LI", IntegerLower), ("UI", IntegerUpper), ("SC", Semicontinuous), ("SI", Semicontinuous),
        ];
        let kind = kinds.into_iter().find(|it| is(word, it.0)).map(|it| it.1);
        kind.ok_or_else(|| {
            format!("{} is no kind of bound, such as LO, UP, FX, FR, MI or PL", quoted(word))
        })
    }

    pub fn needs_value(self) -> bool {
        !matches!(self, Self::Free | Self::NoLower | Self::NoUpper | Self::Binary)
    }

    /// The lower and the upper bound that it sets.
    pub fn sets(self, value: f64) -> [Option<f64>; 2] {
        match self {
            Self::Lower | Self::IntegerLower => [Some(value), None],
            Self::Upper | Self::IntegerUpper | Self::Semicontinuous => [None, Some(value)],
            Self::Fixed => [Some(value); 2],
            Self::Free => [Some(f64::NEG_INFINITY), Some(f64::INFINITY)],
            Self::NoLower => [Some(f64::NEG_INFINITY), None],
            Self::NoUpper => [None, Some(f64::INFINITY)],
            Self::Binary => [Some(0.0), Some(1.0)],
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    None,
    Equal,
    Less,
    Greater,
}

impl Relation {
    pub fn named(word: Word<'_>) -> Result<Self, Cause> {
        let kind = [Self::None, Self::Equal, Self::Less, Self::Greater]
            .into_iter()
            .find(|it| is(word, it.letter()));
        kind.ok_or_else(|| format!("{} is no kind of row; those are N, E, L and G", quoted(word)))
    }

    pub fn letter(self) -> &'static str {
        ["N", "E", "L", "G"][self as usize]
    }

    /// The lower and the upper bound of such a row.
    pub fn bounds(self, side: f64, range: Option<f64>) -> (f64, f64) {
        let width = range.map_or(f64::INFINITY, f64::abs);
        let beyond = |step: f64| if step.is_finite() { side + step } else { step };
        match (self, range) {
            (Self::None, _) => (f64::NEG_INFINITY, f64::INFINITY),
            (Self::Equal, None) => (side, side),
            (Self::Less, _) | (Self::Equal, Some(..0.0)) => (beyond(-width), side),
            (Self::Greater | Self::Equal, _) => (side, beyond(width)),
        }
    }

    /// The reverse, with the right-hand side and the range. Taking the side that is nearer zero keeps the other within
    /// a rounding error.
    pub fn between(lower: f64, upper: f64) -> (Self, f64, Option<f64>) {
        let range = Some(upper - lower).filter(|it| it.is_finite());
        match () {
            () if lower == upper => (Self::Equal, lower, None),
            () if lower.abs() < upper.abs() => (Self::Greater, lower, range),
            () => (Self::Less, upper, range),
        }
    }
}
