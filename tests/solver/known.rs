//! Problems with known answers on which simplex methods cycle, or other solvers have failed.

use denseqp::Status;

use crate::support::qp::{Qp, Quadratic, defaults};

/// One block of a data file, as its heading describes.
fn parse(block: &str) -> (Qp, Status, f64) {
    let (mut qp, mut h, mut expected) = (Qp::free(0), Vec::new(), None);
    for line in block.lines().filter(|line| !line.starts_with('#')) {
        let (key, rest) = line.split_once(' ').unwrap_or((line, ""));
        let values: Vec<f64> = rest.split_whitespace().map(|word| word.parse().unwrap()).collect();
        match key {
            "bounds" => qp = Qp::new(values.as_chunks().0),
            "row" => qp = qp.row(&values[2..], [values[0], values[1]]),
            "c" => qp = qp.linear(&values),
            "start" => qp = qp.starting_at(&values),
            "h" => h.push(values),
            "minimum" => expected = Some((Status::Optimal, values[0])),
            "infeasible" => expected = Some((Status::Infeasible, f64::NAN)),
            "unbounded" => expected = Some((Status::Unbounded, f64::NAN)),
            _ => panic!("unknown line: {line}"),
        }
    }
    let (status, least) = expected.unwrap();
    (if h.is_empty() { qp } else { qp.with(Quadratic::Symmetric(h)) }, status, least)
}

fn solves_all_within_the_default_limits(file: &str) {
    for block in file.split("\n\n").skip(1) {
        let (qp, status, least) = parse(block);
        for options in defaults() {
            let answer = qp.solve(&options);
            let right = match status {
                Status::Optimal => {
                    answer.status.is_solved()
                        && (answer.objective - least).abs() <= 1e-8 * (1.0 + least.abs())
                }
                _ => answer.status == status,
            };
            assert!(right, "{block}\n{:?}: {answer:?}", options.method);
        }
    }
}

#[test]
fn linear_programs_that_cycle() {
    solves_all_within_the_default_limits(include_str!("data/cycling.txt"));
}

#[test]
fn degenerate_and_badly_scaled_cases() {
    solves_all_within_the_default_limits(include_str!("data/cases.txt"));
}
