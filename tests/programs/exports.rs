//! The libraries export just what the headers declare, and need only the system's libraries.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use crate::support::{assert_current, built_folder, prefix, source, tool};

/// The functions that a C header declares: a name before `(`, on a line that starts a declaration.
fn declared(header: &str) -> Vec<String> {
    fs::read_to_string(source("include").join(header))
        .unwrap()
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"))
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next().map(String::from))
        .collect()
}

fn spellings(name: &str) -> [String; 4] {
    let (bare, upper) = (name.trim_end_matches('_'), name.to_uppercase());
    [name.into(), bare.into(), bare.to_uppercase(), upper]
}

fn exports(table: &str, library: impl AsRef<std::ffi::OsStr>) -> BTreeSet<String> {
    let symbols = tool(Command::new("nm").args([table, "--defined-only"]).arg(library));
    symbols.lines().filter_map(|line| line.split(' ').nth(2)).map(String::from).collect()
}

/// The symbols of the library, from what the headers declare.
pub fn expected() -> BTreeSet<String> {
    let mut expected = BTreeSet::new();
    for name in
        ["denseqp.h", "denseqp_legacy.h", "denseqp-nag/denseqp_nag.h"].map(declared).concat()
    {
        if let Some(bare) = name.strip_suffix('_') {
            expected.extend(spellings(&name));
            expected
                .extend(["int32", "int64", "long"].map(|width| format!("denseqp_{width}_{bare}")));
        }
        expected.insert(name);
    }
    let sol = declared("denseqp_sol.h");
    expected.extend(sol.iter().map(|name| format!("denseqp_sol_{}", name.trim_end_matches('_'))));
    expected
}

#[test]
fn the_export_list_is_current() {
    let list: String = expected().iter().map(|name| format!("{name}\n")).collect();
    assert_current("scripts/exports.txt", &list);
}

#[test]
fn libraries_export_the_declared_functions_and_nothing_else() {
    let expected = expected();
    assert!(expected.contains("e04nff_") && !expected.contains("qphess_"));
    for (table, library) in [
        ("-D", built_folder().join("libdenseqp.so")),
        ("-D", prefix().join("lib/libdenseqp.so")),
        ("-g", prefix().join("lib/libdenseqp.a")),
    ] {
        assert_eq!(exports(table, &library), expected, "{library:?}");
    }
    let names = declared("denseqp_sol.h").iter().flat_map(|name| spellings(name)).collect();
    assert_eq!(exports("-g", prefix().join("lib/libdenseqp_sol.a")), names);
}

#[test]
fn the_shared_library_needs_no_fortran_runtime_or_blas() {
    let dynamic = tool(Command::new("readelf").arg("-d").arg(prefix().join("lib/libdenseqp.so")));
    assert!(dynamic.contains("soname: [libdenseqp.so.0]"), "{dynamic}");
    for needed in dynamic.lines().filter(|line| line.contains("NEEDED")) {
        let system = ["[libc.", "[libm.", "[libdl.", "[libpthread.", "[libgcc_s.", "[ld-"];
        assert!(system.iter().any(|name| needed.contains(name)), "{needed}");
    }
}
