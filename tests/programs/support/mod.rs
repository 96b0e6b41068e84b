//! Installing the library outside the checkout, compiling programs against it, and running them.

mod build;
mod generated;
#[allow(dead_code, reason = "only one test program uses it")]
pub mod guide;
mod install;
pub mod platform;
mod run;

use std::path::{Path, PathBuf};
use std::process::Command;

pub use build::{Compiler, Link, Program, fortran_compilers};
pub use generated::{assert_current, header};
#[allow(unused_imports, reason = "each test program uses some")]
pub use install::{
    built_folder, make, make_variables, pkg_config, prefix, profile, quick_build, scratch,
    target_folder,
};
pub use run::{Executable, Output, Streams};

/// A path from the top of the checkout.
pub fn source(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// What the environment variable names, which may be empty for none, or else the first of these
/// tools that the machine has. Another platform has none.
fn optional_tool(variable: &str, names: &[&str]) -> Option<String> {
    if platform::emulator().is_some() {
        return None;
    }
    let exists = |name: &&&str| Command::new(name).arg("--version").output().is_ok();
    let found = || names.iter().find(exists).map(|&name| name.into());
    std::env::var(variable).ok().or_else(found).filter(|name| !name.is_empty())
}

/// The standard output of a tool, which must succeed.
#[track_caller]
pub fn tool(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|e| panic!("{command:?}: {e}; try `make test`"));
    let [stdout, stderr] = [output.stdout, output.stderr].map(run::text);
    assert!(output.status.success(), "{command:?} failed:\n{stdout}{stderr}");
    stdout
}

#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    let is_close = actual.iter().zip(expected).all(|(a, e)| (a - e).abs() <= tolerance);
    assert!(is_close && actual.len() == expected.len(), "{actual:?} is not {expected:?}");
}
