//! Committed files that are made from the Rust source.

use std::fs;

use super::source;

/// The C header, also for C++, of the Rust modules at `paths`, which blanks separate. They are
/// absolute, or start at the top of the checkout.
pub fn header(
    paths: &str,
    guard: &str,
    preamble: &str,
    adjust: impl FnOnce(&mut cbindgen::Config),
) -> String {
    let mut config = cbindgen::Config {
        language: cbindgen::Language::C,
        cpp_compat: true,
        usize_is_size_t: true,
        no_includes: true,
        sys_includes: vec!["stddef.h".into(), "stdint.h".into()],
        header: Some(preamble.into()),
        include_guard: Some(guard.into()),
        ..Default::default()
    };
    adjust(&mut config);
    let (builder, mut text) = (cbindgen::Builder::new().with_config(config), Vec::new());
    paths
        .split(' ')
        .map(source)
        .fold(builder, cbindgen::Builder::with_src)
        .generate()
        .unwrap()
        .write(&mut text);
    String::from_utf8(text).unwrap()
}

/// Compares a committed file with what it is generated from; `make headers` rewrites it instead.
#[track_caller]
pub fn assert_current(path: &str, generated: &str) {
    if std::env::var_os("DENSEQP_REGENERATE").is_some() {
        fs::write(source(path), generated).unwrap();
    }
    let committed = fs::read_to_string(source(path)).unwrap();
    assert!(committed == generated, "{path} is out of date: run `make headers`");
}
