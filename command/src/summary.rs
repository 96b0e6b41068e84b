//! What is told of a solve, in the file's own terms. Its fields are the keys of `--json`.

use std::borrow::Cow;

use denseqp::dump::Ending;
use denseqp::{ConstraintState as State, Solution, Status};
use denseqp_files::Model;
use serde::Serialize;

use crate::arguments::Arguments;

/// A number that is not finite is `null` in JSON.
#[derive(Serialize)]
pub struct Summary<'a> {
    pub status: &'static str,
    pub objective: Option<f64>,
    pub message: String,
    pub name: &'a str,
    pub n: usize,
    pub m: usize,
    pub feasible: bool,
    pub is_global: bool,
    pub primal_residual: f64,
    pub dual_residual: f64,
    pub iterations: usize,
    pub method: String,
    pub solve_time: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replay: Option<Replay<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variables: Option<Vec<Standing<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<Vec<Standing<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conflict: Option<Vec<Culprit<'a>>>,
}

/// The solve that left the dump.
#[derive(Serialize)]
pub struct Replay<'a> {
    pub same_bits: bool,
    pub status: &'a str,
    pub iterations: usize,
    pub reused_factors: bool,
}

/// A variable or a row.
#[derive(Serialize)]
pub struct Standing<'a> {
    pub name: Cow<'a, str>,
    pub value: f64,
    pub state: &'static str,
    /// The rate at which the file's objective changes with the active bound.
    pub multiplier: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ray: Option<f64>,
}

/// A bound that the certificate uses.
#[derive(Serialize)]
pub struct Culprit<'a> {
    pub name: Cow<'a, str>,
    pub kind: &'static str,
    pub side: &'static str,
    pub bound: f64,
    pub weight: f64,
}

impl<'a> Summary<'a> {
    pub fn new(model: &'a Model, it: &Solution<'_>, arguments: &Arguments) -> Self {
        let (n, labels) = (model.n, &model.labels);
        let standings = |is_row: bool| {
            let (values, first, ray) = if is_row { (it.ax, n, None) } else { (it.x, 0, it.ray) };
            let standing = |k: usize| Standing {
                name: labels.name_of(is_row, k),
                value: values[k],
                state: state_name(it.states[first + k]),
                multiplier: labels.sign() * it.multipliers[first + k] + 0.0,
                ray: ray.map(|ray| ray[k]),
            };
            arguments.solution.then(|| (0..values.len()).map(standing).collect())
        };
        let replay = |recorded: &'a Ending| Replay {
            same_bits: recorded.has_the_bits_of(&Ending::new(Some(it), false)),
            status: &recorded.status,
            iterations: recorded.iterations,
            reused_factors: recorded.reused_factors,
        };
        let has_objective = !matches!(it.status, Status::Infeasible | Status::Unbounded);
        Self {
            status: it.status.name(),
            objective: has_objective.then(|| labels.objective(it.objective)),
            message: match it.status {
                Status::Stopped => "stopped, at the best point so far".into(),
                _ => it.message().to_string(),
            },
            name: &labels.name,
            n,
            m: model.m(),
            feasible: it.feasible,
            is_global: it.is_global,
            primal_residual: it.primal_residual,
            dual_residual: it.dual_residual,
            iterations: it.iterations,
            method: it.methods.to_string(),
            solve_time: it.solve_time.unwrap_or_default().as_secs_f64(),
            replay: model.ending.as_ref().map(replay),
            variables: standings(false),
            rows: standings(true),
            conflict: arguments
                .conflict
                .then(|| conflict(model, it.certificate.unwrap_or_default())),
        }
    }
}

fn conflict<'a>(model: &'a Model, certificate: &[f64]) -> Vec<Culprit<'a>> {
    let culprit = |(k, &weight): (usize, &f64)| {
        let (is_row, index) = k.checked_sub(model.n).map_or((false, k), |row| (true, row));
        let (kind, lower, upper) = match is_row {
            true => ("row", &model.row_lower, &model.row_upper),
            false => ("variable", &model.lower, &model.upper),
        };
        let (side, bound) =
            if weight > 0.0 { ("lower", lower[index]) } else { ("upper", upper[index]) };
        Culprit { name: model.labels.name_of(is_row, index), kind, side, bound, weight }
    };
    certificate.iter().enumerate().filter(|(_, weight)| **weight != 0.0).map(culprit).collect()
}

/// As Python's `State` has them.
fn state_name(state: State) -> &'static str {
    match state {
        State::Inactive => "inactive",
        State::AtLower => "at_lower",
        State::AtUpper => "at_upper",
        State::Equality => "equality",
        State::TemporarilyFixed => "temporarily_fixed",
        State::BelowLower => "below_lower",
        State::AboveUpper => "above_upper",
    }
}
