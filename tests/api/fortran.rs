//! The Fortran module, with each compiler.

use crate::program;
use crate::support::{
    Compiler, Executable, Link, Streams, fortran_compilers, scratch, source, tool,
};

fn builds(path: &str) -> impl Iterator<Item = Executable> {
    fortran_compilers().into_iter().flat_map(move |compiler| {
        let flags: &[&str] = match compiler {
            Compiler::Gfortran => {
                &["-std=f2003", "-fcheck=all", "-ffpe-trap=invalid,zero,overflow"]
            }
            _ => &[],
        };
        Link::INSTALLED.map(|link| program(compiler, path).flags(flags).link(link).build())
    })
}

#[test]
fn the_module_is_standard_fortran_2003() {
    let flags = ["-std=f2003", "-pedantic", "-O2", "-c"];
    let mut compiler = Compiler::Gfortran.command();
    tool(compiler.current_dir(scratch()).args(flags).arg(source("include/denseqp.f90")));
}

#[test]
fn ordinary_arrays_work_and_a_report_keeps_its_place_in_a_file() {
    for program in builds("tests/api/fortran/arrays.f90") {
        let text = program.attempt(&[], b"", Streams::Files).succeeded().stdout;
        assert!(text.starts_with("before\n") && text.ends_with("after\n"), "{text}");
        assert!(text.contains("Stopped by a callback"), "{text}");
    }
}

#[test]
fn a_program_for_the_first_release_works() {
    builds("tests/api/frozen/first.f90").for_each(|program| _ = program.run(&[]));
}
