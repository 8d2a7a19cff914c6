//! The checkpoint file.
//!
//! After the 8 bytes `CDRCHKPT`, all is little-endian 64-bit words: the version; the problem's fingerprint;
//! the count of the state's words, and those; the count of levels, and for each its count of axes, their
//! lengths and its values, last axis fastest. The last word is the CRC-32 of all before it.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use cdr_runtime::StepperState;
use ndarray::ArrayViewD;

use crate::{Failure, atomic, npy};

const MAGIC: &[u8; 8] = b"CDRCHKPT";
/// A later layout takes the next number, and this one stays readable.
const VERSION: u64 = 1;

pub(crate) const ANOTHER_PROBLEM: &str =
    "it belongs to another problem: the file, an array, --set or --cells differs";

struct Summed<'a> {
    out: &'a mut dyn Write,
    checksum: crc32fast::Hasher,
}

impl Write for Summed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&count| self.checksum.update(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The bytes between the values of one level and those of the level before, or the file's start.
/// `shape` is that of the whole level, of which `state` may hold a part.
pub fn bytes_before(level: usize, shape: &[usize], fingerprint: u64, state: &StepperState) -> Vec<u8> {
    let mut words = Vec::new();
    if level == 0 {
        words.extend([u64::from_le_bytes(*MAGIC), VERSION, fingerprint, state.words().len() as u64]);
        words.extend(state.words().iter().copied().chain([state.levels().len() as u64]));
    }
    words.extend([shape.len()].iter().chain(shape).map(|&count| count as u64));
    words.into_iter().flat_map(u64::to_le_bytes).collect()
}

/// Writes a checkpoint atomically.
pub fn write(path: &Path, fingerprint: u64, state: &StepperState) -> Result<(), Failure> {
    atomic::write(path, |out| {
        let mut out = Summed { out, checksum: crc32fast::Hasher::new() };
        for (level, values) in state.levels().iter().enumerate() {
            out.write_all(&bytes_before(level, values.shape(), fingerprint, state))?;
            npy::write_numbers(&mut out, values)?;
        }
        out.write_all(&u64::from(out.checksum.clone().finalize()).to_le_bytes())
    })
}

/// Reads a checkpoint, and refuses one that is damaged or has another fingerprint.
pub fn read(path: &Path, fingerprint: u64) -> Result<StepperState, Failure> {
    if path.exists() && !path.is_file() {
        return Err(refusal(path, "it is not a file"));
    }
    let bytes = std::fs::read(path).map_err(|error| refusal(path, error))?;
    parse(&bytes, fingerprint).map_err(|cause| refusal(path, cause))
}

/// The failure to resume from a checkpoint.
pub fn refusal(path: &Path, cause: impl Display) -> Failure {
    Failure::input(format!("cannot resume from {}: {cause}", path.display()))
}

fn parse(bytes: &[u8], fingerprint: u64) -> Result<StepperState, &'static str> {
    parse_part(bytes, crc32fast::hash(&bytes[..bytes.len().saturating_sub(8)]), fingerprint, None)
}

/// The state in a checkpoint's bytes, or only its nodes in `part`. `sum` is the CRC-32 of all but the last 8 bytes.
pub fn parse_part(
    bytes: &[u8],
    sum: u32,
    fingerprint: u64,
    part: Option<&[Range<usize>]>,
) -> Result<StepperState, &'static str> {
    const DAMAGED: &str = "it is damaged";
    if !bytes.starts_with(MAGIC) {
        return Err("it is not a checkpoint, or it is damaged");
    }
    let ([_, version, owner, body @ .., checksum], []) = bytes.as_chunks::<8>() else { return Err(DAMAGED) };
    let [version, owner, checksum] = [*version, *owner, *checksum].map(u64::from_le_bytes);
    if checksum != u64::from(sum) {
        Err(DAMAGED)
    } else if version != VERSION {
        Err("a later release wrote it")
    } else if owner != fingerprint {
        Err(ANOTHER_PROBLEM)
    } else {
        parse_state(body, part).ok_or(DAMAGED)
    }
}

fn parse_state(mut rest: &[[u8; 8]], part: Option<&[Range<usize>]>) -> Option<StepperState> {
    let mut take = |count: u64| rest.split_off(..count.try_into().ok()?);
    let word = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes);
    let count = word(&take(1)?[0]);
    let words = take(count)?.iter().map(word).collect();
    let mut levels = Vec::new();
    for _ in 0..word(&take(1)?[0]) {
        let axes = word(&take(1)?[0]);
        let shape: Vec<usize> =
            take(axes)?.iter().map(|length| word(length).try_into().ok()).collect::<Option<_>>()?;
        let nodes = shape.iter().try_fold(1u64, |nodes, &length| nodes.checked_mul(length as u64))?;
        let mut level = ArrayViewD::from_shape(&shape[..], take(nodes)?).ok()?;
        if let Some(part) = part {
            let fits = part.len() == shape.len()
                && part.iter().zip(&shape).all(|(range, &length)| range.end <= length);
            fits.then(|| level.slice_each_axis_inplace(|axis| part[axis.axis.0].clone().into()))?;
        }
        levels.push(level.mapv(f64::from_le_bytes));
    }
    rest.is_empty().then(|| StepperState::new(words, levels))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_flipped_bit_and_every_cut_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.checkpoint");
        let state = StepperState::new(vec![1, 2], vec![ndarray::array![[0.5, -1.0, 3.0]].into_dyn(); 2]);
        write(&path, 7, &state).unwrap();
        assert_eq!(read(&path, 7).unwrap(), state);
        let mut bytes = std::fs::read(&path).unwrap();
        assert!(parse(&bytes, 8).unwrap_err().contains("another problem"));
        for bit in 0..8 * bytes.len() {
            assert!(parse(&bytes[..bit / 8], 7).unwrap_err().contains("damaged"));
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(parse(&bytes, 7).unwrap_err().contains("damaged"));
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
    }
}
