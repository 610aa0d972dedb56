//! The objects around the subject: those handed to it, globals defined elsewhere, and fakes.

use super::actions::Callee;
use super::objects::Route;
use super::samples::Recipe;
use super::site::Site;
use super::{Composer, GLOBAL_NAMESPACE};
use crate::Diagnostic;
use crate::books::{FunctionH, Ids, Signature, TypeH, VariableH};
use crate::gli::{Answer, Method, Part, Storage};
use crate::ir::{Code, Expr, FunctionId, StmtKind, Type, Variable};
use crate::passes::Location;
use crate::settings::{Read, Text};

/// Places in the order of initialisers. Stubs need nothing, and constructors may need the globals.
const BEFORE_GLOBALS: u32 = 0;
const AFTER_GLOBALS: u32 = u32::MAX;
/// How deep collaborators are built for the sake of others.
const MAX_NESTING: usize = 8;

impl Composer<'_> {
    /// The pointer to the part of the object `name` that is a `wanted`. If there is no such object, it is made as a
    /// `class`. Gives its name too, which has a number if another kind of object was there first.
    pub(super) fn collaborator(&mut self, name: &str, class: TypeH, wanted: TypeH) -> Option<(String, Expr)> {
        let mut names = (1..20).map(|n| if n == 1 { name.to_string() } else { format!("{name}{n}") });
        if let Some(found) = names.find_map(|name| Some((self.fixed_part(Some(&name), wanted)?.1, name))) {
            return Some((found.1, found.0));
        }
        let (name, ty) = (self.free_name(name), self.books.ty(class));
        let pointer = Expr::Ref(self.books.program.add_static(&name, ty));
        self.name_object(&name, class, &Route::new(pointer.clone()));
        self.build_at_start(&name, class, pointer, Part::Shared);
        self.fixed_part(Some(&name), wanted)
    }

    /// An object that is always there and is a `class`, by its name or as the first.
    pub(super) fn fixed_part(&self, name: Option<&str>, class: TypeH) -> Option<(String, Expr)> {
        self.objects.parts.iter().find_map(|part| {
            let own = &self.objects.named[part.object].name;
            (part.class == class && name.is_none_or(|name| name == own))
                .then_some((own.clone(), part.route.fixed()?.clone()))
        })
    }

    fn build_at_start(&mut self, name: &str, class: TypeH, pointer: Expr, part: Part<Ids>) {
        let mut code = Code::new(format!("construct {name}"), Type::Void);
        let runs = self.build_object(&mut code, name, class, pointer, part);
        let function = self.books.program.add_function(code.finish());
        self.books.initialisers.push((if runs { AFTER_GLOBALS } else { BEFORE_GLOBALS }, function));
    }

    /// Turns zeroed storage into an object. Returns whether the user's code runs for that.
    fn build_object(&mut self, code: &mut Code, name: &str, class: TypeH, pointer: Expr, part: Part<Ids>) -> bool {
        let is_stubbed = self.settings.stubs.get(name).is_some_and(|replacement| replacement.methods.is_none());
        let is_abstract = self.books.class(class).is_none_or(|class| class.is_abstract);
        let can_run = !is_stubbed
            && !is_abstract
            && self.bounds.building.len() < MAX_NESTING
            && !self.bounds.building.contains(&class);
        let chosen = can_run.then(|| self.constructor(class)).flatten();
        let constructor = chosen.filter(|&found| self.books.signature(found).defined && !self.is_replaced(found));
        if let (Some(unseen), None) = (chosen, constructor)
            && !self.is_stub_class(class)
        {
            let message = format!("`{name}` starts zeroed, with null pointers, because its constructor does not run");
            let note = Diagnostic::assumption("stub", self.books.signature(unseen).span, message);
            self.say(
                note.with_help(format!("add the source file that defines it, or stub it whole: `[stubs.{name}]`")),
            );
        }
        self.bounds.building.push(class);
        let call = self.construct(code, class, pointer, constructor);
        self.rig_object(name, class, part, call);
        self.bounds.building.pop();
        constructor.is_some()
    }

    /// How to make a new object on the heap for an owner that may delete it. The latest one has the name.
    pub(super) fn owned_collaborator(&mut self, name: &str, class: TypeH) -> (String, Recipe) {
        if let Some(known) = self.bounds.makers.get(&(name.to_string(), class)) {
            return (known.0.clone(), Recipe::Call(known.1, Vec::new()));
        }
        let (own, ty) = (self.free_name(name), self.books.ty(class));
        let (mut code, latest) =
            (Code::new(format!("new {own}"), Type::Pointer), self.books.program.add_static(&own, Type::Pointer));
        let pointer = code.allocate(ty.clone(), Expr::int(1));
        code.store(pointer.clone(), Expr::Zero(ty));
        code.assign(latest, pointer.clone());
        let first = self.objects.parts.len();
        self.name_object(&own, class, &Route::new(Expr::Read(latest)));
        // The way to a part would fault once the object is gone, so each part's pointer is kept.
        for part in self.objects.parts.split_off(first).into_iter().filter(|part| part.route.is_direct()) {
            let mut kept = latest;
            if part.route.start != Expr::Read(latest) {
                kept = self.books.program.add_static(&self.objects.named[part.object].name, Type::Pointer);
                code.assign(kept, part.route.start.clone());
            }
            self.objects.parts.push(part.along(Route::new(Expr::Read(kept))));
        }
        self.build_object(&mut code, &own, class, pointer.clone(), Part::Owned);
        code.push(StmtKind::Return(Some(pointer)));
        let maker = self.books.program.add_function(code.finish());
        self.bounds.makers.insert((name.into(), class), (own.clone(), maker));
        (own, Recipe::Call(maker, Vec::new()))
    }

    /// Gives a global that is defined elsewhere its first value.
    pub(super) fn external(&mut self, global: VariableH, variable: Variable) {
        let declared = self.books.variable(global);
        let (Storage::External, Variable::Static(id)) = (&declared.storage, variable) else { return };
        if self.is_object(declared.ty) {
            let name = self.free_name(&declared.name);
            self.name_object(&name, declared.ty, &Route::new(Expr::Ref(variable)));
            return self.build_at_start(&name, declared.ty, Expr::Ref(variable), Part::Global(global));
        }
        let site = Site::new(
            vec![format!("{GLOBAL_NAMESPACE}.{}", declared.name)],
            &declared.name,
            declared.ty,
            declared.span,
        );
        if self.books.language.sources().is_users(declared.span) || self.is_bound(&site.keys[0]) {
            let mut code = Code::new(format!("initialise {}", declared.name), Type::Void);
            let samples = self.samples(&Site { location: Some(Location::Static(id)), single: Some(0), ..site });
            let value = samples.choose(&self.books.program, &mut code);
            self.rig.globals.push((global, samples.labels()));
            code.assign(variable, Expr::local(value));
            let function = self.books.program.add_function(code.finish());
            self.books.initialisers.push((BEFORE_GLOBALS, function));
            self.say(Diagnostic::assumption(
                "external",
                declared.span,
                format!("`{}` is defined elsewhere, and no other code changes it", declared.name),
            ));
        }
    }

    /// The functions with the name and class of this one.
    fn overloads(&mut self, signature: &Signature) -> Vec<FunctionH> {
        let mut functions: Vec<FunctionH> = match signature.class {
            Some(class) => self.books.language.methods(&class).iter().map(|method| method.function).collect(),
            None => self.books.functions.keys().copied().collect(),
        };
        functions.retain(|&function| {
            let other = self.books.signature(function);
            other.name == signature.name && other.class.is_some() == signature.class.is_some()
        });
        functions
    }

    /// Gives the reference members of an object whose constructor does not run something to refer to: the first object
    /// of their class, or else a zeroed one.
    pub(super) fn fill_references(&mut self, code: &mut Code, class: TypeH, pointer: &Expr) {
        let is_deep: bool = self.bounds.building.len() > MAX_NESTING
            || self.bounds.building.iter().filter(|&&outer| outer == class).count() > 1;
        if is_deep || self.books.language.members_are_references() {
            return;
        }
        self.bounds.building.push(class);
        for (field, path) in self.own_fields(class) {
            let Some(to) = self.pointee(field.ty).filter(|_| self.is_reference(field.ty)) else { continue };
            let (whole, ty): (Type, Type) = (self.books.ty(class), self.books.ty(to));
            let is_used: bool = field.public || !self.is_stub_class(class);
            let Some((place, _)) = self.books.program.follow(pointer.clone(), whole, &path).filter(|_| is_used) else {
                continue;
            };
            let known: Option<(String, Expr)> = self.fixed_part(None, to);
            let target: Expr = known.map(|(_, target)| target).unwrap_or_else(|| {
                let cell: Expr = code.allocate(ty.clone(), Expr::int(1));
                code.store(cell.clone(), Expr::Zero(ty));
                self.prepare(code, to, cell.clone());
                cell
            });
            code.store(place, target);
        }
        self.bounds.building.pop();
    }

    /// The method of a fake that answers for the function `id`, with its receiver. A method that the fake lacks
    /// stays a plain stub.
    pub(super) fn faked_method(
        &mut self,
        fake: &Text,
        callee: &Callee,
        id: FunctionId,
        signature: &Signature,
    ) -> Read<Option<(FunctionId, Option<Expr>)>> {
        let class = self.find_class(fake)?;
        let mut methods = self.books.language.methods(&class);
        methods.retain(|method| {
            let own = self.books.signature(method.function);
            own.name == signature.name && own.defined && own.class != signature.class
        });
        let shape = |function: &crate::ir::Function| {
            (
                function.result.clone(),
                function.locals[..function.parameters as usize]
                    .iter()
                    .map(|local| local.ty.clone())
                    .collect::<Vec<_>>(),
            )
        };
        let wanted = shape(&self.books.program[id]);
        let Some(method) = methods.iter().find(|method| shape(&self.books.head(method.function)) == wanted) else {
            let overloads: Vec<_> =
                self.overloads(signature).into_iter().map(|overload| shape(&self.books.head(overload))).collect();
            let is_stray = |method: &&Method<Ids>| !overloads.contains(&shape(&self.books.head(method.function)));
            let Some(other) = methods.iter().find(is_stray) else { return Ok(None) };
            let error = Diagnostic::error(
                "fake",
                self.books.signature(other.function).span,
                format!("`{}.{}` has another signature than what it stands in for", fake.text, signature.name),
            );
            return Err(error
                .with_related(signature.span, "it must be like this one")
                .with_help("give both the same parameters and result")
                .into());
        };
        let name = if let Callee::Named(name) = callee { name.clone() } else { fake.text.clone() };
        let ty = self.books.ty(class);
        let pointer = self.stubs.fakes.get(&name).cloned().unwrap_or_else(|| {
            let pointer = Expr::Ref(self.books.program.add_static(format!("fake {name}"), ty.clone()));
            self.stubs.fakes.insert(name.clone(), pointer.clone());
            self.build_at_start(&fake.text, class, pointer.clone(), Part::Fake);
            self.rig.objects.last_mut().into_iter().for_each(|fake| fake.name.clone_from(&name));
            self.say(Diagnostic::assumption("stub", fake.span, format!("`{}` stands in for `{name}`", fake.text)));
            pointer
        });
        self.rig_stub(id, Some(callee), Answer::Fake(name, method.function), None);
        let function = self.books.function(method.function);
        let receiver = self.books.program.follow(pointer, ty, &method.path).map(|(pointer, _)| pointer);
        Ok(Some((function, receiver.filter(|_| self.books.program[function].receiver.is_some()))))
    }
}
