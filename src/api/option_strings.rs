//! Keyword strings, applied to typed options.

use std::io::Read;

use crate::keywords::file::{self, FILE_LIMIT, Interruption, Line};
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

    /// Applies the options file that is `text`, for the command. What only describes a call of e04nf is passed over.
    #[doc(hidden)]
    pub fn read(&mut self, text: &[u8]) -> Result<(), String> {
        let mut records = text.split(|&byte| byte == b'\n');
        let read = |buffer: &mut [u8]| records.next().map(|mut it| it.read(buffer)).transpose();
        let (mut outcome, mut awaited) = (Ok(()), "Begin");
        let ending = file::scan(read, |line| match line {
            Line::Body(line, _) if outcome.is_ok() => {
                let is_legacy = || { Settings::DEFAULT }.apply(line, Scope::QP).is_ok();
                outcome = self.set(line).or_else(|error| is_legacy().then_some(()).ok_or(error));
            }
            _ => awaited = "End",
        });
        outcome.map_err(|error| error.to_string())?;
        ending.map_err(|interruption| match interruption {
            Interruption::LineTooLong(_) => Refusal::TooLong.to_string(),
            Interruption::TooManyLines => format!("there is no {awaited} in {FILE_LIMIT} lines"),
            _ => format!("the options must stand between Begin and End, and there is no {awaited}"),
        })
    }
}
