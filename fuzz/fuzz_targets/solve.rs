//! Small problems with ties, extreme values and any options.

#![no_main]

use denseqp_fuzz::{Problem, Saved, bounds, reals};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

const OPTIONS: [&[&str]; 8] = [
    &["QP2", "FP", "LP", "QP1", "QP3", "QP4"],
    &["Method Auto", "Method Primal"],
    &["Cold Start", "Warm Start"],
    &["Print Level 0", "Print Level 0", "Print Level 0", "Print Level 30"],
    &["", "Hessian Rows 0", "Hessian Rows 2", "Maximum Degrees of Freedom 1", "Monitoring File 9"],
    &["", "Minimum Sum Yes", "Check Frequency 1", "Expand Frequency 1", "Expand Frequency 9999999"],
    &[
        "",
        "Crash Tolerance 1",
        "Rank Tolerance 0.5",
        "Optimality Tolerance 1e-15",
        "Infinite Step Size 10",
    ],
    &["", "Iteration Limit 0", "Iteration Limit 2", "Feasibility Phase Iteration Limit 1"],
];

fn run(input: &mut Unstructured) -> Result<()> {
    let (mut saved, mut chosen) = (Saved::default(), Vec::new());
    for choices in OPTIONS {
        let option = input.choose(choices)?;
        assert_eq!(saved.set(option.as_bytes()), 0, "{option}");
        chosen.push(option);
    }
    let (n, m) = (input.int_in_range(1..=8)?, input.int_in_range(0..=8)?);
    let (lower, upper) = bounds(input, n + m)?;
    let (c, h, a, x) =
        (reals(input, n)?, reals(input, n * n)?, reals(input, m * n)?, reals(input, n)?);
    let istate = (0..n + m).map(|_| input.int_in_range(-2..=5)).collect::<Result<_>>()?;
    let mut problem = Problem { a, lower, upper, c, h, istate, x };
    if std::env::var_os("RUST_BACKTRACE").is_some() {
        eprintln!("{chosen:?}\n{problem:?}");
    }

    if saved.solve(&mut problem) <= 1 {
        let Problem { a, lower, upper, x, .. } = &problem;
        for j in 0..n + m {
            let normal = |k| if j < n { f64::from(j == k) } else { a[j - n + k * m] };
            let terms = (0..n).map(|k| normal(k) * x[k]);
            let slop = 1.06e-8 + 1e-13 * terms.clone().map(f64::abs).sum::<f64>();
            let value: f64 = terms.sum();
            let below = lower[j] > -1e20 && value < lower[j] - slop;
            let above = upper[j] < 1e20 && value > upper[j] + slop;
            assert!(!below && !above, "success, though constraint {j} is violated: {problem:?}");
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| run(&mut Unstructured::new(bytes)).unwrap());
