//! Text files in the encodings that people save them in.

use crate::base::{Error, Result};

/// Windows-1252 from 0x80 to 0x9f; elsewhere it is Latin-1. An encoding library would add its tables for every
/// other code page to the site.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Reads UTF-8, UTF-16 of either byte order, or else Windows-1252, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect::<Vec<_>>())
    };
    let zeros = |parity: usize| {
        bytes.iter().take(200).skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 3 > bytes.len().min(200)
    };
    let text = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(Error::new(
                "This is a spreadsheet workbook (.xlsx, .xls or .ods). Save the sheet as CSV, or copy its cells and paste them.",
            ));
        }
        [0xff, 0xfe, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(u16::from_be_bytes),
        _ if zeros(1) => utf16(u16::from_le_bytes),
        _ if zeros(0) => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| {
            let letter = |&byte: &u8| {
                usize::from(byte).checked_sub(0x80).and_then(|i| WINDOWS.chars().nth(i)).unwrap_or(byte.into())
            };
            bytes.iter().map(letter).collect()
        }),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err(Error::new("This is not a text file. Save it as CSV or plain text."));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
