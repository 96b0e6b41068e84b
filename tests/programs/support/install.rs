//! `make install` of the library that cargo built for these tests.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, OnceLock};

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
    std::env::current_exe().unwrap().parent().unwrap().into()
}

/// Runs the Makefile with these targets and variables, in the profile of the tests.
pub fn make(arguments: &[&str]) -> String {
    let profile = if cfg!(debug_assertions) { "dev" } else { "release" };
    let dist = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("dist-{profile}"));
    let lock = File::create(dist.with_extension("lock")).unwrap();
    lock.lock().unwrap();
    tool(
        Command::new("make")
            .current_dir(source(""))
            .env_remove("MAKEFLAGS")
            .args([format!("PROFILE={profile}"), format!("DIST={}", dist.display())])
            .arg(format!("ARCHIVE={}/libdenseqp.a", built_folder().display()))
            .args(["FC=gfortran", "DESTDIR="])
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
