//! Where dumps go, and how many.

use std::env;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{self, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::process;

/// The most dumps in a folder, unless `DENSEQP_DUMP_LIMIT` says otherwise.
const MOST_FILES: usize = 100;

/// The environment is read at the first solve alone.
pub static FOLDER: LazyLock<Option<Folder>> = LazyLock::new(Folder::from_environment);

/// Its files are numbered up to the limit, which therefore holds for any number of threads and processes.
pub struct Folder {
    path: PathBuf,
    pub takes_solved: bool,
    limit: usize,
    /// The numbers that this process has tried.
    tried: AtomicUsize,
}

impl Folder {
    fn from_environment() -> Option<Self> {
        let path = env::var_os("DENSEQP_DUMP").filter(|_| !process::is_privileged())?;
        let setting = |name| env::var(name).unwrap_or_default().trim().to_owned();
        Some(Self {
            path: path::absolute(path).ok()?,
            takes_solved: setting("DENSEQP_DUMP_WHEN").eq_ignore_ascii_case("always"),
            limit: setting("DENSEQP_DUMP_LIMIT").parse().unwrap_or(MOST_FILES),
            tried: AtomicUsize::new(0),
        })
    }

    pub fn is_full(&self) -> bool {
        self.tried.load(Ordering::Relaxed) >= self.limit
    }

    /// Has `write` fill a new file, if there may be one more. None is left half written.
    pub fn save(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Option<()> {
        let (path, file) = self.create()?;
        let mut out = BufWriter::new(Capped { file, room: process::largest_file() });
        let outcome = write(&mut out).and_then(|()| out.flush());
        drop(out);
        outcome.or_else(|_| fs::remove_file(path)).ok()
    }

    fn create(&self) -> Option<(PathBuf, File)> {
        let mut options = File::options();
        // This follows no link either.
        options.write(true).create_new(true);
        // As a core file does, a dump holds its owner's data.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let _ = fs::create_dir_all(&self.path);
        loop {
            let number = self.tried.fetch_add(1, Ordering::Relaxed) + 1;
            (number <= self.limit).then_some(())?;
            let path = self.path.join(format!("denseqp-{number:03}.json"));
            match options.open(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                opened => return opened.ok().map(|file| (path, file)),
            }
        }
    }
}

/// A file that is full once its `room` is used.
struct Capped {
    file: File,
    room: u64,
}

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room = self.room.checked_sub(bytes.len() as u64).ok_or(ErrorKind::FileTooLarge)?;
        self.file.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
