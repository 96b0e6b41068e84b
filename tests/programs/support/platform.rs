//! The platform that programs are built for. These tests themselves always run on the host, and
//! `scripts/cross/test.sh` points them at another platform's library, compilers and emulator.

use std::env;
use std::process::Command;

/// The program that runs those of the other platform.
pub fn emulator() -> Option<String> {
    env::var("DENSEQP_EMULATOR").ok()
}

/// Rust's name for the other platform.
pub fn cross_target() -> Option<String> {
    emulator().map(|_| env::var("CARGO_BUILD_TARGET").unwrap())
}

fn is_for(system: &str) -> bool {
    cross_target().is_some_and(|target| target.contains(system))
}

pub fn is_windows() -> bool {
    is_for("windows")
}

/// CMake's options for this platform. It finds the compilers in the environment.
pub fn cmake_options() -> Vec<String> {
    let systems = [("windows", "Windows"), ("darwin", "Darwin"), ("linux", "Linux")];
    let system = systems.into_iter().find(|(system, _)| is_for(system));
    system.map(|(_, name)| format!("-DCMAKE_SYSTEM_NAME={name}")).into_iter().collect()
}

/// The tool that an environment variable names, as make would read it.
pub fn tool_in(variable: &str, default: &str) -> Command {
    let line = env::var(variable).unwrap_or_else(|_| default.into());
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or(default));
    command.args(words);
    command
}

/// On the host, `$FC` may be the user's choice of another compiler.
pub fn gfortran() -> String {
    emulator().and(env::var("FC").ok()).unwrap_or_else(|| "gfortran".into())
}
