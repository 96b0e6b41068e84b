//! Lets a Rust host, such as the Python package, stop a routine that has no argument for that.

use std::cell::Cell;
use std::ops::ControlFlow;

use crate::model::{Detail, Iteration, Observer};

type Check = fn() -> ControlFlow<()>;

thread_local!(static CHECK: Cell<Option<Check>> = const { Cell::new(None) });

/// Has this thread's solves call `check` at each iteration and in long work, and end if it breaks.
/// Their exit code is then that of an internal error. Returns the check that was set before.
pub fn set_stop_check(check: Option<Check>) -> Option<Check> {
    CHECK.replace(check)
}

/// Whether the thread's check asks for a stop.
pub(super) fn is_requested() -> bool {
    CHECK.get().is_some_and(|check| check().is_break())
}

/// An observer, and the thread's check.
pub(super) struct Stoppable<'a>(&'a mut dyn Observer, Option<Check>);

impl<'a> Stoppable<'a> {
    #[inline]
    pub(super) fn new(observer: &'a mut dyn Observer) -> Self {
        Self(observer, CHECK.get())
    }
}

impl Observer for Stoppable<'_> {
    fn detail(&self) -> Detail {
        self.0.detail().max(if self.1.is_some() { Detail::Summary } else { Detail::Nothing })
    }

    fn iteration(&mut self, iteration: &Iteration<'_>) -> ControlFlow<()> {
        if self.0.detail() > Detail::Nothing {
            self.0.iteration(iteration)?;
        }
        self.poll()
    }

    fn poll(&mut self) -> ControlFlow<()> {
        self.1.map_or(ControlFlow::Continue(()), |check| check())
    }
}
