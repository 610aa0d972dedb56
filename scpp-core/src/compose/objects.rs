//! The objects that have names, and the functions that tell which of them a pointer names.

use indexmap::IndexMap;

use super::handles::Lens;
use super::{Composer, GLOBAL_NAMESPACE};
use crate::Diagnostic;
use crate::books::{TypeH, VariableH};
use crate::gli::{self, FunctionKind, Shape, Storage};
use crate::ir::{BinaryOp, Code, Expr, FunctionId, Label, RecordId, StmtKind, Type, Value, Variable};
use crate::passes::Mentions;
use crate::source::Span;
use crate::system::Object;

/// How many elements of an array get names; those on the heap are tested one by one at run time.
const NAMED_ELEMENTS: u32 = 256;
const NAMED_ELEMENTS_ON_HEAP: u32 = 16;
/// Through how many pointers an object may be named.
const MAX_LOADS: usize = 3;
/// How many fields and elements may be searched for objects.
const MAX_SEARCHED: usize = 100_000;

#[derive(Default)]
pub(super) struct Objects {
    /// The subject is the first.
    pub(super) named: Vec<Named>,
    pub(super) parts: Vec<Part>,
    /// The functions that get their bodies once all objects are known.
    finders: IndexMap<Finder, FunctionId>,
    searched: usize,
}

pub(super) struct Named {
    pub(super) name: String,
    pub(super) class: Option<TypeH>,
}

/// An object or one of its bases: what a method's receiver can point to.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) object: usize,
    pub(super) class: TypeH,
    pub(super) route: Route,
    /// Whether the name holds only for a stub. Other objects behind a pointer belong to whoever runs them.
    only_as_stub: bool,
}

/// How to get a pointer: an expression, and then steps that need statements.
#[derive(Clone)]
pub(super) struct Route {
    pub(super) start: Expr,
    hops: Vec<Hop>,
}

#[derive(Clone)]
enum Hop {
    /// To what the pointer there points to.
    Load,
    Field(RecordId, u32),
    /// To an element of a heap cell.
    Element(u32, Type),
    /// To a view of the handle there.
    View(Lens),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Finder {
    /// From a pointer to the position of its object, or -1.
    Position(TypeH),
    /// From a pointer to its label.
    Name(TypeH),
}

impl Part {
    pub(super) fn along(self, route: Route) -> Self {
        Self { route, ..self }
    }
}

impl Route {
    pub(super) fn new(start: Expr) -> Self {
        Self { start, hops: Vec::new() }
    }

    /// The pointer, if it never changes.
    pub(super) fn fixed(&self) -> Option<&Expr> {
        (self.hops.is_empty() && !matches!(self.start, Expr::Read(_))).then_some(&self.start)
    }

    /// Whether it passes no pointer field, so that it always leads to the same object.
    pub(super) fn is_direct(&self) -> bool {
        self.hops.is_empty()
    }

    /// Whether code names each field on the way. If not, no pointer can lead here by it.
    fn is_used(&self, mentions: &Mentions) -> bool {
        let is_named = |hop: &Hop| !matches!(*hop, Hop::Field(record, position) if !mentions.has(record, position));
        mentions.covers(&self.start) && self.hops.iter().all(is_named)
    }

    fn then(&self, hop: Hop) -> Self {
        match hop {
            Hop::Field(record, field) if self.hops.is_empty() => {
                Self::new(Expr::RefField(self.start.clone().into(), record, field))
            }
            _ => Self { start: self.start.clone(), hops: [&self.hops[..], &[hop]].concat() },
        }
    }

