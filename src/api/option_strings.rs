//! Keyword strings, applied to typed options.

use crate::keywords::{Key, Refusal, Scope, Settings, has_option, printable};
use crate::model::Options;

/// Why an option string was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("invalid option \"{line}\": {refusal}")]
pub struct OptionError {
    line: String,
    refusal: Refusal,
}

impl Options {
    /// Applies keyword strings, one a line, such as `Feasibility Tolerance = 1e-9`. Case does not
    /// matter, `*` starts a comment, and `Defaults` resets every option.
    ///
    /// ```
    /// use denseqp::{Method, Options};
    ///
    /// let mut options = Options::default();
    /// options.set("Method = Primal\nFeasibility Tolerance = 1e-9")?;
    /// assert_eq!((options.method, options.feasibility_tolerance), (Method::Primal, 1e-9));
    /// assert!(options.set("Crash Tolerance = 2").is_err());
    /// # Ok::<(), denseqp::OptionError>(())
    /// ```
    ///
    /// # Errors
    /// An unknown keyword or a value out of range, in which case no option changes.
    pub fn set(&mut self, text: &str) -> Result<(), OptionError> {
        let mut options = *self;
        for line in text.split(['\n', '\r']).filter(|line| has_option(line)) {
            let mut settings = Settings::DEFAULT;
            settings
                .apply(line, Scope::NATIVE)
                .map_err(|refusal| OptionError { line: printable(line), refusal })?;
            if settings == Settings::DEFAULT {
                options = Self::DEFAULT;
            }
            options.take_from(&settings);
        }
        *self = options;
        Ok(())
    }

    /// Takes the options that are set in `settings`, and keeps the others.
    fn take_from(&mut self, settings: &Settings) {
        let print_level = settings.count(Key::PrintLevel).unwrap_or_default();
        let given = Self { print_level, ..settings.options() };
        macro_rules! take {
            ($($key:ident => $field:ident,)*) => {
                $(if settings.is_set(Key::$key) { self.$field = given.$field; })*
            };
        }
        take! {
            Method => method,
            FeasibilityTolerance => feasibility_tolerance,
            OptimalityTolerance => optimality_tolerance,
            RankTolerance => rank_tolerance,
            CrashTolerance => crash_tolerance,
            InfiniteBound => infinite_bound,
            InfiniteStep => infinite_step,
            FeasibilityIterationLimit => feasibility_iteration_limit,
            OptimalityIterationLimit => optimality_iteration_limit,
            TimeLimit => time_limit,
            CheckFrequency => check_frequency,
            ExpandFrequency => expand_frequency,
            MinimumSum => minimum_sum_of_infeasibilities,
            MaximumDegreesOfFreedom => maximum_degrees_of_freedom,
            PrintLevel => print_level,
        }
    }
}
