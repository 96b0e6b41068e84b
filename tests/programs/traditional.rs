//! The traditional C interface, from C and C++, with the cases of `c/traditional.c`.

use std::fs;
use std::sync::LazyLock;

use crate::examples::assert_published;
use crate::exports;
use crate::published::{LP, LS, QP};
use crate::script::assert_in_order;
use crate::support::{
    Compiler, Executable, Link, Program, Streams, assert_current, header, pkg_config, prefix, tool,
};

static CASES: LazyLock<Executable> = LazyLock::new(|| {
    Program::new(Compiler::C, &["tests/programs/c/traditional.c"]).libraries(&["-lm"]).build()
});

const PREAMBLE: &str = "\
/* The types and routines behind nag.h, which is the header to include.
 *
 * Generated from src/ffi/legacy/traditional by `make headers`.
 */";

#[test]
fn traditional_header_is_current() {
    let sources = "src/ffi/legacy/traditional/mod.rs src/compat/codes.rs";
    let text = header(sources, "DENSEQP_NAG_H", PREAMBLE, |config| {
        config.export.include.push("Nag_ErrorCode".into());
        config.export.rename.insert("QpHess".into(), "denseqp_nag_qphess".into());
    });
    // Old programs are compiled as C89, which has neither these commas nor these comments.
    let text = text.replace(",\n}", "\n}");
    let lines =
        text.lines().map(|line| line.split(" //").next().unwrap().trim_end().to_owned() + "\n");
    assert_current("include/denseqp-nag/denseqp_nag.h", &lines.collect::<String>());
}

#[test]
fn each_header_compiles_alone_as_c89_and_cpp98() {
    for header in ["nag.h", "nagmk26.h", "nage04.h", "nag_stdlib.h", "nag_string.h"] {
        for (compiler, standard, folder) in
            [(Compiler::C, "-std=c89", ""), (Compiler::Cpp, "-std=c++98", "nag/")]
        {
            let path = prefix().join(format!("include/denseqp-nag/{folder}{header}"));
            tool(compiler.command().args([standard, "-fsyntax-only"]).arg(path));
        }
    }
}

#[test]
fn c_and_cpp_reproduce_the_published_examples_through_every_entry_point() {
    for (compiler, link) in
        [Compiler::C, Compiler::Cpp].into_iter().flat_map(|c| Link::INSTALLED.map(|link| (c, link)))
    {
        let build = |source| Program::new(compiler, &[source]).link(link).build();
        let program = build("tests/programs/c/published.c");
        for example in [LP, LS, QP] {
            for form in ["f", "a", "c"] {
                example.assert_in(&program.run(&[example.name, form]));
            }
        }
        assert_published(&program.run(&["nf", "c"]));
        assert_published(&program.run(&["nf", "f"]));
        assert_published(&build("c_examples/e04nfc.c").run(&[]));
    }
}

#[test]
fn the_examples_are_clean_under_valgrind() {
    let build = |source| Program::new(Compiler::C, &[source]).build();
    let (published, example) =
        (build("tests/programs/c/published.c"), build("c_examples/e04nfc.c"));
    LP.assert_in(&published.run_checked(&["lp", "c"]));
    LS.assert_in(&published.run_checked(&["ls", "c"]));
    QP.assert_in(&published.run_checked(&["qp", "f"]));
    fs::write(example.file("options"), "begin nag_opt_qp\nprint_level = Nag_Soln_Iter_Full\n")
        .unwrap();
    assert_published(&example.run_checked(&["options"]));
}

#[test]
fn an_object_compiled_against_other_headers_cannot_link() {
    let names = exports::expected();
    assert!(names.contains("denseqp_nag_e04nfc"));
    assert!(
        !names
            .iter()
            .any(|name| name.starts_with("nag_") || name.starts_with("e04") && name.ends_with('c'))
    );
    for flag in pkg_config(prefix(), &["--cflags-only-I", "denseqp"]) {
        assert!(!fs::exists(format!("{}/nag.h", &flag[2..])).unwrap());
    }
}

