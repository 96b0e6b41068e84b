//! Fortran runtimes that the library cannot tell by a file name, on Linux.

use super::assert_notice;
use crate::support::{Compiler, Link, Output, Program, Streams, scratch};
use crate::units::{PRINT_ONLY, assert_prints_in_order};

fn files_with(mock: &str) -> impl Iterator<Item = Output> {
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
fn an_unknown_libgfortran_is_left_alone() {
    files_with("-DGFORTRAN").for_each(|output| assert_notice(&output, "unit 6 goes through"));
}

#[test]
fn with_another_compilers_runtime_a_unit_that_goes_astray_is_announced() {
    files_with("-DINTEL").for_each(|output| assert_notice(&output, "unit 8 is the file fort.8"));
}

#[test]
fn a_static_runtime_serves_with_the_exports_that_the_first_release_asked_for() {
    let list = scratch().join("exports");
    std::fs::write(&list, "{ global: _gfortran_st_*; _gfortran_transfer_character*; local: *; };")
        .unwrap();
    let flags = ["-static-libgfortran".into(), format!("-Wl,--version-script={}", list.display())];
    assert_prints_in_order(
        &Program::new(Compiler::Gfortran, PRINT_ONLY).flags(&flags).build(),
        &[],
    );
}
