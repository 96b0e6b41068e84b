//! The builds in the migration guide's table, but for CMake.

use std::fs;
use std::path::Path;

use crate::examples::assert_published;
use crate::support::guide::{project, recipe, shell};
use crate::support::{Compiler, Executable, Link, Output, Program, prefix, tool};

const EXAMPLE: &str = "fortran_examples/e04nff.f90";
const STUB: [(&str, &str); 2] = [
    ("stub.f90", "tests/programs/fortran/own_stub.f90"),
    ("old.f90", "tests/programs/fortran/uses_stub.f90"),
];

/// Builds the example by `script`, and runs the `program` that it makes.
fn build(prefix: &Path, script: &str, program: &str) -> Output {
    let folder = project(&[("old.f90", EXAMPLE)]);
    tool(&mut shell(prefix, &folder, script));
    Executable::new(folder.join(program)).run(&[])
}

#[test]
fn the_link_lines() {
    for label in ["Static denseqp", "Wholly static", "Static PIE", "Other spellings"] {
        assert_published(&build(prefix(), &recipe(label)[0], "a.out"));
    }
}

pub fn with_64_bit_integers(prefix: &Path) {
    assert_published(&build(prefix, &recipe("64-bit integers")[0], "a.out"));
}

/// gfortran cannot spell them, so its object is rewritten.
#[test]
fn names_in_upper_case() {
    for ending in ["", "_"] {
        let script = format!(
            "gfortran -c old.f90 $(pkg-config --cflags denseqp-nag)
             nm -u old.o | awk '$2 ~ /^[ex]0/ {{ print $2, toupper(substr($2, 1, 6)) \"{ending}\" }}' > names
             grep -q E04NFU names
             ${{OBJCOPY:-objcopy}} --redefine-syms=names old.o
             gfortran old.o $(pkg-config --libs denseqp-nag)"
        );
        assert_published(&build(prefix(), &script, "a.out"));
    }
}

#[test]
fn a_wrapper_may_have_another_spelling_of_a_name() {
    for link in Link::INSTALLED {
        Program::new(Compiler::C, &["tests/programs/c/own_spelling.c"])
            .link(link)
            .replacing()
            .libraries(&["-lm"])
            .build()
            .run(&[]);
    }
}

#[test]
fn meson() {
    let script = format!(
        "echo \"project('old', 'fortran')\n{}\" > meson.build; meson setup build; meson compile -C build",
        recipe("Meson")[0]
    );
    assert_published(&build(prefix(), &script, "build/old"));
}

#[test]
fn fpm() {
    let [section, link, modules, run] = &recipe("fpm")[..] else {
        panic!("the recipe has changed")
    };
    let folder = project(&[("app/main.f90", EXAMPLE)]);
    fs::write(folder.join("fpm.toml"), format!("name = 'old'\n{section}\n{link}\n{modules}\n"))
        .unwrap();
    let stdout = tool(&mut shell(prefix(), &folder, run));
    assert_published(&Output { code: Some(0), stdout, stderr: String::new() });
}

#[test]
fn f2py() {
    for label in ["f2py", "f2py, before NumPy 1.26"] {
        let folder = project(&[("old.f90", "tests/programs/fortran/wrapper.f90")]);
        tool(&mut shell(prefix(), &folder, &recipe(label)[0]));
        let call = "python -c 'import old; x, ifail = old.solve([1, -1]); print(*x, ifail)'";
        assert_eq!(tool(&mut shell(prefix(), &folder, call)), "-1.0 2.0 0\n");
    }
}

#[test]
fn a_programs_own_nag_library_wins() {
    let folder = project(&STUB);
    tool(&mut shell(
        prefix(),
        &folder,
        &format!("mkdir modules; {}", recipe("Your own `nag_library`")[0]),
    ));
    assert_eq!(Executable::new(folder.join("a.out")).run(&[]).numbers("STUB"), [7.0, -52.0]);
}
