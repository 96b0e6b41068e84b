//! Keyword strings, applied to typed options.

use crate::keywords::{Refusal, Scope, Settings, has_option, printable};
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
            // The only option that sets nothing is `Defaults`.
            options =
                if settings == Settings::DEFAULT { Self::DEFAULT } else { settings.over(options) };
        }
        *self = options;
        Ok(())
    }
}
