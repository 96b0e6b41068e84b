//! The block of sizes and options that opens a report.

use std::fmt::Display;

use super::numbers::scientific;
use super::page::Page;
use crate::model::{Options, UNIT_ROUNDOFF};

/// What the block shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameters<'a> {
    pub problem_type: &'a str,
    pub variables: usize,
    pub rows: usize,
    pub hessian_rows: usize,
    pub warm_start: bool,
    pub options: &'a Options,
    pub monitoring_unit: Option<usize>,
    /// For an interface with Fortran work arrays.
    pub workspace: Option<Workspace>,
}

/// The lengths of IWORK and WORK.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Workspace {
    pub provided: [i64; 2],
    pub needed: [i64; 2],
}

impl Workspace {
    pub(crate) fn lines(self) -> [String; 2] {
        [("Workspace provided is", self.provided), ("To solve problem we need", self.needed)]
            .map(|(label, [iwork, work])| format!("{label:<26}IWORK({iwork:8}),  WORK({work:8})."))
    }
}

impl Parameters<'_> {
    /// The layout is the one that programs written for NAG expect, so no new option joins it.
    pub(super) fn write(&self, page: &mut Page, routine: &str, level: usize) {
        let Self { variables, rows, hessian_rows, options, .. } = *self;
        let real = |label, value| entry(label, scientific(value, 10, 2));
        let limit = |label, limit: Option<usize>| {
            entry(label, limit.unwrap_or(Options::default_iteration_limit(variables + rows)))
        };
        let freedom = options.maximum_degrees_of_freedom.unwrap_or(hessian_rows.min(variables));
        let minimum_sum = if options.minimum_sum_of_infeasibilities { "YES" } else { "NO" };
        let start = if self.warm_start { "WARM start" } else { "COLD start" };
        let monitoring_unit = self.monitoring_unit.map_or(-1, |unit| unit as i128);
        #[rustfmt::skip]
        let groups: [&[[String; 2]]; 5] = [
            &[[entry("Problem type", self.problem_type), String::new()]],
            &[
                [entry("Linear constraints", rows), real("Feasibility tolerance", options.feasibility_tolerance)],
                [entry("Variables", variables), real("Optimality tolerance", options.optimality_tolerance)],
                [entry("Hessian rows", hessian_rows), real("Rank tolerance", options.rank_tolerance)],
            ],
            &[
                [real("Infinite bound size", options.infinite_bound), entry(start, "")],
                [real("Infinite step size", options.step_limit()), real("EPS (machine precision)", UNIT_ROUNDOFF)],
            ],
            &[
                [entry("Check frequency", options.check_frequency), entry("Expand frequency", options.expand_frequency)],
                [entry("Minimum sum of infeas", minimum_sum), real("Crash tolerance", options.crash_tolerance)],
            ],
            &[
                [entry("Max degrees of freedom", freedom), entry("Print level", level)],
                [limit("Feasibility phase itns", options.feasibility_iteration_limit), entry("Monitoring file", monitoring_unit)],
                [limit("Optimality  phase itns", options.optimality_iteration_limit), String::new()],
            ],
        ];

        page.paragraph(format_args!(" *** {routine}"));
        page.paragraph(" Parameters");
        page.line(" ----------");
        for group in groups {
            page.line("");
            group.iter().for_each(|[left, right]| page.line(format_args!(" {left}       {right}")));
        }
        if let Some(workspace) = self.workspace {
            page.line("");
            workspace.lines().iter().for_each(|line| page.line(format_args!(" {line}")));
        }
    }
}

fn entry(label: &str, value: impl Display) -> String {
    format!("{label:.<23}{value:>10}")
}