    /// Adds what `then` builds, to run if the route leads to where `pointer` points.
    pub(super) fn when_at(&self, code: &mut Code, pointer: &Expr, then: &mut dyn FnMut(&mut Code)) {
        fn go(code: &mut Code, here: Expr, hops: &[Hop], pointer: &Expr, then: &mut dyn FnMut(&mut Code)) {
            match hops {
                [] => code.when(here.points_like(pointer.clone()), then),
                [Hop::Field(record, field), rest @ ..] => {
                    go(code, Expr::RefField(here.into(), *record, *field), rest, pointer, then)
                }
                [Hop::Load, rest @ ..] => {
                    let next = code.load(here, Type::Pointer);
                    code.when(next.points_like(Expr::null()).negated(), |code| {
                        go(code, next.clone(), rest, pointer, then)
                    });
                }
                [Hop::View(lens), rest @ ..] => {
                    let handle = code.load(here, Type::Pointer);
                    code.when(handle.points_like(Expr::null()).negated(), |code| {
                        lens.look(code, &handle, |code, view| go(code, view, rest, pointer, then));
                    });
                }
                [Hop::Element(index, ty), rest @ ..] => {
                    let (index, length) =
                        (Expr::number((*index).into(), Type::I64), Expr::Length(here.clone().into(), ty.clone()));
                    let element = Expr::Offset(here.into(), index.clone().into(), ty.clone());
                    code.when(Expr::binary(BinaryOp::SmallerThan, Type::I64, index, length), |code| {
                        go(code, element, rest, pointer, then)
                    });
                }
            }
        }
        go(code, self.start.clone(), &self.hops, pointer, then);
    }
}

impl Composer<'_> {
    pub(super) fn is_object(&mut self, ty: TypeH) -> bool {
        self.books.class(ty).is_some_and(|class| matches!(class.shape, Shape::Object))
    }

    pub(super) fn class_name(&mut self, class: Option<TypeH>) -> String {
        class
            .and_then(|class| self.books.class(class))
            .map_or_else(|| GLOBAL_NAMESPACE.into(), |class| class.name.clone())
    }

    /// The position of `GlobalNamespace`.
    pub(super) fn global_namespace(&mut self) -> usize {
        self.objects.named.iter().position(|named| named.class.is_none()).unwrap_or_else(|| {
            self.objects.named.push(Named { name: GLOBAL_NAMESPACE.into(), class: None });
            self.objects.named.len() - 1
        })
    }

    /// Names an object and its members. Those of the subject, which is the first, go without a prefix.
    pub(super) fn name_object(&mut self, name: &str, class: TypeH, route: &Route) -> usize {
        let object = self.objects.named.len();
        self.objects.named.push(Named { name: name.into(), class: Some(class) });
        self.name_part(object, class, route);
        object
    }

    fn name_part(&mut self, object: usize, class: TypeH, route: &Route) {
        let only_as_stub = !route.hops.is_empty() && !self.books.language.members_are_references();
        self.objects.parts.push(Part { object, class, route: route.clone(), only_as_stub });
        let (Some(declared), Some(record), false) = (self.books.class(class), self.books.record(class), only_as_stub)
        else {
            return;
        };
        let prefix = if object == 0 && self.settings.entry.is_none() {
            String::new()
        } else {
            format!("{}.", self.objects.named[object].name)
        };
        for (position, field) in (0..).zip(&declared.fields) {
            let route = route.then(Hop::Field(record, position));
            if field.base {
                self.name_part(object, field.ty, &route);
            } else if field.constant || !self.books.language.members_are_references() {
                self.name_within(&format!("{prefix}{}", field.name), field.ty, &route);
            }
        }
    }

