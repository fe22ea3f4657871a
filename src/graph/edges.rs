//! Reads edge lists as people and spreadsheets save them.

use csv::{ReaderBuilder, StringRecord};

use super::{Edge, Error, Nodes, arrows};

/// How many lines are looked at to find the separator and the header.
const PREVIEW: usize = 20;
/// Column names for the two ends of an edge, in lower case and without `id`, `node` or `name`.
#[rustfmt::skip]
const COLUMN_NAMES: [(&str, &str); 14] = [
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("source", "destination"),
    ("origin", "destination"), ("start", "end"), ("tail", "head"), ("parent", "child"), ("caller", "callee"),
    ("predecessor", "successor"), ("subject", "object"), ("before", "after"),
];
/// What makes a spreadsheet run a cell as a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

pub struct EdgeList {
    pub edges: Vec<Edge>,
    /// What had to be guessed.
    pub notes: Vec<String>,
}

/// `header` says whether the first row names the columns; `None` works it out.
pub fn read(text: &str, header: Option<bool>, nodes: &mut Nodes) -> Result<EdgeList, Error> {
    let text = &without_comments(text);
    let has_arrows = has_arrows(text);
    let separator = if has_arrows { Some(b'\t') } else { separator(text) };
    let mut rows: Box<dyn Iterator<Item = _>> =
        if has_arrows { Box::new(arrow_rows(text)) } else { Box::new(rows(text, separator)) };
    let preview: Vec<_> = rows.by_ref().take(PREVIEW).collect::<Result<_, _>>()?;
    let named = preview.iter().enumerate().find_map(|(k, row)| {
        // A title may stand above the header, but an edge may not.
        let below_titles = preview[..k]
            .iter()
            .all(|above| above.fields.len() == 1 || separator.is_none() && above.fields.len() != row.fields.len());
        Some((k, named_columns(&row.fields).filter(|_| below_titles && header != Some(false))?))
    });
    let has_header = header.unwrap_or_else(|| names_numbers(&preview));
    let (skipped, (from, to)) = named.map_or((usize::from(has_header), (0, 1)), |(k, columns)| (k + 1, columns));
    let mut columns = skipped.checked_sub(1).and_then(|k| preview.get(k)).map(|row| row.fields.len().max(2));
    let (mut edges, mut first) = (Vec::new(), None);
    for row in preview.into_iter().skip(skipped).map(Ok).chain(rows) {
        let row = row?;
        let found = row.fields.len();
        let expected = if found > 1 { *columns.get_or_insert(found) } else { 1 };
        if found > expected || found < expected && separator.is_none() {
            let advice = if separator.is_some() {
                "put a name that contains the separator in quotes"
            } else {
                "separate names that contain spaces by commas or tabs"
            };
            return Err(
                row.fault(format!("this row has {found} columns, and those above it have {expected}; {advice}"))
            );
        }
        match (row.name(from)?, row.name(to)?) {
            (Some(i), Some(j)) => edges.push((nodes.number(i)?, nodes.number(j)?)),
            (Some(alone), None) if !row.is_separated && alone.contains([',', ';', '\t', ' ']) => {
                return Err(row.fault("this row has a different separator from the others; delete it if it is a title, or end it with their separator if it is one node".into()));
            }
            (Some(alone), None) => _ = nodes.number(alone)?,
            (None, _) => return Err(row.fault("this edge has no first node".into())),
        }
        first.get_or_insert(row);
    }
    let notes = first
        .filter(|_| skipped == 0 && !has_arrows)
        .map(|row| doubts(&row, &edges, header.is_some()))
        .unwrap_or_default();
    Ok(EdgeList { edges, notes })
}

/// What may have been misread in a file that seems to have no header.
fn doubts(first: &Row, edges: &[Edge], told: bool) -> Vec<String> {
    let mut notes = Vec::new();
    let is_words = !first.fields.iter().any(is_number);
    let recurs = |node: u32| edges[1..].iter().any(|&(i, j)| i == node || j == node);
    if !told && is_words && edges.len() > 1 && (first.fields.len() == 1 || !recurs(edges[0].0) && !recurs(edges[0].1)) {
        let what = if first.fields.len() == 1 { "a node" } else { "an edge" };
        notes.push(format!("line {} is read as {what}; say --header if it is a heading, or --no-header", first.line));
    }
    if first.fields.len() > 2 {
        notes.push(format!("only the first two of the {} columns are read", first.fields.len()));
    }
    notes
}

/// A name as a CSV cell that no spreadsheet runs, and that [`read`] takes back.
pub fn cell(name: &str) -> String {
    let guard = if is_formula(name.trim_start_matches('\'')) { "'" } else { "" };
    if name.contains([',', ';', '"']) || name.starts_with(['#', '%']) || arrows::has_arrow(name) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}

fn is_formula(cell: &str) -> bool {
    cell.starts_with(FORMULA_STARTS) && !is_number(cell)
}

fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite)
}

