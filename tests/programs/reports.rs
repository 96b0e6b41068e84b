//! The printed report: its layout, its parts at each Print Level, and where they go.

use crate::script::{assert_in_order, script, scripts};
use crate::support::{Streams, assert_close};

/// Lines of a report, in which a blank line is one blank.
pub fn block(text: &str) -> String {
    text.lines().map(|line| format!("{}\n", if line.is_empty() { " " } else { line })).collect()
}

const OPENING: &str = "
 *** e04nf

 Parameters
 ----------

 Problem type...........       QP2

 Linear constraints.....         7       Feasibility tolerance..  1.05E-08
 Variables..............         7       Optimality tolerance...  1.05E-08
 Hessian rows...........         7       Rank tolerance.........  1.11E-14

 Infinite bound size....  1.00E+20       COLD start.............
 Infinite step size.....  1.00E+20       EPS (machine precision)  1.11E-16

 Check frequency........        50       Expand frequency.......         5
 Minimum sum of infeas..        NO       Crash tolerance........  1.00E-02

 Max degrees of freedom.         7       Print level............        10
 Feasibility phase itns.        70       Monitoring file........        -1
 Optimality  phase itns.        70

 Workspace provided is     IWORK(      17),  WORK(     189).
 To solve problem we need  IWORK(      17),  WORK(     189).


  Itn     Step Ninf Sinf/Objective  Norm Gz
";
const VARIABLES: &str = "

 Varbl State     Value       Lower Bound   Upper Bound    Lagr Mult   Slack

 V   1    LL  -1.000000E-02 -1.000000E-02  1.000000E-02  0.4700         .
 V   2    FR  -6.986465E-02 -0.100000      0.150000           .      3.0135E-02
";
const ROWS: &str = " V   7    FR   4.066496E-03 -1.000000E-02      None           .      1.4066E-02


 L Con State     Value       Lower Bound   Upper Bound    Lagr Mult   Slack
";
const EXIT: &str = "
 Exit e04nf  - Optimal QP solution.

 Final QP objective value =   0.3703165E-01

";

#[test]
fn the_report_has_the_published_layout_between_the_callers_writes() {
    for script in scripts() {
        for streams in Streams::all() {
            let commands = ["@write 6 before", "@solve", "@write 6 after", "@show"];
            let output = script.attempt(&commands, b"", streams).succeeded();
            let count = output.numbers("ITER")[0];
            assert!(
                output.stdout.starts_with(&format!("before\n{}", block(OPENING))),
                "{}",
                output.stdout
            );
            assert_in_order(
                &output,
                &[
                    "   3.703165E-02",
                    &block(VARIABLES),
                    &block(ROWS),
                    " \n L   1    EQ  -0.130000     -0.130000     -0.130000      -1.908",
                    " L   6    LL  -9.920000E-02 -9.920000E-02      None       1.955",
                    &format!(
                        "{} Exit from QP problem after{count:6} iterations.\nafter\n",
                        block(EXIT)
                    ),
                ],
            );
        }
    }
}

#[test]
fn the_tables_numbers_are_written_as_fortran_writes_them() {
    let script = script();
    for option in ["QP2", "LP", "QP4", "FP", "Feasibility Phase Iteration Limit 0"] {
        let output = script.run(&[option, "@solve", "@layout"]);
        let lines = || output.stdout.lines();
        let ours = lines().filter(|line| line.starts_with(" V  ") || line.starts_with(" L  "));
        let theirs = lines().filter_map(|line| line.strip_prefix("FIELDS"));
        let rows: Vec<_> = ours.map(|line| format!("{:66}", &line[13..])).zip(theirs).collect();
        assert_eq!(rows.len(), 14);
        for (ours, theirs) in rows {
            for field in [0..14, 14..28, 28..42, 42..54, 54..66] {
                let value: f64 = theirs[field.clone()].trim().parse().unwrap();
                match ours[field.clone()].trim() {
                    "." => assert!(value == 0.0 && field.start > 0),
                    "None" => assert_eq!(value.abs(), 1e25),
                    _ => assert_eq!(ours[field.clone()], theirs[field]),
                }
            }
        }
    }
}

#[test]
fn each_level_has_its_parts_and_the_same_bits() {
    let script = script();
    let on_advisory = ["Parameters", "Ninf", "Varbl", "Exit from"];
    let on_monitor = ["Jdel", "Multiplier", "Diagonal of T", "Diagonal of R"];
    for method in ["Method Auto", "Method Primal"] {
        let mut silent = None;
        for (level, advisory, monitor) in [
            (0, "----", "----"),
            (1, "+-++", "----"),
            (5, "++-+", "+---"),
            (10, "++++", "+---"),
            (20, "++++", "++--"),
            (30, "++++", "++++"),
        ] {
            let level = format!("Print Level {level}");
            let output = script.run(&[
                "Nolist",
                method,
                &level,
                "@x04acf1 9 log",
                "Monitoring File 9",
                "@solve",
                "@show",
            ]);
            let log = script.contents("log");
            let found = |text: &str, parts: [&str; 4]| -> String {
                parts.map(|part| if text.contains(part) { '+' } else { '-' }).iter().collect()
            };
            assert_eq!(found(&output.stdout, on_advisory), advisory, "{level}");
            assert_eq!(found(&log, on_monitor), monitor, "{level}");
            let answer = &output.stdout[output.stdout.find("IFAIL").unwrap()..];
            assert_eq!(answer, silent.get_or_insert(output.stdout.clone()), "{level}");
        }
    }
}