    /// Names the objects in a variable.
    fn name_within(&mut self, name: &str, ty: TypeH, route: &Route) {
        self.objects.searched += 1;
        if self.objects.searched == MAX_SEARCHED {
            let message: String = format!("the objects have more members than the limit of {MAX_SEARCHED}");
            let span: Span = self.subject.as_ref().map_or(Span::NONE, |subject: &super::Subject| subject.span);
            self.say(Diagnostic::error("limit", span, message).with_help("shrink arrays of objects, or stub classes"));
        }
        if self.objects.searched >= MAX_SEARCHED {
            return;
        }
        let by_reference = self.books.language.members_are_references();
        let loads = route.hops.iter().filter(|hop| matches!(hop, Hop::Load)).count();
        match &*self.books.describe(ty) {
            gli::Type::Array(element, length) if route.hops.is_empty() && self.may_hold_objects(*element) => {
                let (array, first) = (self.books.ty(ty), self.books.ty(*element));
                for index in 0..NAMED_ELEMENTS.min(*length) {
                    let start = Expr::RefElement(route.start.clone().into(), array.clone());
                    let pointer = Expr::Offset(start.into(), Expr::int(index as usize).into(), first.clone());
                    self.name_within(&format!("{name}[{index}]"), *element, &Route::new(pointer));
                }
            }
            gli::Type::Pointer(pointer)
                if loads < MAX_LOADS
                    && self.objects.parts.len() < 4096
                    && (by_reference || self.is_object(pointer.to)) =>
            {
                let is_outer = self
                    .objects
                    .named
                    .iter()
                    .any(|named| named.class == Some(pointer.to) && name.starts_with(&format!("{}.", named.name)));
                if !is_outer && self.subject.as_ref().is_none_or(|subject| subject.class != pointer.to) {
                    self.name_within(name, pointer.to, &route.then(Hop::Load));
                }
            }
            gli::Type::Handle(views) if loads < MAX_LOADS && by_reference => {
                for view in views {
                    if self.leads_to_objects(view.ty) {
                        let lens = self.lens(view);
                        self.name_within(name, view.ty, &route.then(Hop::View(lens)));
                    }
                }
            }
            gli::Type::Class(class) => {
                let Some(record) = self.books.record(ty) else { return };
                let shown = self.shown_fields(class);
                let field = |position| route.then(Hop::Field(record, position));
                match (&class.shape, &shown[..]) {
                    (Shape::Object, _) => drop(self.name_object(name, ty, route)),
                    (Shape::Transparent | Shape::Pointer, &[(position, inner), ..]) => {
                        self.name_within(name, inner, &field(position))
                    }
                    (Shape::Fields, _) if route.hops.is_empty() => {
                        for &(position, inner) in &shown {
                            self.name_within(
                                &format!("{name}.{}", class.fields[position as usize].name),
                                inner,
                                &field(position),
                            );
                        }
                    }
                    (Shape::Sequence, &[(position, cell), ..]) => {
                        let Some(element) = self.pointee(cell) else { return };
                        if !(by_reference || (self.is_object(element) && self.is_stub_class(element))) {
                            return;
                        }
                        let (first, ty) = (field(position).then(Hop::Load), self.books.ty(element));
                        (0..NAMED_ELEMENTS_ON_HEAP).for_each(|index| {
                            self.name_within(
                                &format!("{name}[{index}]"),
                                element,
                                &first.then(Hop::Element(index, ty.clone())),
                            )
                        });
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    /// Whether a view is a pointer or a sequence.
    fn leads_to_objects(&mut self, view: TypeH) -> bool {
        self.pointee(view).is_some()
            || self.books.class(view).is_some_and(|class| matches!(class.shape, Shape::Sequence))
    }

    fn may_hold_objects(&mut self, ty: TypeH) -> bool {
        matches!(*self.books.describe(ty), gli::Type::Class(_) | gli::Type::Array(..) | gli::Type::Pointer(_))
    }

    /// Names the objects in a global that the user's code defines.
    pub(super) fn name_global(&mut self, global: VariableH, variable: Variable) {
        let declared = self.books.variable(global);
        if matches!(declared.storage, Storage::Global { .. } | Storage::StaticLocal)
            && self.books.language.sources().is_users(declared.span)
        {
            let name = self.free_name(&declared.name);
            self.name_within(&name, declared.ty, &Route::new(Expr::Ref(variable)));
        }
    }

    /// `wanted`, with a number if an object that is always there has that name.
    pub(super) fn free_name(&self, wanted: &str) -> String {
        let taken = |name: &String| {
            self.objects
                .parts
                .iter()
                .any(|part| part.route.hops.is_empty() && self.objects.named[part.object].name == *name)
        };
        let mut names = (1..).map(|n| if n == 1 { wanted.into() } else { format!("{wanted}{n}") });
        names.find(|name| !taken(name)).unwrap_or_default()
    }

    /// The position of the object that a pointer to a `class` names, or -1.
    pub(super) fn position_of(&mut self, code: &mut Code, class: TypeH, pointer: Expr) -> Expr {
        self.find(code, Finder::Position(class), pointer)
    }

    /// The name of the object that a pointer to a `class` names; that of the class if it has none.
    pub(super) fn name_of(&mut self, code: &mut Code, class: TypeH, pointer: Expr) -> Label {
        Label::Of(self.find(code, Finder::Name(class), pointer))
    }

    fn find(&mut self, code: &mut Code, finder: Finder, pointer: Expr) -> Expr {
        let function = self.objects.finders.get(&finder).copied().unwrap_or_else(|| {
            let (name, result) = match finder {
                Finder::Position(class) => (format!("which {}", self.class_name(Some(class))), Type::I32),
                Finder::Name(class) => (format!("name of {}", self.class_name(Some(class))), Type::Label),
            };
            let mut head = Code::new(name, result);
            head.parameter("object", Type::Pointer);
            self.books.program.add_function(head.finish())
        });
        self.objects.finders.insert(finder, function);
        code.call(&self.books.program, function, None, vec![pointer]).unwrap_or(Expr::null())
    }

    /// The fields that code other than the finders names.
    pub(super) fn mentions(&self) -> Mentions {
        Mentions::new(&self.books.program, |id: FunctionId| {
            self.objects.finders.values().all(|&finder: &FunctionId| finder != id)
        })
    }

    /// Gives the finders their bodies.
    pub(super) fn finish_objects(&mut self) {
        if self.objects.finders.is_empty() {
            return;
        }
        let mentions: Mentions = self.mentions();
        for (finder, id) in self.objects.finders.clone() {
            let (Finder::Position(class) | Finder::Name(class)) = finder;
            let mut code = Code::of(self.books.program[id].clone());
            code.function.locals.truncate(1);
            let pointer = Expr::local(0.into());
            let label = |value| Expr::Label(Label::Constant(value).into());
            let is_name = matches!(finder, Finder::Name(_));
            let mut parts: Vec<_> = self
                .objects
                .parts
                .iter()
                .filter(|part| part.class == class && (is_name || !part.only_as_stub))
                .collect();
            parts.retain(|part: &&Part| part.route.is_used(&mentions));
            parts.sort_by_key(|part| part.route.hops.len());
            if is_name {
                code.return_if(pointer.points_like(Expr::null()), label(Value::Null));
            }
            for part in parts {
                let found = if is_name {
                    label(Value::PType(self.objects.named[part.object].name.clone()))
                } else {
                    Expr::int(part.object)
                };
                part.route.when_at(&mut code, &pointer, &mut |code| code.push(StmtKind::Return(Some(found.clone()))));
            }
            let unnamed =
                if is_name { label(Value::PType(self.class_name(Some(class)))) } else { Expr::number(-1, Type::I32) };
            code.push(StmtKind::Return(Some(unnamed)));
            self.books.program.functions[id.index()] = code.finish();
        }
    }

    /// Tells the system which objects and members labels can name.
    pub(super) fn list_objects(&mut self) {
        let mut listed = IndexMap::<String, Object>::new();
        let named: Vec<_> = self.objects.named.iter().map(|named| (named.name.clone(), named.class)).collect();
        // A stub without a name of its own goes by that of its class.
        let stubbed =
            self.stubs.classes.clone().into_iter().map(|class| (self.class_name(class), class)).collect::<Vec<_>>();
        for (name, class) in named.into_iter().chain(stubbed) {
            let mut members = Vec::new();
            if let Some(class) = class {
                members.extend(
                    self.books
                        .language
                        .methods(&class)
                        .iter()
                        .map(|method| self.books.signature(method.function).name.clone()),
                );
                members.extend(self.own_fields(class).into_iter().map(|(field, _)| field.name));
            } else {
                for function in self.books.functions.keys().copied().collect::<Vec<_>>() {
                    let signature = self.books.signature(function);
                    members.extend(
                        (signature.kind == FunctionKind::Static && !signature.silent).then(|| signature.name.clone()),
                    );
                }
                members.extend(
                    self.books
                        .globals
                        .keys()
                        .copied()
                        .collect::<Vec<_>>()
                        .into_iter()
                        .map(|global| self.books.variable(global).name.clone()),
                );
            }
            let (stubbed, class) = (class.is_some_and(|class| self.is_stub_class(class)), self.class_name(class));
            listed
                .entry(name.clone())
                .or_insert(Object { name, class, stubbed, members: Vec::new() })
                .members
                .extend(members);
        }
        for name in self.stubs.callbacks.keys().map(|(name, _)| name) {
            listed.entry(name.clone()).or_insert(Object {
                name: name.clone(),
                class: name.clone(),
                stubbed: true,
                members: vec!["invoke".into()],
            });
        }
        if let Some(subject) = listed.get_mut(&self.system.name) {
            let fields = self.system.operations.iter().filter(|operation| operation.name.contains('.'));
            subject.members.extend(fields.map(|operation| operation.name.clone()));
        }
        for object in listed.values_mut() {
            object.members.sort();
            object.members.dedup();
        }
        self.system.objects = listed.into_values().collect();
    }
}
