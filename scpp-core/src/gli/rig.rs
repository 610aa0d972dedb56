//! What stands around a subject in its system, in the terms of its language.

use super::Nodes;
use crate::ir::Value;

/// What composition has put around the subject. A front end builds the same around the compiled class to test it.
///
/// [`Job::run_with_rig`](crate::Job::run_with_rig) gives it. It is whole only if the job made a system.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rig<N: Nodes> {
    /// The subject and the objects that are made for it, each after those that its constructor takes.
    pub objects: Vec<RigObject<N>>,
    /// What is done to the subject after its constructor.
    pub setup: Vec<Setup<N>>,
    /// The methods that the user can call.
    pub methods: Vec<Invocation<N>>,
    /// What answers in place of a function. Of those for one function, the first that applies does.
    pub stubs: Vec<RigStub<N>>,
    /// The globals that are defined elsewhere and are no objects, with the labels of the values that they start with.
    pub globals: Vec<(N::Variable, Vec<Value>)>,
    /// The types that stubs throw: each name in labels, with that in the project.
    pub exceptions: Vec<(String, String)>,
}

impl<N: Nodes> Default for Rig<N> {
    fn default() -> Self {
        let (objects, setup, methods, stubs, globals, exceptions) = Default::default();
        Self { objects, setup, methods, stubs, globals, exceptions }
    }
}

/// A function, and how it is called.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invocation<N: Nodes> {
    /// The function.
    pub function: N::Function,
    /// The labels of the values that each parameter takes; none for a stub.
    pub arguments: Vec<Vec<Value>>,
    /// The positions of the parameters whose final values show in its `return`.
    pub outputs: Vec<usize>,
    /// The positions of the pointers that show as many elements as the next parameter says.
    pub buffers: Vec<usize>,
}

/// An object that none of the user's code makes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RigObject<N: Nodes> {
    /// Its name in labels.
    pub name: String,
    /// Its class, which may be abstract.
    pub class: N::Type,
    /// What it is for.
    pub part: Part<N>,
    /// Without one, it starts zeroed.
    pub constructor: Option<Invocation<N>>,
}

/// The part that a [`RigObject`] plays.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Part<N: Nodes> {
    /// The subject.
    Subject,
    /// A collaborator that lives for the whole run.
    Shared,
    /// A collaborator that is made anew on the heap each time that it is handed over.
    Owned,
    /// This global, which is defined elsewhere.
    Global(N::Variable),
    /// A fake, which has the name of the object that it answers for.
    Fake,
}

/// One entry of a project's `setup`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Setup<N: Nodes> {
    /// A call of a method.
    Call(Invocation<N>),
    /// An expression in the subject's scope.
    Text(String),
}

/// What answers in place of a function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RigStub<N: Nodes> {
    /// The function, which may have a body.
    pub call: Invocation<N>,
    /// The one object that it answers for, unless it does for all.
    pub object: Option<String>,
    /// How it answers.
    pub answer: Answer<N>,
}

/// How a [`RigStub`] answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer<N: Nodes> {
    /// As the model's actions say.
    Scripted,
    /// With zero, and no action: an ignored function, a constructor or a destructor.
    Silent,
    /// With the time.
    Clock,
    /// By a method of the fake with this name.
    Fake(String, N::Function),
}
