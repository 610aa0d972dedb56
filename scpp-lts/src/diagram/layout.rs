//! Places boxes and arrows in layers.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

pub(super) type Point = [f64; 2];

const MARGIN: f64 = 16.0;
/// Small graphs run from left to right if that is no wider than this.
const MAX_ROW_WIDTH: f64 = 1250.0;
const MAX_ROW_NODES: usize = 30;

/// An arrow to be placed, with the size of its label.
pub(super) struct Link {
    pub(super) ends: [usize; 2],
    pub(super) label: Point,
    /// Whether it should run against the flow.
    pub(super) is_backward: bool,
}

/// The control points of an arrow, and the centre of its label.
pub(super) struct Route {
    pub(super) points: Vec<Point>,
    pub(super) label: Point,
}

pub(super) struct Layout {
    pub(super) size: Point,
    pub(super) centres: Vec<Point>,
    pub(super) routes: Vec<Route>,
}

impl Layout {
    /// Places at least one node, given the sizes of all.
    pub(super) fn new(nodes: &[Point], links: &[Link]) -> Self {
        let row = (nodes.len() <= MAX_ROW_NODES).then(|| Self::directed(nodes, links, RankDir::LR));
        row.filter(|row| row.size[0] <= MAX_ROW_WIDTH).unwrap_or_else(|| Self::directed(nodes, links, RankDir::TB))
    }

    fn directed(nodes: &[Point], links: &[Link], rankdir: RankDir) -> Self {
        let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
        for (number, &[width, height]) in nodes.iter().enumerate() {
            graph.set_node(number.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
        }
        let key = |(number, link): (usize, &Link)| {
            let [from, to] = link.ends;
            if link.is_backward { [to, from, number] } else { [from, to, number] }.map(|number| number.to_string())
        };
        let keys: Vec<_> = links.iter().enumerate().map(key).collect();
        for (link, [from, to, name]) in links.iter().zip(&keys) {
            let [width, height] = link.label;
            let label = EdgeLabel { width, height, labelpos: LabelPos::Center, ..EdgeLabel::default() };
            graph.set_edge(from, to, Some(label), Some(name));
        }
        let options =
            LayoutOptions { rankdir, nodesep: 28.0, edgesep: 18.0, ranksep: 36.0, ..LayoutOptions::default() };
        dagre::layout(&mut graph, Some(options));
        let point = |x: Option<f64>, y: Option<f64>| [x.unwrap_or_default(), y.unwrap_or_default()];
        let centre = |number: usize| graph.node(&number.to_string()).map_or([0.0; 2], |node| point(node.x, node.y));
        let route = |(link, [from, to, name]): (&Link, &[String; 3])| {
            let edge = graph.edge(from, to, Some(name)).cloned().unwrap_or_default();
            let mut points: Vec<Point> = edge.points.iter().map(|point| [point.x, point.y]).collect();
            if link.is_backward {
                points.reverse();
            }
            Route { points, label: point(edge.x, edge.y) }
        };
        let (centres, routes) = ((0..nodes.len()).map(centre).collect(), links.iter().zip(&keys).map(route).collect());
        let across: usize = usize::from(matches!(rankdir, RankDir::LR));
        Self { size: [0.0; 2], centres, routes }.with_small_loops(nodes, links, across).framed(nodes, links)
    }

    /// All arrows from a node to itself share one loop, which ends before the first of their labels along `axis`.
    fn with_small_loops(mut self, nodes: &[Point], links: &[Link], axis: usize) -> Self {
        for (number, link) in links.iter().enumerate().filter(|(_, link)| link.ends[0] == link.ends[1]) {
            let alike = links.iter().zip(&self.routes).filter(|(other, _)| other.ends == link.ends);
            let starts = alike.map(|(other, route): (&Link, &Route)| route.label[axis] - other.label[axis] / 2.0);
            let (node, start): (usize, f64) = (link.ends[0], starts.fold(f64::MAX, f64::min));
            self.routes[number].points = small_loop(self.centres[node], nodes[node], start, axis);
        }
        self
    }

    /// Moves everything to just inside the margin, and finds the size.
    fn framed(mut self, nodes: &[Point], links: &[Link]) -> Self {
        for (axis, size) in self.size.iter_mut().enumerate() {
            let labels = self.routes.iter().zip(links).map(|(route, link)| (route.label, link.label));
            let bends = self.routes.iter().flat_map(|route| &route.points).map(|&point| (point, [0.0; 2]));
            let boxes = self.centres.iter().copied().zip(nodes.iter().copied()).chain(labels).chain(bends);
            let (low, high) = boxes.fold((f64::MAX, f64::MIN), |(low, high), (centre, size)| {
                (low.min(centre[axis] - size[axis] / 2.0), high.max(centre[axis] + size[axis] / 2.0))
            });
            let on_routes = self.routes.iter_mut().flat_map(|route| route.points.iter_mut().chain([&mut route.label]));
            self.centres.iter_mut().chain(on_routes).for_each(|point| point[axis] += MARGIN - low);
            *size = high - low + 2.0 * MARGIN;
        }
        self
    }
}

/// An arrow from a node to itself that reaches along `axis` to just before its label, which starts at `label`.
fn small_loop(centre: Point, size: Point, label: f64, axis: usize) -> Vec<Point> {
    let side: f64 = centre[axis] + size[axis] / 2.0;
    let (reach, foot): (f64, f64) = ((label - side - 3.0).max(14.0), (size[1 - axis] / 4.0).min(7.0));
    let width: f64 = (9.0 + reach / 12.0).min(18.0);
    let point = |[along, across]: Point| {
        let (along, across): (f64, f64) = (side + along, centre[1 - axis] + across);
        if axis == 0 { [along, across] } else { [across, along] }
    };
    [[0.0, -foot], [0.62 * reach, -width], [reach, 0.0], [0.62 * reach, width], [0.0, foot]].map(point).into()
}
