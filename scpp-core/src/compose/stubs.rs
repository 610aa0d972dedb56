//! Stubs: what stands in for a function without a body, or for one that the project replaces.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};

use super::actions::{Announced, Callee};
use super::objects::Part;
use super::samples::Samples;
use super::site::Site;
use super::{Composer, GLOBAL_NAMESPACE, fits};
use crate::books::{FunctionH, Signature, TypeH};
use crate::diagnostic::unreadable;
use crate::gli::{self, Answer, FunctionKind, PointerKind, Snippet};
use crate::ir::{Ask, Code, Expr, Fault, Function, FunctionId, StmtKind, StubId, Type};
use crate::passes::Location;
use crate::settings::{NamedFile, Read, Replacement, Show, Text, bare};
use crate::system::{Custom, Stub};
use crate::{Diagnostic, closest};

#[derive(Default)]
pub(super) struct Stubs {
    /// The classes that have a stub; `None` is the global namespace.
    pub(super) classes: IndexSet<Option<TypeH>>,
    pub(super) functions: HashSet<FunctionH>,
    /// By name and signature.
    pub(super) callbacks: IndexMap<(String, FunctionH), FunctionId>,
    /// The pointer to the fake that stands in for each object.
    pub(super) fakes: HashMap<String, Expr>,
    /// The objects that translated functions already leave to a stub.
    patched: HashSet<(FunctionH, usize)>,
}

/// Who is asked.
struct Asked<'a> {
    callee: Callee,
    /// The names under which `[bounds]` can speak of it; the first is that of its class.
    owners: Vec<String>,
    replacement: Option<&'a Replacement>,
}

impl Replacement {
    /// Whether it stands in for a method that has a body.
    fn covers(&self, method: &str) -> bool {
        self.methods.as_ref().is_none_or(|methods| methods.iter().any(|name| fits(&name.text, method)))
    }
}

impl<'a> Composer<'a> {
    /// Whether the project wants another body for a function than that of the source.
    pub(super) fn is_replaced(&mut self, function: FunctionH) -> bool {
        let signature = self.books.signature(function);
        if signature.silent {
            return false;
        }
        let replacement = self.settings.stubs.get(&self.class_name(signature.class));
        self.is_ignored(&signature)
            || self.is_named_clock(&signature)
            || match (signature.class, replacement) {
                (_, None) => false,
                (Some(_), Some(replacement)) => replacement.covers(&signature.name),
                (None, Some(replacement)) => replacement
                    .methods
                    .iter()
                    .flatten()
                    .chain(replacement.throws.iter().map(|(name, _)| name))
                    .any(|name| fits(&name.text, &signature.name)),
            }
    }

    fn is_ignored(&mut self, signature: &Signature) -> bool {
        let whole = format!("{}.{}", self.class_name(signature.class), signature.name);
        matches!(signature.kind, FunctionKind::Static | FunctionKind::Method)
            && self.settings.ignore.iter().any(|pattern| {
                fits(pattern, &signature.name)
                    || (pattern.contains(['.', ':']) && fits(&pattern.replace("::", "."), &whole))
            })
    }

    /// Whether no method of a class runs.
    pub(super) fn is_stub_class(&mut self, class: TypeH) -> bool {
        let methods = self.books.language.methods(&class);
        !methods.is_empty()
            && methods
                .iter()
                .all(|method| !self.books.signature(method.function).defined || self.is_replaced(method.function))
    }

    /// Gives a function the body of a stub.
    pub(super) fn stub(&mut self, function: FunctionH, id: FunctionId) {
        let (signature, mut code) = (self.books.signature(function), Code::of(self.books.program[id].clone()));
        if self.is_ignored(&signature) {
            self.say(Diagnostic::assumption(
                "ignored",
                signature.span,
                format!("calls of `{}` have no effect, and give zero", signature.name),
            ));
            self.answer_zero(&mut code, &signature);
            self.rig_stub(id, None, Answer::Silent, None);
        } else if self.read_clock(&mut code, &signature) {
            self.rig_stub(id, None, Answer::Clock, None);
        } else {
            self.stubs.functions.insert(function);
            self.answer_for_all(&mut code, &signature, id);
        }
        self.books.program.functions[id.index()] = code.finish();
    }

