//! What ends a solve from outside: the time limit, and the observer.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use crate::model::{Detail, Hessian, Iteration, Observer, Options, Problem, Status};

/// Below this `n (n + rows)`, any one piece of work takes microseconds.
const LONG_WORK: usize = 10_000;

pub struct Clock<'o> {
    observer: RefCell<&'o mut dyn Observer>,
    pub detail: Detail,
    deadline: Option<Instant>,
    /// Whether to look up between iterations too.
    pub is_alert: bool,
    ending: Cell<Option<Status>>,
    has_halted: Cell<bool>,
}

impl<'o> Clock<'o> {
    #[inline]
    pub fn start(problem: &Problem<'_>, options: &Options, observer: &'o mut dyn Observer) -> Self {
        let (n, detail) = (problem.variables, observer.detail());
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let is_long = || match problem.hessian {
            Hessian::Operator(_) => true,
            Hessian::LeastSquares { matrix, .. } if matrix.rows() >= LONG_WORK / n => true,
            _ => n + problem.rows() >= LONG_WORK / n,
        };
        Self {
            is_alert: (deadline.is_some() || detail != Detail::Nothing) && is_long(),
            observer: RefCell::new(observer),
            detail,
            deadline,
            ending: Cell::new(None),
            has_halted: Cell::new(false),
        }
    }

    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the observer wants the solve to end.
    pub fn polls(&self) -> bool {
        if self.ending.get().is_none() && self.observer.borrow_mut().poll().is_break() {
            self.ending.set(Some(Status::Stopped));
        }
        self.ending.get().is_some()
    }

    /// Asked now and then by long work, which is left undone if this is true. Once true, it stays so.
    #[inline]
    pub fn halts(&self) -> bool {
        if self.is_alert && self.ending.get().is_none() {
            if self.is_late() {
                self.ending.set(Some(Status::TimeLimit));
            } else if self.detail != Detail::Nothing {
                self.polls();
            }
        }
        self.has_halted.set(self.ending.get().is_some());
        self.has_halted.get()
    }

    /// Whether any work has been left undone.
    pub fn has_halted(&self) -> bool {
        self.has_halted.get()
    }

    /// Why the solve must end, if that has been found out.
    pub fn ending(&self) -> Option<Status> {
        self.ending.get()
    }

    pub fn report(&self, event: &Iteration) {
        if self.observer.borrow_mut().iteration(event).is_break() {
            self.ending.set(Some(Status::Stopped));
        }
    }
}
