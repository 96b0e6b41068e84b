//! macOS on Apple silicon, with Apple's linker. Nothing can be run, so these read what was linked.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::exports;
use crate::support::guide::{project, shell};
use crate::support::platform::{cmake_options, tool_in};
use crate::support::{
    Compiler, Link, Program, make, make_variables, prefix, scratch, source, target_folder, tool,
};

const INSTALL_NAME: &str = "@rpath/libdenseqp.0.dylib";
const SYSTEM: &str = "/usr/lib/libSystem.B.dylib";

fn otool(option: &str, file: &Path) -> String {
    tool(tool_in("OTOOL", "otool").arg(option).arg(file))
}

/// The libraries that a file names, its own install name first.
fn libraries(file: &Path) -> Vec<String> {
    let text = otool("-L", file);
    text.lines()
        .skip(1)
        .filter_map(|line| line.split_whitespace().next())
        .map(String::from)
        .collect()
}

/// A program that will find the shared library in `folder`.
#[track_caller]
fn assert_finds_library(program: &Path, folder: &Path) {
    assert_eq!(libraries(program), [INSTALL_NAME, SYSTEM]);
    let commands = otool("-l", program);
    let paths =
        commands.lines().filter_map(|line| line.trim().strip_prefix("path ")?.split(" (").next());
    let found = paths
        .map(|path| INSTALL_NAME.replace("@rpath", path))
        .find_map(|it| fs::canonicalize(it).ok());
    assert_eq!(found.unwrap().parent(), Some(&*folder.canonicalize().unwrap()));
}

#[test]
#[ignore = "make test-macos"]
fn the_library_has_its_install_name_and_exports_the_list() {
    let library = prefix().join("lib/libdenseqp.dylib");
    assert_eq!(libraries(&library), [INSTALL_NAME, SYSTEM]);
    let symbols = tool(tool_in("NM", "nm").arg("-gUj").arg(&library));
    let names: BTreeSet<_> = symbols.lines().map(|name| name[1..].to_owned()).collect();
    assert_eq!(names, exports::expected());
    // Apple silicon loads nothing that is unsigned.
    assert!(otool("-l", &library).contains("LC_CODE_SIGNATURE"));
}

#[test]
#[ignore = "make test-macos"]
fn programs_link_with_the_flags_from_pkg_config() {
    for (package, file) in [
        ("denseqp", "c_examples/solve.c"),
        ("denseqp-nag", "c_examples/e04nff.c"),
        ("denseqp-nag", "tests/programs/c/manual.c"),
        ("denseqp-sol", "tests/programs/c/sol.c"),
    ] {
        let program = || Program::new(Compiler::C, &[file]).package(package, prefix());
        assert_finds_library(program().build().path(), &prefix().join("lib"));
        assert_eq!(libraries(program().link(Link::Static).build().path()), [SYSTEM]);
    }
}

#[test]
#[ignore = "make test-macos"]
fn cmake_links_the_package_and_the_source() {
    for (finding, folder) in [
        ("find_package(denseqp REQUIRED)".into(), Some(prefix().join("lib"))),
        (format!("add_subdirectory({} denseqp)", source("").display()), None),
    ] {
        let user = project(&[("solve.c", "c_examples/solve.c")]);
        let programs = ["denseqp", "static"].map(|target| {
            format!("add_executable(with_{target} solve.c)\ntarget_link_libraries(with_{target} denseqp::{target})\n")
        });
        let lists = format!(
            "cmake_minimum_required(VERSION 3.16)\nproject(user C)\n{finding}\n{}",
            programs.concat()
        );
        fs::write(user.join("CMakeLists.txt"), lists).unwrap();
        // CMake uses run paths only once `sw_vers` has told it the system's version.
        let build = format!(
            "printf '#!/bin/sh\\necho 14.0\\n' > sw_vers; chmod +x sw_vers; PATH=$PWD:$PATH
             cmake -B build {} -DCMAKE_PREFIX_PATH=$PREFIX -DBUILD_SHARED_LIBS=ON \
             -DDENSEQP_CARGO_TARGET_DIR={}
             cmake --build build",
            cmake_options().join(" "),
            target_folder().display()
        );
        tool(shell(prefix(), &user, &build).envs(make_variables()));
        let folder = folder.unwrap_or_else(|| user.join("build/denseqp/lib"));
        assert_finds_library(&user.join("build/with_denseqp"), &folder);
        assert_eq!(libraries(&user.join("build/with_static")), [SYSTEM]);
    }
}

#[test]
#[ignore = "make test-macos"]
fn an_installation_can_be_removed() {
    let stage = scratch();
    let variables = [&format!("DESTDIR={}", stage.display()), "LIBRARIES=denseqp"];
    let files = || tool(Command::new("find").arg(&stage).args(["!", "-type", "d"]));
    make(&[&["install"], &variables[..]].concat());
    assert!(files().contains("/usr/local/lib/libdenseqp.0.dylib\n"));
    make(&[&["uninstall"], &variables[..]].concat());
    assert_eq!(files(), "");
}
