//! Windows, with MinGW and under wine.

use std::collections::BTreeSet;
use std::process::Command;

use super::{assert_notice, check_unreachable_units};
use crate::exports;
use crate::script::{SOURCES, assert_in_order};
use crate::support::guide::{project, shell};
use crate::support::{
    Compiler, Executable, Link, Program, Streams, built_folder, prefix, source, tool,
};

const CASES: &[&str] = &["tests/programs/c/windows.c"];

#[test]
#[ignore = "make test-windows"]
fn the_dll_exports_the_list_and_needs_only_the_system() {
    for dll in [prefix().join("bin/denseqp.dll"), built_folder().join("denseqp.dll")] {
        let text = tool(Command::new("x86_64-w64-mingw32-objdump").arg("-p").arg(&dll));
        let table = text.split_once("[Ordinal/Name Pointer] Table\n").unwrap().1;
        let names = table.lines().map_while(|line| Some(line.split_once("] ")?.1.to_owned()));
        assert_eq!(names.collect::<BTreeSet<_>>(), exports::expected(), "{dll:?}");
        let needed = text.lines().filter_map(|line| line.trim().strip_prefix("DLL Name: "));
        let needed: Vec<_> = needed.collect();
        assert!(
            needed.contains(&"msvcrt.dll") && !needed.iter().any(|it| it.starts_with("lib")),
            "{needed:?}"
        );
    }
}

#[test]
#[ignore = "make test-windows"]
fn the_stock_hessian_is_recognized_in_upper_case_and_behind_stubs() {
    for link in Link::ALL {
        Program::new(Compiler::C, CASES).link(link).build().run(&["stock"]);
    }
}

#[test]
#[ignore = "make test-windows"]
fn another_c_runtime_keeps_its_order_and_its_exit_handlers() {
    let output =
        Program::new(Compiler::C, CASES).build().attempt(&["universal_crt"], b"", Streams::Files);
    assert_eq!(output.code, Some(1), "{output:?}");
    assert_in_order(&output, &["one\ntwo\nthree\n", "hard failure", "exit handler\n"]);
}

#[test]
#[ignore = "make test-windows"]
fn a_static_runtime_is_announced_and_a_hard_failure_flushes_it() {
    for (flag, link) in [("-static-libgfortran", Link::Shared), ("-static", Link::Static)] {
        let script = Program::new(Compiler::Gfortran, &SOURCES).flags(&[flag]).link(link).build();
        check_unreachable_units(&script);
        let commands =
            ["@open 9 log", "@write 9 kept", "@write 6 shown", "@ifail 0", "Iters 0", "@solve"];
        let output = script.attempt(&commands, b"", Streams::Files);
        assert_eq!((output.code, &*script.contents("log")), (Some(1), "kept\n"));
        output.assert_contains("shown\n");
    }
}

/// As it is with OpenBLAS.
#[test]
#[ignore = "make test-windows"]
fn another_librarys_shared_runtime_is_not_taken_for_the_programs() {
    let folder = project(&[]);
    let sources = SOURCES.map(|path| source(path).display().to_string()).join(" ");
    let build = format!(
        "printf 'subroutine other()\\nprint *\\nend\\n' > other.f90
         gfortran -shared other.f90 -o other.dll
         gfortran -static-libgfortran {sources} -Wl,--require-defined,other_ other.dll \
             $(pkg-config --cflags --libs denseqp-nag)"
    );
    tool(&mut shell(prefix(), &folder, &build));
    let script = Executable::new(folder.join("a.exe"));
    check_unreachable_units(&script);
}

#[test]
#[ignore = "make test-windows"]
fn a_c_program_hears_only_of_a_unit_that_nobody_has_opened() {
    for link in Link::INSTALLED {
        let program = Program::new(Compiler::C, &["tests/programs/c/units.c"]).link(link).build();
        program.attempt(&["streams"], b"first\nBegin\nEnd\nsecond\n", Streams::Files).succeeded();
        assert_notice(
            &program.attempt(&["files"], b"", Streams::Files),
            "unit 8 is the file fort.8",
        );
    }
}
