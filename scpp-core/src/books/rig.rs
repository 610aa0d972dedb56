//! Gives a rig back the nodes of its language.

use super::ids::{Ids, Numbered};
use crate::gli::{Answer, Invocation, Nodes, Part, Rig, RigObject, RigStub, Setup};

impl<N: Nodes> Numbered<'_, N> {
    pub(crate) fn rig(&self, Rig { objects, setup, methods, stubs, globals, exceptions }: Rig<Ids>) -> Rig<N> {
        let call = |Invocation { function, arguments, outputs, buffers }: Invocation<Ids>| Invocation {
            function: self.functions[function.0].clone(),
            arguments,
            outputs,
            buffers,
        };
        let object = |RigObject { name, class, part, constructor }: RigObject<Ids>| RigObject {
            name,
            class: self.types[class.0].clone(),
            part: match part {
                Part::Subject => Part::Subject,
                Part::Shared => Part::Shared,
                Part::Owned => Part::Owned,
                Part::Global(global) => Part::Global(self.variables[global.0].clone()),
                Part::Fake => Part::Fake,
            },
            constructor: constructor.map(call),
        };
        let step = |step| match step {
            Setup::Call(own) => Setup::Call(call(own)),
            Setup::Text(text) => Setup::Text(text),
        };
        let stub = |stub: RigStub<Ids>| RigStub {
            call: call(stub.call),
            object: stub.object,
            answer: match stub.answer {
                Answer::Scripted => Answer::Scripted,
                Answer::Silent => Answer::Silent,
                Answer::Clock => Answer::Clock,
                Answer::Fake(name, method) => Answer::Fake(name, self.functions[method.0].clone()),
            },
        };
        Rig {
            objects: objects.into_iter().map(object).collect(),
            setup: setup.into_iter().map(step).collect(),
            methods: methods.into_iter().map(call).collect(),
            stubs: stubs.into_iter().map(stub).collect(),
            globals: globals.into_iter().map(|(global, values)| (self.variables[global.0].clone(), values)).collect(),
            exceptions,
        }
    }
}
