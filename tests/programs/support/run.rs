//! Running a program, with its standard streams as pipes, files or a terminal.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::platform::{emulator, is_windows};
use super::{optional_tool, prefix};

/// A Fortran runtime buffers each of these in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Streams {
    Pipes,
    Files,
    /// For output only.
    Terminal,
}

impl Streams {
    /// Wine draws on a terminal, where Unix writes to it.
    pub fn all() -> Vec<Self> {
        [Self::Pipes, Self::Files]
            .into_iter()
            .chain((!is_windows()).then_some(Self::Terminal))
            .collect()
    }
}

/// A program, which runs in the folder that holds it.
pub struct Executable(PathBuf);

#[derive(Debug)]
pub struct Output {
    /// `None` if a signal ended the program.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub(super) fn text(bytes: Vec<u8>) -> String {
    let text = String::from_utf8_lossy(&bytes);
    if is_windows() { text.replace("\r\n", "\n") } else { text.into() }
}

impl Executable {
    pub fn new(path: PathBuf) -> Self {
        Self(if is_windows() { path.with_extension("exe") } else { path })
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// A file in the program's folder.
    pub fn file(&self, name: &str) -> PathBuf {
        self.0.with_file_name(name)
    }

    /// The text of such a file.
    #[track_caller]
    pub fn contents(&self, name: &str) -> String {
        text(fs::read(self.file(name)).unwrap())
    }

    /// Runs without input, and requires success.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> Output {
        self.attempt(arguments, b"", Streams::Pipes).succeeded()
    }

    /// As [`Self::run`], and requires that valgrind finds no error and no leak. `$VALGRIND` names it,
    /// and may be empty for none; otherwise it is used if the machine has it.
    #[track_caller]
    pub fn run_checked(&self, arguments: &[&str]) -> Output {
        let Some(valgrind) = optional_tool("VALGRIND", &["valgrind"]) else {
            return self.run(arguments);
        };
        let checks = ["-q", "--error-exitcode=99", "--leak-check=full"];
        let mut command = Command::new(valgrind);
        command.current_dir(self.file("")).env_remove("LD_LIBRARY_PATH");
        let output = command.args(checks).arg(&self.0).args(arguments).output().unwrap();
        Output {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
        .succeeded()
    }

    /// Runs with this standard input, and ends a program that hangs.
    pub fn attempt(&self, arguments: &[&str], input: &[u8], streams: Streams) -> Output {
        let mut command = Command::new("timeout");
        // cargo puts its own copy of the library on this path.
        command.arg("120").current_dir(self.file("")).env_remove("LD_LIBRARY_PATH");
        if is_windows() {
            let others = std::env::var("WINEPATH").unwrap();
            command.env("WINEPATH", format!("{}/bin;{others}", prefix().display()));
        }
        if streams == Streams::Terminal {
            let quoted: String =
                arguments.iter().map(|argument| format!(" '{argument}'")).collect();
            let line =
                format!("{} {}{quoted} < stdin", emulator().unwrap_or_default(), self.0.display());
            command.args(["script", "-qec", &line, "/dev/null"]);
        } else {
            command.args(emulator()).arg(&self.0).args(arguments);
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        if streams != Streams::Pipes {
            fs::write(self.file("stdin"), input).unwrap();
        }
        if streams == Streams::Files {
            command.stdin(File::open(self.file("stdin")).unwrap());
            command.stdout(File::create(self.file("stdout")).unwrap());
        }
        let mut child = command.spawn().unwrap();
        let pipe = child.stdin.take_if(|_| streams == Streams::Pipes);
        let output = std::thread::scope(|scope| {
            // The program may end before it has read everything.
            scope.spawn(|| pipe.map(|mut pipe| pipe.write_all(input)));
            child.wait_with_output().unwrap()
        });
        let stdout = match streams {
            Streams::Pipes => text(output.stdout),
            Streams::Files => self.contents("stdout"),
            Streams::Terminal => text(output.stdout).replace("\r\n", "\n"),
        };
        Output { code: output.status.code(), stdout, stderr: text(output.stderr) }
    }
}

impl Output {
    /// Requires exit status 0 and nothing on standard error.
    #[track_caller]
    pub fn succeeded(self) -> Self {
        let Self { code, stdout, stderr } = &self;
        assert!(*code == Some(0) && stderr.is_empty(), "exit status {code:?}\n{stdout}{stderr}");
        self
    }

    /// The numbers on all lines whose first word is `label`.
    #[track_caller]
    pub fn numbers(&self, label: &str) -> Vec<f64> {
        let lines = self.stdout.lines().map(str::split_whitespace);
        let words = lines.filter_map(|mut words| (words.next() == Some(label)).then_some(words));
        words.flatten().map(|word| word.parse().expect(&self.stdout)).collect()
    }

    #[track_caller]
    pub fn assert_contains(&self, text: &str) {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
    }
}
