//! The support routines, and unit I/O under each kind of runtime.

use std::fs;

use crate::examples::assert_published;
use crate::script::{assert_in_order, scripts};
use crate::support::platform::is_windows;
use crate::support::{
    Compiler, Executable, Link, Program, Streams, assert_close, fortran_compilers, prefix,
};

#[test]
fn files_are_shared_with_the_callers_own_statements() {
    for script in scripts() {
        for hooks in [&[][..], &["@hooks"]] {
            let run = |commands: &[&str]| script.run(&[hooks, commands].concat());
            fs::write(script.file("note"), "a longer text that must go\n".repeat(9)).unwrap();
            let output = run(&[
                "@x04acf1 8 note",
                "@write 8 one",
                "@x04baf 8 two",
                "@x04baf 8",
                "@x04baf -1 lost",
                "@x04adf 8",
                "@x04acf2 8 note",
                "@write 8 three",
                "@x04acf0 8 note",
                "@read 8",
                "@x04baf 11 unopened",
            ]);
            assert_eq!(output.stdout, "read: one\n");
            assert_eq!(script.contents("note"), "one\ntwo\n \nthree\n");
            assert_eq!(script.contents("fort.11"), "unopened\n");

            let output = run(&[
                "@x04acf3 8 note",
                "@x04acf0 8 absent",
                "@x04acf1 8 'no/such'",
                "@x04acf2 8 'no/such'",
                "@x04adf -3",
            ]);
            assert_eq!(output.numbers("IFAIL"), [1.0, 2.0, 3.0, 4.0, 1.0]);
            assert_in_order(
                &output,
                &["MODE = 3.", "\"absent\" on unit 8 for reading", "routine X04ADF"],
            );
        }
    }
}

#[test]
fn each_stream_goes_to_its_unit_and_a_hard_failure_loses_nothing() {
    for script in scripts() {
        assert_eq!(
            script.run(&["@constants"]).numbers("CONSTANTS"),
            [6.0, 6.0, f64::EPSILON / 2.0]
        );
        assert_eq!(
            script.run(&["@x04aaf -1", "@x04abf -1", "Iters 0", "Oops", "@solve"]).stdout,
            ""
        );
        let commands = [
            "@open 8 errors",
            "@x04aaf 8",
            "@open 9 report",
            "@x04abf 9",
            "@write 9 title",
            "@constants",
            "Iters 0",
            "@ifail 1",
            "@solve",
            "@ifail 0",
            "@solve",
            "@write 6 survived",
        ];
        let output = script.attempt(&commands, b"", Streams::Files);
        assert_eq!((output.code, output.stdout.lines().count()), (Some(1), 1), "{output:?}");
        assert_eq!(output.numbers("CONSTANTS")[..2], [8.0, 9.0]);
        let report = script.contents("report");
        assert!(
            report.starts_with("title\n") && report.matches("Exit from QP").count() == 2,
            "{report}"
        );
        assert_eq!(
            script.contents("errors"),
            " ** Too many iterations.\n \
             ** ABNORMAL EXIT from denseqp routine E04NFF: IFAIL =     4\n \
             ** hard failure - execution terminated\n"
        );
    }
}

pub const PRINT_ONLY: &[&str] = &["tests/programs/fortran/print_only.f90"];

#[track_caller]
pub fn assert_prints_in_order(program: &Executable, arguments: &[&str]) {
    let output = program.attempt(arguments, b"", Streams::Files).succeeded();
    assert_eq!(output.stdout, " one\n two\n three\n");
    assert_eq!(program.contents("note"), "four\n");
}

#[test]
fn a_runtime_that_is_linked_statically_is_found() {
    for compiler in fortran_compilers() {
        let flags: &[&str] =
            if compiler == Compiler::Flang { &[] } else { &["-static-libgfortran"] };
        for link in Link::ALL {
            assert_prints_in_order(
                &Program::new(compiler, PRINT_ONLY).flags(flags).link(link).build(),
                &[],
            );
        }
    }
}

#[test]
fn a_wholly_static_program_works() {
    let program = Program::new(Compiler::Gfortran, PRINT_ONLY).flags(&["-static"]);
    assert_prints_in_order(&program.link(Link::Static).build(), &[]);
}

#[test]
fn a_runtime_that_is_loaded_later_is_found() {
    let plugin = Program::new(Compiler::Gfortran, PRINT_ONLY).flags(&["-shared", "-fPIC"]).build();
    let host = Program::new(Compiler::C, &["tests/programs/c/host.c"])
        .link(Link::Manual)
        .libraries(&[if is_windows() { "-lkernel32" } else { "-ldl" }])
        .build();
    let denseqp = prefix().join(if is_windows() { "bin/denseqp.dll" } else { "lib/libdenseqp.so" });
    let plugin = plugin.path().to_str().unwrap();
    assert_prints_in_order(&host, &[plugin]);
    assert_prints_in_order(&host, &[denseqp.to_str().unwrap(), plugin]);
}

#[test]
fn a_c_program_gets_its_stdio_with_or_without_a_fortran_runtime() {
    let with_runtime = ["-Wl,--no-as-needed", "-lgfortran"];
    let build = |link, libraries: &[&str]| {
        Program::new(Compiler::C, &["tests/programs/c/units.c"])
            .link(link)
            .libraries(libraries)
            .build()
    };
    for link in Link::INSTALLED {
        let program = build(link, &[]);
        for streams in [Streams::Pipes, Streams::Files] {
            let input = b"first\nBegin\r\nPrint Level 1\r\nEnd\r\nsecond\n";
            let output = program.attempt(&["streams"], input, streams).succeeded();
            assert!(
                output.stdout.starts_with("first\nINFORM 0\nsecond\n \n *** e04nf"),
                "{output:?}"
            );
            assert!(output.stdout.ends_with("iterations.\nlast\n100%s %n\n"), "{output:?}");
        }
        for program in [program, build(link, &with_runtime)] {
            let output = program.attempt(&["files"], b"", Streams::Pipes);
            // On Windows, a unit that nobody has opened draws a notice.
            assert_eq!(
                (output.code, output.stderr.is_empty()),
                (Some(0), !is_windows()),
                "{output:?}"
            );
            output.assert_contains("limit of 4096 characters");
            assert_eq!(program.contents("options"), "Begin\nEnd\n");
            assert_eq!(program.contents("fort.8"), "unopened\n");
            assert_eq!(
                program.attempt(&["handler"], b"", Streams::Files).succeeded().stdout,
                "3 on 7: \n2 on 7: name\n5 on 7: text\n4 on 7: \n\
                 5 on 6:  ** The options file on unit 7 ended before a line with Begin.\nrestored\n"
            );
        }
    }
}

#[test]
fn the_modules_reals_stay_doubles_where_the_default_kinds_are_promoted() {
    let sources = ["include/denseqp-nag/nag_library.f90", "fortran_examples/e04nff.f90"];
    let program = Program::new(Compiler::Gfortran, &sources).flags(&["-fdefault-real-8"]);
    assert_published(&program.build().run(&[]));
}

#[test]
fn the_module_has_the_long_names_and_dgemv() {
    for compiler in fortran_compilers() {
        let output =
            Program::new(compiler, &["tests/programs/fortran/long_names.f90"]).build().run(&[]);
        assert_eq!(output.numbers("INFORM"), [0.0; 3]);
        assert_close(&output.numbers("X"), &[-3.0, -1.0, -2.0], 1e-12);
    }
}
