//! The options of a solve, as [`definitions`] has them.

pub(crate) mod definitions;
pub(crate) mod domain;
pub(crate) mod value;

use std::time::Duration;

use super::error::Error;
use domain::{Domain::*, NO_OR_YES, UNIT_ROUNDOFF};
use value::{Method, Value};

const SQRT_UNIT_ROUNDOFF: f64 = 1.053_671_212_772_350_9e-8;

/// One option, for code that treats them all alike: a dump, and the help of the command and of Python.
#[doc(hidden)]
pub struct Field {
    pub name: &'static str,
    /// Its type, as Rust writes it.
    pub kind: &'static str,
    pub help: &'static str,
    /// Whether [`Options::set`] knows it, by its name with blanks between the words.
    pub has_keyword: bool,
    /// Its value as a number; `None` if that is left to the solver.
    pub get: fn(&Options) -> Option<f64>,
    /// The reverse. `None` if the type cannot hold the value.
    pub set: fn(&mut Options, Option<f64>) -> Option<()>,
}

macro_rules! options {
    ($($(#[doc = $doc:literal])* $field:ident: $type:ty = $default:expr, $domain:expr $(=> $keyword:tt)?;)*) => {
        /// The options of a solve. Start from [`Options::default`], then assign fields or call
        /// [`Options::set`].
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[doc = $doc])* pub $field: $type,)*
        }

        impl Options {
            /// The defaults, as a constant.
            pub const DEFAULT: Self = Self { $($field: $default,)* };

            #[doc(hidden)]
            pub const FIELDS: &[Field] = &[$(Field {
                name: stringify!($field),
                kind: stringify!($type),
                help: concat!($($doc),*),
                has_keyword: !stringify!($($keyword)?).is_empty(),
                get: |options| options.$field.number().map(|number| number as f64),
                set: |options, number| {
                    let value = number.map_or(<$type>::AUTOMATIC, |it| <$type>::from_number(it as _));
                    value.map(|value| options.$field = value)
                },
            },)*];

            /// Tests every value against its range, as a solve does first.
            ///
            /// # Errors
            /// [`Error::Option`] for the first value out of range.
            pub fn validate(&self) -> Result<(), Error> {
                $(if let Some(value) = self.$field.number().map(|number| number as f64)
                    && !$domain.contains(value)
                {
                    return Err(Error::Option { name: stringify!($field), value, range: $domain.range() });
                })*
                Ok(())
            }
        }
    };
}
definitions::with_definitions!(options);

impl Default for Options {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Options {
    /// The `expand_frequency` from which anti-cycling is off.
    pub const NO_ANTI_CYCLING: usize = 9_999_999;

    /// Each phase's default limit, for `constraints` bounds and rows together.
    pub(crate) fn default_iteration_limit(constraints: usize) -> usize {
        constraints.saturating_mul(5).max(50)
    }

    /// `infinite_step`, with its default worked out.
    pub(crate) fn step_limit(&self) -> f64 {
        self.infinite_step.unwrap_or(self.infinite_bound.max(Self::DEFAULT.infinite_bound))
    }
}
