//! A program that links denseqp first, and a mock of NAG's library second, with that one's module.

use std::fs;
use std::process::Command;

use crate::script::assert_in_order;
use crate::support::{Compiler, Link, Program, pkg_config, prefix, scratch, source, tool};

#[test]
fn both_libraries_work_and_their_units_stay_in_step() {
    let mock = scratch();
    let gfortran = || {
        let mut command = Compiler::Gfortran.command();
        command.current_dir(&mock).arg("-fPIC");
        command
    };
    let files = ["nag_library", "support", "e04nff"]
        .map(|name| format!("tests/programs/fortran/mock/{name}.f90"));
    let objects = ["support.o", "e04nff.o"];
    tool(gfortran().arg("-c").args(files.map(source)));
    tool(gfortran().args(["-shared", "-o", "libmock.so"]).args(objects));
    tool(Command::new("ar").current_dir(&mock).args(["rcs", "libmock.a"]).args(objects));

    let mock = mock.display();
    let shared = vec![format!("{mock}/libmock.so")];
    let mut beside = pkg_config(prefix(), &["--variable=beside", "denseqp"]);
    beside.push(format!("{mock}/libmock.a"));
    for (link, libraries) in
        [(Link::Shared, &shared), (Link::Static, &shared), (Link::Manual, &beside)]
    {
        let program =
            Program::new(Compiler::Gfortran, &["tests/programs/fortran/two_libraries.f90"])
                .package("denseqp", prefix())
                .flags(&[format!("-I{mock}")])
                .link(link)
                .libraries(libraries)
                .build();
        let output = program.run(&[]);
        assert_eq!(output.numbers("OURS"), [-1.0, 9.0]);
        assert_in_order(&output, &["for E04NFA: untouched\n", "for E04UCA: E04UCA\n"]);
        assert_eq!(output.numbers("MOCK"), [80.0, 0.0, 9.0, 9.0, 9.0], "{link:?}");
        assert!(
            fs::read_to_string(program.file("report")).unwrap().contains("Optimal QP solution")
        );
    }
}
