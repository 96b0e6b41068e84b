//! The targets for NAG's and Stanford's callers, from an installation and from the source.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::examples::assert_published;
use crate::support::guide::{project, shell};
use crate::support::platform::cmake_options;
use crate::support::{
    Compiler, Executable, fortran_compilers, make_variables, prefix, source, target_folder, tool,
};

struct Project<'a> {
    folder: PathBuf,
    prefix: &'a Path,
}

impl<'a> Project<'a> {
    fn new(prefix: &'a Path) -> Self {
        Self {
            folder: project(&[("CMakeLists.txt", "tests/programs/cmake/CMakeLists.txt")]),
            prefix,
        }
    }

    fn cmake(&self, arguments: &str) -> Command {
        let mut command = shell(self.prefix, &self.folder, &format!("cmake {arguments}"));
        // From the source, the Makefile is to take the library that is under test.
        command.envs(make_variables()).env("CMAKE_PREFIX_PATH", self.prefix);
        command
    }

    fn configure(&self, options: &str) -> Command {
        let (checkout, target) = (source(""), target_folder().display());
        self.cmake(&format!(
            "-B build -DCHECKOUT={} -DDENSEQP_CARGO_TARGET_DIR={target} {} {options}",
            checkout.display(),
            cmake_options().join(" ")
        ))
    }

    fn build(&self, name: &str) -> Executable {
        tool(&mut self.cmake(&format!("--build build --target {name}")));
        Executable::new(self.folder.join("build").join(name))
    }

    fn check(&self) {
        assert_published(&self.build("nag").run(&[]));
        self.build("manual").run(&[]);
        self.build("sol").run(&["habits"]);
        assert_eq!(self.build("stub").run(&[]).numbers("STUB"), [7.0, -52.0]);
    }
}

fn choosing(compiler: Compiler) -> String {
    format!("-DCMAKE_Fortran_COMPILER={}", compiler.command().get_program().display())
}

fn failure(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(!output.status.success(), "{command:?} has succeeded");
    String::from_utf8_lossy(&output.stderr).into()
}

#[test]
fn find_package_serves_any_compiler() {
    for compiler in fortran_compilers() {
        let project = Project::new(prefix());
        tool(&mut project.configure(&format!("-DWAY=package {}", choosing(compiler))));
        project.check();
    }
}

#[test]
fn a_component_that_is_unknown_or_not_installed_is_an_error() {
    for component in ["nagg", "nag_ilp64"] {
        let options = format!("-DWAY=package -DCOMPONENT={component}");
        let message = failure(&mut Project::new(prefix()).configure(&options));
        assert!(message.contains(&format!("no component \"{component}\"")), "{message}");
    }
}

#[test]
fn the_source_serves_as_a_subdirectory_and_through_fetch_content() {
    let last = *fortran_compilers().last().unwrap();
    for (options, compiler) in [
        ("-DWAY=subdirectory -DBUILD_SHARED_LIBS=ON", Compiler::Gfortran),
        ("-DWAY=fetch -GNinja", last),
    ] {
        let project = Project::new(Path::new("/nowhere"));
        tool(&mut project.configure(&format!("{options} {}", choosing(compiler))));
        project.check();
        assert_eq!(project.build("native").run(&[]).numbers("x"), [0.5, 1.5]);
    }
}

pub fn with_64_bit_integers(prefix: &Path) {
    for way in ["package -DCOMPONENT=nag_ilp64", "subdirectory"] {
        let project = Project::new(prefix);
        tool(
            &mut project
                .configure(&format!("-DWAY={way} -DCMAKE_Fortran_FLAGS=-fdefault-integer-8")),
        );
        assert_published(&project.build("wide").run(&[]));
        // The module refuses the other width, whatever the flags.
        let message = failure(&mut project.cmake("--build build --target nag"));
        assert!(message.contains("INTEGER(8) to INTEGER(4)"), "{message}");
    }
}
