//! Byte offsets to lines and columns.

/// The lines of a text. A line ends with LF, CRLF or a lone CR, as it does in an editor.
#[derive(Clone, Debug)]
pub struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
    /// The number of characters before each block, so that a very long line costs no more.
    characters: Vec<usize>,
}

const BLOCK: usize = 256;

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for (at, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || (byte == b'\r' && bytes.get(at + 1) != Some(&b'\n')) {
                starts.push(at + 1);
            }
        }
        let mut characters = vec![0];
        for (index, block) in bytes.chunks(BLOCK).enumerate() {
            characters.push(characters[index] + count_characters(block));
        }
        Self { text, starts, characters }
    }

    /// The line and the column in characters, both from 1. An offset past the end is the end.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = offset.min(self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset);
        (line, self.characters_before(offset) - self.characters_before(self.starts[line - 1]) + 1)
    }

    /// The offset at which a line starts, counting lines from 1; the end, past the last line.
    pub fn line_start(&self, line: usize) -> usize {
        self.starts.get(line.saturating_sub(1)).copied().unwrap_or(self.text.len())
    }

    fn characters_before(&self, offset: usize) -> usize {
        self.characters[offset / BLOCK] + count_characters(&self.text.as_bytes()[offset - offset % BLOCK..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_after_every_kind_of_line_end() {
        let text = "a\r\n𝒜∘b\rc\n\td";
        let lines = Lines::new(text);
        let positions = ['a', 'b', 'c', 'd'].map(|c| lines.position(text.find(c).unwrap()));
        assert_eq!(positions, [(1, 1), (2, 3), (3, 1), (4, 2)]);
        assert_eq!([1, 2, 9].map(|line| lines.line_start(line)), [0, 3, text.len()]);
        assert_eq!(lines.position(999), (4, 3));
        assert_eq!(Lines::new("").position(0), (1, 1));
        assert_eq!(Lines::new(&"∘".repeat(1024)).position(3072), (1, 1025));
    }
}
