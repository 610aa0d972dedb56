//! The compiled stubs. A function without a body gets one, an interface a subclass, and a function with a body a detour.

use indexmap::IndexSet;
use scpp_core::gli::{Answer, Part, RigStub};

use super::spell::qualifiers;
use super::{Writer, block, literal};
use crate::ast::ClassKey;
use crate::preprocess::headers::is_of_board;
use crate::sema::entity::{ClassId, Definition, FnId, Lazy, Role};
use crate::sema::tree::Cxx;
use crate::sema::types::{Kind, Signature, Ty};

impl Writer<'_> {
    /// Defines the stubs, and then the other functions without a body that the compiled class may call.
    pub(super) fn define_stubs(&mut self) {
        for function in self.rig.stubs.iter().map(|stub| stub.call.function).collect::<IndexSet<FnId>>() {
            self.involved.extend(self.sema[function].class);
            let is_missing: bool = matches!(self.sema.definition(function), Definition::Missing);
            let own = &self.sema[function];
            let (span, is_special): (_, bool) = (own.span, matches!(own.role, Role::Constructor | Role::Destructor));
            if self.sema.is_inferred_function(function) {
                self.show_signature(function);
                self.shown.extend(self.sema[function].receiver().map(|class| self.sema.class_type(class)));
                continue;
            }
            // A subclass answers for a pure method, and no detour leads past a constructor or destructor.
            let is_left: bool = if is_missing { own.is_pure } else { is_special };
            if is_left {
                continue;
            }
            let text: Option<String> = if is_missing { self.definition(function) } else { self.detour(function) };
            let text: Option<String> = self.or_warn(text, &self.sema.plain_name(function), span);
            self.definitions.extend(text);
        }
        for function in self.sema.all_functions().collect::<Vec<FnId>>() {
            if self.sema.is_always_ignored(function)
                && self.sema[function].role == Role::Plain
                && self.is_written(function)
            {
                let text: Option<String> = self.detour(function);
                self.definitions.extend(text);
            }
        }
        // A constructor can involve further classes.
        let mut count: Option<usize> = None;
        while count.replace(self.involved.len()) != Some(self.involved.len()) {
            let bases: Vec<ClassId> = self.involved.iter().flat_map(|&class| self.sema.all_bases(class)).collect();
            self.involved.extend(bases);
            for function in self.sema.all_functions().collect::<Vec<FnId>>() {
                if self.lacks_definition(function) {
                    let text: Option<String> = self.definition(function);
                    self.definitions.extend(text);
                }
            }
        }
    }

    fn is_written(&self, function: FnId) -> bool {
        let own = &self.sema[function];
        matches!(own.definition, Definition::Written(..))
            && self.sema.sources.is_users(own.span)
            && !self.defined.contains(&function)
    }

    /// Whether a function that the model never calls needs a body: the compiler may refer to it, or a changed class.
    fn lacks_definition(&mut self, function: FnId) -> bool {
        let own = &self.sema[function];
        let is_declared: bool = own.declaration.is_some()
            && (self.sema.sources.is_users(own.span) || is_of_board(&self.sema.sources, own.span))
            && !own.has_attribute("ignore")
            && own.instance_of.is_none()
            && self.sema.instance_around(own.home).is_none();
        let is_wanted: bool = own.class.is_none_or(|class| own.is_virtual || self.involved.contains(&class));
        if !is_declared || !is_wanted || own.is_pure && own.role != Role::Destructor || self.defined.contains(&function)
        {
            return false;
        }
        let types: Vec<Ty> = self.parameters(function);
        let Ok(signature) = self.sema.signature(function) else { return false };
        let is_complete = |&ty: &Ty| {
            self.sema.as_class(ty).is_none_or(|class| {
                self.sema[class].instance_of.is_some() || matches!(self.sema[class].state, Lazy::Done(Ok(())))
            })
        };
        types.iter().chain([&signature.result]).all(is_complete) && matches!(self.sema.core_body(function), Ok(None))
    }

    /// The definition of a function that has none.
    fn definition(&mut self, function: FnId) -> Option<String> {
        self.defined.insert(function);
        let own = &self.sema[function];
        let (class, home, span, role) = (own.class, own.home, own.span, own.role);
        let lines: Vec<String> = match role {
            Role::Constructor | Role::Destructor => Vec::new(),
            _ => self.answers(function, "this", None)?,
        };
        if let Some(class) = class {
            let is_instance: bool = self.sema.instance_around(home).is_some();
            let prefix: String = format!("{}::", self.sema.spell_class(class)?.trim_start_matches("::"));
            let mut head: String = self.sema.spell_head(function, &prefix)?;
            if role == Role::Constructor {
                head += &self.member_initialisers(class)?;
            }
            Some(block(&format!("{}{head}", if is_instance { "template <> " } else { "" }), &lines))
        } else if self.sema.sources.is_users(span) || is_of_board(&self.sema.sources, span) {
            let head: String = self.sema.spell_head(function, "")?;
            let template: &str = if self.sema[function].instance_of.is_some() { "template <> " } else { "" };
            Some(self.sema.in_namespace(home, block(&format!("{template}{head}"), &lines)))
        } else {
            // A function of the C library is replaced by its symbol, whatever the real header says about it.
            let (name, signature): (String, Signature) =
                (self.sema.plain_name(function), self.sema.signature(function).ok()?);
            let (result, parameters) =
                (self.sema.spell(signature.result)?, self.sema.spell_parameters(signature, true)?);
            let head: String = format!("{result} scpp_{name}{parameters}");
            Some(format!("{head} __asm__(SCPP_SYMBOL({name}));\n{}", block(&head, &lines)))
        }
    }

    /// ` : base(...), field{}`, which gives zero to all that a constructor must initialise.
    fn member_initialisers(&mut self, class: ClassId) -> Option<String> {
        let mut parts: Vec<String> = Vec::new();
        for base in self.sema[class].bases.clone() {
            parts.push(format!("{}({})", self.sema.spell_class(base.class)?, self.zero_arguments(base.class)?));
        }
        let is_union: bool = self.sema[class].key == ClassKey::Union;
        for field in self.sema[class].fields.clone().into_iter().filter(|field| !field.name.is_empty() && !is_union) {
            let Ok(ty) = field.ty else { continue };
            let arguments: String = match self.sema.as_class(ty) {
                Some(inner) if !self.sema[inner].is_library => self.zero_arguments(inner)?,
                _ if self.sema.is_reference(ty) => format!("scpp_test::zero<{}>()", self.sema.spell(ty)?),
                _ => String::new(),
            };
            parts.push(format!("{}({arguments})", field.name));
        }
        Some(if parts.is_empty() { String::new() } else { format!("\n    : {}", parts.join(", ")) })
    }

    /// The statements that answer for a function whose receiver is `this`. If no stub is for all objects, `otherwise`
    /// runs for the rest.
    fn answers(&mut self, function: FnId, this: &str, otherwise: Option<String>) -> Option<Vec<String>> {
        let object: &str = if self.sema[function].receiver().is_some() { this } else { "\"GlobalNamespace\"" };
        let mut lines: Vec<String> = Vec::new();
        for stub in self.rig.stubs.iter().filter(|stub| stub.call.function == function) {
            let answer: String = self.answer(stub, object)?;
            match &stub.object {
                Some(name) => lines.push(format!("if (scpp_test::is({this}, {})) {answer}", literal(name))),
                None => return Some([lines, vec![answer]].concat()),
            }
        }
        lines.push(match otherwise {
            _ if self.sema.is_always_ignored(function) => self.silence(function, object)?,
            Some(statement) => statement,
            None => {
                let (name, result): (String, Ty) =
                    (self.sema.plain_name(function), self.sema.signature(function).ok()?.result);
                format!("return scpp_test::unexpected<{}>({});", self.sema.spell(result)?, literal(&name))
            }
        });
        Some(lines)
    }

    fn answer(&mut self, stub: &RigStub<Cxx>, object: &str) -> Option<String> {
        let (function, method): (FnId, String) = (stub.call.function, self.method(&stub.call));
        let (result, parameters): (Ty, Vec<Ty>) =
            (self.sema.signature(function).ok()?.result, self.parameters(function));
        let named: String = (0..parameters.len()).map(|position| format!(", a{position}")).collect();
        let spelt: String = self.sema.spell(result)?;
        self.shown.extend(self.sema[function].receiver().map(|class| self.sema.class_type(class)));
        Some(match &stub.answer {
            Answer::Scripted => {
                self.show_signature(function);
                let types: String = self.sema.spell_all(&[&[result], &parameters[..]].concat())?;
                format!("return scpp_test::scripted<{types}>({object}, {method}{named});")
            }
            Answer::Clock => format!("return static_cast<{spelt}>(scpp_test::now());"),
            Answer::Fake(name, fake) => {
                self.show_signature(function);
                let mut objects = self.rig.objects.iter();
                let number: usize =
                    objects.position(|other| matches!(other.part, Part::Fake) && other.name == *name)?;
                let call: String = format!(
                    "scpp_test::object{number}()->{}({})",
                    self.sema.spell_name(*fake)?,
                    forwarded(parameters.len())
                );
                format!(
                    "return scpp_test::faked<{spelt}>({object}, {method}, [&]() -> {spelt} {{ return {call}; }}{named});"
                )
            }
            _ => self.silence(function, object)?,
        })
    }

    /// Answers with zero, or with the object itself where calls can be chained.
    fn silence(&mut self, function: FnId, object: &str) -> Option<String> {
        let result: Ty = self.sema.signature(function).ok()?.result;
        let is_own = |ty: Ty| self.sema[function].receiver().is_some_and(|class| self.sema.as_class(ty) == Some(class));
        let spelt: String = self.sema.spell(result)?;
        Some(match self.sema.kind(result) {
            Kind::Reference(ty) if is_own(ty) => format!("return ({spelt})*{object};"),
            Kind::Pointer(ty) if is_own(ty) => format!("return ({spelt}){object};"),
            _ => format!("return scpp_test::zero<{spelt}>();"),
        })
    }

    /// A function that stands in for one with a body, and the statement that sends the calls there.
    fn detour(&mut self, function: FnId) -> Option<String> {
        self.defined.insert(function);
        let (number, signature): (usize, Signature) = (self.defined.len(), self.sema.signature(function).ok()?);
        let (own, detour) = (&self.sema[function], format!("scpp_detour{number}"));
        let arguments: String = own.instance_of.map_or(Some(String::new()), |(_, arguments)| {
            Some(format!("<{}>", self.sema.spell_all(&self.sema.list(arguments))?))
        })?;
        let whole: String = self.sema.qualify(own.home, self.sema.spell_name(function)?.as_str().into())? + &arguments;
        let (result, unnamed) = (self.sema.spell(signature.result)?, self.sema.spell_parameters(signature, false)?);
        let plain: Signature = Signature { cv: Default::default(), ref_qualifier: None, ..signature };
        let mut parameters: String = self.sema.spell_parameters(plain, true)?;
        let (code, callee): (String, String) = match own.receiver() {
            None => (format!("(void*)static_cast<{result} (*){unnamed}>(&{whole})"), whole),
            Some(class) => {
                let class: String = self.sema.spell_class(class)?;
                let separator: &str = if parameters == "()" { "" } else { ", " };
                parameters.insert_str(1, &format!("{class}{}* self{separator}", qualifiers(signature.cv)));
                let pointer: String = format!("static_cast<{result} ({class}::*){unnamed}>(&{whole})");
                (format!("code_of<{pointer}>()"), format!("self->{whole}"))
            }
        };
        let passed: String = forwarded(self.sema.list(signature.params).len());
        let otherwise: String =
            format!("const scpp_test::Detour::Closed closed({detour});\nreturn {callee}({passed});");
        let lines: Vec<String> = self.answers(function, "self", Some(otherwise))?;
        self.preparations.push(format!("{detour}.open({code}, (void*)&scpp_stub{number});"));
        let stub: String = block(&format!("static {result} scpp_stub{number}{parameters}"), &lines);
        Some(format!("static scpp_test::Detour {detour};\n{stub}"))
    }

    /// For each abstract class of which there is an object, a subclass whose methods are stubs.
    pub(super) fn subclasses(&mut self) -> String {
        let classes: Vec<(usize, ClassId)> = self.derived.iter().copied().enumerate().collect();
        classes
            .into_iter()
            .filter_map(|(number, class)| self.subclass(number, class))
            .collect::<Vec<String>>()
            .join("\n")
    }

    fn subclass(&mut self, number: usize, class: ClassId) -> Option<String> {
        let (name, base): (String, String) = (format!("Concrete{number}"), self.sema.spell_class(class)?);
        let mut members: Vec<String> =
            vec![format!("template <class... A> {name}(A&&... a) : {base}(static_cast<A&&>(a)...) {{}}")];
        let mut done: Vec<FnId> = Vec::new();
        for (holder, path) in self.sema.subobjects(class) {
            for method in self.sema.virtual_methods(holder) {
                let (method, _): (FnId, _) = self.sema.final_overrider(class, &path, method);
                let own = &self.sema[method];
                if own.is_pure
                    && own.role != Role::Destructor
                    && !done.iter().any(|&other| self.sema.overrides(other, method))
                {
                    done.push(method);
                    let this: String = format!("(({}*)this)", self.sema.spell_class(own.class?)?);
                    let (head, lines) = (self.sema.spell_head(method, "")?, self.answers(method, &this, None)?);
                    members.push(block(&format!("{head} override"), &lines));
                }
            }
        }
        Some(block(&format!("struct {name} : {base}"), &members) + ";")
    }

    /// The function that throws what a stub throws.
    pub(super) fn raise(&self) -> String {
        let exceptions: IndexSet<&(String, String)> = self.rig.exceptions.iter().collect();
        let throw = |(label, written): &(String, String)| {
            // The project may name a class without its namespace.
            let mut classes = self.sema.all_classes().filter(|&class| self.sema[class].name == written.as_str());
            let whole: Option<String> = classes.find_map(|class| self.sema.spell_class(class));
            format!("if (exception.is({})) throw_some<{}>();", literal(label), whole.as_ref().unwrap_or(written))
        };
        block("void raise(const Term& exception)", &exceptions.into_iter().map(throw).collect::<Vec<String>>())
    }
}

/// The parameters, passed on as they came.
fn forwarded(count: usize) -> String {
    (0..count).map(|at| format!("static_cast<decltype(a{at})&&>(a{at})")).collect::<Vec<String>>().join(", ")
}