    fn answer_zero(&mut self, code: &mut Code, signature: &Signature) {
        let result = self.books.ty(signature.result);
        if signature.result_slot.is_some() {
            code.store(Expr::local(0.into()), Expr::Zero(result));
        } else if self.pointee(signature.result).is_some_and(|class| Some(class) == signature.class)
            && code.function.receiver.is_some()
        {
            code.push(StmtKind::Return(Some(Expr::This)));
        } else if result != Type::Void {
            code.push(StmtKind::Return(Some(Expr::Zero(result))));
        }
    }

    /// An object that the project says something about has an answer of its own, and the rest share one.
    fn answer_for_all(&mut self, code: &mut Code, signature: &Signature, id: FunctionId) {
        let name = self.class_name(signature.class);
        let replacement = self.settings.stubs.get(&name);
        let Some(class) = signature.class.filter(|_| code.function.receiver.is_some()) else {
            let mut owners = vec![GLOBAL_NAMESPACE.into(), name];
            owners.dedup();
            let replacement = replacement.or(self.settings.stubs.get(GLOBAL_NAMESPACE));
            self.global_namespace();
            return self.answer(
                code,
                signature,
                id,
                &Asked { callee: Callee::Named(GLOBAL_NAMESPACE.into()), owners, replacement },
            );
        };
        let parts: Vec<Part> = self.objects.parts.iter().filter(|part| part.class == class).cloned().collect();
        let has_state =
            replacement.is_some_and(|replacement| replacement.fake.is_some() || replacement.process.is_some());
        for part in parts.iter().filter(|part| part.route.is_direct()) {
            let asked = self.asked(part);
            let has_bounds =
                asked.owners[1..].iter().any(|owner| self.is_bound(&format!("{owner}.{}", signature.name)));
            if has_state || has_bounds || asked.owners[1..].iter().any(|owner| self.settings.stubs.contains_key(owner))
            {
                part.route.when_at(code, &Expr::This, &mut |code| self.answer(code, signature, id, &asked));
            }
        }
        let is_method = signature.kind == FunctionKind::Method;
        if is_method && has_state && parts.iter().any(|part| part.route.is_direct()) {
            code.when(Expr::This.points_like(Expr::null()), |code| code.push(StmtKind::Fault(Fault::Null)));
            let error = Diagnostic::error(
                "unsupported",
                signature.span,
                format!("cannot give a stand-in to a `{name}` that has no name"),
            );
            return code.refuse(error.with_help("name the objects one by one in `[stubs]`"));
        } else if is_method {
            // Only a living object can be asked.
            let ty = self.books.ty(class);
            code.hold(Expr::Offset(Expr::This.into(), Expr::int(1).into(), ty), Type::Pointer);
        }
        let callee = if has_state { Callee::Named(name.clone()) } else { Callee::Receiver(class) };
        self.answer(code, signature, id, &Asked { callee, owners: vec![name], replacement });
    }

