//! The recipes in the migration guide, run as they are written there.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use super::platform::gfortran;
use super::{scratch, source};

/// The pieces of code in the row of one of the guide's tables that has this `label`.
pub fn recipe(label: &str) -> Vec<String> {
    let guide = fs::read_to_string(source("docs/migration.md")).unwrap();
    let row =
        guide.lines().find_map(|line| line.strip_prefix(&format!("| {label} |"))).expect(label);
    row.split('`').skip(1).step_by(2).map(|code| code.replace("\\|", "|")).collect()
}

/// A new folder with these files, each given by its name there and its path in the checkout.
pub fn project(files: &[(&str, &str)]) -> PathBuf {
    let folder = scratch();
    for (name, path) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::copy(source(path), folder.join(name)).unwrap();
    }
    folder
}

/// A shell that runs `script` in `folder`, for a user who has installed denseqp under `prefix`.
/// `$BUILD_TOOLS` is a folder with f2py, fpm and Meson, which `make test` provides.
pub fn shell(prefix: &Path, folder: &Path, script: &str) -> Command {
    let path = ["BUILD_TOOLS", "PATH"].map(env::var).into_iter().flatten().collect::<Vec<_>>();
    let mut command = Command::new("sh");
    let script = format!("gfortran() {{ command {} \"$@\"; }}\n{script}", gfortran());
    command.args(["-ec", &script]).current_dir(folder).env("PATH", path.join(":"));
    command.env("PREFIX", prefix).env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig"));
    command.env("FC", gfortran()).env_remove("LD_LIBRARY_PATH").env_remove("MAKEFLAGS");
    command
}
