//! A summary, for people to read.

use std::io::{self, Write};

use denseqp_files::shown;

use crate::summary::{Culprit, Replay, Standing, Summary};

pub fn write(out: &mut dyn Write, it: &Summary<'_>) -> io::Result<()> {
    let mut line = |label: &str, text: String| writeln!(out, "{label:17}{text}");
    let name = if it.name.is_empty() { String::new() } else { shown(it.name) + ": " };
    line("problem", format!("{name}{}, {}", counted(it.n, "variable"), counted(it.m, "row")))?;
    line("status", it.message.clone())?;
    if let Some(objective) = it.objective {
        line(
            "objective",
            number(objective) + if it.feasible { "" } else { ", at an infeasible point" },
        )?;
    }
    line("primal residual", format!("{:.1e}", it.primal_residual))?;
    line("dual residual", format!("{:.1e}", it.dual_residual))?;
    let method = if it.method.is_empty() { String::new() } else { format!(" ({})", it.method) };
    line("iterations", format!("{}{method} in {:.6} s", it.iterations, it.solve_time))?;
    it.replay.as_ref().map_or(Ok(()), |it| line("replay", comparison(it)))?;

    for (heading, standings) in [("variable", &it.variables), ("row", &it.rows)] {
        let Some(standings @ [first, ..]) = standings.as_deref() else { continue };
        let cells = |it: &Standing| {
            let ray = it.ray.map(number).unwrap_or_default();
            [shown(&*it.name), number(it.value), it.state.into(), number(it.multiplier), ray]
        };
        let headings =
            [heading, "value", "state", "multiplier", if first.ray.is_some() { "ray" } else { "" }];
        table(out, headings, standings.iter().map(cells).collect())?;
    }
    if let Some(conflict @ [_, ..]) = it.conflict.as_deref() {
        let cells = |it: &Culprit| {
            let relation = if it.side == "lower" { ">=" } else { "<=" };
            [
                format!("{} {}", it.kind, shown(&*it.name)),
                format!("{relation} {}", number(it.bound)),
                number(it.weight),
            ]
        };
        table(out, ["in conflict", "bound", "weight"], conflict.iter().map(cells).collect())?;
    }
    Ok(())
}

fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// With all its digits.
fn number(value: f64) -> String {
    format!("{:?}", value + 0.0).trim_end_matches(".0").into()
}

fn comparison(&Replay { same_bits, status, iterations, reused_factors }: &Replay<'_>) -> String {
    if same_bits {
        return "the same bits as the recorded solve".into();
    }
    let reason = if reused_factors { ", with the factors of an earlier one" } else { "" };
    format!(
        "not the bits of the recorded solve: {status} after {}{reason}",
        counted(iterations, "iteration")
    )
}

fn table<const N: usize>(
    out: &mut dyn Write,
    headings: [&str; N],
    mut rows: Vec<[String; N]>,
) -> io::Result<()> {
    rows.insert(0, headings.map(String::from));
    let widths: [_; N] =
        std::array::from_fn(|k| rows.iter().fold(0, |most, row| row[k].chars().count().max(most)));
    writeln!(out)?;
    for row in rows {
        let cells: Vec<_> =
            row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        writeln!(out, "{}", cells.join("  ").trim_end())?;
    }
    Ok(())
}
