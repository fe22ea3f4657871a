//! Matrices for a terminal, and DOT for Graphviz.

use unicode_width::UnicodeWidthStr;

use super::svg::{INK, MARK};
use super::{Panel, Picture};

const PAGE_WIDTH: usize = 100;
const GAP: &str = "  ";

impl Picture {
    /// Row i has a 1 in column j if i is related to j. The telling pair is in brackets.
    pub fn matrices(&self) -> String {
        let mut bands: Vec<Vec<String>> = Vec::new();
        for block in self.panels.iter().map(|panel| self.matrix(panel)) {
            match bands.last_mut() {
                Some(band) if band[0].width() + GAP.len() + block[0].width() <= PAGE_WIDTH => {
                    band.iter_mut().zip(&block).for_each(|(line, more)| line.extend([GAP, more]));
                }
                _ => bands.push(block),
            }
        }
        let lines = |band: &Vec<String>| band.iter().flat_map(|line| [line.trim_end(), "\n"]).collect::<String>();
        bands.iter().map(lines).collect::<Vec<_>>().join("\n")
    }

    /// Lines of equal width.
    fn matrix(&self, panel: &Panel) -> Vec<String> {
        let margin = self.points.iter().map(|name| name.width()).max().unwrap_or(0) + 1;
        let mut lines = vec![panel.title.clone(), " ".repeat(margin)];
        for name in &self.points {
            lines[1].extend([" ", name, " "]);
        }
        for (i, name) in self.points.iter().enumerate() {
            let mut line = padded(name, margin);
            for (j, column) in self.points.iter().enumerate() {
                let (open, close) = if panel.mark == Some((i, j)) { ('[', ']') } else { (' ', ' ') };
                let cell = if panel.has((i, j)) { '1' } else { '·' };
                line += &padded(&format!("{open}{cell}{close}"), column.width() + 2);
            }
            lines.push(line);
        }
        let width = lines.iter().map(|line| line.width()).max().unwrap_or(0);
        lines.iter().map(|line| padded(line, width)).collect()
    }

    /// One cluster for each relation.
    pub fn dot(&self) -> String {
        let mut lines = vec![
            "digraph relations {".to_owned(),
            "  graph [fontname=Helvetica, style=rounded, color=\"#d0d7de\"];".into(),
            "  node [fontname=Helvetica, width=0.4, height=0.4, margin=0.03];".into(),
            format!("  edge [color=\"{INK}\", arrowsize=0.8];"),
        ];
        for (k, panel) in self.panels.iter().enumerate() {
            let caption = self.caption(panel).map(|caption| format!("\\n{}", escaped(&caption))).unwrap_or_default();
            lines.push(format!("  subgraph cluster_{k} {{\n    label=\"{}{caption}\";", escaped(&panel.title)));
            for (i, name) in self.points.iter().enumerate() {
                lines.push(format!("    p{k}_{i} [label=\"{}\"];", escaped(name)));
            }
            for (i, j) in panel.pairs.iter().filter(|pair| Some(**pair) != panel.mark) {
                lines.push(format!("    p{k}_{i} -> p{k}_{j};"));
            }
            if let Some((i, j)) = panel.mark {
                let style = if panel.has((i, j)) { "solid" } else { "dashed" };
                lines.push(format!("    p{k}_{i} -> p{k}_{j} [color=\"{MARK}\", penwidth=2, style={style}];"));
            }
            lines.push("  }".into());
        }
        lines.push("}\n".into());
        lines.join("\n")
    }
}

fn padded(text: &str, width: usize) -> String {
    text.to_owned() + &" ".repeat(width.saturating_sub(text.width()))
}

/// Graphviz reads HTML entities even in a quoted label.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}
