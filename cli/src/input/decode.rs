//! Bytes to text, whichever way the file was saved.

use anyhow::{Result, bail};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::output::note;

/// A code page is guessed from this many lines with a letter beyond ASCII, and this much of each.
const SAMPLE_LINES: usize = 1000;
const SAMPLE_BYTES: usize = 1 << 16;

/// A byte-order mark decides; then `given`; then UTF-16 or UTF-8 if the bytes are; then a guess.
pub fn decode(name: &str, mut bytes: Vec<u8>, given: Option<&'static Encoding>) -> Result<String> {
    let marked = Encoding::for_bom(&bytes);
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let known = marked.map(|(encoding, _)| encoding).or(given).or_else(|| unmarked_utf16(&bytes));
    let mut text = match known.filter(|&encoding| encoding != UTF_8) {
        Some(encoding) => convert(name, &bytes, encoding)?,
        None => String::from_utf8(bytes).or_else(|error| {
            let guess = known.or_else(|| code_page(error.as_bytes())).unwrap_or(UTF_8);
            let text = convert(name, error.as_bytes(), guess)?;
            let guess = guess.name();
            note(format_args!("{name} is not UTF-8 and was read as {guess}; see --encoding"));
            anyhow::Ok(text)
        })?,
    };
    // DOS ends a file with Ctrl-Z, and some programs pad one with NULs.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if let Some(at) = text.find('\0') {
        bail!("{name}, line {}: a NUL byte, so this is not text", line_at(text.as_bytes(), at));
    }
    Ok(text)
}

/// Counts from 1. LF, CRLF and CR alone each end a line.
pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    1 + (0..offset).filter(ends_line).count()
}

/// Separators and digits have a zero byte in UTF-16, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(SAMPLE_BYTES)].chunks_exact(2);
    [(UTF_16LE, 1), (UTF_16BE, 0)].into_iter().find_map(|(encoding, high)| {
        let ascii = units.clone().filter(|unit| unit[high] == 0 && unit[1 - high] != 0);
        (4 * ascii.count() > units.len()).then_some(encoding)
    })
}

/// `None` for damaged or mixed UTF-8, in which one id could be read as two.
fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii());
    let utf8_lines = lines.clone().filter(|line| str::from_utf8(line).is_ok()).count();
    // A few lines in an East Asian code page are valid UTF-8 by chance.
    if 5 * utf8_lines >= lines.clone().count() {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for line in lines.take(SAMPLE_LINES) {
        detector.feed(&line[..line.len().min(SAMPLE_BYTES)], false);
        if line.len() > SAMPLE_BYTES {
            break;
        }
        detector.feed(b"\n", false);
    }
    Some(detector.guess(None, Utf8Detection::Deny))
}

fn convert(name: &str, mut bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        text.try_reserve(bytes.len() / 2 + 16)?;
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        bytes = &bytes[read..];
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => bail!(
                "{name}, line {}: the text here is not {}; the file may be cut off or mix \
                 encodings. Save it as UTF-8, or give --encoding",
                line_at(text.as_bytes(), text.len()),
                encoding.name()
            ),
        }
    }
}