    fn asked(&mut self, part: &Part) -> Asked<'a> {
        let (name, class) = (self.objects.named[part.object].name.clone(), self.objects.named[part.object].class);
        let mut owners = vec![self.class_name(Some(part.class)), self.class_name(class), name.clone()];
        owners.dedup();
        let replacement = owners.iter().rev().find_map(|owner| self.settings.stubs.get(owner));
        Asked { callee: Callee::Named(name), owners, replacement }
    }

    /// Makes translated functions leave the objects that the project stubs to a stub. Returns whether any changed.
    pub(super) fn stub_single_objects(&mut self) -> bool {
        let mut parts = self.objects.parts.clone();
        parts.retain(|part| {
            !self.settings.stubs.is_empty() && part.object != 0 && self.asked(part).replacement.is_some()
        });
        let mut changed = false;
        for position in (0..self.translated.len()).filter(|_| !parts.is_empty()) {
            let function = self.translated[position].0;
            let signature = self.books.signature(function);
            for part in parts.iter().filter(|part| {
                Some(part.class) == signature.class && signature.kind != FunctionKind::Static && !signature.silent
            }) {
                let (asked, id) = (self.asked(part), self.translated[position].1);
                if asked.replacement.is_some_and(|replacement| replacement.covers(&signature.name))
                    && self.stubs.patched.insert((function, part.object))
                {
                    let (inner, mut code) = self.displace(id, "stub or");
                    part.route.when_at(&mut code, &Expr::This, &mut |code| self.answer(code, &signature, id, &asked));
                    self.tail_call(&mut code, inner);
                    (self.books.program.functions[id.index()], self.translated[position].1, changed) =
                        (code.finish(), inner, true);
                }
            }
        }
        changed
    }

    /// A function with the signature of `prototype` that is the method `invoke` of the object `name`.
    pub(super) fn callback(&mut self, name: &str, prototype: FunctionH, span: crate::source::Span) -> FunctionId {
        if let Some(&id) = self.stubs.callbacks.get(&(name.to_string(), prototype)) {
            return id;
        }
        let signature = Signature {
            name: "invoke".into(),
            kind: FunctionKind::Static,
            class: None,
            span,
            ..Signature::clone(&self.books.signature(prototype))
        };
        let head = Function { name: format!("{name}.invoke"), receiver: None, span, ..self.books.head(prototype) };
        let (id, mut code) = (self.books.program.add_function(head.clone()), Code::of(head));
        self.stubs.callbacks.insert((name.into(), prototype), id);
        let asked = Asked {
            callee: Callee::Named(name.into()),
            owners: vec![name.into()],
            replacement: self.settings.stubs.get(name),
        };
        self.answer(&mut code, &signature, id, &asked);
        self.books.program.functions[id.index()] = code.finish();
        id
    }

    /// Adds the code that answers the call in hand and returns.
    fn answer(&mut self, code: &mut Code, signature: &Signature, id: FunctionId, asked: &Asked<'_>) {
        if let (FunctionKind::Constructor, Some(class)) = (signature.kind, signature.class) {
            code.store(Expr::This, Expr::Zero(self.books.ty(class)));
            self.prepare(code, class, Expr::This);
            if !self.is_stub_class(class) && asked.replacement.is_none() {
                let note = Diagnostic::assumption(
                    "stub",
                    signature.span,
                    format!("a constructor of `{}` has no body, so it zeroes the object", signature.name),
                );
                self.say(note.with_help("add the source file that defines it"));
            }
        }
        if matches!(signature.kind, FunctionKind::Constructor | FunctionKind::Destructor) {
            self.rig_stub(id, Some(&asked.callee), Answer::Silent, None);
            return code.push(StmtKind::Return(None));
        }
        if asked.owners[0] == GLOBAL_NAMESPACE || signature.class.is_some() {
            self.stubs.classes.insert(signature.class.filter(|_| signature.kind != FunctionKind::Static));
        }
        let call = Announced::own(code, signature, asked.callee.clone());
        let fake = asked
            .replacement
            .and_then(|replacement| replacement.fake.as_ref())
            .map(|fake| self.faked_method(fake, &asked.callee, id, signature));
        match fake.and_then(|found| self.or_say(found)).flatten() {
            Some((function, receiver)) => {
                self.pass_on(code, &call, (function, receiver), self.settings.show != Show::Interface, &|_| {})
            }
            None => self.ask(code, &call, id, asked),
        }
    }

    fn ask(&mut self, code: &mut Code, call: &Announced<'_>, id: FunctionId, asked: &Asked<'_>) {
        let signature = call.signature;
        let process = asked
            .replacement
            .and_then(|replacement| replacement.process.as_ref())
            .map(|file| self.custom(&asked.callee, file));
        let custom = process.and_then(|custom| self.or_say(custom));
        let known: Rc<[f64]> =
            custom.map(|custom| answers_in(&self.texts[custom].1, &signature.name)).unwrap_or_default().into();
        let keys = asked.owners.iter().map(|owner| format!("{owner}.{}.return", signature.name)).collect();
        let site = Site {
            location: Some(Location::Result(id)),
            is_answer: true,
            known: known.clone(),
            ..Site::new(keys, &signature.name, signature.result, signature.span)
        };
        let is_chained: bool = signature.name.starts_with("operator")
            && signature.kind == FunctionKind::Method
            && self
                .pointee(signature.result)
                .is_some_and(|to: TypeH| Some(to) == signature.class && self.is_object(to));
        let result = (self.books.ty(signature.result) != Type::Void).then(|| match is_chained {
            true => Samples::receiver(&site.keys[0], &asked.owners[0]),
            false => self.samples(&site),
        });
        let sites = self.parameter_sites(&asked.owners, signature, Some(id));
        let outputs: Vec<_> = self
            .outputs(signature)
            .into_iter()
            .filter_map(|position| {
                Some((position, self.output(&Site { known: known.clone(), ..sites[position].clone() })?))
            })
            .collect();
        let throws = asked.replacement.into_iter().flat_map(|replacement| &replacement.throws);
        let throws: Vec<&Text> =
            throws.filter(|(method, _)| fits(&method.text, &signature.name)).flat_map(|(_, types)| types).collect();
        let class = asked.owners[0].clone();
        self.say(Diagnostic::assumption("stub", signature.span, format!("`{class}.{}` is a stub", signature.name)));
        let all = || result.iter().chain(outputs.iter().map(|(_, (samples, _))| samples));
        let answers: Vec<_> = all().map(|samples| code.temporary(samples.carrier())).collect();
        let thrown = (!throws.is_empty()).then(|| code.temporary(Type::I32));
        self.system.stubs.push(Stub {
            class,
            method: signature.name.clone(),
            result: result.as_ref().map(|samples| samples.domain()),
            outputs: outputs.iter().map(|(_, (samples, _))| samples.domain()).collect(),
            throws: throws.iter().map(|name| bare(&name.text.replace('.', "::"))).collect(),
            visible: self.settings.show != Show::Interface,
            custom,
            span: signature.span,
        });
        self.rig_stub(id, Some(&call.callee), Answer::Scripted, Some(outputs.iter().map(|(at, _)| *at).collect()));
        self.rig.exceptions.extend(throws.iter().map(|name| (bare(&name.text.replace('.', "::")), name.text.clone())));
        let stub = StubId::from(self.system.stubs.len() - 1);
        self.check_always(code);
        let (object, arguments) = match self.settings.show != Show::Interface || custom.is_some() {
            true => (self.callee_label(code, &call.callee), self.argument_labels(code, call)),
            false => (super::labels::word(&asked.owners[0]), Vec::new()),
        };
        code.push(StmtKind::Ask(Ask { stub, object, arguments, answers: answers.clone(), thrown }.into()));
        for (number, name) in (1..).zip(throws) {
            let raiser = self.snippet(Snippet::Throw(&name.text), name);
            if let (Some(raiser), Some(thrown)) = (self.or_say(raiser), thrown) {
                let raise = |code: &mut Code| {
                    if signature.no_throw {
                        code.push(StmtKind::Fault(Fault::Terminate))
                    } else {
                        drop(code.call(&self.books.program, raiser, None, Vec::new()))
                    }
                };
                code.when(Expr::local(thrown).is(number), raise);
            }
        }
        let mut answers = answers.into_iter().map(Expr::local);
        let value =
            result.and_then(|samples| Some(Expr::local(samples.build(&self.books.program, code, answers.next()?))));
        for ((position, (samples, element)), answer) in outputs.into_iter().zip(answers) {
            let target = Expr::local(call.arguments()[position]);
            code.when(target.points_like(Expr::null()).negated(), |code| {
                let built = Expr::local(samples.build(&self.books.program, code, answer));
                match element {
                    Some(ty) => code.each_element(
                        built.clone(),
                        Expr::Length(built.clone().into(), ty.clone()),
                        ty.clone(),
                        |code, from| {
                            let index = Expr::Difference(from.clone().into(), built.clone().into(), ty.clone());
                            code.push(StmtKind::Copy {
                                to: Expr::Offset(target.clone().into(), index.into(), ty.clone()),
                                from,
                                ty,
                            });
                        },
                    ),
                    None => code.store(target.clone(), built),
                }
            });
        }
        match (signature.result_slot, value) {
            (Some(_), Some(value)) => {
                code.store(Expr::local(call.locals[0]), value);
                code.push(StmtKind::Return(None));
            }
            (_, value) => code.push(StmtKind::Return(value)),
        }
    }

    /// What a stub writes through a parameter: one value, or a buffer with elements of the given type.
    fn output(&mut self, site: &Site) -> Option<(Samples, Option<Type>)> {
        let described = self.books.describe(site.ty);
        let gli::Type::Pointer(pointer) = &*described else { return None };
        let (element, site) = (self.books.ty(pointer.to), Site { is_answer: true, ..site.clone() });
        let is_buffer = site.is_buffer || matches!(element, Type::Int(int) if int.bits == 8);
        if pointer.kind == PointerKind::Reference {
            Some((self.samples(&Site { ty: pointer.to, ..site }), None))
        } else if site.keys.iter().any(|key| self.is_bound(key)) || !is_buffer {
            Some((self.samples(&site), Some(element)))
        } else {
            let note =
                Diagnostic::assumption("stub", site.span, format!("the stub writes nothing to `{}`", site.keys[0]));
            self.say(note.with_help(format!("say what it writes: \"{}\" = {{ size = 2, of = [0, 1] }}", site.keys[0])));
            None
        }
    }

    /// The position of an object's custom process.
    fn custom(&mut self, callee: &Callee, file: &NamedFile) -> Read<usize> {
        let Callee::Named(object) = callee else {
            return Err(Diagnostic::unsupported(file.span, "a process for an object without a name").into());
        };
        if let Some(position) = self.system.customs.iter().position(|custom| custom.object == *object) {
            return Ok(position);
        }
        let text = self.loader.read(&file.path).and_then(|bytes| crate::source::decode(&bytes));
        self.texts.push((file.path.clone(), text.map_err(|error| unreadable(&file.path, file.span, &error))?.0));
        self.system.customs.push(Custom { object: object.clone(), text: String::new(), span: file.span });
        Ok(self.system.customs.len() - 1)
    }

    /// Complains of what `[stubs]` names and the code does not have.
    pub(super) fn check_stubs(&mut self) {
        let mut known: IndexMap<String, Option<TypeH>> =
            self.objects.named.iter().map(|named| (named.name.clone(), named.class)).collect();
        known.extend(self.stubs.callbacks.keys().map(|(name, _)| (name.clone(), None)));
        let classes = self
            .books
            .functions
            .keys()
            .copied()
            .collect::<Vec<_>>()
            .into_iter()
            .map(|function| self.books.signature(function).class)
            .collect::<Vec<_>>();
        for class in classes
            .into_iter()
            .chain(self.objects.parts.iter().map(|part| Some(part.class)).collect::<Vec<_>>())
            .chain([None])
        {
            known.insert(self.class_name(class), class);
        }
        for (name, replacement) in &self.settings.stubs {
            let class = known.get(name).copied().or_else(|| self.books.language.find_class(name).ok().map(Some));
            let text = Text { text: name.clone(), span: replacement.span };
            let Some(class) = class else {
                let mut error = *text.unknown("class or object", known.keys().map(String::as_str));
                if closest(name, known.keys().map(String::as_str)).is_none() {
                    error.severity = crate::Severity::Warning;
                }
                self.report.unmatched.push(format!("stubs.{name}"));
                self.say(error);
                continue;
            };
            let methods = class.map(|class| self.books.language.methods(&class)).unwrap_or_default();
            let methods: Vec<String> =
                methods.iter().map(|method| self.books.signature(method.function).name.clone()).collect();
            for named in replacement.methods.iter().flatten().chain(replacement.throws.iter().map(|(method, _)| method))
            {
                if class.is_some() && named.text != *name && !methods.iter().any(|method| fits(&named.text, method)) {
                    self.report.unmatched.push(format!("stubs.{name}.{}", named.text));
                    self.say(*named.unknown("method", methods.iter().map(String::as_str)));
                }
            }
        }
    }
}

/// The numbers that an `.aut` file lets a method return or write.
fn answers_in(aut: &str, method: &str) -> Vec<f64> {
    let answers = aut.split('"').filter_map(|label| {
        let mut parts = label.trim().strip_prefix("return(")?.splitn(3, ',').skip(1);
        parts.next().filter(|name| name.trim() == method).and(parts.next())
    });
    answers
        .flat_map(|values| values.split(|c| ",()[]{}".contains(c)))
        .filter_map(|word| word.trim().parse().ok())
        .collect()
}