#[test]
fn bad_input_is_named_in_cs_terms_and_changes_nothing() {
    assert_in_order(
        &CASES.run_checked(&["bad_input"]),
        &[
            "NE_INT_ARG_LT:\n  On entry, n = 0. Constraint: n >= 1.\n",
            "nclin = -1.",
            "tda = 2. Constraint: tda >= 3.",
            "tdh = 2. Constraint: tdh >= 3.",
            "variable 2 are inconsistent: bl[1] = 3.0, bu[1] = 2.0.",
            "linear constraint 1 are inconsistent: bl[3] = 5.0, bu[3] = 4.0.",
            "h[1*tdh+2] = NaN",
            "x[2] = inf",
            "not been initialized by e04xxc",
            "Problem Type \"LS1\" is not recognized",
            "options.print_level = 201, but must be one of Nag_NoPrint, Nag_Soln,",
            "options.max_iter = -1, but must be a whole number, at least 0.",
            "options.hrows = 4, but must be at most n = 3.",
            "options.ftol = NaN",
            "options.crash_tol = 2.0, but must be from 0 to 1.",
            "options.state is a null pointer",
            "options.state[2] = 5.",
            "Cannot open \"no/such\" for appending: No such file",
            "cvec is a null pointer",
            "h is a null pointer",
            "p_name = \"x\"",
            "solves the types FP, LP.",
        ],
    );
}

#[test]
fn each_outcome_has_its_code_and_message() {
    assert_in_order(
        &CASES.run_checked(&["outcomes"]),
        &["NE_NOERROR:", "NW_SOLN_NOT_UNIQUE:\n  Optimal solution is not unique.\n", "dead point"],
    );
}

#[test]
fn the_library_frees_its_own_arrays_and_no_others() {
    CASES.run_checked(&["arrays"]).assert_contains("from a problem with n + nclin = 1, not 4.");
}

#[test]
fn the_callback_shares_comm_and_can_stop_the_solve() {
    CASES.run_checked(&["callback"]).assert_contains("comm->flag = -9.");
}

#[test]
fn a_factor_is_read_by_rows() {
    assert_eq!(CASES.run(&["factor_types"]).stdout, "");
}

#[test]
fn each_print_level_has_its_parts_and_outfile_is_appended_to() {
    let parts =
        ["Parameters", "Ninf", "Jdel", "Multiplier", "Diagonal", "Varbl", "Exit e04nfc - Optimal"];
    let found = |text: &str| {
        String::from_iter(parts.map(|part| if text.contains(part) { '+' } else { '-' }))
    };
    let output = CASES.run_checked(&["printing"]);
    assert_eq!(
        Vec::from_iter(output.stdout.split("LEVEL\n").skip(1).map(found)),
        ["+------", "-----++", "-+----+", "-++---+", "-+---++", "-++--++", "-+++-++", "-++++++"]
    );
    assert_eq!(found(&CASES.contents("report")), "+----++");
}

#[test]
fn print_fun_replaces_the_report() {
    let output = CASES.run_checked(&["print_fun"]);
    let (iterations, last) = (output.numbers("ITERATION"), output.numbers("FINAL"));
    assert_eq!(last[1..], [-12.5, 2.0, -1.0]);
    assert!(iterations.is_sorted() && iterations.last() == last.first(), "{}", output.stdout);
    assert_eq!(output.numbers("FIRST"), iterations[..1]);
    assert_eq!(output.stdout.lines().count(), iterations.len() + 2);
}

#[test]
fn without_options_a_solve_prints_between_the_callers_lines() {
    let output = CASES.attempt(&["defaults"], b"", Streams::Files).succeeded();
    let texts = [
        "before\n \n *** e04nfc\n",
        "Optimality tolerance...  1.72E-13",
        "Ninf",
        "Varbl",
        "iterations.\nafter\n",
    ];
    assert_in_order(&output, &texts);
}

#[test]
fn a_failure_is_printed_if_asked_and_ends_a_caller_that_takes_no_code() {
    let output = CASES.attempt(&["failing"], b"", Streams::Pipes);
    let message = |n| format!("NE_INT_ARG_LT:\n  On entry, n = {n}. Constraint: n >= 1.\n");
    assert_eq!(
        (output.code, output.stdout),
        (Some(1), format!("handler 1 e04nfc {}", message(-4)))
    );
    assert_eq!(
        output.stderr,
        format!(
            "denseqp routine e04nfc: {}denseqp routine e04mfc: {}Execution terminated.\n",
            message(-4),
            message(0)
        )
    );
}
