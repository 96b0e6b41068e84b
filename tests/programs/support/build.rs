//! Compiling a program, with warnings as errors.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::platform::{gfortran, is_windows, tool_in};
use super::{Executable, built_folder, optional_tool, pkg_config, prefix, scratch, source, tool};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compiler {
    C,
    Cpp,
    Gfortran,
    Flang,
}

fn flang() -> Option<String> {
    optional_tool("FLANG", &["flang-new-19", "flang-new"])
}

/// gfortran, and flang where there is one.
pub fn fortran_compilers() -> Vec<Compiler> {
    [Compiler::Gfortran].into_iter().chain(flang().map(|_| Compiler::Flang)).collect()
}

impl Compiler {
    pub fn command(self) -> Command {
        let (mut command, flags): (_, &[&str]) = match self {
            Self::C => (tool_in("CC", "cc"), &["-std=c99"]),
            Self::Cpp => (tool_in("CXX", "c++"), &["-std=c++17", "-xc++"]),
            // Exact comparisons are meant, and a callback need not use every argument.
            Self::Gfortran => (
                Command::new(gfortran()),
                &["-Wall", "-Wextra", "-Wno-compare-reals", "-Wno-unused-dummy-argument"],
            ),
            Self::Flang => (Command::new(flang().expect("flang")), &[]),
        };
        if matches!(self, Self::C | Self::Cpp) {
            command.args(["-O1", "-Wall", "-Wextra", "-pedantic"]);
        }
        command.args(flags).arg("-Werror");
        command
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// With the flags from pkg-config.
    Shared,
    Static,
    /// With the libraries as cargo leaves them.
    BuiltShared,
    BuiltStatic,
    /// With what [`Program::libraries`] names, alone.
    Manual,
}

impl Link {
    pub const INSTALLED: [Self; 2] = [Self::Shared, Self::Static];
    pub const ALL: [Self; 4] = [Self::Shared, Self::Static, Self::BuiltShared, Self::BuiltStatic];
}

#[must_use]
pub struct Program {
    compiler: Compiler,
    sources: Vec<PathBuf>,
    flags: Vec<String>,
    libraries: Vec<String>,
    link: Link,
    package: &'static str,
    prefix: Option<PathBuf>,
}

impl Program {
    /// A program from these paths in the checkout, linked with the shared `denseqp-nag`.
    pub fn new(compiler: Compiler, sources: &[&str]) -> Self {
        Self {
            compiler,
            sources: sources.iter().map(source).collect(),
            flags: Vec::new(),
            libraries: Vec::new(),
            link: Link::Shared,
            package: "denseqp-nag",
            prefix: None,
        }
    }

    /// Adds flags, which come before all others.
    pub fn flags(mut self, flags: &[impl ToString]) -> Self {
        self.flags.extend(flags.iter().map(ToString::to_string));
        self
    }

    /// Adds libraries, which come after denseqp.
    pub fn libraries(mut self, libraries: &[impl ToString]) -> Self {
        self.libraries.extend(libraries.iter().map(ToString::to_string));
        self
    }

    /// For a program with its own routine under one of the library's names. On Windows, a static
    /// link allows that only on request.
    pub fn replacing(self) -> Self {
        if is_windows() { self.libraries(&["-Wl,--allow-multiple-definition"]) } else { self }
    }

    pub fn link(self, link: Link) -> Self {
        Self { link, ..self }
    }

    /// Uses this pkg-config package, from this prefix.
    pub fn package(self, package: &'static str, prefix: &Path) -> Self {
        Self { package, prefix: Some(prefix.into()), ..self }
    }

    #[track_caller]
    pub fn build(self) -> Executable {
        let (folder, prefix) = (scratch(), self.prefix.as_deref().unwrap_or_else(|| prefix()));
        let compiler = || {
            let mut command = self.compiler.command();
            command.current_dir(&folder).args(&self.flags);
            command
        };
        if self.compiler == Compiler::Flang {
            // The installed module is gfortran's.
            let module = prefix.join("include/denseqp-nag/nag_library.f90");
            tool(compiler().arg("-fsyntax-only").arg(module));
        }
        let package = |options: &[&str]| pkg_config(prefix, &[options, &[self.package]].concat());
        let built = built_folder().display().to_string();
        let denseqp: Vec<String> = match self.link {
            Link::Shared => package(&["--libs"]),
            Link::Static => package(&["--libs", "--static"])
                .into_iter()
                .map(|flag| {
                    flag.strip_prefix("-ldenseqp").map_or(flag.clone(), |v| {
                        format!("-Wl,{}/lib/libdenseqp{v}.a", prefix.display())
                    })
                })
                .collect(),
            Link::BuiltShared if is_windows() => {
                std::fs::copy(format!("{built}/denseqp.dll"), folder.join("denseqp.dll")).unwrap();
                vec![format!("-L{built}"), "-ldenseqp".into()]
            }
            Link::BuiltShared => {
                vec![format!("-L{built}"), format!("-Wl,-rpath,{built}"), "-ldenseqp".into()]
            }
            Link::BuiltStatic => {
                let system =
                    if is_windows() { "-lntdll -lws2_32 -luserenv" } else { "-lpthread -lm -ldl" };
                let own = [format!("-L{built}"), "-l:libdenseqp.a".into()];
                own.into_iter().chain(system.split(' ').map(String::from)).collect()
            }
            Link::Manual => Vec::new(),
        };
        let path = folder.join("program");
        tool(
            compiler()
                .args(package(&["--cflags"]))
                .args(&self.sources)
                .args(denseqp)
                .args(&self.libraries)
                .arg("-o")
                .arg(&path),
        );
        Executable::new(path)
    }
}
