//! A picture that needs no other program.

use std::fmt::Write;

use indexmap::IndexMap;

use super::Diagram;
use super::calls::short;
use super::layout::{Layout, Link, Point, Route};
use crate::lts::StateId;
use crate::term::Term;

/// Of a larger model only the start is drawn.
const MAX_STATES: u32 = 160;
const MAX_ARROWS: usize = 320;
/// The most lines of one state or arrow, and the most characters of each.
const MAX_LINES: usize = 10;
const MAX_CHARACTERS: usize = 56;
/// The width and the height of a character.
const CHARACTER: Point = [7.3, 15.0];
const DOT: f64 = 10.0;

const INK: &str = "#1f2937";
const FONT: &str = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";

/// The name, colour and dashes of each kind of arrow.
type Pen = (&'static str, &'static str, &'static str);
const CALL: Pen = ("call", "#1d4ed8", "none");
const RETURN: Pen = ("return", "#4b5563", "5 3");
const TROUBLE: Pen = ("trouble", "#b91c1c", "none");
const HIDDEN: Pen = ("hidden", "#6b7280", "1 3");

fn pen(label: &str) -> Pen {
    let outcome = label.rsplit_once(" / ").map_or(label, |(_, outcome)| outcome);
    match outcome.split(['(', ' ']).next().unwrap_or_default() {
        "return" => RETURN,
        "throw" | "fault" | "violation" | "never" => TROUBLE,
        "tau" => HIDDEN,
        _ => CALL,
    }
}

/// The labels of all transitions between two states that are drawn alike.
type Arrows<'a> = IndexMap<([usize; 2], Pen), Vec<&'a str>>;

impl Diagram<'_> {
    /// The model as a picture. Labels are shortened, and show in full under the pointer.
    ///
    /// A picture of more than about 160 states helps nobody, so of a larger model it shows the start and says so.
    ///
    /// For scripts and style sheets, a state has the attribute `data-state`. An arrow and its label have `data-from`,
    /// `data-to` and one of the classes `call`, `return`, `trouble` and `hidden`.
    pub fn to_svg(&self) -> String {
        let (count, arrows) = self.excerpt();
        let (captions, subject) = (self.captions(count), self.subject());
        let nodes: Vec<Vec<String>> =
            (0..).zip(captions).map(|(state, caption)| self.node_lines(state, caption)).collect();
        let texts: Vec<Vec<String>> = arrows
            .values()
            .map(|labels| fit(labels.iter().map(|label| short(label, Some(&subject))).collect()))
            .collect();
        let sizes: Vec<Point> =
            nodes.iter().map(|lines| if lines.is_empty() { [DOT; 2] } else { extent(lines, [18.0, 14.0]) }).collect();
        let link = |((&(ends, _), _), lines): ((&([usize; 2], Pen), _), &Vec<String>)| Link {
            ends,
            label: extent(lines, [4.0, 2.0]),
            is_backward: self.leads_back(ends, &arrows),
        };
        let layout = Layout::new(&sizes, &arrows.iter().zip(&texts).map(link).collect::<Vec<_>>());

        let mut body = String::new();
        let marks = |[from, to]: [usize; 2], name: &str| format!(r#"class="{name}" data-from="{from}" data-to="{to}""#);
        for (&(ends, (name, colour, dashes)), route) in arrows.keys().zip(&layout.routes) {
            let style = format!(r#"stroke="{colour}" stroke-dasharray="{dashes}" marker-end="url(#{name})""#);
            _ = writeln!(
                body,
                r#"<path {} d="{}" fill="none" stroke-width="1.2" {style}/>"#,
                marks(ends, name),
                curve(route)
            );
        }
        for (((&(ends, (name, colour, _)), labels), lines), route) in arrows.iter().zip(&texts).zip(&layout.routes) {
            let plate = rectangle(route.label, extent(lines, [2.0, 0.0]), r#"rx="3" fill="white" fill-opacity="0.92""#);
            let title = escape(&labels.join("\n"));
            _ = writeln!(
                body,
                "<g {}><title>{title}</title>{plate}{}</g>",
                marks(ends, name),
                text(route.label, lines, colour)
            );
        }
        for (((state, lines), &centre), &size) in (0..).zip(&nodes).zip(&layout.centres).zip(&sizes) {
            let shape = rectangle(centre, size, &self.node_style(state, count, lines.is_empty()));
            let lines = text(centre, lines, INK);
            _ = writeln!(body, r#"<g data-state="{state}"><title>state {state}</title>{shape}{lines}</g>"#);
        }
        let whole = self.lts.graph.len();
        let excerpt = (count < whole).then(|| {
            format!("only the first {count} of {whole} states are drawn; the dashed ones have more transitions")
        });
        self.frame(layout.size, body, &self.partial_note().into_iter().chain(excerpt).collect::<Vec<_>>())
    }

    /// How many states are drawn, and the arrows between them.
    fn excerpt(&self) -> (u32, Arrows<'_>) {
        let mut count = self.lts.graph.len().min(MAX_STATES);
        loop {
            let mut arrows = Arrows::new();
            for step in
                (0..count).flat_map(|state| self.lts.outgoing(StateId(state))).filter(|step| step.target.0 < count)
            {
                let (ends, label) = ([step.source.0 as usize, step.target.0 as usize], step.label.text());
                arrows.entry((ends, pen(label))).or_default().push(label);
            }
            if arrows.len() <= MAX_ARROWS {
                return (count, arrows);
            }
            count -= count.div_ceil(8);
        }
    }

    /// The object that goes without saying: the title, or else the one that the first label names.
    fn subject(&self) -> String {
        let first = || Some(Term::parse(self.lts.labels().get(1)?.text()).parts().first()?.to_string());
        Some(self.title.clone()).filter(|title| !title.is_empty()).or_else(first).unwrap_or_default()
    }

    fn node_lines(&self, state: u32, caption: Vec<String>) -> Vec<String> {
        if caption.is_empty() && self.is_stable(StateId(state)) { vec![state.to_string()] } else { fit(caption) }
    }

    fn node_style(&self, state: u32, count: u32, is_dot: bool) -> String {
        let row = self.lts.graph.row(state);
        let is_open = self.lts.is_cut(StateId(state)) || row.iter().any(|edge| edge.target >= count);
        let fill = match () {
            () if is_open => "white",
            () if !is_dot => {
                if state == 0 {
                    "#bfdbfe"
                } else {
                    "#eff6ff"
                }
            }
            () if row.is_empty() => TROUBLE.1,
            () => "#9ca3af",
        };
        let (width, dashes) = (if state == 0 { 2.4 } else { 1.1 }, if is_open { "3 2" } else { "none" });
        let radius = if is_dot { DOT / 2.0 } else { 9.0 };
        format!(r#"rx="{radius}" fill="{fill}" stroke="{INK}" stroke-width="{width}" stroke-dasharray="{dashes}""#)
    }

    /// Whether an arrow is part of a call that leads to an earlier stable state. To lay such a call out backwards puts
    /// it between the two states. One that leaves the initial state as it is goes before that state.
    fn leads_back(&self, [from, to]: [usize; 2], arrows: &Arrows) -> bool {
        let stable = |mut state: usize, side: usize| {
            for _ in 0..MAX_STATES {
                if self.is_stable(StateId(state as u32)) {
                    return Some(state);
                }
                state = arrows.keys().find(|(ends, _)| ends[side] == state)?.0[1 - side];
            }
            None
        };
        stable(from, 1).zip(stable(to, 0)).is_some_and(|(before, after)| {
            after < before || from == 0 && to != 0 && self.lts.graph.row(to as u32).iter().all(|edge| edge.target == 0)
        })
    }

    fn frame(&self, [width, height]: Point, body: String, notes: &[String]) -> String {
        let [notes_width, notes_height] = if notes.is_empty() { [0.0; 2] } else { extent(notes, [24.0, 12.0]) };
        let notes = text([width.max(notes_width) / 2.0, height + notes_height / 2.0 - 4.0], notes, TROUBLE.1);
        let (width, height) = (width.max(notes_width).ceil(), (height + notes_height).ceil());
        let marker = |(name, colour, _): Pen| {
            let place = r#"viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6.5" markerHeight="6.5" orient="auto""#;
            format!(r#"<marker id="{name}" {place}><path d="M0 0.5L8 4L0 7.5z" fill="{colour}"/></marker>"#)
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"{FONT}\" font-size=\"12\" text-anchor=\"middle\">\n<title>{}</title>\n<defs>{}</defs>\n\
             <rect width=\"100%\" height=\"100%\" rx=\"8\" fill=\"white\"/>\n{body}{notes}</svg>\n",
            escape(&self.title),
            [CALL, RETURN, TROUBLE, HIDDEN].map(marker).concat(),
        )
    }
}

/// Cuts lines down to what a picture can hold.
fn fit(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MAX_LINES {
        let more = lines.split_off(MAX_LINES - 1).len();
        lines.push(format!("and {more} more"));
    }
    for line in &mut lines {
        if let Some((end, _)) = line.char_indices().nth(MAX_CHARACTERS) {
            line.replace_range(end.., "…");
        }
    }
    lines
}

fn extent(lines: &[String], padding: Point) -> Point {
    let widest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    [widest as f64 * CHARACTER[0] + padding[0], lines.len() as f64 * CHARACTER[1] + padding[1]]
}

fn rectangle([x, y]: Point, [width, height]: Point, style: &str) -> String {
    let (x, y) = (x - width / 2.0, y - height / 2.0);
    format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {style}/>"#)
}

fn text([x, y]: Point, lines: &[String], colour: &str) -> String {
    let first = y + 4.0 - (lines.len() as f64 - 1.0) * CHARACTER[1] / 2.0;
    let line = |(number, line): (usize, &String)| {
        format!(
            r#"<text x="{x:.1}" y="{:.1}" fill="{colour}">{}</text>"#,
            first + number as f64 * CHARACTER[1],
            escape(line)
        )
    };
    lines.iter().enumerate().map(line).collect()
}

/// A smooth path through the points of a route.
fn curve(route: &Route) -> String {
    let points = &route.points;
    let Some([x, y]) = points.first() else { return String::new() };
    let mut path = format!("M{x:.1} {y:.1}");
    // A third of the way to `towards`, along the direction in which the route passes `at`.
    let handle = |at: usize, towards: usize| {
        let (before, after) = (points[at.saturating_sub(1)], points[(at + 1).min(points.len() - 1)]);
        let length = |a: Point, b: Point| (a[0] - b[0]).hypot(a[1] - b[1]);
        let reach = length(points[at], points[towards]).min(90.0) / 3.0 / length(before, after).max(1.0);
        [0, 1].map(|axis| points[at][axis] + (after[axis] - before[axis]) * if towards > at { reach } else { -reach })
    };
    for (at, [x, y]) in points.iter().enumerate().skip(1) {
        let ([a, b], [c, d]) = (handle(at - 1, at), handle(at, at - 1));
        _ = write!(path, "C{a:.1} {b:.1} {c:.1} {d:.1} {x:.1} {y:.1}");
    }
    path
}

/// Text as XML, without the characters that XML cannot hold.
fn escape(text: &str) -> String {
    let is_illegal = |c: char| c.is_control() && c != '\n' || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(is_illegal, "\u{FFFD}")
}
