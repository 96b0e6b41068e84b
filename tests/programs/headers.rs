//! The committed header is what the source generates, and the libraries export just what is declared.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use crate::support::{assert_current, built_folder, header, prefix, source, tool};

const PREAMBLE: &str = "\
/* The Fortran-callable routines of denseqp, compatible with NAG's e04nf, for callers in C and C++.
 *
 * Everything is passed by address, and matrices are column-major. Each string's length follows
 * the other arguments. Define DENSEQP_ILP64 if you link libdenseqp_ilp64. The reference for the
 * arguments is docs/e04nf.md.
 *
 * Generated from src/ffi/legacy by `make headers`.
 */";

#[test]
fn legacy_header_is_current() {
    let text = header("src/ffi/legacy/mod.rs", "DENSEQP_LEGACY_H", PREAMBLE, |config| {
        config.defines.insert("feature = ilp64".into(), "DENSEQP_ILP64".into());
        config.export.item_types =
            vec![cbindgen::ItemType::Functions, cbindgen::ItemType::Typedefs];
        for (rust, c) in [
            ("Integer", "denseqp_integer"),
            ("QpHess", "denseqp_e04nff_qphess"),
            ("QpHessA", "denseqp_e04nfa_qphess"),
            ("UnitHandler", "denseqp_unit_handler"),
        ] {
            config.export.rename.insert(rust.into(), c.into());
        }
    });
    assert_current("include/denseqp_legacy.h", &text);
}

/// The functions that the C headers declare: a name before `(`, on a line that starts a declaration.
fn declared() -> BTreeSet<String> {
    let found = tool(Command::new("find").arg(source("include")).args(["-name", "*.h"]));
    let headers: String = found.lines().map(|path| fs::read_to_string(path).unwrap()).collect();
    headers
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"))
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next().map(String::from))
        .collect()
}

#[test]
fn libraries_export_the_declared_functions_and_nothing_else() {
    let declared = declared();
    assert!(declared.contains("e04nff_"));
    for (table, library) in [
        ("-D", built_folder().join("libdenseqp.so")),
        ("-D", prefix().join("lib/libdenseqp.so")),
        ("-g", prefix().join("lib/libdenseqp.a")),
    ] {
        let symbols = tool(Command::new("nm").args([table, "--defined-only"]).arg(&library));
        let exported = symbols.lines().filter_map(|line| line.split(' ').nth(2)).map(String::from);
        assert_eq!(exported.collect::<BTreeSet<_>>(), declared, "{library:?}");
    }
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
