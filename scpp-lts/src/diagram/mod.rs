//! Models for people: with stable states named by their fields, as DOT, SVG and JSON.

mod calls;
mod dot;
mod json;
mod layout;
mod svg;

use std::borrow::Cow;
use std::collections::HashMap;

use crate::explore::{Exploration, State, fields};
use crate::field::Field;
use crate::graph::{NONE, Rows};
use crate::lts::{Lts, StateId};
use crate::pattern::Pattern;
use crate::reduce::Equivalence;
use crate::vm::{Machine, Phase};

/// A model that knows which of its states are stable and, if it comes from an [`Exploration`], what their fields hold.
///
/// ```
/// use scpp_lts::{Equivalence, Lts};
///
/// let model = Lts::from_transitions([(0, "call(Lamp, dim, [3])", 1), (1, "return(Lamp, dim, true)", 0)]);
/// let machine = model.diagram().reduce(Equivalence::DpBranching).state_machine();
/// assert_eq!(machine.lts().to_aut(), "des (0,1,1)\n(0,\"dim(3) / true\",0)\n");
/// assert!(machine.to_svg().contains("dim(3) / true"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Diagram<'a> {
    lts: Cow<'a, Lts>,
    title: String,
    exploration: Option<&'a Exploration>,
    /// For each state, the stable states that it stands for: of the exploration, if there is one.
    stable: Rows<u32>,
}

impl Lts {
    /// The model as a diagram, whose stable states are those outside every call.
    pub fn diagram(&self) -> Diagram<'_> {
        Diagram::by_calls(Cow::Borrowed(self), String::new())
    }
}

impl Exploration {
    /// The model as a diagram with the name of the subject and the values of its fields.
    pub fn diagram(&self) -> Diagram<'_> {
        let stable = || self.stored.iter().filter(|(_, packed)| Phase::of(packed) == Phase::Stable);
        let stable = Rows::group(self.graph.len(), || stable().map(|(state, _)| (state, state)));
        Diagram { lts: Cow::Borrowed(self), title: self.system().name.clone(), exploration: Some(self), stable }
    }
}

impl<'a> Diagram<'a> {
    fn by_calls(lts: Cow<'a, Lts>, title: String) -> Self {
        let outside = calls::outside_calls(&lts);
        let stable = Rows::group(lts.graph.len(), || outside.iter().map(|&state| (state, state)));
        Self { lts, title, exploration: None, stable }
    }

    /// The model.
    pub fn lts(&self) -> &Lts {
        &self.lts
    }

    /// Names the diagram. The labels of an object with this name are drawn without it.
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// See [`Lts::hide`].
    pub fn hide(self, patterns: &[Pattern]) -> Self {
        if patterns.is_empty() { self } else { Self { lts: Cow::Owned(self.lts.hide(patterns)), ..self } }
    }

    /// See [`Lts::rename`].
    pub fn rename(self, rules: &[(Pattern, impl AsRef<str>)]) -> Self {
        if rules.is_empty() { self } else { Self { lts: Cow::Owned(self.lts.rename(rules)), ..self } }
    }

    /// See [`Lts::relabel`].
    pub fn relabel<L: Into<crate::Label>>(self, rename: impl FnMut(&crate::Label) -> L) -> Self {
        Self { lts: Cow::Owned(self.lts.relabel(rename)), ..self }
    }

    /// See [`Lts::reduce`]. A merged state keeps the fields on which all its members agree.
    pub fn reduce(self, equivalence: Equivalence) -> Self {
        match self.lts.reduce_with_classes(equivalence) {
            (lts, class_of) if class_of.is_empty() => Self::by_calls(Cow::Owned(lts), self.title),
            (lts, class_of) => self.moved(lts, &class_of),
        }
    }

    /// The picture that an engineer would draw: only the stable states, and one edge for each outcome of each call,
    /// such as `move(1) / 0`. What happens within a call is left out, and so are loads.
    pub fn state_machine(self) -> Self {
        let (lts, new_state) = calls::state_machine(&self.lts, |state| self.is_stable(StateId(state)));
        self.moved(lts, &new_state)
    }

    fn moved(self, lts: Lts, new_state: &[u32]) -> Self {
        let pairs = || self.stable.pairs().map(|(state, original)| (new_state[state as usize], original));
        let stable = Rows::group(lts.graph.len(), || pairs().filter(|&(state, _)| state != NONE));
        Self { lts: Cow::Owned(lts), stable, ..self }
    }

    /// Whether no call is under way in `state`, so that the user moves next.
    pub fn is_stable(&self, state: StateId) -> bool {
        state.0 < self.stable.len() && !self.stable.row(state.0).is_empty()
    }

    /// Each stable state, with its fields as far as they are known.
    pub fn stable_states(&self) -> impl Iterator<Item = (StateId, Vec<Field>)> {
        let mut source = self.exploration.map(|exploration| (exploration, Machine::new(&exploration.image)));
        self.lts.states().filter(|&state| self.is_stable(state)).map(move |state| {
            let Some((exploration, machine)) = &mut source else { return (state, Vec::new()) };
            let packed = self.stable.row(state.0).iter().filter_map(|&original| exploration.stored.get(original));
            let mut members = packed.map(|packed| fields(&exploration.image, machine, packed));
            let mut common = members.next().unwrap_or_default();
            while let Some(other) = members.next().filter(|_| !common.is_empty()) {
                common.retain(|field| other.contains(field));
            }
            (state, common)
        })
    }

    /// Where each of `states` is in the diagram. They come from a [`Stepper`](crate::Stepper) of the same system.
    ///
    /// Only stable states that were explored are found, and none after [`Equivalence::WeakTrace`], which splits them.
    pub fn locate<'s>(&self, states: impl IntoIterator<Item = &'s State>) -> Vec<Option<StateId>> {
        let keys: Vec<Option<&[u8]>> = states.into_iter().map(State::stable_contents).collect();
        let mut found: HashMap<&[u8], Option<StateId>> = keys.iter().flatten().map(|&key| (key, None)).collect();
        for (state, original) in self.stable.pairs() {
            let packed = self.exploration.and_then(|exploration| exploration.stored.get(original));
            if let Some(slot) = packed.and_then(|packed| found.get_mut(packed)) {
                *slot = Some(StateId(state));
            }
        }
        keys.into_iter().map(|key| found[key?]).collect()
    }

    /// For each of the first `count` states, the lines that name it. Fields that are the same everywhere are left out.
    fn captions(&self, count: u32) -> Vec<Vec<String>> {
        let stable: Vec<_> = self.stable_states().take_while(|(state, _)| state.0 < count).collect();
        let mut constant = stable.first().filter(|_| stable.len() > 1).map_or(Vec::new(), |(_, fields)| fields.clone());
        stable.iter().for_each(|(_, fields)| constant.retain(|field| fields.contains(field)));
        let mut captions = vec![Vec::new(); count as usize];
        for (state, fields) in &stable {
            captions[state.0 as usize] =
                fields.iter().filter(|field| !constant.contains(field)).map(Field::to_string).collect();
        }
        captions
    }

    fn partial_note(&self) -> Option<String> {
        self.lts.cut().map(|cut| format!("partial model: {cut}; the dashed states are unexplored"))
    }
}
