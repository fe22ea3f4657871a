//! A self-contained SVG picture. It has no ids and no style sheet, so any number can share a page,
//! and a page can restyle the classes `card`, `title`, `point`, `name`, `arrow` and `telling`.

use std::f64::consts::{PI, TAU};
use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::layout::{Vector, places, real};
use super::{Panel, Picture};
use crate::models::Pair;

pub const INK: &str = "#44546a";
pub const MARK: &str = "#c2255c";
const RADIUS: f64 = 14.0;
const SPACING: f64 = 76.0;
/// Room around the outermost points, for their loops.
const MARGIN: f64 = 50.0;
const HEADER: f64 = 30.0;
const GAP: f64 = 12.0;
const PAGE_WIDTH: f64 = 900.0;
const HEAD_LENGTH: f64 = 8.0;
const LETTER_WIDTH: f64 = 8.4;
const MAX_TITLE: usize = 90;

impl fmt::Display for Vector {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

impl Picture {
    /// A card for each relation, with the points in the same places on each.
    pub fn svg(&self) -> String {
        let scene = Scene::new(self);
        let (mut cards, mut corner, mut size) = (Vec::new(), Vector { x: GAP, y: GAP }, Vector { x: GAP, y: GAP });
        for panel in &self.panels {
            let (title, caption) = (shortened(&panel.title), self.caption(panel));
            let letters = title.width() + caption.as_ref().map_or(0, |caption| caption.width() + 1);
            let card =
                Vector { x: scene.size.x.max(LETTER_WIDTH * real(letters) + 2.0 * GAP), y: scene.size.y + HEADER };
            if corner.x > GAP && corner.x + card.x > PAGE_WIDTH {
                corner = Vector { x: GAP, y: size.y };
            }
            let caption = caption.map_or_else(String::new, |caption| {
                format!(
                    r#" <tspan class="telling" dx="3" fill="{MARK}" font-weight="normal">{}</tspan>"#,
                    escaped(&caption)
                )
            });
            cards.push(format!(
                r##"<g transform="translate({corner})">
<rect class="card" width="{:.1}" height="{:.1}" rx="10" fill="#f8fafc" stroke="#d0d7de"/>
<text class="title" x="{:.1}" y="24" font-size="15" font-weight="600" fill="#1f2937">{}{caption}</text>
<g transform="translate({:.1},{HEADER})">
{}
</g></g>"##,
                card.x,
                card.y,
                card.x / 2.0,
                escaped(&title),
                (card.x - scene.size.x) / 2.0,
                scene.draw(panel),
            ));
            corner.x += card.x + GAP;
            size = Vector { x: size.x.max(corner.x), y: corner.y + card.y + GAP };
        }
        let (width, height) = (size.x.ceil(), size.y.ceil());
        let titles: Vec<_> = self.panels.iter().map(|panel| shortened(&panel.title)).collect();
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="system-ui, 'DejaVu Sans', sans-serif" text-anchor="middle">
<title>Graphs of {}</title>
{}
</svg>
"#,
            escaped(&titles.join(", ")),
            cards.join("\n"),
        )
    }
}

/// What the cards have in common.
struct Scene<'p> {
    names: &'p [String],
    places: Vec<Vector>,
    /// Half the width of each point, which is an ellipse if its name is long.
    half_widths: Vec<f64>,
    /// The angle at which each point has room for a loop.
    clearings: Vec<f64>,
    size: Vector,
}

impl<'p> Scene<'p> {
    fn new(picture: &'p Picture) -> Self {
        let names = &picture.points;
        let half_widths: Vec<_> = names.iter().map(|name| RADIUS.max(4.0 * real(name.width()) + 7.0)).collect();
        let extra = half_widths.iter().fold(RADIUS, |most, width| most.max(*width)) - RADIUS;
        let arrows: Vec<_> =
            picture.panels.iter().flat_map(|panel| panel.pairs.iter().copied().chain(panel.mark)).collect();
        let places = places(names.len(), &arrows, SPACING + 1.5 * extra);
        let extreme = |pick: fn(f64, f64) -> f64| {
            places.iter().copied().reduce(|a, b| Vector { x: pick(a.x, b.x), y: pick(a.y, b.y) }).unwrap_or_default()
        };
        let (least, most, margin) = (extreme(f64::min), extreme(f64::max), Vector { x: MARGIN + extra, y: MARGIN });
        Self {
            names,
            half_widths,
            clearings: (0..names.len()).map(|point| clearing(point, &places, &arrows)).collect(),
            size: most - least + margin * 2.0,
            places: places.iter().map(|&place| place - least + margin).collect(),
        }
    }

