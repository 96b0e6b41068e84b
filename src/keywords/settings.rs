//! The options that a caller has set.

use std::time::Duration;

use super::grammar::{self, Command};
use super::{Key, ProblemType, Refusal, Scope};
use crate::model::{Method, Options};

/// No option has a negative value, and unlike NaN this survives any copying and comparing.
const UNSET: f64 = -1.0;

/// A number for each [`Key`]. Plain numbers, so that they can be kept in a caller's arrays; any
/// contents are safe to use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings(pub(crate) [f64; Key::COUNT]);

impl Settings {
    pub(crate) const DEFAULT: Self = Self([UNSET; Key::COUNT]);

    /// The value that was set, or else the default if that is a constant.
    #[inline(always)]
    pub(crate) fn get(&self, key: Key) -> Option<f64> {
        let value = self.0[key as usize];
        if value >= 0.0 { Some(value) } else { key.definition().default }
    }

    /// As [`Self::get`], for an integer option. It saturates at a number that reports have room for.
    #[inline(always)]
    pub(crate) fn count(&self, key: Key) -> Option<usize> {
        let value = self.0[key as usize];
        // Most options are unset, and then this converts nothing at run time.
        let count = |value: f64| value as u32 as usize;
        if value >= 0.0 { Some(count(value)) } else { key.definition().default.map(count) }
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
        if !key.definition().domain.admits(value) {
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
        let real = |key| self.get(key).unwrap_or_default();
        let count = |key| self.count(key).unwrap_or_default();
        Options {
            method: if real(Key::Method) == 0.0 { Method::Auto } else { Method::Primal },
            feasibility_tolerance: real(Key::FeasibilityTolerance),
            optimality_tolerance: real(Key::OptimalityTolerance),
            rank_tolerance: real(Key::RankTolerance),
            crash_tolerance: real(Key::CrashTolerance),
            infinite_bound: real(Key::InfiniteBound),
            infinite_step: self.get(Key::InfiniteStep),
            feasibility_iteration_limit: self.count(Key::FeasibilityIterationLimit),
            optimality_iteration_limit: self.count(Key::OptimalityIterationLimit),
            time_limit: self.get(Key::TimeLimit).and_then(|s| Duration::try_from_secs_f64(s).ok()),
            check_frequency: count(Key::CheckFrequency),
            expand_frequency: count(Key::ExpandFrequency),
            minimum_sum_of_infeasibilities: real(Key::MinimumSum) != 0.0,
            maximum_degrees_of_freedom: self.count(Key::MaximumDegreesOfFreedom),
            ..Options::DEFAULT
        }
    }
}

/// As many bytes of `word` as a double holds exactly, which make a larger number than any type's.
fn pack(word: &str) -> f64 {
    word.bytes().take(6).fold(0.0, |packed, byte| packed * 256.0 + f64::from(byte))
}

#[cold]
fn unpack(packed: f64) -> String {
    super::printable(&String::from_utf8_lossy(&(packed as u64).to_be_bytes()))
}
