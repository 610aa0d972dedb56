//! The abstract memory: a forest of places, in which all elements of an array are one.

use super::value::{Abstract, Node, Numbers, Timed};

/// The step from an array or heap cell to its elements.
pub(crate) const ELEMENT: u32 = u32::MAX;

/// In how many rounds a place may change before its numbers count as unknown.
const PATIENCE: u32 = 10;

#[derive(Default)]
pub(crate) struct Memory {
    pub(super) places: Vec<Place>,
    pub(super) round: u32,
    pub(super) changed: bool,
}

#[derive(Default)]
pub(super) struct Place {
    pub(super) value: Abstract,
    pub(super) parent: Option<(Node, u32)>,
    pub(super) children: Vec<(u32, Node)>,
    /// Whether it can outlive a call: it is in a static or on the heap.
    pub(super) lasts: bool,
    pub(super) is_element: bool,
    last_change: u32,
    changes: u32,
}

impl Memory {
    pub(super) fn root(&mut self, lasts: bool) -> Node {
        self.places.push(Place { lasts, ..Place::default() });
        self.places.len() - 1
    }

    pub(super) fn child(&mut self, parent: Node, step: u32) -> Node {
        self.find(parent, step).unwrap_or_else(|| {
            let (child, &Place { lasts, is_element, .. }) = (self.places.len(), &self.places[parent]);
            self.places.push(Place {
                parent: Some((parent, step)),
                lasts,
                is_element: is_element || step == ELEMENT,
                ..Place::default()
            });
            self.places[parent].children.push((step, child));
            child
        })
    }

    fn find(&self, parent: Node, step: u32) -> Option<Node> {
        self.places[parent].children.iter().find(|&&(own, _)| own == step).map(|&(_, child)| child)
    }

    /// The parts of some places that the code uses.
    pub(crate) fn parts(&self, places: &[Node], step: u32) -> Vec<Node> {
        places.iter().filter_map(|&place| self.find(place, step)).collect()
    }

    /// What the pointers at some places can name.
    pub(crate) fn targets(&self, places: &[Node]) -> Vec<Node> {
        Abstract::pointing(places.iter().flat_map(|&place| self.places[place].value.targets.iter().copied()).collect())
            .targets
    }

    /// All places that can be reached from some, through parts and pointers to the heap.
    pub(crate) fn reachable(&self, from: &[Node]) -> Vec<Node> {
        let mut found = indexmap::IndexSet::<Node>::from_iter(from.iter().copied());
        for next in 0.. {
            let Some(place) = found.get_index(next).map(|&node| &self.places[node]) else { break };
            found.extend(place.children.iter().map(|&(_, child)| child));
            // A pointer to a base class leads to the whole object.
            found.extend(
                place
                    .value
                    .targets
                    .iter()
                    .filter(|&&target| self.places[target].lasts)
                    .map(|&target| self.root_of(target)),
            );
        }
        found.into_iter().collect()
    }

    fn root_of(&self, mut node: Node) -> Node {
        while let Some((parent, _)) = self.places[node].parent {
            node = parent;
        }
        node
    }

    /// The scalar at a place. A stamp that has been stored is a point in time of its own.
    pub(super) fn read(&self, node: Node) -> Abstract {
        let place = &self.places[node];
        match &place.value.stamp {
            Some(stamp) if place.lasts => Abstract {
                stamp: Some(Timed { offsets: Numbers::of([0.0]), ..stamp.clone() }),
                from: vec![node],
                ..place.value.clone()
            },
            _ => place.value.clone(),
        }
    }

    pub(super) fn join(&mut self, node: Node, value: &Abstract) {
        let place = &mut self.places[node];
        if place.value.join(value) {
            place.changes += u32::from(std::mem::replace(&mut place.last_change, self.round) != self.round);
            if place.changes > PATIENCE {
                place.value.widen();
            }
            self.changed = true;
        }
    }
}
