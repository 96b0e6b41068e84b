//! A program that links denseqp first, and a mock of NAG's library second, with that one's module.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::script::assert_in_order;
use crate::support::guide::{project, recipe, shell};
use crate::support::{
    Compiler, Executable, Link, Output, Program, fortran_compilers, pkg_config, prefix, scratch,
    source, tool,
};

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
        assert!(program.contents("report").contains("Optimal QP solution"));
    }
}

/// The compiler's command for a program with the mock of another runtime, shared and static.
const BESIDE: [&str; 2] = [
    "${CC:-cc} -Wall -Werror -shared -fPIC other.c -o libnag.so
     $FC old.f90 $(pkg-config --libs denseqp) $PWD/libnag.so",
    "${CC:-cc} -Wall -Werror -c other.c; ar rcs libnag.a other.o
     $FC old.f90 $(pkg-config --variable=beside denseqp) libnag.a",
];

fn beside_another_runtime() -> PathBuf {
    project(&[
        ("other.c", "tests/programs/c/other_runtime.c"),
        ("old.f90", "tests/programs/fortran/two_runtimes.f90"),
    ])
}

#[test]
fn another_runtime_keeps_its_hessian_routines_and_its_lines() {
    for (compiler, script) in fortran_compilers().into_iter().flat_map(|c| BESIDE.map(|it| (c, it)))
    {
        let folder = beside_another_runtime();
        tool(shell(prefix(), &folder, script).env("FC", compiler.command().get_program()));
        let output = Executable::new(folder.join("a.out")).run(&[]);
        assert_eq!(output.numbers("HX"), [3.0, 20.0, -0.5]);
        let report =
            Output { stdout: fs::read_to_string(folder.join("report")).unwrap(), ..output };
        let lines = [
            "theirs 1\n",
            " Print Level = 1\n",
            "theirs 2\n",
            "Optimal QP solution",
            "theirs 3\nlast\n",
        ];
        assert_in_order(&report, &[lines, lines].concat());
        assert_eq!(report.numbers("mine"), [1.0, 2.0], "{compiler:?}");
    }
}

#[test]
fn the_guide_shows_whether_the_other_library_reaches_our_solvers() {
    let shared = format!("{}\n{}", BESIDE[0], recipe("Shared")[0]);
    let found = tool(&mut shell(prefix(), &beside_another_runtime(), &shared));
    assert!(found.lines().count() == 1 && found.contains("e04mff_"), "{found}");
    let traced = format!("{} {} 2>&1", BESIDE[1], recipe("Static")[0]);
    let found = tool(&mut shell(prefix(), &beside_another_runtime(), &traced));
    assert!(found.contains("libnag.a(other.o): reference to e04mff_"), "{found}");
}
