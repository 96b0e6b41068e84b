//! Tests that must not share a process.

use std::path::PathBuf;
use std::process::Command;
use std::{env, thread};

/// Runs `test` in a process of its own, which has its own options and limits, and may crash.
pub fn isolated(test: impl FnOnce()) {
    const MARK: &str = "DENSEQP_ISOLATED";
    if env::var_os(MARK).is_some() {
        return test();
    }
    // Under qemu, a program cannot start another of its kind without naming the emulator.
    let emulator = env::var("DENSEQP_EMULATOR").ok().filter(|_| cfg!(unix));
    let mut words = emulator.map(PathBuf::from).into_iter().chain(env::current_exe());
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command.args([thread::current().name().unwrap(), "--exact", "--nocapture"]).env(MARK, "1");
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && text.contains("1 passed"), "{}\n{text}", output.status);
}