    fn draw(&self, panel: &Panel) -> String {
        let plain = panel.pairs.iter().copied().filter(|pair| Some(*pair) != panel.mark);
        let mut parts: Vec<_> = plain.chain(panel.mark).map(|pair| self.arrow(panel, pair)).collect();
        for (k, name) in self.names.iter().enumerate() {
            let (Vector { x, y }, width, name) = (self.places[k], self.half_widths[k], escaped(name));
            parts.push(format!(
                r##"<ellipse class="point" cx="{x:.1}" cy="{y:.1}" rx="{width:.1}" ry="{RADIUS}" fill="#e3edfb" stroke="#4a76b8" stroke-width="1.3"/><text class="name" x="{x:.1}" y="{:.1}" font-size="13" fill="#1f2937">{name}</text>"##,
                y + 4.5,
            ));
        }
        parts.join("\n")
    }

    fn arrow(&self, panel: &Panel, (i, j): Pair) -> String {
        let (start, controls, tip) = if i == j {
            let [out, back] = [-0.5, 0.5].map(|turn| Vector::heading(self.clearings[i] + turn));
            let (start, tip) = (self.rim(i, out), self.rim(i, back));
            (start, [start + out * 34.0, tip + back * 36.0], tip)
        } else {
            // Two arrows between the same points bend away from each other.
            let opposed = panel.has((j, i)) || panel.mark == Some((j, i));
            let (from, to) = (self.places[i], self.places[j]);
            let bend = (from + to) * 0.5 + (to - from).unit().left() * if opposed { 16.0 } else { 0.0 };
            let (start, tip) = (self.rim(i, bend - from), self.rim(j, bend - to));
            (start, [start + (bend - start) * 0.67, tip + (bend - tip) * 0.67], tip)
        };
        let back = (controls[1] - tip).unit();
        let (base, wing) = (tip + back * HEAD_LENGTH, back.left() * (HEAD_LENGTH * 0.45));
        let is_marked = panel.mark == Some((i, j));
        let (class, colour, width) = if is_marked { ("arrow telling", MARK, 2.2) } else { ("arrow", INK, 1.4) };
        let (dashes, fill) = if panel.has((i, j)) { ("", colour) } else { (r#" stroke-dasharray="4 4""#, "none") };
        format!(
            r#"<g class="{class}" stroke="{colour}" fill="{fill}"><path d="M{start} C{} {} {base}" fill="none" stroke-width="{width}"{dashes}/><path d="M{tip} L{} {}Z" stroke-linejoin="round"/></g>"#,
            controls[0],
            controls[1],
            base + wing,
            base - wing,
        )
    }

    /// Where a ray from the middle of a point leaves it.
    fn rim(&self, point: usize, direction: Vector) -> Vector {
        let unit = direction.unit();
        self.places[point] + unit * (1.0 / (unit.x / self.half_widths[point]).hypot(unit.y / RADIUS) + 1.5)
    }
}

/// The middle of the widest angle between the arrows at a point.
fn clearing(point: usize, places: &[Vector], arrows: &[Pair]) -> f64 {
    let neighbours = arrows.iter().filter(|&&(i, j)| (i == point) != (j == point)).map(|(i, j)| i + j - point);
    let mut angles: Vec<_> = neighbours.map(|other| (places[other] - places[point]).angle()).collect();
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + TAU));
    let widest = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map_or(-PI / 2.0, |gap| gap[0].midpoint(gap[1]))
}

fn shortened(title: &str) -> String {
    title.char_indices().nth(MAX_TITLE).map_or_else(|| title.to_owned(), |(end, _)| format!("{}…", &title[..end]))
}

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}
