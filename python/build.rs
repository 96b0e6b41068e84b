//! Binds the module's calls of `e04nfa_` and its relatives to its own copies, even in a process that
//! has loaded another library with those names.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-Bsymbolic");
    }
}
