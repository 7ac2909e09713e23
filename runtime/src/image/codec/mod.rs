//! Turns an image into bytes and back. No other module names `bincode`.
//!
//! The bytes are a magic number, the format's version, a checksum of the rest, then the tables.

mod layout;

use bincode::de::read::{Reader, SliceReader};
use bincode::de::{Decode, Decoder, DecoderImpl};
use bincode::enc::write::Writer;
use bincode::error::EncodeError;

use super::{Image, LoadError};
use crate::base::platform::prelude::*;

/// The newest version. [`decode`] reads it and every one before it.
pub const FORMAT_VERSION: u16 = 2;

/// The most bytes that an image may have.
pub const MAX_BYTES: usize = 256 << 20;

const MAGIC: &[u8; 6] = b"XEBNF\0";

/// The most memory that decoding may claim.
const MOST_MEMORY: usize = 1 << 30;

/// Writes the oldest version that can hold the image, so that older releases load it if they can.
pub fn encode(image: &Image) -> Vec<u8> {
    // `encode_to_vec` would have every encoder compiled a second time, to measure the size.
    struct Bytes(Vec<u8>);
    impl Writer for Bytes {
        fn write(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
            self.0.extend_from_slice(bytes);
            Ok(())
        }
    }
    let mut tables = Bytes(Vec::new());
    // Writing to a vector has no way to fail.
    _ = bincode::encode_into_writer(image, &mut tables, bincode::config::standard());
    seal(image.version(), &tables.0)
}

/// Puts the header before tables that are encoded in the layout of `version`.
pub fn seal(version: u16, tables: &[u8]) -> Vec<u8> {
    [MAGIC, &version.to_le_bytes()[..], &checksum(tables).to_le_bytes(), tables].concat()
}

/// The format version in an image's header.
pub const fn version(image: &[u8]) -> Option<u16> {
    match image {
        [b'X', b'E', b'B', b'N', b'F', 0, low, high, ..] => Some(u16::from_le_bytes([*low, *high])),
        _ => None,
    }
}

/// Reads the tables without checking their indices.
pub fn decode(bytes: &[u8]) -> Result<Image, LoadError> {
    let rest = bytes.strip_prefix(MAGIC).ok_or(LoadError::NotAnImage)?;
    let cut_short = || LoadError::Damaged("it is cut short".into());
    let (version, rest) = rest.split_first_chunk().ok_or_else(cut_short)?;
    let found = u16::from_le_bytes(*version);
    if !(1..=FORMAT_VERSION).contains(&found) {
        return Err(LoadError::Version { found, supported: FORMAT_VERSION });
    }
    if bytes.len() > MAX_BYTES {
        return Err(LoadError::TooLarge);
    }
    let (sum, tables) = rest.split_first_chunk().ok_or_else(cut_short)?;
    if u64::from_le_bytes(*sum) != checksum(tables) {
        return Err(LoadError::Damaged("its checksum is wrong".into()));
    }
    // The limit is on memory, which a false length would otherwise claim. It must be a constant, so
    // a small image begins with most of it spent.
    let config = bincode::config::standard().with_limit::<MOST_MEMORY>();
    let spent = if tables.len() < 1 << 20 { MOST_MEMORY / 8 * 7 } else { 0 };
    let mut decoder = DecoderImpl::new(SliceReader::new(tables), config, layout::Version(found));
    match decoder.claim_bytes_read(spent).and_then(|()| Image::decode(&mut decoder)) {
        Ok(image) if decoder.reader().peek_read(1).is_none() => Ok(image),
        Ok(_) => Err(LoadError::Damaged("bytes follow its tables".into())),
        Err(error) => Err(LoadError::Damaged(format!("its tables do not decode: {error}"))),
    }
}

/// FNV-1a over little-endian words, with a rotation so that high bits reach the low ones. Each step
/// is a bijection, so a change to any one word changes the sum.
fn checksum(bytes: &[u8]) -> u64 {
    bytes.chunks(8).fold(0xcbf2_9ce4_8422_2325 ^ bytes.len() as u64, |sum, chunk| {
        let mut word = [0; 8];
        word[..chunk.len()].copy_from_slice(chunk);
        (sum ^ u64::from_le_bytes(word)).wrapping_mul(0x100_0000_01b3).rotate_left(29)
    })
}
