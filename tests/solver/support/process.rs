//! Tests that must not share a process.

use std::process::Command;
use std::{env, thread};

/// Runs `test` in a process of its own, which has its own options and limits, and may crash.
pub fn isolated(test: impl FnOnce()) {
    const MARK: &str = "DENSEQP_ISOLATED";
    if env::var_os(MARK).is_some() {
        return test();
    }
    let mut command = Command::new(env::current_exe().unwrap());
    command.args([thread::current().name().unwrap(), "--exact", "--nocapture"]).env(MARK, "1");
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && text.contains("1 passed"), "{}\n{text}", output.status);
}
