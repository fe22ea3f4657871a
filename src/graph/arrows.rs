//! Rows of the form `a -> b`.

const FORWARD: [&str; 6] = ["-->", "->", "==>", "=>", "→", "⟶"];
const BACKWARD: [&str; 4] = ["<--", "<-", "←", "⟵"];
const UNDIRECTED: [&str; 6] = ["<-->", "<->", "<=>", "↔", "---", "--"];
const SEPARATORS: [char; 4] = [',', ';', '|', '\t'];

fn is_gap(c: char) -> bool {
    c.is_whitespace() || SEPARATORS.contains(&c)
}

/// What is before the first arrow outside quotes, the arrow, and what is after it.
fn split(line: &str) -> Option<(&str, &'static str, &str)> {
    let mut quoted = false;
    line.char_indices().find_map(|(at, c)| {
        quoted ^= c == '"';
        if quoted || c.is_alphanumeric() {
            return None;
        }
        let (before, rest) = line.split_at(at);
        let arrows = FORWARD.into_iter().chain(BACKWARD).chain(UNDIRECTED);
        let arrow = arrows.filter(|arrow| rest.starts_with(arrow)).max_by_key(|arrow| arrow.len())?;
        let after = &rest[arrow.len()..];
        // Dashes are common inside names.
        let is_name = arrow.ends_with("--") && !(before.ends_with(' ') && after.starts_with(' '));
        (!is_name).then_some((before, arrow, after))
    })
}

/// Whether a name must be quoted so as not to be read as an edge.
pub fn has_arrow(name: &str) -> bool {
    split(name).is_some()
}

/// Whether a line is an edge with an arrow, and not columns with an arrow in a name.
pub fn is_edge(line: &str) -> bool {
    let line = line.trim_matches(is_gap);
    split(line).is_some_and(|(before, _, after)| {
        let stands_apart = before.ends_with(is_gap) || after.starts_with(is_gap);
        let first = before.trim_matches(is_gap);
        let is_plain = !line.split('"').step_by(2).any(|part| part.contains(is_gap));
        let is_one_name = !first.split('"').step_by(2).any(|part| part.contains(SEPARATORS));
        !first.is_empty() && !after.is_empty() && is_one_name && (stands_apart || is_plain)
    })
}

/// The two ends of the edge in a line, or its one node.
pub fn ends(line: &str) -> Result<Vec<String>, String> {
    let Some((before, arrow, after)) = split(line) else { return Ok(vec![name(line)?]) };
    if UNDIRECTED.contains(&arrow) {
        return Err(format!("`{arrow}` gives this edge no one direction; write `a -> b`, and `b -> a` too for both"));
    }
    let (left, right) = (name(before)?, name(after)?);
    let is_weighted = after.trim_matches(is_gap).rsplit_once(' ').is_some_and(|(_, last)| last.parse::<f64>().is_ok());
    if is_weighted && !left.contains(' ') {
        return Err("this edge ends in a number; delete it if it is a weight, or put the name in quotes".into());
    }
    Ok(if BACKWARD.contains(&arrow) { vec![right, left] } else { vec![left, right] })
}

fn name(text: &str) -> Result<String, String> {
    let text = text.trim_matches(is_gap);
    match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if !inner.replace("\"\"", "").contains('"') => Ok(inner.trim().replace("\"\"", "\"")),
        _ if text.is_empty() || text.contains(SEPARATORS) || text.contains(['"', '[', '{', '}']) || has_arrow(text) => {
            Err("write one edge in a row, as `a -> b`, and put a name with punctuation in quotes".into())
        }
        _ => Ok(text.to_owned()),
    }
}
