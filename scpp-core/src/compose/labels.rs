//! How values show in labels. Anything larger than a scalar gets a function that builds its label.

use std::collections::HashMap;

use super::Composer;
use crate::books::{Ids, Signature, TypeH};
use crate::gli::{self, Class, Field, PointerKind, Shape};
use crate::ir::{
    BinaryOp, Code, Enum, EnumId, Expr, Flag, FunctionId, Label, LocalId, StmtKind, Type, Value, Variable,
};

#[derive(Default)]
pub(super) struct Labels {
    enums: HashMap<TypeH, EnumId>,
    /// From a pointer to the label of what it names; `None` while the function is being made.
    functions: HashMap<TypeH, Option<FunctionId>>,
    /// A static that holds a dangling pointer, to compare with.
    pub(super) dangling: Option<Variable>,
}

pub(super) fn word(text: &str) -> Label {
    Label::Constant(Value::PType(text.into()))
}

pub(super) fn give(code: &mut Code, label: Label) {
    code.push(StmtKind::Return(Some(Expr::Label(label.into()))));
}

/// Whether a parameter's name says that it counts the elements of the pointer before it.
pub(super) fn is_count(name: &str) -> bool {
    let name = name.to_lowercase();
    name == "n" || ["len", "size", "count", "bytes"].iter().any(|part| name.contains(part))
}

