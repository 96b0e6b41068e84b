//! From a file to its text, and which format that is in.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use flate2::{Compression, write::GzEncoder};

use crate::{Error, Model, Reading, dump, mps};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Reads a file of either format, gzipped or not. Its contents tell which, and its name does not matter.
///
/// # Errors
/// It cannot be read, is malformed, or is past a limit.
pub fn read(path: &Path, reading: &Reading) -> Result<Model, Error> {
    let file = File::open(path)?;
    reading.check_text(file.metadata()?.len(), true)?;
    read_from(file, reading)
}

/// The same from any source, even an endless one.
///
/// # Errors
/// As for [`read`].
pub fn read_from(source: impl Read, reading: &Reading) -> Result<Model, Error> {
    let (mut bytes, most) = (Vec::new(), reading.longest_text().saturating_add(1));
    source.take(most).read_to_end(&mut bytes)?;
    reading.check_text(bytes.len() as u64, false)?;
    let text = if bytes.starts_with(GZIP_MAGIC) {
        // Measured first, so that a refusal takes no memory.
        let len = io::copy(&mut MultiGzDecoder::new(&*bytes).take(most), &mut io::sink()).map_err(
            |error| Error::Content(format!("the gzip data are damaged or cut short: {error}")),
        )?;
        reading.check_text(len, false)?;
        decode(MultiGzDecoder::new(&*bytes))?
    } else {
        decode(&*bytes)?
    };
    drop(bytes);
    match text.trim_ascii_start().first() {
        Some(b'{') => dump::read(&text, reading),
        _ => mps::read(&text, reading),
    }
}

/// Bytes that are no UTF-8 stay as they are, so that names in an older encoding stay distinct.
fn decode(source: impl Read) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(source)
        .read_to_end(&mut text)?;
    Ok(text)
}

/// What a model can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Free MPS, with QUADOBJ.
    Mps,
    /// A dump.
    Dump,
}

/// Writes a file, in the format that its name ends in. Nothing is touched if the model does not suit that.
///
/// # Errors
/// Another ending, a model that the format cannot hold, or the system's.
pub fn write(path: &Path, model: &Model) -> Result<(), Error> {
    let name = path.to_string_lossy().to_ascii_lowercase();
    let plain = name.strip_suffix(".gz").unwrap_or(&name);
    let format = match plain.rsplit_once('.') {
        Some((_, "mps" | "qps")) => Format::Mps,
        Some((_, "json")) => Format::Dump,
        _ => {
            return Err(Error::Content(
                "the name must end in .mps, .qps or .json, and perhaps .gz".into(),
            ));
        }
    };
    let mut text = Vec::new();
    if plain == name {
        write_to(&mut text, model, format)?;
    } else {
        let mut packer = GzEncoder::new(&mut text, Compression::default());
        write_to(&mut packer, model, format)?;
        packer.finish()?;
    }
    Ok(fs::write(path, text)?)
}

/// Writes the text of such a file.
///
/// # Errors
/// As for [`write`].
pub fn write_to(out: impl Write, model: &Model, format: Format) -> Result<(), Error> {
    model.check()?;
    let mut out = BufWriter::new(out);
    match format {
        Format::Mps => mps::write(&mut out, model)?,
        Format::Dump => dump::write(&mut out, model)?,
    }
    Ok(out.flush()?)
}
