//! Keeps the record of what stands around the subject.

use super::Composer;
use super::actions::Callee;
use super::samples::Samples;
use crate::books::{FunctionH, Ids, TypeH};
use crate::gli::{Answer, FunctionKind, Invocation, Part, RigObject, RigStub};
use crate::ir::{FunctionId, Value};

impl Samples {
    pub(super) fn labels(&self) -> Vec<Value> {
        self.list.iter().map(|sample| sample.label.clone()).collect()
    }
}

impl Composer<'_> {
    pub(super) fn invocation(&mut self, function: FunctionH, arguments: &[Samples]) -> Invocation<Ids> {
        let signature = self.books.signature(function);
        Invocation {
            function,
            arguments: arguments.iter().map(Samples::labels).collect(),
            outputs: self.outputs(&signature),
            buffers: (0..signature.parameters.len()).filter(|&at| self.is_counted(&signature, at)).collect(),
        }
    }

    pub(super) fn rig_object(
        &mut self,
        name: &str,
        class: TypeH,
        part: Part<Ids>,
        constructor: Option<Invocation<Ids>>,
    ) {
        self.rig.objects.push(RigObject { name: name.into(), class, part, constructor });
    }

    /// Notes what answers for the function `id`, unless that is a callback. It may write only some `outputs`.
    pub(super) fn rig_stub(
        &mut self,
        id: FunctionId,
        callee: Option<&Callee>,
        answer: Answer<Ids>,
        outputs: Option<Vec<usize>>,
    ) {
        let Some((&function, _)) = self.books.functions.iter().find(|(_, own)| **own == id) else { return };
        let has_receiver = self.books.signature(function).kind != FunctionKind::Static;
        let object = match callee {
            Some(Callee::Named(name)) if has_receiver => Some(name.clone()),
            _ => None,
        };
        let object = object.filter(|name| self.objects.named.iter().any(|named| named.name == *name));
        let mut call = self.invocation(function, &[]);
        call.outputs = outputs.unwrap_or(call.outputs);
        // An answer for one object comes before that for all.
        let position = if object.is_some() { 0 } else { self.rig.stubs.len() };
        self.rig.stubs.insert(position, RigStub { call, object, answer });
    }
}