#[test]
fn the_summary_follows_both_phases() {
    let script = script();
    let output = script.run(&["Nolist", "Method Primal", "Print Level 5", "@solve", "@show"]);
    let summary = output.stdout.split_once("Norm Gz\n").unwrap().1.split_once("\n \n").unwrap().0;
    let (first, rest) = summary.split_once("\n Itn").unwrap();
    let (count, second) = rest.split_once(" -- Feasible point found.\n").unwrap();
    assert!(
        first.starts_with("    0  0.0E+00") && first.contains("    0   0.000000E+00"),
        "{summary}"
    );
    let numbers = |lines: &str| -> Vec<usize> {
        lines
            .lines()
            .inspect(|line| assert_eq!(line.len(), 43))
            .map(|line| line[..5].trim().parse().unwrap())
            .collect()
    };
    let (feasible, last) = (count.trim().parse().unwrap(), output.numbers("ITER")[0] as usize);
    assert_eq!(numbers(first), Vec::from_iter(0..=feasible));
    assert_eq!(numbers(second), Vec::from_iter(feasible..=last));

    let long = script.run(&["Nolist", "Method Primal", "Monitoring File 6", "@solve"]).stdout;
    let lines = long.split_once("Rzz\n").unwrap().1.split_once("\n \n").unwrap().0.lines();
    assert!(!long.contains("Itn     Step"));
    for line in lines.filter(|line| !line.contains("Feasible")) {
        assert!(line.len() > 80 && line.split_whitespace().count() == 16, "{line}");
    }
}

#[test]
fn a_round_leaves_blank_what_it_does_not_have() {
    let script = script();
    let summary = script.run(&["Nolist", "LP", "Print Level 5", "@solve"]);
    summary.assert_contains(
        "Norm Gz\n    0  0.0E+00    4   1.310000E-02\n    1  1.0E+00    0   2.359648E-02\n",
    );
    let long = script.run(&["Nolist", "LP", "Print Level 30", "Monitoring File 6", "@solve"]);
    assert_in_order(
        &long,
        &[
            "Rzz\n    0               0.0E+00    4   1.310000E-02    0    0         7\n",
            " V        1    FR  -1.000000E-02\n",
            " Diagonal of T\n   (a round has no such factor)\n",
            "Rzz\n    1               1.0E+00    0   2.359648E-02    4    3         0\n",
            " V        1    LL  -1.000000E-02   3.300977E-01\n",
        ],
    );
}

/// Each is shown with the point and the working set that it belongs to.
#[test]
fn the_primal_methods_last_multipliers_are_the_solutions() {
    let options =
        ["Nolist", "Method Primal", "Print Level 20", "Monitoring File 6", "@solve", "@show"];
    let output = script().run(&options);
    let last = output.stdout.rsplit_once("Multiplier\n").unwrap().1.lines().take(14);
    let shown: Vec<f64> = last.map(|line| line[32..].trim().parse().unwrap()).collect();
    assert_close(&shown, &output.numbers("CLAMDA"), 1e-6);
}

#[test]
fn a_limit_of_the_iterations_taken_is_enough_and_limits_of_zero_take_none() {
    let script = script();
    for kind in ["QP2", "QP4", "LP", "FP"] {
        let outcome = |limit: f64| {
            let [first, second] = ["Feasibility", "Optimality"]
                .map(|it| format!("{it} Phase Iteration Limit {limit}"));
            let output = script.run(&["@thread-safe", kind, &first, &second, "@solve", "@show"]);
            ["IFAIL", "ITER", "OBJ"].map(|label| output.numbers(label)[0])
        };
        let free = outcome(-1.0);
        assert!(free[0] <= 1.0 && outcome(free[1]) == free && outcome(24.0) == free, "{kind}");
        assert_eq!(outcome(0.0)[..2], [4.0, 0.0], "{kind}");
    }
}

#[test]
fn exit_lines_follow_the_problem_type_and_the_outcome() {
    let script = script();
    let linear = script.run(&["LP", "@solve"]);
    assert_in_order(
        &linear,
        &["- Optimal LP solution.", "Final LP objective value =   0.2359648E-01", "from LP"],
    );
    assert!(!linear.stdout.contains("Feasible point"));
    script
        .run(&["FP", "@solve"])
        .assert_contains(" Exit e04nf  - Feasible point found.\n \n Exit from FP");
    assert_in_order(
        &script.run(&["Feasibility Phase Iteration Limit 0", "Iters 0", "@solve"]),
        &[
            "  I ",
            "- Too many iterations.",
            " Final infeasibility sum =",
            "after     0 iterations.",
            "IFAIL =     4",
        ],
    );
}

#[test]
fn the_thread_safe_solver_is_silent_until_asked_and_then_prints_the_same() {
    let script = script();
    assert_eq!(script.run(&["@thread-safe", "@solve"]).stdout, "");
    assert_eq!(
        script.run(&["@thread-safe", "Print Level 10", "@solve"]).stdout,
        script.run(&["@solve"]).stdout
    );
}
