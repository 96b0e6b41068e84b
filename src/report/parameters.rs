//! The block of sizes and options that opens a report.

use std::fmt::Display;

use super::numbers::scientific;
use super::page::Page;
use crate::model::{Options, UNIT_ROUNDOFF};

/// What the block shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameters<'a> {
    pub layout: Layout,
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

/// Which solver's published block it is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout {
    Quadratic,
    Linear,
    LeastSquares { returns_factor: bool },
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
    /// The layouts are those that programs written for NAG expect, so no new option joins them.
    pub(super) fn write(&self, page: &mut Page, routine: &str, level: usize) {
        let Self { variables, rows, hessian_rows, options, .. } = *self;
        let real = |label, value| entry(label, scientific(value, 10, 2));
        let limit = |label, limit: Option<usize>| {
            entry(label, limit.unwrap_or(Options::default_iteration_limit(variables + rows)))
        };
        let switch = |label, is_on| entry(label, if is_on { "YES" } else { "NO" });

        let kind = &entry("Problem type", self.problem_type);
        let feasibility = &real("Feasibility tolerance", options.feasibility_tolerance);
        let optimality = &real("Optimality tolerance", options.optimality_tolerance);
        let crash = &real("Crash tolerance", options.crash_tolerance);
        let rank = &real("Rank tolerance", options.rank_tolerance);
        let first_limit = &limit("Feasibility phase itns", options.feasibility_iteration_limit);
        let second_limit = &limit("Optimality  phase itns", options.optimality_iteration_limit);
        let level = &entry("Print level", level);
        let monitoring =
            &entry("Monitoring file", self.monitoring_unit.map_or(-1, |it| it as i128));
        let freedom = options.maximum_degrees_of_freedom.unwrap_or(hessian_rows.min(variables));
        let first_size: [&str; 2] = [&entry("Linear constraints", rows), feasibility];
        let order = &entry("Variables", variables);
        #[rustfmt::skip]
        let infinities: &[[&str; 2]] = &[
            [&real("Infinite bound size", options.infinite_bound), &entry(if self.warm_start { "WARM start" } else { "COLD start" }, "")],
            [&real("Infinite step size", options.step_limit()), &real("EPS (machine precision)", UNIT_ROUNDOFF)],
        ];
        #[rustfmt::skip]
        let frequencies: &[[&str; 2]] = &[
            [&entry("Check frequency", options.check_frequency), &entry("Expand frequency", options.expand_frequency)],
            [&switch("Minimum sum of infeas", options.minimum_sum_of_infeasibilities), crash],
        ];
        #[rustfmt::skip]
        let groups: &[&[[&str; 2]]] = match self.layout {
            Layout::Quadratic => &[
                &[[kind, ""]],
                &[first_size, [order, optimality], [&entry("Hessian rows", hessian_rows), rank]],
                infinities,
                frequencies,
                &[[&entry("Max degrees of freedom", freedom), level], [first_limit, monitoring], [second_limit, ""]],
            ],
            Layout::Linear => &[
                &[[kind, ""]],
                &[first_size, [order, optimality]],
                infinities,
                frequencies,
                &[[level, &limit("Iteration limit", options.total_iteration_limit)], [monitoring, ""]],
            ],
            Layout::LeastSquares { returns_factor } => &[
                &[[kind, &switch("Hessian", returns_factor)]],
                &[first_size, [order, crash], [&entry("Objective matrix rows", hessian_rows), rank]],
                infinities,
                &[[level, first_limit], [monitoring, second_limit]],
            ],
        };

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
