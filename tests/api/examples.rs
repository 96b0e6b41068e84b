//! The examples give the right answers, linked both ways, and valgrind finds no fault in them.

use std::process::Command;

use crate::program;
use crate::support::platform::emulator;
use crate::support::{Compiler, Executable, Link, Output, Program, assert_close, prefix, source};
use crate::support::{pkg_config, tool};

const VALGRIND: [&str; 6] = [
    "valgrind",
    "-q",
    "--error-exitcode=9",
    "--leak-check=full",
    "--show-leak-kinds=definite,indirect",
    "--errors-for-leak-kinds=definite,indirect",
];

/// Runs `executable` as the last argument of `launcher`.
fn run_under(launcher: &[&str], executable: &Executable) -> Output {
    let env = executable.file("env");
    let _ = std::os::unix::fs::symlink("/usr/bin/env", &env);
    Executable::new(env).run(&[launcher, &[executable.path().to_str().unwrap()]].concat())
}

/// The output with the shared library, and with the static one under valgrind, on the host.
fn outputs(example: impl Fn() -> Program) -> [Output; 2] {
    let static_one = example().link(Link::Static).build();
    let checked =
        if emulator().is_some() { static_one.run(&[]) } else { run_under(&VALGRIND, &static_one) };
    [example().build().run(&[]), checked]
}

/// The compiler's flags, with the headers as system ones, whose warnings are not ours.
fn as_system(flags: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    flags.into_iter().map(|flag| flag.as_ref().replace("-I", "-isystem")).collect()
}

pub fn assert_first_example(output: &Output) {
    output.assert_contains("optimal\n");
    assert_close(&output.numbers("x"), &[0.5, 1.5], 1e-12);
}

#[test]
fn a_first_program_in_c_and_in_fortran() {
    outputs(|| program(Compiler::C, "c_examples/solve.c")).iter().for_each(assert_first_example);
    let fortran = outputs(|| program(Compiler::Gfortran, "fortran_examples/solve.f90"));
    fortran.iter().for_each(assert_first_example);
}

#[test]
fn no_unset_part_of_a_large_workspace_is_read() {
    for output in outputs(|| program(Compiler::C, "tests/api/c/unset.c")) {
        assert_close(&output.numbers("objective"), &[-500.0], 1e-9);
    }
}

#[test]
fn the_control_loop_stops_the_cart_within_its_speed_limit() {
    for output in outputs(|| program(Compiler::C, "c_examples/control_loop.c")) {
        assert_close(
            &[output.numbers("position"), output.numbers("speed")].concat(),
            &[0.0; 2],
            0.01,
        );
        assert_close(&output.numbers("top_speed"), &[0.8], 1e-6);
    }
}

/// Braking with all its force from a speed of 2, the cart stops 2 away.
#[test]
fn soft_limits_ride_out_a_blow() {
    for output in outputs(|| program(Compiler::C, "c_examples/soft_limits.c")) {
        let end = ["position", "speed", "farthest"].map(|name| output.numbers(name)).concat();
        assert_close(&end, &[0.0, 0.0, 2.0], 0.01);
        assert!((30.0..50.0).contains(&output.numbers("steps_beyond")[0]), "{}", output.stdout);
    }
}

#[test]
fn no_trade_improves_the_portfolio() {
    for output in outputs(|| program(Compiler::C, "c_examples/portfolio.c")) {
        let mut weights = [0.0; 200];
        output.numbers("asset").chunks(2).for_each(|held| weights[held[0] as usize] = held[1]);
        assert_close(&[weights.iter().sum()], &[1.0], 1e-8);
        let loading = |i: usize, f: usize| 0.02 * ((i * (2 * f + 3) % 13) as f64 - 3.0);
        let exposure = |f| (0..200).map(|i| loading(i, f) * weights[i]).sum::<f64>();
        let slope = |i: usize| {
            let own = (0.01 + 0.002 * (i % 17) as f64) * weights[i] - 0.0005 * (i * 7 % 23) as f64;
            own + (0..3).map(|f| loading(i, f) * exposure(f)).sum::<f64>()
        };
        let best_sale = (0..200).filter(|&i| weights[i] > 0.0).map(slope).fold(f64::MIN, f64::max);
        let best_buy = (0..200).filter(|&i| weights[i] < 0.05).map(slope).fold(f64::MAX, f64::min);
        assert!(best_sale <= best_buy + 1e-8, "{best_sale} {best_buy}");
    }
}

