//! The printed report: an observer that turns a solve into lines of text for a [`Sink`].

mod numbers;
mod parameters;
mod progress;
mod solution_table;

use std::fmt::{self, Write};

pub(crate) use parameters::{Parameters, Workspace};

use crate::model::{Options, Problem, Solution, Status};
use numbers::general;

/// Where a line belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Main,
    /// The long log, if that is [`Monitor::Separate`].
    Monitor,
}

/// Takes one or more whole lines at a time; `str::lines` separates them.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(Channel, &str);

/// Whether the long log is wanted, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Monitor {
    Off,
    Separate,
    /// On the main channel, in place of the iteration summary.
    Main,
}

/// The class of a problem, as messages name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Feasible,
    Linear,
    Quadratic,
    LeastSquares,
}

impl Goal {
    fn name(self) -> &'static str {
        match self {
            Self::Feasible => "FP",
            Self::Linear => "LP",
            Self::Quadratic => "QP",
            Self::LeastSquares => "LS",
        }
    }

    /// How a solve ended, in a sentence.
    pub(crate) fn verdict(self, status: Status) -> &'static str {
        match (status, self) {
            (Status::Optimal, Self::Feasible) => "Feasible point found.",
            (Status::Optimal, Self::Linear) => "Optimal LP solution.",
            (Status::Optimal, Self::Quadratic) => "Optimal QP solution.",
            (Status::Optimal, Self::LeastSquares) => "Optimal LS solution.",
            (Status::WeakMinimum, _) => "Optimal solution is not unique.",
            (Status::DeadPoint, _) => "Iterations terminated at a dead point.",
            (Status::Unbounded, Self::Linear) => "LP solution is unbounded.",
            (Status::Unbounded, Self::LeastSquares) => "LS solution is unbounded.",
            (Status::Unbounded, _) => "QP solution is unbounded.",
            (Status::Infeasible, _) => "No feasible point for the linear constraints.",
            (Status::Inaccurate, _) => {
                "Cannot satisfy the working set constraints to the accuracy requested."
            }
            (Status::IterationLimit, _) => "Too many iterations.",
            (Status::DegreesOfFreedomLimit, _) => "Reduced Hessian exceeds assigned dimension.",
            (Status::TimeLimit, _) => "Time limit reached.",
            (Status::Stopped, _) => "Stopped by a callback.",
        }
    }
}

/// The Print Level from which each part appears.
pub(crate) mod level {
    pub const TABLE: usize = 1;
    pub const ITERATIONS: usize = 5;
    pub const ITERATIONS_AND_TABLE: usize = 10;
    pub const VECTORS: usize = 20;
    pub const DIAGONALS: usize = 30;

    pub fn has_table(level: usize) -> bool {
        matches!(level, TABLE..ITERATIONS | ITERATIONS_AND_TABLE..)
    }
}

/// The report of one solve at a positive Print Level: call [`Report::parameters`], solve with this
/// as the observer, then call [`Report::conclusion`].
pub(crate) struct Report<'a> {
    routine: &'a str,
    goal: Goal,
    level: usize,
    monitor: Monitor,
    sink: Sink<'a>,
    has_iteration_heading: bool,
    counts_first: bool,
}

impl<'a> Report<'a> {
    pub(crate) fn new(
        routine: &'a str,
        goal: Goal,
        level: usize,
        monitor: Monitor,
        sink: Sink<'a>,
    ) -> Self {
        Self {
            routine,
            goal,
            level,
            monitor,
            sink,
            has_iteration_heading: false,
            counts_first: false,
        }
    }

    /// Gives the number of iterations before the final table instead of last, if `counts_first`.
    #[must_use]
    pub(crate) fn counting_first(self, counts_first: bool) -> Self {
        Self { counts_first, ..self }
    }

    /// Prints the rank of the objective's matrix, which follows the parameters.
    pub(crate) fn rank(&mut self, rank: usize) {
        self.page(Channel::Main)
            .paragraph(format_args!(" Rank of the objective function data matrix ={rank:6}"));
    }

    /// Prints the final table and the exit lines.
    pub(crate) fn conclusion(&mut self, problem: &Problem, options: &Options, solution: &Solution) {
        let Self { routine, goal, level, counts_first, .. } = *self;
        let mut page = self.page(Channel::Main);
        let (name, count) = (goal.name(), solution.iterations);
        let count = format!(" Exit from {name} problem after{count:6} iterations.");
        if counts_first {
            page.paragraph(&count);
        }
        if level::has_table(level) {
            solution_table::write(&mut page, goal, problem, options, solution);
        }
        page.paragraph(format_args!(" Exit {routine:<6} - {}", goal.verdict(solution.status)));
        if !solution.feasible {
            let sum = general(solution.infeasibility, 16, 7, false);
            page.paragraph(format_args!(" Final infeasibility sum ={sum}"));
        } else if goal != Goal::Feasible {
            let objective = general(solution.objective, 16, 7, false);
            page.paragraph(format_args!(" Final {name} objective value ={objective}"));
        }
        if !counts_first {
            page.paragraph(&count);
        }
    }

    fn page(&mut self, channel: Channel) -> Page<'_> {
        Page { sink: self.sink, channel, text: String::new() }
    }
}

/// Gathers lines, so that the sink is called, and flushes, once for many.
struct Page<'a> {
    sink: Sink<'a>,
    channel: Channel,
    text: String,
}

impl Page<'_> {
    const CAPACITY: usize = 1 << 14;

    /// Adds a line without its trailing blanks; an empty one is a single blank.
    fn line(&mut self, line: impl fmt::Display) {
        let start = self.text.len();
        write!(self.text, "{line}").expect("writing to a string cannot fail");
        let len = self.text[start..].trim_end().len();
        self.text.truncate(start + len);
        self.text.push_str(if len == 0 { " \n" } else { "\n" });
        if self.text.len() >= Self::CAPACITY {
            self.send();
        }
    }

    /// Adds a line after a blank one.
    fn paragraph(&mut self, line: impl fmt::Display) {
        self.line("");
        self.line(line);
    }

    /// Adds a line after two blank ones.
    fn heading(&mut self, line: impl fmt::Display) {
        self.line("");
        self.paragraph(line);
    }

    fn send(&mut self) {
        if !self.text.is_empty() {
            (self.sink)(self.channel, &self.text);
            self.text.clear();
        }
    }
}

impl Drop for Page<'_> {
    fn drop(&mut self) {
        self.send();
    }
}
