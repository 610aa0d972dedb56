//! Builds the subject and its collaborators, and offers the user's operations.

use std::collections::BTreeSet;

use scpp_core::Diagnostic;
use scpp_core::gli::{Answer, Invocation, Part, RigObject, Setup};
use scpp_core::system::OperationKind;

use super::{Writer, block, labels, literal};
use crate::ast::RefQualifier;
use crate::preprocess::headers::is_of_board;
use crate::sema::entity::{ClassId, Definition, Entity, FnId, Role, Storage, VarId};
use crate::sema::tree::Cxx;
use crate::sema::types::{Cv, Signature, Ty};

/// Something that the user loads and stores.
struct Variable {
    place: String,
    ty: Ty,
    is_bit_field: bool,
}

impl Writer<'_> {
    /// The function `construct`, after the declarations of the objects.
    pub(super) fn construction(&mut self) -> String {
        let mut lines: Vec<String> = Vec::new();
        if self.has_replaced_constructor() {
            lines.push("const Excuse excuse;".into());
        }
        let mut objects: Vec<(usize, &RigObject<Cxx>)> = self.rig.objects.iter().enumerate().collect();
        objects.sort_by_key(|(_, object)| (matches!(object.part, Part::Subject), object.constructor.is_some()));
        let mut makers: Vec<String> = Vec::new();
        for (number, object) in objects {
            let Some(class) = self.sema.as_class(object.class.ty()) else { continue };
            self.involved.insert(class);
            let statement: Option<String> = self.object(number, object, class);
            let statement: String = self.or_warn(statement, &object.name, self.sema[class].span).unwrap_or_default();
            if matches!(object.part, Part::Owned) { &mut makers } else { &mut lines }.push(statement);
        }
        for &(global, ref values) in &self.rig.globals {
            self.shown.insert(self.sema[global].ty);
            self.define_global(global, "", Some(labels(values)));
        }
        self.define_idle_globals();
        for (position, step) in self.rig.setup.iter().enumerate() {
            lines.extend(self.setup(position, step));
        }
        makers.push(block("void construct()", &lines));
        makers.join("\n\n")
    }

    /// Defines the objects that only calls without effect are made on, such as `Serial`.
    fn define_idle_globals(&mut self) {
        let entries = self.sema.all_scopes().filter(|&scope| self.sema[scope].is_namespace());
        let entries = entries.flat_map(|scope| self.sema[scope].names.values().flatten());
        let variables =
            entries.filter_map(|entry| if let Entity::Variable(own) = entry.entity { Some(own) } else { None });
        for global in variables.collect::<BTreeSet<VarId>>() {
            let own = &self.sema[global];
            let is_logger: bool = self.sema.ignored_callees().any(|callee| callee.split('.').next() == Some(&own.name));
            let is_rigged: bool = self.rig.globals.iter().any(|&(other, _)| other == global)
                || self.rig.objects.iter().any(|object| matches!(object.part, Part::Global(other) if other == global));
            if let Some(class) = self.sema.as_class(own.ty)
                && (is_logger && self.sema.sources.is_users(own.span) || is_of_board(&self.sema.sources, own.span))
                && !is_rigged
                && !self.sema.is_defined(global)
                && let Some((spelt, arguments)) = self.sema.spell_class(class).zip(self.zero_arguments(class))
            {
                self.define_global(global, &format!("{spelt}({arguments})"), None);
            }
        }
    }

    /// Whether a stub's constructor has a body. Its address cannot be taken, so it runs.
    fn has_replaced_constructor(&mut self) -> bool {
        let silent = self.rig.stubs.iter().filter(|stub| matches!(stub.answer, Answer::Silent));
        let mut functions = silent.map(|stub| &self.sema[stub.call.function]);
        let Some(found) =
            functions.find(|own| own.role != Role::Plain && matches!(own.definition, Definition::Written(..)))
        else {
            return false;
        };
        let message: &str = "the constructors and destructor of a stubbed class run in the tests, but not in the model";
        let help: &str = "leave the file that defines them out of `sources`";
        self.warnings.push(Diagnostic::warning("tests", found.span, message).with_help(help));
        true
    }

    /// Declares `objectN()`, and gives the code that builds the object.
    fn object(&mut self, number: usize, object: &RigObject<Cxx>, class: ClassId) -> Option<String> {
        let own: String = self.sema.spell_class(class)?;
        let made: String = match self.sema.is_abstract(class) {
            true => format!("Concrete{}", self.derived.insert_full(class).0),
            false => own.clone(),
        };
        let accessor = |pointer: &str| format!("static {own}* object{number}() {{ return {pointer}; }}");
        self.accessors.push(format!("static {own}* object{number}(); // {}", object.name));
        let is_zeroed: bool = object.constructor.is_none()
            && !self.sema.is_dynamic(class)
            && !self
                .data_members(class)
                .iter()
                .any(|(_, field)| field.ty.as_ref().is_ok_and(|&ty| self.sema.is_reference(ty)));
        let build = |writer: &mut Self, place: &str| -> Option<String> {
            Some(match &object.constructor {
                Some(call) => writer.with_arguments(call, &format!("{place}{made}(SCPP_ARGUMENTS)"))?,
                None => format!("(Excuse(), {place}{made}({}))", writer.zero_arguments(class)?),
            })
        };
        match object.part {
            Part::Global(global) => {
                let Storage::Global(declared) = &self.sema[global].storage else { return None };
                let whole: String = self.sema.qualify(declared.home, self.sema[global].name)?;
                self.objects.push(accessor(&format!("const_cast<{own}*>(__builtin_addressof({whole}))")));
                let value: String = build(self, "")?;
                self.define_global(global, &value, None);
                Some(String::new())
            }
            Part::Owned => {
                self.objects.extend([format!("static {made}* latest{number};"), accessor(&format!("latest{number}"))]);
                let mut lines: Vec<String> = vec![format!("latest{number} = allocate<{made}>();")];
                if !is_zeroed {
                    lines.push(build(self, &format!("::new (latest{number}) "))? + ";");
                }
                lines.push(format!("return latest{number};"));
                self.objects.push(format!("static {own}* make{number}();"));
                Some(block(&format!("static {own}* make{number}()"), &lines))
            }
            _ => {
                let room: String = format!("Room<{made}, {number}>::get()");
                self.objects.push(accessor(&room));
                Some(if is_zeroed { String::new() } else { build(self, &format!("::new ({room}) "))? + ";" })
            }
        }
    }

    /// Defines a global that no source does: as `value`, or as any of some labelled values.
    fn define_global(&mut self, global: VarId, value: &str, labelled: Option<String>) -> Option<()> {
        let own = &self.sema[global];
        let Storage::Global(declared) = &own.storage else { return None };
        let (whole, ty): (String, String) = (self.sema.qualify(declared.home, own.name)?, self.sema.spell(own.ty)?);
        let name: &str = whole.trim_start_matches("::");
        let function =
            |result: &str, line: String| format!("[]() -> {result} {{ using namespace scpp_test; {line} }}()");
        let text: String = match labelled {
            Some(labels) if self.sema.as_array(own.ty).is_some() => {
                self.preparations.push(format!("build(&{whole}, any_of({labels}));"));
                format!("{ty} {name} = {{}};")
            }
            // It has its value before any initialiser of the user's runs.
            Some(labels)
                if !own.ty.is_const() && self.sema.as_class(own.ty).is_none() && !self.sema.is_reference(own.ty) =>
            {
                self.preparations.push(format!("build(&{whole}, any_of({labels}));"));
                format!("{ty} {name};")
            }
            Some(labels) => format!("{ty} {name} = scpp_test::pass<{ty}>(scpp_test::any_of({labels}));"),
            None => format!("{ty} {name} = {};", function(&ty, format!("return {value};"))),
        };
        self.definitions.push(text);
        Some(())
    }

    /// Evaluates `expression` with any of the arguments that `call` takes.
    fn with_arguments(&mut self, call: &Invocation<Cxx>, expression: &str) -> Option<String> {
        let parameters: Vec<Ty> = self.parameters(call.function);
        self.shown.extend(&parameters);
        let values: Vec<String> = call.arguments.iter().map(|values| labels(values)).collect();
        let types: String = self.sema.spell_all(&parameters)?;
        Some(format!("with<{types}>({}, SCPP_DO({expression}))", lists(&values)))
    }

    /// Zeros for the shortest constructor of a class.
    pub(super) fn zero_arguments(&mut self, class: ClassId) -> Option<String> {
        let mut shortest: Option<Vec<Ty>> = None;
        for entity in self.sema.constructors(class, self.sema[class].span).unwrap_or_default() {
            let Entity::Function(constructor) = entity else { continue };
            let parameters: Vec<Ty> = self.parameters(constructor);
            let copies: bool =
                matches!(parameters[..], [only] if self.sema.as_class(self.sema.unreferenced(only)) == Some(class));
            if !copies
                && !self.sema.is_deleted(constructor).unwrap_or(true)
                && shortest.as_ref().is_none_or(|other| parameters.len() < other.len())
            {
                shortest = Some(parameters);
            }
        }
        self.involved.insert(class);
        let zero = |&ty: &Ty| Some(format!("scpp_test::zero<{}>()", self.sema.spell(ty)?));
        Some(shortest.unwrap_or_default().iter().map(zero).collect::<Option<Vec<String>>>()?.join(", "))
    }

    /// The subject's class, and the expression for the pointer to it.
    fn subject(&self) -> Option<(ClassId, String)> {
        let number: usize = self.rig.objects.iter().position(|object| matches!(object.part, Part::Subject))?;
        Some((self.sema.as_class(self.rig.objects[number].class.ty())?, format!("object{number}()")))
    }

    fn setup(&mut self, position: usize, step: &Setup<Cxx>) -> Option<String> {
        let (class, subject): (ClassId, String) = self.subject()?;
        match step {
            Setup::Call(call) => {
                let expression: String = self.call_on_subject(call.function)?;
                Some(self.with_arguments(call, &expression)? + ";")
            }
            Setup::Text(text) if self.sema[class].syntax.as_ref().is_some_and(|syntax| syntax.is_final) => {
                Some(format!("{subject}->{text};"))
            }
            Setup::Text(text) => {
                // A subclass in the subject's namespace sees the names that the subject does.
                let (name, home) = (format!("ScppSetup{position}"), self.sema.namespace_around(self.sema[class].home));
                let base: String = self.sema.spell_class(class)?;
                let subclass: String = format!("struct {name} : {base} {{\n  void scpp_setup() {{ {text}; }}\n}};");
                self.definitions.push(self.sema.in_namespace(home, subclass));
                Some(format!(
                    "static_cast<{}*>({subject})->scpp_setup();",
                    self.sema.qualify(home, name.as_str().into())?
                ))
            }
            _ => None,
        }
    }

    /// A call of one of the subject's methods, which picks it among those with the same parameters.
    fn call_on_subject(&mut self, function: FnId) -> Option<String> {
        let ((class, subject), signature): (_, Signature) = (self.subject()?, self.sema.signature(function).ok()?);
        let (spelt, name): (String, String) = (self.sema.spell_class(class)?, self.sema.spell_name(function)?);
        let constant: &str = if signature.cv.contains(Cv::CONST) { "const " } else { "" };
        let reference: &str = if signature.ref_qualifier == Some(RefQualifier::Rvalue) { "&&" } else { "&" };
        let has_twin: bool = self.overloads(function).count() > 1 && (signature.cv != Cv::NONE || reference == "&&");
        Some(match has_twin {
            true => format!("static_cast<{constant}{spelt}{reference}>(*{subject}).{name}(SCPP_ARGUMENTS)"),
            false => format!("{subject}->{name}(SCPP_ARGUMENTS)"),
        })
    }

    fn overloads(&self, function: FnId) -> impl Iterator<Item = &Invocation<Cxx>> {
        self.rig.methods.iter().filter(move |other| self.sema[other.function].name == self.sema[function].name)
    }

    pub(super) fn offer_operations(&mut self) {
        for call in &self.rig.methods {
            let (offer, name): (Option<String>, String) = (self.offer_call(call), self.sema.plain_name(call.function));
            let offer: Option<String> = self.or_warn(offer, &name, self.sema[call.function].span);
            self.preparations.extend(offer);
        }
        for operation in &self.system.operations {
            let kind: &str = match operation.kind {
                OperationKind::Load => "load",
                OperationKind::Store => "store",
                _ => continue,
            };
            let found: Option<Variable> = self.variable_at(&operation.name);
            let Some(Variable { place, ty, is_bit_field }) = self.or_warn(found, &operation.name, operation.span)
            else {
                continue;
            };
            let body: String = match (kind, is_bit_field) {
                ("load", _) => format!("load(action, {place});"),
                (_, false) => format!("expect(action.spelling);\nassign({place}, action[2]);"),
                (_, true) => format!("expect(action.spelling);\n{place} = pass<decltype({place})>(action[2]);"),
            };
            self.shown.insert(ty);
            self.preparations.push(offer(kind, &operation.name, "{}", &body));
        }
    }

    /// The variable at a path that starts at a field of the subject, at an object around it or at a global.
    fn variable_at(&self, path: &str) -> Option<Variable> {
        let whole = |place: String, ty: Ty| Variable { place, ty, is_bit_field: false };
        let (class, subject): (ClassId, String) = self.subject()?;
        let mut names = path.trim_start_matches("GlobalNamespace.").split('.');
        let first: &str = names.next()?;
        let own: Option<Variable> =
            self.member_named(&whole(format!("(*{subject})"), self.sema.class_type(class)), first);
        let object = || {
            let number: usize = self.rig.objects.iter().position(|object| object.name == first)?;
            Some(whole(format!("(*object{number}())"), self.rig.objects[number].class.ty()))
        };
        let global = || {
            let mut globals = self.sema.globals.iter().chain(self.rig.globals.iter().map(|(global, _)| global));
            let own = &self.sema[*globals.find(|&&global| self.sema[global].name == first)?];
            let Storage::Global(declared) = &own.storage else { return None };
            Some(whole(self.sema.qualify(declared.home, own.name)?, own.ty))
        };
        let start: Variable = own.filter(|_| !path.starts_with("GlobalNamespace.")).or_else(object).or_else(global)?;
        names.try_fold(start, |outer: Variable, name: &str| self.member_named(&outer, name))
    }

    /// A field, or an element of one: `locks[0]`.
    fn member_named(&self, outer: &Variable, name: &str) -> Option<Variable> {
        let (name, indices): (&str, &str) = name.split_at(name.find('[').unwrap_or(name.len()));
        let class: ClassId = self.sema.as_class(outer.ty)?;
        let (holder, field) = self.data_members(class).into_iter().rfind(|(_, field)| field.name == name)?;
        let element = |ty: Ty, _| {
            let arguments = self.sema.as_class(ty).and_then(|class| self.sema[class].instance_of);
            arguments.map_or_else(|| self.sema.parts(ty), |(_, list)| self.sema.list(list).to_vec()).first().copied()
        };
        let ty: Ty = indices.matches('[').try_fold(field.ty.clone().ok()?, element)?;
        let place: String = self.member_of(&outer.place, class, holder, &field)? + indices;
        Some(Variable { place, ty, is_bit_field: field.bits.is_some() })
    }

    fn offer_call(&mut self, call: &Invocation<Cxx>) -> Option<String> {
        self.show_signature(call.function);
        let (parameters, expression) = (self.parameters(call.function), self.call_on_subject(call.function)?);
        let is_alike = |other: &&Invocation<Cxx>| other.arguments.len() == call.arguments.len();
        let is_overloaded: bool = self.overloads(call.function).filter(is_alike).count() > 1;
        let values: Vec<String> =
            call.arguments.iter().map(|values| labels(if is_overloaded { values } else { &[] })).collect();
        let types: String = self.sema.spell_all(&parameters)?;
        let body: String = format!("call<{types}>(action, {}, SCPP_DO({expression}));", self.method(call));
        Some(offer("call", &self.sema.plain_name(call.function), &lists(&values), &body))
    }
}

fn offer(kind: &str, member: &str, arguments: &str, body: &str) -> String {
    block(&format!("offer({{\"{kind}\", {}, {arguments}, [](const Term& action)", literal(member)), &[body.into()])
        + "});"
}

/// A list of lists of labels. Each names its type, since two strings in braces could be taken for a range.
fn lists(lists: &[String]) -> String {
    format!("{{{}}}", lists.iter().map(|list| format!("Labels{list}")).collect::<Vec<String>>().join(", "))
}
