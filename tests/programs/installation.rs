//! A staged installation with both integer widths, and its removal.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::examples::assert_published;
use crate::manual::MANUAL;
use crate::script::SOURCES;
use crate::support::{Compiler, Link, Program, Streams, make, pkg_config, prefix, scratch, tool};
use crate::{builds, cmake, siblings};

#[test]
fn nags_names_are_on_the_path_of_denseqp_nag_alone() {
    let has_module = |package| {
        let flags = pkg_config(prefix(), &["--cflags-only-I", package]);
        flags.iter().any(|flag| fs::exists(format!("{}/nag_library.mod", &flag[2..])).unwrap())
    };
    assert!(has_module("denseqp-nag") && !has_module("denseqp"));
}

#[test]
fn a_staged_installation_serves_64_bit_integers_and_can_be_removed() {
    let stage = scratch();
    let variables = [&format!("DESTDIR={}", stage.display()), "PREFIX=/opt/qp"];
    let prefix = stage.join("opt/qp");
    fs::create_dir_all(prefix.join("lib")).unwrap();
    fs::write(prefix.join("lib/libother.a"), "").unwrap();
    make(&[&["install"], &variables[..]].concat());

    for link in Link::INSTALLED {
        let wide = |compiler, sources: &[&str]| {
            Program::new(compiler, sources).package("denseqp-nag-ilp64", &prefix).link(link)
        };
        assert_published(&wide(Compiler::C, &["c_examples/e04nff.c"]).build().run(&[]));
        assert_published(&wide(Compiler::C, &["c_examples/e04nfc.c"]).build().run(&[]));
        let fortran = |sources: &[&str]| {
            wide(Compiler::Gfortran, sources).flags(&["-fdefault-integer-8"]).build()
        };
        assert_published(&fortran(&["fortran_examples/packed_hessian.f"]).run(&[]));
        siblings::check_examples(fortran);
        let commands = ["@thread-safe", "@options 5", "@solve", "Warm Start", "@again", "@show"];
        let output =
            fortran(&SOURCES).attempt(&commands, b"Begin\nPrint Level 1\nEnd\n", Streams::Files);
        output.assert_contains("WARM start");
        assert_published(&output.succeeded());
    }

    headers_suit_either_library(&prefix);
    builds::with_64_bit_integers(&prefix);
    cmake::with_64_bit_integers(&prefix);

    make(&[&["uninstall"], &variables[..]].concat());
    let left = tool(Command::new("find").arg(&stage).args(["!", "-type", "d", "-printf", "%f\n"]));
    assert_eq!(left, "libother.a\n");
}

fn headers_suit_either_library(prefix: &Path) {
    for (package, width) in
        [("denseqp-nag", "-DDENSEQP_ILP64"), ("denseqp-nag-ilp64", "-UDENSEQP_ILP64")]
    {
        let build = |source| {
            let program = Program::new(Compiler::C, &[source]).package(package, prefix);
            program.libraries(&[width, "-lm"]).build()
        };
        assert_published(&build("c_examples/e04nff.c").run(&[]));
        build(MANUAL).run(&[]);
    }
}
