//! Bytes to text and back, in the encodings that people save files in.

use encoding_rs::WINDOWS_1252;

use super::ast::{Span, SyntaxError};
use super::errors::{file_too_large, syntax};
use super::limits::MAX_FILE_BYTES;
use super::lines::Lines;

/// How a file is saved. `bom` says whether it starts with a byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 { bom: bool },
    Utf16 { big_endian: bool, bom: bool },
    Windows1252,
}

impl Encoding {
    /// The encoding that [`decode`] reads `bytes` in.
    pub fn detect(bytes: &[u8]) -> Self {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => return Self::Utf8 { bom: true },
            [0xFF, 0xFE, ..] => return Self::Utf16 { big_endian: false, bom: true },
            [0xFE, 0xFF, ..] => return Self::Utf16 { big_endian: true, bom: true },
            _ => {}
        }
        // In UTF-16 every ASCII character has a zero byte, always on the same side.
        let sample = &bytes[..bytes.len().min(4096)];
        let zeros = |side: usize| sample.chunks_exact(2).filter(|unit| unit[side] == 0).count();
        let (first, second) = (zeros(0), zeros(1));
        if first.max(second) > (sample.len() / 8).max(4 * first.min(second)) && bytes.len().is_multiple_of(2) {
            return Self::Utf16 { big_endian: first > second, bom: false };
        }
        if std::str::from_utf8(bytes).is_ok() {
            return Self::Utf8 { bom: false };
        }
        // Windows-1252 is seldom valid UTF-8 by chance, so a mixture is UTF-8 that was damaged.
        let (mut valid, mut invalid) = (0, 0);
        for chunk in bytes.utf8_chunks() {
            valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            invalid += usize::from(!chunk.invalid().is_empty());
        }
        if valid >= invalid { Self::Utf8 { bom: false } } else { Self::Windows1252 }
    }

    /// `text` as a file in this encoding, or `None` if the encoding lacks one of its characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mark = |bom| if bom { "\u{FEFF}" } else { "" };
        match self {
            Self::Utf8 { bom } => Some([mark(bom), text].concat().into_bytes()),
            Self::Utf16 { big_endian, bom } => {
                let units = mark(bom).encode_utf16().chain(text.encode_utf16());
                Some(units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect())
            }
            Self::Windows1252 => {
                let (bytes, _, lossy) = WINDOWS_1252.encode(text);
                (!lossy).then(|| bytes.into_owned())
            }
        }
    }
}

/// The text of a file, without its byte-order mark and with its line ends as they are.
/// There is no text for an error to point into, so its span is empty.
pub fn decode(bytes: &[u8]) -> Result<String, SyntaxError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(file_too_large());
    }
    let refusal = |message: String| syntax(Span::default(), message).note("save the proof as plain text, in UTF-8");
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(refusal("this file is in UTF-32".into())),
        [b'%', b'P', b'D', b'F', b'-', ..] => return Err(refusal("this file is a PDF, not text".into())),
        _ => {}
    }
    let encoding = match Encoding::detect(bytes) {
        Encoding::Utf8 { .. } => encoding_rs::UTF_8,
        Encoding::Utf16 { big_endian: true, .. } => encoding_rs::UTF_16BE,
        Encoding::Utf16 { big_endian: false, .. } => encoding_rs::UTF_16LE,
        Encoding::Windows1252 => WINDOWS_1252,
    };
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    let controls = text.bytes().filter(|byte| byte.is_ascii_control() && !(b'\t'..=b'\r').contains(byte)).count();
    if text.contains('\0') || controls > 4 + text.len() / 32 {
        return Err(refusal("this file holds binary data, not text".into()));
    }
    if damaged {
        let (line, column) = Lines::new(&text).position(text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        let name = encoding.name();
        return Err(refusal(format!("this file is in {name}, but the bytes at line {line}, column {column} are not")));
    }
    Ok(text.into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_keeps_its_text_and_its_encoding() {
        let unicode = "theorem t: ⟨∀X :: 𝒜∘X ⊆ ⊤⟩\r\n\tby { Schröder }\r";
        let mut cases = vec![(Encoding::Windows1252, "-- “Schröder”\r\naxiom a: ¬R° <= R·S")];
        for bom in [false, true] {
            cases.push((Encoding::Utf8 { bom }, unicode));
            cases.extend([false, true].map(|big_endian| (Encoding::Utf16 { big_endian, bom }, unicode)));
        }
        for (encoding, text) in cases {
            let bytes = encoding.encode(text).unwrap();
            assert_eq!(Encoding::detect(&bytes), encoding);
            assert_eq!(decode(&bytes).unwrap(), text);
        }
        assert_eq!(Encoding::Windows1252.encode("R∘S"), None);
        assert_eq!(decode(b"").unwrap(), "");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        let refusal = |bytes: &[u8]| decode(bytes).unwrap_err().message;
        assert!(refusal(&(0..=255).collect::<Vec<u8>>()).contains("binary"));
        assert!(refusal(&[0; 64]).contains("binary"));
        assert!(refusal(b"%PDF-1.7").contains("PDF"));
        assert!(refusal(b"\xFF\xFE\0\0R\0\0\0").contains("UTF-32"));
        assert!(refusal(b"\xFF\xFER\0S").contains("UTF-16LE"));
        assert!(refusal(&["R∘S\n⊆ ".as_bytes(), b"\xAC"].concat()).contains("line 2, column 3"));
        assert_eq!(decode(&vec![0; MAX_FILE_BYTES + 1]).unwrap_err().code, "limit");
    }
}
