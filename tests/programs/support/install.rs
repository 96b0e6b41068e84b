//! `make install` of the library that cargo built for these tests.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, OnceLock};

use super::platform::{cross_target, gfortran};
use super::{source, tool};

/// Holds this process's files, outside the checkout, until it ends.
static ROOT: LazyLock<PathBuf> = LazyLock::new(|| {
    extern "C" fn remove() {
        let _ = fs::remove_dir_all(&*ROOT);
    }
    // SAFETY: `remove` does not unwind.
    unsafe { libc::atexit(remove) };
    std::env::temp_dir().join(format!("denseqp-test-{}", std::process::id()))
});

/// A new, empty folder.
pub fn scratch() -> PathBuf {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let folder = ROOT.join(COUNT.fetch_add(1, Ordering::Relaxed).to_string());
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Where cargo put `libdenseqp.so` and `libdenseqp.a`.
pub fn built_folder() -> PathBuf {
    match cross_target() {
        Some(target) => {
            PathBuf::from(std::env::var("DENSEQP_CROSS").unwrap()).join(target).join("release")
        }
        None => std::env::current_exe().unwrap().parent().unwrap().into(),
    }
}

/// The folder that cargo builds these tests in, with one inside it for each profile.
pub fn target_folder() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

/// The profile of these tests. A further build in it finds the dependencies compiled.
pub fn profile() -> &'static str {
    if built_folder().ends_with("release/deps") { "release" } else { "dev" }
}

/// cargo's options for a further build of the library, which is to show only that it links and
/// runs. Optimizing would take five times as long.
pub fn quick_build() -> [String; 2] {
    ["opt-level=0", "debug-assertions=true"]
        .map(|setting| format!("--config=profile.{}.package.denseqp.{setting}", profile()))
}

fn dist_folder() -> PathBuf {
    let build = cross_target().unwrap_or_else(|| profile().into());
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("dist-{build}"))
}

/// The environment in which the Makefile takes the library of these tests, and builds in their profile.
pub fn make_variables() -> [(&'static str, String); 6] {
    [
        // Building it would replace that library. `command/tests` installs it.
        ("COMMANDS", String::new()),
        ("CARGO_TARGET_DIR", target_folder().display().to_string()),
        ("CARGO", format!("{} {}", env!("CARGO"), quick_build().join(" "))),
        ("PROFILE", profile().into()),
        ("ARCHIVE", format!("{}/libdenseqp.a", built_folder().display())),
        ("ILP64_DIR", format!("{}/ilp64", dist_folder().display())),
    ]
}

/// Runs the Makefile there, with these targets and variables.
pub fn make(arguments: &[&str]) -> String {
    let dist = dist_folder();
    let lock = File::create(dist.with_extension("lock")).unwrap();
    lock.lock().unwrap();
    tool(
        Command::new("make")
            .current_dir(source(""))
            .env_remove("MAKEFLAGS")
            .envs(make_variables())
            .args([&format!("DIST={}", dist.display()), &format!("FC={}", gfortran()), "DESTDIR="])
            .args(arguments),
    )
}

/// The prefix that programs are compiled against. It lacks the 64-bit-integer library.
pub fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        let prefix = scratch();
        make(&["install", "LIBRARIES=denseqp", &format!("PREFIX={}", prefix.display())]);
        prefix
    })
}

pub fn pkg_config(prefix: &Path, arguments: &[&str]) -> Vec<String> {
    let mut command = Command::new("pkg-config");
    command.env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig")).args(arguments);
    tool(&mut command).split_whitespace().map(String::from).collect()
}
