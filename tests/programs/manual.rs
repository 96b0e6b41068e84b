//! C and C++ that take the Fortran routines from `nag.h`.

use crate::examples::assert_published;
use crate::support::{Compiler, Link, Program};

pub const MANUAL: &str = "tests/programs/c/manual.c";

#[test]
fn every_routine_takes_the_manuals_types() {
    for compiler in [Compiler::C, Compiler::Cpp] {
        for link in Link::ALL {
            let program = Program::new(compiler, &[MANUAL]).link(link).libraries(&["-lm"]);
            assert_eq!(program.build().run(&[]).stdout, "");
        }
    }
}

#[test]
fn c_may_pass_int_instead() {
    Program::new(Compiler::C, &[MANUAL])
        .flags(&["-DPLAIN_INT"])
        .libraries(&["-lm"])
        .build()
        .run(&[]);
}

#[test]
fn the_legacy_header_keeps_its_integers_before_or_after() {
    for compiler in [Compiler::C, Compiler::Cpp] {
        for [first, second] in [["nag.h", "denseqp_legacy.h"], ["denseqp_legacy.h", "nag.h"]] {
            let program = Program::new(compiler, &["c_examples/e04nff.c"]);
            assert_published(
                &program.flags(&["-include", first, "-include", second]).build().run(&[]),
            );
        }
    }
}

#[test]
fn a_program_may_keep_its_own_prototypes() {
    let program = |compiler| Program::new(compiler, &["tests/programs/c/own_prototypes.c"]);
    program(Compiler::Cpp).build().run(&[]);
    program(Compiler::C).flags(&["-DDENSEQP_OWN_PROTOTYPES"]).build().run(&[]);
}
