//! The ranges of the options, and how messages word them.

use std::fmt;

/// The relative rounding error of one operation, 2⁻⁵³.
pub(crate) const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// Spellings with the values that they stand for.
pub(crate) type Words = &'static [(&'static str, u8)];

pub(crate) const NO_OR_YES: Domain = Domain::Choice(&[("No", 0), ("Yes", 1)]);

/// The values that an option takes. None is negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Domain {
    Count,
    PositiveCount,
    Tolerance,
    Positive,
    NonNegative,
    Fraction,
    Choice(Words),
    /// No value is written: the option's first spelling means 0, and every other one 1.
    Switch,
}

impl Domain {
    pub(crate) fn is_integer(self) -> bool {
        matches!(self, Self::Count | Self::PositiveCount)
    }

    /// Whether `value` is in range. That a count is whole is for its type or its reader to ensure.
    #[inline(always)]
    pub(crate) fn contains(self, value: f64) -> bool {
        match self {
            Self::Count | Self::NonNegative => value >= 0.0,
            Self::PositiveCount | Self::Positive => value > 0.0,
            Self::Tolerance => (UNIT_ROUNDOFF..f64::INFINITY).contains(&value),
            Self::Fraction => (0.0..=1.0).contains(&value),
            Self::Choice(words) => words.iter().any(|&(_, code)| f64::from(code) == value),
            Self::Switch => value == 0.0 || value == 1.0,
        }
    }

    /// The range, for a caller who has set a field. No field is a choice among more than two.
    pub(crate) fn range(self) -> &'static str {
        match self {
            Self::Count | Self::NonNegative => "at least 0",
            Self::PositiveCount | Self::Positive => "positive",
            Self::Tolerance => "finite and at least 2^-53",
            Self::Fraction => "from 0 to 1",
            Self::Choice(_) | Self::Switch => "0 or 1",
        }
    }
}

/// The range, for a caller who has written text.
impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count => f.write_str("a whole number, at least 0"),
            Self::PositiveCount => f.write_str("a whole number, at least 1"),
            Self::Choice(words) => {
                let words: Vec<_> = words.iter().map(|&(word, _)| word).collect();
                write!(f, "one of {}", words.join(", "))
            }
            _ => f.write_str(self.range()),
        }
    }
}