/// The same number of lines, each ended by a line feed. Excel's `sep=;` counts as a comment.
fn without_comments(text: &str) -> String {
    let is_comment = |line: &str| line.trim_start().starts_with(['#', '%']) || line.starts_with("sep=");
    let lines = text.lines().flat_map(|line| line.split('\r'));
    lines.flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"]).collect()
}

/// Whether at least half of the first lines with more than a word are like `a -> b`.
fn has_arrows(text: &str) -> bool {
    let is_word = |line: &str| line.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    let lines: Vec<_> = text.lines().filter(|line| !is_word(line)).take(PREVIEW).collect();
    !lines.is_empty() && 2 * lines.iter().filter(|line| arrows::is_edge(line)).count() >= lines.len()
}

fn arrow_rows(text: &str) -> impl Iterator<Item = Result<Row, Error>> {
    (1..).zip(text.lines()).filter(|(_, row)| !row.trim().is_empty()).map(|(line, row)| {
        let fields = arrows::ends(row).map_err(|fault| Error::Malformed { line, fault })?;
        Ok(Row { line, fields: fields.into(), is_separated: row.contains('"') || arrows::has_arrow(row) })
    })
}

/// The separator that most of the first lines have outside quotes; `None` stands for spaces.
fn separator(text: &str) -> Option<u8> {
    let lines: Vec<_> = text.lines().map(str::trim_start).filter(|line| !line.is_empty()).take(PREVIEW).collect();
    let having = |separator: u8| {
        lines.iter().filter(|line| line.split('"').step_by(2).any(|part| part.contains(char::from(separator)))).count()
    };
    let best = [b'|', b',', b';', b'\t'].into_iter().max_by_key(|&separator| having(separator))?;
    let is_spaced = |line: &&str| !line.contains(char::from(best)) && line.trim_end().contains(' ');
    // Pairs with a tab in some lines and a space in others are all separated by space.
    let mixed =
        best == b'\t' && lines.iter().any(is_spaced) && lines.iter().all(|line| line.split_whitespace().count() <= 2);
    (having(best) > 0 && !mixed).then_some(best)
}

struct Row {
    line: u64,
    /// Trimmed, and without empty ones at the end.
    fields: StringRecord,
    /// Whether the row has a separator at all.
    is_separated: bool,
}

impl Row {
    fn fault(&self, fault: String) -> Error {
        Error::Malformed { line: self.line, fault }
    }

    fn name(&self, column: usize) -> Result<Option<&str>, Error> {
        let Some(name) = self.fields.get(column).filter(|name| !name.is_empty()) else { return Ok(None) };
        match name.chars().find(|c| c.is_control()) {
            Some('\n') => Err(self.fault("a name runs over the end of the line; is a quote not closed?".into())),
            Some(c) => Err(self.fault(format!("a name contains the control character U+{:04X}", u32::from(c)))),
            None => Ok(Some(
                name.strip_prefix('\'').filter(|rest| is_formula(rest.trim_start_matches('\''))).unwrap_or(name),
            )),
        }
    }
}

/// The rows that are not empty.
fn rows(text: &str, separator: Option<u8>) -> impl Iterator<Item = Result<Row, Error>> {
    let delimiter = separator.unwrap_or(b' ');
    let mut reader =
        ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    std::iter::from_fn(move || {
        loop {
            let start = usize::try_from(reader.position().byte()).unwrap_or(text.len());
            let rest = text[start..].trim_start_matches('\n');
            let line = reader.position().line() + (text.len() - start - rest.len()) as u64;
            match reader.read_record(&mut record) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(Error::Malformed { line, fault: error.to_string() })),
            }
            let mut fields: StringRecord = match separator {
                Some(b',' | b';' | b'|') => record.iter().map(unquoted).collect(),
                _ => record
                    .iter()
                    .flat_map(|field| field.split('\t'))
                    .map(str::trim)
                    .filter(|field| separator.is_some() || !field.is_empty())
                    .collect(),
            };
            fields.truncate(fields.len() - fields.iter().rev().take_while(|field| field.is_empty()).count());
            if !fields.is_empty() {
                return Some(Ok(Row { line, fields, is_separated: record.len() > 1 }));
            }
        }
    })
}

/// A quote after a space is not one to the CSV reader, but it is to whoever typed it.
fn unquoted(field: &str) -> &str {
    let quoted = field.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
    quoted.unwrap_or(field).trim()
}

/// The columns of the two ends, if these are names for them.
fn named_columns(fields: &StringRecord) -> Option<(usize, usize)> {
    let plain = |field: &str| {
        let word = field.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        ["id", "node", "name"].iter().fold(word, |word, noise| word.replace(noise, ""))
    };
    let words: Vec<_> = fields.iter().map(plain).collect();
    let column = |name: &str| words.iter().position(|word| word == name);
    COLUMN_NAMES.iter().find_map(|(from, to)| column(from).zip(column(to)))
}

/// Whether the first row has words over two columns of numbers.
fn names_numbers(rows: &[Row]) -> bool {
    let numbers = |row: &Row| row.fields.iter().take(2).filter(|field| is_number(field)).count();
    rows.len() > 1 && numbers(&rows[0]) == 0 && rows[1..].iter().all(|row| numbers(row) == row.fields.len().min(2))
}
