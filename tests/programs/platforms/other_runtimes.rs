//! Mocks of Fortran runtimes that the library does not know, on Linux.

use super::assert_notice;
use crate::support::{Compiler, Link, Program, Streams};

fn files_with(mock: &str) -> impl Iterator<Item = crate::support::Output> {
    let sources = ["tests/programs/c/units.c", "tests/programs/c/unknown_runtime.c"];
    Link::INSTALLED.into_iter().map(move |link| {
        let program =
            Program::new(Compiler::C, &sources).flags(&[mock, "-rdynamic"]).link(link).build();
        let output = program.attempt(&["files"], b"", Streams::Files);
        assert_eq!(program.contents("fort.8"), "unopened\n");
        output
    })
}

#[test]
fn an_unknown_libgfortran_is_never_called() {
    files_with("-DGFORTRAN").for_each(|output| assert_notice(&output, "unit 6 goes through"));
}

#[test]
fn with_another_compilers_runtime_a_unit_that_goes_astray_is_announced() {
    files_with("-DINTEL").for_each(|output| assert_notice(&output, "unit 8 is the file fort.8"));
}