#[test]
fn the_diagnosis_names_the_conflict_alone() {
    for output in outputs(|| program(Compiler::C, "c_examples/infeasible.c")) {
        let conflict = "conflict: soy <= 20\nconflict: total <= 100\nconflict: protein >= 20\n";
        assert_eq!(output.stdout, format!("infeasible\n{conflict}"));
    }
}

#[test]
fn eigen_recovers_the_shares_of_a_mixture() {
    let flags = as_system(pkg_config(prefix(), &["--cflags", "eigen3"]));
    for output in outputs(|| program(Compiler::Cpp, "c_examples/eigen.cpp").flags(&flags)) {
        assert_close(&output.numbers("shares"), &[0.7, 0.0, 0.3, 0.0], 1e-10);
    }
}

/// The costs of `scenario.h`, by bisection on the price at which the plants meet the demand.
fn assert_least_costs(output: &Output) {
    let cost = |demand: u8| {
        let outputs = |price: f64| (1..=8).map(f64::from).map(move |k| (k, (price / k).min(10.0)));
        let (mut low, mut high) = (0.0, 80.0);
        for _ in 0..60 {
            let middle = (low + high) / 2.0;
            let supply: f64 = outputs(middle).map(|(_, x)| x).sum();
            *(if supply < f64::from(demand) { &mut low } else { &mut high }) = middle;
        }
        outputs(low).map(|(k, x)| k * x * x / 2.0).sum()
    };
    assert_close(&output.numbers("cost"), &(1..=64).map(cost).collect::<Vec<f64>>(), 1e-8);
}

#[test]
fn a_batch_over_threads() {
    let example = || program(Compiler::C, "c_examples/batch_openmp.c").flags(&["-fopenmp"]);
    outputs(example).iter().for_each(assert_least_costs);
}

#[test]
fn a_batch_over_two_ranks_on_this_machine() {
    let wrapper = |part: &str| as_system(tool(Command::new("mpicc").arg(part)).split_whitespace());
    let mpirun = "mpirun -n 2 --host localhost:2 --oversubscribe --allow-run-as-root \
                  --mca plm isolated --mca pml ob1 --mca btl self,tcp \
                  --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo";
    let mpirun: Vec<_> = mpirun.split_whitespace().collect();
    let suppressions = format!("--suppressions={}", source("tests/api/mpi.supp").display());
    let valgrind = [&VALGRIND[..], &["--num-callers=60", &suppressions]].concat();
    for (link, checker) in [(Link::Shared, &[][..]), (Link::Static, &valgrind)] {
        let example = program(Compiler::C, "c_examples/batch_mpi.c").link(link);
        let example =
            example.flags(&wrapper("--showme:compile")).libraries(&wrapper("--showme:link"));
        let output = run_under(&[&mpirun[..], checker].concat(), &example.build());
        assert_eq!(output.numbers("ranks"), [2.0]);
        assert_least_costs(&output);
    }
}

#[test]
fn the_manual_quotes_the_examples() {
    let words = |path| {
        let text = std::fs::read_to_string(source(path)).unwrap();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let page = words("docs/c-api.md");
    for (fence, example) in
        [("```c ", "c_examples/solve.c"), ("```fortran ", "fortran_examples/solve.f90")]
    {
        let quoted = page.split_once(fence).unwrap().1.split_once(" ```").unwrap().0;
        assert!(words(example).contains(quoted), "{quoted}");
    }
}
