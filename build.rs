//! Chooses between the platform's fast paths and their portable fallbacks, in `src/ffi/platform`.
//! `DENSEQP_PORTABLE=1` forces the fallbacks, so that they can be tested anywhere.

use std::env;

fn main() {
    println!("cargo::rerun-if-env-changed=DENSEQP_PORTABLE");
    let variable = |name| env::var(name).unwrap_or_default();
    let is_portable = variable("DENSEQP_PORTABLE") == "1";
    for (name, is_available) in [
        ("mxcsr", variable("CARGO_CFG_TARGET_ARCH") == "x86_64"),
        ("fpcr", variable("CARGO_CFG_TARGET_ARCH") == "aarch64"),
        ("weak_references", variable("CARGO_CFG_TARGET_OS") == "linux"),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if is_available && !is_portable {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
