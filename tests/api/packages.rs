//! Other projects find the library: through CMake, and as a crate.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::examples::assert_first_example;
use crate::support::platform::{cmake_options, gfortran};
use crate::support::{
    Executable, prefix, profile, quick_build, scratch, source, target_folder, tool,
};

#[test]
fn cmake_finds_a_prefix_that_has_moved() {
    let (moved, build) = (scratch().join("prefix"), scratch());
    tool(Command::new("cp").arg("-a").arg(prefix()).arg(&moved));
    let mut configure = Command::new("cmake");
    configure.arg(format!("-DCMAKE_PREFIX_PATH={}", moved.display())).env("FC", gfortran());
    configure.args(cmake_options());
    tool(configure.arg("-S").arg(source("tests/api/cmake")).arg("-B").arg(&build));
    tool(Command::new("cmake").arg("--build").arg(&build).env_remove("MAKEFLAGS"));
    let run = |name| assert_first_example(&Executable::new(build.join(name)).run(&[]));
    ["c_denseqp", "fortran_denseqp", "fortran_from_source"].into_iter().for_each(run);
    fs::remove_dir_all(moved).unwrap();
    ["c_static", "fortran_static"].into_iter().for_each(run);
}

/// The dependent crate sees just what `cargo package` would publish.
#[test]
fn a_crate_depends_on_the_packaged_files_by_a_git_url() {
    // Kept from run to run, for the sake of cargo's git cache.
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join("dependent");
    let (repository, user) = (kept.join("repository"), scratch());
    let cargo = |folder: &Path, arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO"));
        command.env("CARGO_TARGET_DIR", &kept).env("CARGO_BUILD_BUILD_DIR", target_folder());
        tool(command.current_dir(folder).args(quick_build()).args(arguments))
    };
    cargo(&source(""), &["package", "--no-verify", "--allow-dirty"]);
    let archive = kept.join(concat!("package/denseqp-", env!("CARGO_PKG_VERSION"), ".crate"));
    let commit = "rm -rf repository && git init -q repository && cd repository && \
                  tar -xzf \"$0\" --strip-components=1 && git add -A && \
                  git -c user.name=test -c user.email=test@localhost commit -qm package";
    tool(Command::new("sh").current_dir(&kept).args(["-c", commit]).arg(archive));

    // With the same profiles, it finds the dependencies compiled.
    let own = fs::read_to_string(source("Cargo.toml")).unwrap();
    let profiles = &own[own.find("[profile.").unwrap()..];
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n\
         [dependencies]\ndenseqp = {{ git = 'file://{}' }}\n{profiles}",
        repository.display()
    );
    fs::write(user.join("Cargo.toml"), manifest).unwrap();
    fs::create_dir(user.join("src")).unwrap();
    fs::copy(repository.join("examples/solve.rs"), user.join("src/main.rs")).unwrap();
    fs::copy(repository.join("Cargo.lock"), user.join("Cargo.lock")).unwrap();
    assert_eq!(
        cargo(&user, &["run", "--quiet", "--profile", profile()]),
        "optimal\nx 0.5000 1.5000\n"
    );
}
