//! The options that a caller has set.

use std::time::Duration;

use super::grammar::{self, Command};
use super::problem_type::ProblemType;
use super::refusal::Refusal;
use super::scope::Scope;
use super::table::Key;
use super::text::{decode, printable};
use crate::model::options::{definitions::with_definitions, value::Value};
use crate::model::{Method, Options};

/// No option has a negative value, and unlike NaN this survives any copying and comparing.
const UNSET: f64 = -1.0;

/// A number for each [`Key`]. Plain numbers, so that they can be kept in a caller's arrays; any
/// contents are safe to use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings(pub(crate) [f64; Key::COUNT]);

impl Settings {
    pub(crate) const DEFAULT: Self = Self([UNSET; Key::COUNT]);

    /// The value that was set. A count saturates at a number that reports have room for.
    #[inline(always)]
    fn given(&self, key: Key) -> Option<f64> {
        let most = if key.domain().is_integer() { u32::MAX.into() } else { f64::INFINITY };
        self.is_set(key).then(|| self.0[key as usize].min(most))
    }

    /// The value that was set, or else the default if that is a constant.
    #[inline(always)]
    pub(crate) fn get(&self, key: Key) -> Option<f64> {
        if self.is_set(key) { Some(self.0[key as usize]) } else { key.default() }
    }

    /// As [`Self::get`], for an integer option.
    #[inline(always)]
    pub(crate) fn count(&self, key: Key) -> Option<usize> {
        self.given(key).or(key.default()).map(|value| value as u32 as usize)
    }

    /// As [`Self::get`], for an option with two values.
    #[inline(always)]
    pub(crate) fn is_on(&self, key: Key) -> Option<bool> {
        self.get(key).map(|value| value != 0.0)
    }

    /// Whether the caller has given the option a value.
    #[inline(always)]
    pub(crate) fn is_set(&self, key: Key) -> bool {
        self.0[key as usize] >= 0.0
    }

    pub(crate) fn set(&mut self, key: Key, value: f64) -> Result<(), Refusal> {
        let domain = key.domain();
        if !domain.contains(value) || (domain.is_integer() && value.fract() != 0.0) {
            return Err(Refusal::OutOfRange(key, value));
        }
        self.0[key as usize] = value;
        Ok(())
    }

    /// Applies one option string.
    pub(crate) fn apply(&mut self, line: &str, scope: Scope) -> Result<(), Refusal> {
        match grammar::parse(line, scope)? {
            Command::Nothing => {}
            Command::Set(key, value) => self.set(key, value)?,
            Command::Defaults => {
                let list = self.0[Key::List as usize];
                *self = Self::DEFAULT;
                self.0[Key::List as usize] = list;
            }
        }
        Ok(())
    }

    /// As [`Self::apply`], but a number out of range restores the default, and an unknown problem
    /// type is kept for [`Self::problem_type`] to refuse.
    pub(crate) fn apply_leniently(&mut self, line: &str, scope: Scope) -> Result<(), Refusal> {
        let (key, value) = match self.apply(line, scope) {
            Err(Refusal::OutOfRange(key, _)) => (key, UNSET),
            Err(Refusal::UnknownWord(key @ Key::ProblemType, word)) => (key, pack(&word)),
            outcome => return outcome,
        };
        self.0[key as usize] = value;
        Ok(())
    }

    /// The problem type, or the start of the word that is none.
    #[inline]
    pub(crate) fn problem_type(&self, default: ProblemType) -> Result<ProblemType, String> {
        let Some(code) = self.get(Key::ProblemType) else { return Ok(default) };
        ProblemType::ALL.get(code as u32 as usize).copied().ok_or_else(|| unpack(code))
    }

    /// The options that concern the solver.
    #[inline]
    pub(crate) fn options(&self) -> Options {
        self.over(Options::DEFAULT)
    }

    /// `options`, with those that are set here replaced.
    #[inline]
    pub(crate) fn over(&self, mut options: Options) -> Options {
        macro_rules! assign {
            ($($(#[$doc:meta])* $field:ident: $type:ty = $default:expr, $domain:expr
                $(=> ($key:ident $($rest:tt)*))?;)*) => {$($(
                if let Some(number) = self.given(Key::$key) {
                    options.$field = <$type>::from_number(number as _).unwrap_or(options.$field);
                }
            )?)*};
        }
        with_definitions!(assign);
        options
    }
}

/// As many bytes of `word` as a double holds exactly, which make a larger number than any type's.
fn pack(word: &str) -> f64 {
    word.bytes().take(6).fold(0.0, |packed, byte| packed * 256.0 + f64::from(byte))
}

#[cold]
fn unpack(packed: f64) -> String {
    printable(&decode(&(packed as u64).to_be_bytes()))
}
