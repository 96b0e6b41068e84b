//! Generators, an independent checker, and the runner of properties. None of it shares code with
//! the solver.

pub mod allocations;
pub mod check;
pub mod dense;
pub mod faces;
pub mod matrices;
pub mod paths;
pub mod planted;
pub mod process;
pub mod property;
pub mod qp;
pub mod random;
pub mod restated;
pub mod share;
pub mod soft;
pub mod stored;

/// `Err` says what is wrong.
pub type Verdict<T = ()> = Result<T, String>;

/// Returns a failed [`Verdict`] unless the condition holds; a comparison with NaN fails.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
pub(crate) use ensure;
