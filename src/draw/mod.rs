//! Shows relations on a few points as matrices, or as graphs in DOT and SVG.

mod layout;
mod svg;
mod text;

use crate::kernel::Term;
use crate::models::{Counterexample, Pair, point_name};

/// More empty relations than this are left out of a picture.
const MAX_EMPTY_PANELS: usize = 6;

/// Relations on the same points, side by side.
#[derive(Clone, Debug)]
pub struct Picture {
    pub points: Vec<String>,
    pub panels: Vec<Panel>,
}

#[derive(Clone, Debug)]
pub struct Panel {
    pub title: String,
    /// In order.
    pub pairs: Vec<Pair>,
    /// The telling pair, which stands out whether or not the relation has it.
    pub mark: Option<Pair>,
}

impl Picture {
    /// Each variable, and then the two sides that the telling pair tells apart.
    pub fn of(found: &Counterexample, claim: &Term, show: &dyn Fn(&Term) -> String) -> Self {
        let empty = found.relations.iter().filter(|(_, pairs)| pairs.is_empty()).count();
        let shown = found.relations.iter().filter(|(_, pairs)| empty <= MAX_EMPTY_PANELS || !pairs.is_empty());
        let mut panels: Vec<_> =
            shown.map(|(name, pairs)| Panel { title: name.to_string(), pairs: pairs.clone(), mark: None }).collect();
        if let Some(discrepancy) = found.discrepancy(claim) {
            for (side, pairs) in [discrepancy.inside, discrepancy.outside] {
                let title = show(&side);
                panels.retain(|panel| panel.title != title);
                panels.push(Panel { title, pairs, mark: Some(discrepancy.pair) });
            }
        }
        Self { points: (0..found.points).map(|point| point_name(point).to_string()).collect(), panels }
    }

    /// `has (a,b)` or `lacks (a,b)`, for a panel with a mark.
    fn caption(&self, panel: &Panel) -> Option<String> {
        let (i, j) = panel.mark?;
        Some(format!("{} ({},{})", if panel.has((i, j)) { "has" } else { "lacks" }, self.points[i], self.points[j]))
    }
}

impl Panel {
    fn has(&self, pair: Pair) -> bool {
        self.pairs.binary_search(&pair).is_ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picture(first: &str) -> Picture {
        let panel = |title: &str, pairs: &[Pair], mark| Panel { title: title.into(), pairs: pairs.to_vec(), mark };
        let panels = vec![panel("R", &[(0, 1)], None), panel("R\\S", &[(0, 0), (1, 0)], Some((0, 1)))];
        Picture { points: vec![first.into(), "b".into()], panels }
    }

    #[test]
    fn matrices_bracket_the_telling_pair() {
        let expected = "R         R\\S\n   a  b      a  b\na  ·  1   a  1 [·]\nb  ·  ·   b  1  ·\n";
        assert_eq!(picture("a").matrices(), expected);
    }

    #[test]
    fn a_missing_telling_pair_is_dashed() {
        assert!(picture("a").dot().contains("p1_0 -> p1_1 [color=\"#c2255c\", penwidth=2, style=dashed];"));
        let svg = picture("a").svg();
        assert_eq!(svg.matches("stroke-dasharray").count(), 1);
        assert!(svg.contains("lacks (a,b)"));
    }

    #[test]
    fn names_stay_text() {
        let picture = picture("<b>\"&\u{1}");
        assert!(picture.svg().contains("&lt;b&gt;&quot;&amp;\u{fffd}") && !picture.svg().contains("<b>"));
        assert!(picture.dot().contains(r#"label="<b>\"&amp;"#) && picture.dot().contains(r"R\\S"));
    }
}