impl Composer<'_> {
    /// The fields of a value that count, by position: none that is hidden, no tags and no empty bases.
    pub(super) fn shown_fields(&mut self, class: &Class<Ids>) -> Vec<(u32, TypeH)> {
        let mut counts = |field: &Field<Ids>| match &*self.books.describe(field.ty) {
            _ if field.hidden => false,
            gli::Type::Tag => false,
            // A deleter without data.
            gli::Type::Class(other) if matches!(class.shape, Shape::Pointer) => !other.fields.is_empty(),
            gli::Type::Class(base) if field.base => !self.shown_fields(base).is_empty(),
            _ => true,
        };
        (0..)
            .zip(&class.fields)
            .filter(|(_, field)| counts(field))
            .map(|(position, field)| (position, field.ty))
            .collect()
    }

    /// The data members of a class and its bases, each with the fields that lead to it.
    pub(super) fn own_fields(&mut self, class: TypeH) -> Vec<(Field<Ids>, Vec<u32>)> {
        let Some(class) = self.books.class(class) else { return Vec::new() };
        let mut fields = Vec::new();
        for (position, _) in self.shown_fields(&class) {
            let field = &class.fields[position as usize];
            if !field.base {
                fields.push((field.clone(), vec![position]));
                continue;
            }
            for (mut inherited, path) in self.own_fields(field.ty) {
                inherited.public &= field.public;
                fields.push((inherited, [vec![position], path].concat()));
            }
        }
        fields
    }

    pub(super) fn pointee(&mut self, ty: TypeH) -> Option<TypeH> {
        if let gli::Type::Pointer(pointer) = &*self.books.describe(ty) { Some(pointer.to) } else { None }
    }

    /// The label of a local.
    pub(super) fn label_of(&mut self, code: &mut Code, local: LocalId, ty: TypeH) -> Label {
        let value = Expr::local(local);
        match &*self.books.describe(ty) {
            gli::Type::Void => Label::Constant(Value::VoidType),
            gli::Type::Bool | gli::Type::Int(_) | gli::Type::Float(_) | gli::Type::Tag => Label::Of(value),
            gli::Type::Enum { name, enumerators, .. } => {
                let enums = &mut self.books.program.enums;
                let id = self.labels.enums.entry(ty).or_insert_with(|| {
                    enums.push(Enum { name: name.clone(), enumerators: enumerators.clone() });
                    EnumId::from(enums.len() - 1)
                });
                Label::Enum(*id, value)
            }
            gli::Type::Pointer(pointer) if self.is_object(pointer.to) => self.name_of(code, pointer.to, value),
            _ => self.label_at(code, Expr::Ref(Variable::Local(local)), ty),
        }
    }

    /// The label of what a pointer names.
    pub(super) fn label_at(&mut self, code: &mut Code, pointer: Expr, ty: TypeH) -> Label {
        let laid_out = self.books.ty(ty);
        if matches!(laid_out, Type::Void | Type::Bool | Type::Int(_) | Type::Float(_)) {
            let local = code.temporary(laid_out.clone());
            if laid_out != Type::Void {
                code.push(StmtKind::Copy { to: Expr::Ref(Variable::Local(local)), from: pointer, ty: laid_out });
            }
            return self.label_of(code, local, ty);
        } else if self.is_object(ty) {
            return self.name_of(code, ty, pointer);
        }
        let function = self.labels.functions.get(&ty).copied().unwrap_or_else(|| {
            self.labels.functions.insert(ty, None);
            let name = self.books.class(ty).map_or_else(|| "show".into(), |class| format!("show {}", class.name));
            let mut code = Code::new(name, Type::Label);
            let place = code.parameter("place", Type::Pointer);
            let label = self.describe(&mut code, place, ty).unwrap_or_else(|| word("unknown"));
            give(&mut code, label);
            Some(self.books.program.add_function(code.finish()))
        });
        self.labels.functions.insert(ty, function);
        // A value that leads to its own kind may do so without end.
        function
            .and_then(|function| code.call(&self.books.program, function, None, vec![pointer]))
            .map_or_else(|| word("more"), Label::Of)
    }

    fn describe(&mut self, code: &mut Code, place: Expr, ty: TypeH) -> Option<Label> {
        Some(match &*self.books.describe(ty) {
            gli::Type::Array(element, length) => {
                let first = Expr::RefElement(place.into(), self.books.ty(ty));
                self.elements(code, first, Expr::number((*length).into(), Type::I64), *element, false)
            }
            gli::Type::Pointer(pointer) => {
                let target = code.load(place, Type::Pointer);
                self.target(code, target, pointer, None)
            }
            gli::Type::Handle(views) => {
                let handle = code.load(place, Type::Pointer);
                self.handle_label(code, &handle, views)
            }
            gli::Type::Lambda(_) => {
                let lambda = code.load(place, Type::Lambda);
                let is = |other| Expr::binary(BinaryOp::Equals, Type::Lambda, lambda.clone(), other);
                code.when(is(Expr::Zero(Type::Lambda)), |code| give(code, Label::Constant(Value::Null)));
                for ((name, _), &callback) in &self.stubs.callbacks {
                    code.when(is(Expr::InitLambda(callback, Expr::null().into())), |code| give(code, word(name)));
                }
                word("function")
            }
            gli::Type::Class(class) => return self.describe_class(code, &place, ty, class),
            _ => return None,
        })
    }

    fn describe_class(&mut self, code: &mut Code, place: &Expr, ty: TypeH, class: &Class<Ids>) -> Option<Label> {
        let (record, fields) = (self.books.record(ty)?, self.shown_fields(class));
        let at = |position| Expr::RefField(place.clone().into(), record, position);
        Some(match (&class.shape, &fields[..]) {
            (Shape::Fields, _) => {
                let mut parts = Vec::new();
                for (field, path) in self.own_fields(ty) {
                    let (pointer, _) = self.books.program.follow(place.clone(), Type::Record(record), &path)?;
                    parts.push(self.label_at(code, pointer, field.ty));
                }
                Label::Record(parts)
            }
            (Shape::Transparent | Shape::Pointer, &[(position, inner), ..]) => self.label_at(code, at(position), inner),
            (Shape::Optional, &[(flag, _), (position, inner), ..]) => {
                let filled = code.load(at(flag), Type::Bool);
                code.when(filled.negated(), |code| give(code, Label::Constant(Value::Null)));
                self.label_at(code, at(position), inner)
            }
            (Shape::Sequence | Shape::String | Shape::View, &[(position, cell), ref rest @ ..]) => {
                let (first, element) = (code.load(at(position), Type::Pointer), self.pointee(cell)?);
                let mut count = Expr::Length(first.clone().into(), self.books.ty(element));
                if let (Shape::View, &[(position, size), ..]) = (&class.shape, rest) {
                    count = Expr::Convert(Type::I64, code.load(at(position), self.books.ty(size)).into());
                } else if matches!(class.shape, Shape::String) {
                    count = Expr::binary(BinaryOp::Minus, Type::I64, count, Expr::number(1, Type::I64));
                }
                let elements = self.elements(code, first, count, element, false);
                if self.is_text(&class.shape, cell) { Label::Text(elements.into()) } else { elements }
            }
            (Shape::Ring, &[(position, head), ..]) => {
                let sentinel = code.load(at(position), Type::Pointer);
                self.ring(code, sentinel, head)?
            }
            (Shape::Variant(_), _) => self.variant_label(code, place, ty)?,
            (Shape::Callback(_), _) => word("function"),
            _ => word(&class.name),
        })
    }

    /// Whether a class with this shape and this first field is a string.
    pub(super) fn is_text(&mut self, shape: &Shape<Ids>, cell: TypeH) -> bool {
        let says_so =
            matches!(&*self.books.describe(cell), gli::Type::Pointer(pointer) if pointer.kind == PointerKind::Text);
        matches!(shape, Shape::String) || (matches!(shape, Shape::View) && says_so)
    }

    fn ring(&mut self, code: &mut Code, sentinel: Expr, head: TypeH) -> Option<Label> {
        let result = code.hold(Expr::Label(Label::Sequence(Vec::new()).into()), Type::Label);
        self.each_in_ring(code, sentinel, head, &mut |composer, code, element, ty| {
            let last = composer.label_at(code, element, ty);
            code.set(result, Expr::Label(Label::Append(Label::Of(Expr::local(result)).into(), last.into()).into()));
        })?;
        Some(Label::Of(Expr::local(result)))
    }

    /// Adds a loop over the elements of a [`Shape::Ring`] whose first field has the type `head`.
    pub(super) fn each_in_ring(
        &mut self,
        code: &mut Code,
        sentinel: Expr,
        head: TypeH,
        round: &mut dyn FnMut(&mut Self, &mut Code, Expr, TypeH),
    ) -> Option<()> {
        let node_type = self.pointee(head)?;
        let (record, class) = (self.books.record(node_type)?, self.books.class(node_type)?);
        let fields = self.shown_fields(&class);
        let (&(next, _), &(last, element)) = (fields.first()?, fields.last()?);
        let node = code.hold(sentinel.clone(), Type::Pointer);
        let field = |position| Expr::RefField(Expr::local(node).into(), record, position);
        let advance = StmtKind::RefLoad { local: node, pointer: field(next) };
        code.when(sentinel.points_like(Expr::null()).negated(), |code| code.push(advance.clone()));
        let body = code.block(|code| {
            round(self, code, field(last), element);
            code.push(advance);
        });
        code.push(StmtKind::While { condition: sentinel.points_like(Expr::local(node)).negated(), body });
        Some(())
    }

    /// The label of a pointer. This may return from the function.
    fn target(&mut self, code: &mut Code, target: Expr, pointer: &gli::Pointer<Ids>, limit: Option<Expr>) -> Label {
        if self.is_object(pointer.to) {
            return self.name_of(code, pointer.to, target);
        }
        code.when(target.points_like(Expr::null()), |code| give(code, Label::Constant(Value::Null)));
        if pointer.kind == PointerKind::Reference {
            return self.label_at(code, target, pointer.to);
        }
        let dangling =
            *self.labels.dangling.get_or_insert_with(|| self.books.program.add_static("dangling", Type::Pointer));
        code.when(target.points_like(Expr::Read(dangling)), |code| give(code, word("dangling")));
        let count = code.hold(Expr::Length(target.clone().into(), self.books.ty(pointer.to)), Type::I64);
        let (is_text, compare) =
            (pointer.kind == PointerKind::Text, |op, other| Expr::binary(op, Type::I64, Expr::local(count), other));
        if let Some(limit) = &limit {
            code.when(compare(BinaryOp::GreaterThan, limit.clone()), |code| code.set(count, limit.clone()));
        } else if !is_text {
            code.when(compare(BinaryOp::Equals, Expr::number(1, Type::I64)), |code| {
                let single = self.label_at(code, target.clone(), pointer.to);
                give(code, single);
            });
        }
        let elements = self.elements(code, target, Expr::local(count), pointer.to, is_text && limit.is_none());
        if is_text { Label::Text(elements.into()) } else { elements }
    }

    /// The sequence of `count` elements from `first`, or of those before a 0 or an uninitialised one.
    fn elements(&mut self, code: &mut Code, first: Expr, count: Expr, element: TypeH, stops: bool) -> Label {
        let result = code.hold(Expr::Label(Label::Sequence(Vec::new()).into()), Type::Label);
        let (ty, end) = (self.books.ty(element), code.mark(Flag::Break));
        code.each_element(first, count, ty, |code, pointer| {
            let last = self.label_at(code, pointer, element);
            for value in [Value::Number(0), Value::Uninitialised].into_iter().filter(|_| stops) {
                let same = Expr::binary(
                    BinaryOp::Equals,
                    Type::Label,
                    Expr::Label(last.clone().into()),
                    Expr::Label(Label::Constant(value).into()),
                );
                code.when(same, |code| code.push(StmtKind::Jump(end)));
            }
            code.set(result, Expr::Label(Label::Append(Label::Of(Expr::local(result)).into(), last.into()).into()));
        });
        code.push(StmtKind::Flag(end));
        Label::Of(Expr::local(result))
    }

    /// The label of one parameter, where `locals` hold them all. A buffer shows only as far as the count after it.
    pub(super) fn argument_label(
        &mut self,
        code: &mut Code,
        signature: &Signature,
        locals: &[LocalId],
        position: usize,
    ) -> Label {
        let ty = self.books.variable(signature.parameters[position].variable).ty;
        let described = self.books.describe(ty);
        let (gli::Type::Pointer(pointer), true) = (&*described, self.is_counted(signature, position)) else {
            return self.label_of(code, locals[position], ty);
        };
        let mut shower = Code::new("show buffer", Type::Label);
        let (target, limit) = (shower.parameter("buffer", Type::Pointer), shower.parameter("count", Type::I64));
        let label = self.target(&mut shower, target, pointer, Some(limit));
        give(&mut shower, label);
        let function = self.books.program.add_function(shower.finish());
        let arguments =
            vec![Expr::local(locals[position]), Expr::Convert(Type::I64, Expr::local(locals[position + 1]).into())];
        Label::Of(code.call(&self.books.program, function, None, arguments).unwrap_or(Expr::null()))
    }

    /// Whether a parameter is a buffer, and the next its size.
    pub(super) fn is_counted(&mut self, signature: &Signature, position: usize) -> bool {
        let [buffer, count, ..] = &signature.parameters[position..] else { return false };
        let (buffer, count) = (self.books.variable(buffer.variable), self.books.variable(count.variable));
        matches!(&*self.books.describe(buffer.ty), gli::Type::Pointer(pointer) if pointer.kind != PointerKind::Reference && !self.is_object(pointer.to))
            && matches!(*self.books.describe(count.ty), gli::Type::Int(_))
            && is_count(&count.name)
    }

    /// The positions of the parameters through which a callee can give values back.
    pub(super) fn outputs(&mut self, signature: &Signature) -> Vec<usize> {
        let mut is_output = |position: &usize| {
            let ty = self.books.variable(signature.parameters[*position].variable).ty;
            matches!(&*self.books.describe(ty), gli::Type::Pointer(pointer) if pointer.writable && self.holds_value(pointer.to))
        };
        (0..signature.parameters.len()).filter(|position| is_output(position)).collect()
    }

    fn holds_value(&mut self, ty: TypeH) -> bool {
        match &*self.books.describe(ty) {
            gli::Type::Class(class) => !matches!(class.shape, Shape::Object | Shape::Opaque | Shape::Callback(_)),
            described => !matches!(described, gli::Type::Void | gli::Type::Refuse(_)),
        }
    }
}
