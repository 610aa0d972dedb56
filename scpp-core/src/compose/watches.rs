//! The fields that describe a state to people, and those that are left out of it.

use std::collections::HashSet;

use super::Composer;
use crate::Diagnostic;
use crate::books::TypeH;
use crate::gli::{self, Shape, Storage};
use crate::ir::{Code, Expr, StmtKind, Type, Variable};
use crate::passes::{self, Location, Wrappers};
use crate::source::Span;
use crate::system::Watch;

/// A variable of a named object, or a global.
struct Watched {
    name: String,
    ty: TypeH,
    pointer: Expr,
    location: Location,
    span: Span,
}

impl Composer<'_> {
    pub(super) fn wrappers(&mut self) -> Wrappers {
        let mut wrappers: Wrappers = Wrappers::new(&self.books.program);
        wrappers.retain(|record| {
            let class = self.books.owner(record).and_then(|class| self.books.class(class));
            class.is_some_and(|class| !self.books.language.sources().is_users(class.span))
        });
        wrappers
    }

    /// Stops the counters where their values no longer matter, and says which.
    pub(super) fn stop_counters(&mut self, wrappers: &Wrappers) {
        if self.settings.keeps_all_fields || self.settings.entry.is_some() {
            return;
        }
        for (location, cap) in passes::saturate(&mut self.books.program, &self.system, wrappers) {
            let Some((name, span)) = self.name_of_location(location) else { continue };
            let message: String =
                format!("`{name}` stops at {cap}: no test tells greater values apart, unless it overflows");
            self.say(Diagnostic::assumption("counter", span, message).with_help("`slice = false` lets it count on"));
        }
    }

    /// Removes the fields that nothing visible depends on, and says which.
    pub(super) fn drop_idle_fields(&mut self, wrappers: &Wrappers) -> HashSet<Location> {
        if self.settings.keeps_all_fields || self.settings.entry.is_some() {
            return HashSet::new();
        }
        let dropped = passes::slice(&mut self.books.program, &self.system, wrappers);
        let mut names: Vec<_> = dropped.iter().filter_map(|&location| self.name_of_location(location)).collect();
        names.sort_by(|left, right| left.0.cmp(&right.0));
        for (name, span) in names {
            let note = Diagnostic::assumption(
                "dropped",
                span,
                format!("`{name}` is left out: nothing visible depends on it, and an overflow in it would not be seen"),
            );
            self.say(note.with_help("`slice = false` keeps all fields"));
        }
        dropped
    }

    pub(super) fn name_of_location(&mut self, location: Location) -> Option<(String, Span)> {
        let (name, span) = match location {
            Location::Field(record, position) => {
                let class = self.books.class(self.books.owner(record)?)?;
                let field = class
                    .fields
                    .get(position as usize)
                    .filter(|field| !matches!(*self.books.describe(field.ty), gli::Type::Tag))?;
                (format!("{}.{}", class.name, field.name), field.span)
            }
            Location::Static(id) => {
                let (&global, _) =
                    self.books.globals.iter().find(|(_, variable)| **variable == Variable::Static(id))?;
                let declared = self.books.variable(global);
                (declared.name.clone(), declared.span)
            }
            _ => return None,
        };
        self.books.language.sources().is_users(span).then_some((name, span))
    }

    /// Translates the views through which handles are watched, while code can still be added.
    pub(super) fn prepare_watches(&mut self) {
        for watched in self.watched() {
            if matches!(*self.books.describe(watched.ty), gli::Type::Handle(_)) && self.is_worth_watching(watched.ty) {
                self.label_at(&mut Code::new("", Type::Void), watched.pointer, watched.ty);
            }
        }
        self.meet_requirements();
    }

    pub(super) fn add_watches(&mut self, dropped: &HashSet<Location>) {
        let mentions: passes::Mentions = self.mentions();
        for watched in self.watched() {
            // The subject's own fields show even if they never change.
            let is_idle: bool = watched.name.contains('.') && !mentions.covers(&watched.pointer);
            if is_idle || dropped.contains(&watched.location) || !self.is_worth_watching(watched.ty) {
                continue;
            }
            let mut code = Code::new(format!("watch {}", watched.name), Type::Label);
            let label = self.label_at(&mut code, watched.pointer, watched.ty);
            code.push(StmtKind::Return(Some(Expr::Label(label.into()))));
            let function = self.books.program.add_function(code.finish());
            self.system.watches.push(Watch { name: watched.name, function, span: watched.span });
        }
        if let Some(dangling) = self.labels.dangling {
            let mut code = Code::new("boot", Type::Void);
            let cell = code.allocate(Type::Bool, Expr::int(1));
            code.assign(dangling, cell.clone());
            code.push(StmtKind::Free(cell));
            code.call(&self.books.program, self.system.start, None, Vec::new());
            self.system.start = self.books.program.add_function(code.finish());
        }
    }

    fn is_worth_watching(&mut self, ty: TypeH) -> bool {
        let is_callback = self.books.class(ty).is_some_and(|class| matches!(class.shape, Shape::Callback(_)));
        let is_large = matches!(*self.books.describe(ty), gli::Type::Array(_, length) if length > 4096);
        self.is_plain_value(ty) && !is_callback && !is_large
    }

    fn watched(&mut self) -> Vec<Watched> {
        let mut watched = Vec::new();
        for part in self.objects.parts.clone() {
            let (Some(pointer), Some(class), Some(record)) =
                (part.route.fixed(), self.books.class(part.class), self.books.record(part.class))
            else {
                continue;
            };
            let prefix =
                if part.object == 0 { String::new() } else { format!("{}.", self.objects.named[part.object].name) };
            for (position, ty) in self.shown_fields(&class) {
                let (field, pointer) =
                    (&class.fields[position as usize], Expr::RefField(pointer.clone().into(), record, position));
                let name = format!("{prefix}{}", field.name);
                watched.extend((!field.base).then_some(Watched {
                    name,
                    ty,
                    pointer,
                    location: Location::Field(record, position),
                    span: field.span,
                }));
            }
        }
        for (global, variable) in self.books.globals.clone() {
            let declared = self.books.variable(global);
            let changes = matches!(declared.storage, Storage::Global { .. } | Storage::StaticLocal | Storage::External);
            if let (Variable::Static(id), true) =
                (variable, changes && self.books.language.sources().is_users(declared.span))
            {
                watched.push(Watched {
                    name: declared.name.clone(),
                    ty: declared.ty,
                    pointer: Expr::Ref(variable),
                    location: Location::Static(id),
                    span: declared.span,
                });
            }
        }
        watched
    }
}
