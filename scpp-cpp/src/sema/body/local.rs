//! Local variables.

use scpp_core::gli::Loop;
use scpp_core::source::Span;

use crate::ast::{self, Access, BinaryOp, Decl, DeclKind, Declarator, Specifiers, Symbol, TypeKind, UnaryOp};
use crate::sema::Sema;
use crate::sema::convert::{Init, items_of};
use crate::sema::declare::Special;
use crate::sema::entity::{Entity, Storage, VarId, Variable};
use crate::sema::fail::{Fail, Res, attempt, invalid, refuse};
use crate::sema::lookup::symbol;
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Category, Do, Expr, Op, Stmt};
use crate::sema::types::{Cv, Kind, Ty};

/// Bound in the scope of a function whose every `return` names this variable.
pub(super) fn returned_marker(name: Symbol) -> Symbol {
    Symbol::from(&format!("return {name}"))
}

impl Sema {
    /// Declares in a new scope, which stays the current one, so that lambdas before it do not see the names.
    pub(super) fn local_declaration(&mut self, decl: &Decl) -> Res<Stmt> {
        self.join_declarations();
        self.scope = self.new_scope(ScopeKind::Block, self.scope);
        match &*decl.kind {
            DeclKind::Simple { base, declarators, .. }
                if declarators.is_empty() && matches!(&*base.kind, TypeKind::Class(class) if class.name.is_none()) =>
            {
                self.local_anonymous_union(base)
            }
            DeclKind::Simple { specifiers, declarators, .. } if !declarators.is_empty() => {
                let all = declarators.iter().map(|declarator| {
                    let declarator = self.settle_declarator(declarator);
                    self.local_declarator(specifiers, declarator, None)
                        .unwrap_or_else(|fail| Stmt::refusal(&fail, declarator.span))
                });
                Ok(Stmt::new(Do::Group(all.collect()), decl.span))
            }
            DeclKind::Binding { specifiers, ty, names, init } => {
                let init = self.resolve_init(init.as_ref());
                self.structured_binding(specifiers, ty, names, init, decl.span)
            }
            DeclKind::Unsupported(what) => refuse(decl.span, what),
            DeclKind::Error { diagnostic, .. } => Err(diagnostic.clone().into()),
            _ => {
                self.declare(decl, Access::Public);
                Ok(Stmt::nothing())
            }
        }
    }

    /// One declared name. `given` stands in for its initialiser.
    fn local_declarator(&mut self, specifiers: &Specifiers, declarator: &Declarator, given: Option<Init>) -> Res<Stmt> {
        let name = declarator.name.as_ref().map(|path| symbol(&path.last().name)).unwrap_or_default();
        let is_variable =
            !specifiers.is_typedef && !specifiers.is_extern && !matches!(*declarator.ty.kind, TypeKind::Function(_));
        let result = match is_variable {
            true => self.local_variable(name, specifiers, declarator, given),
            false => self.declare_one(specifiers, declarator, Access::Public).map(|()| Stmt::nothing()),
        };
        if let Err(fail) = &result {
            self.bind(self.scope, name, Entity::Error(fail.clone()));
        }
        result
    }

    fn local_variable(
        &mut self,
        name: Symbol,
        specifiers: &Specifiers,
        declarator: &Declarator,
        given: Option<Init>,
    ) -> Res<Stmt> {
        if specifiers.attributes.iter().any(|attribute| attribute.name == "cleanup") {
            return refuse(declarator.span, "the attribute `cleanup`");
        }
        let mut ty = match (self.declared_type(specifiers, declarator), &*declarator.ty.kind) {
            (Err(Fail::Invalid(_)), TypeKind::Array(element, Some(length)))
                if declarator.init.is_none() && !specifiers.is_static =>
            {
                return self.variable_length_array(name, element, length);
            }
            (ty, _) => ty?,
        };
        if let (Ty::DECLTYPE_AUTO, Some(ast::Init::Assign(value))) = (ty.bare(), &declarator.init) {
            ty = self.decltype(value)?;
        }
        let variable = self.new_local(name, ty, declarator.span);
        if specifiers.is_static || specifiers.is_thread_local {
            self[variable].storage = Storage::StaticLocal;
        }
        let init = given.map_or_else(|| self.resolve_init(declarator.init.as_ref()), Ok)?;
        let is_lazy_constant = |sema: &Self| {
            sema[variable].ty.cv == Cv::CONST && (specifiers.is_constexpr || sema.width(sema[variable].ty).is_some())
        };
        let mut value = self.first_value(variable, init)?;
        if self[variable].constant.is_none() && is_lazy_constant(self) && declarator.init.is_some() {
            self[variable].constant =
                self.constant_initialiser(variable, declarator.init.as_ref(), specifiers.is_constexpr);
            value = self[variable].constant.clone().filter(|constant| constant.as_constant().is_some()).or(value);
        }
        self.declare_local(variable, value)
    }

    fn new_local(&mut self, name: Symbol, ty: Ty, span: Span) -> VarId {
        let variable = self.add(Variable::local(name, ty, self.current_function(), span));
        if !name.is_empty() {
            self.bind(self.scope, name, Entity::Variable(variable));
        }
        variable
    }

    /// Declares a local that the language needs, or whose initialiser is resolved already.
    pub(super) fn local_from(&mut self, name: Symbol, ty: Ty, init: Init, span: Span) -> Res<(VarId, Stmt)> {
        let variable = self.new_local(name, ty, span);
        let value = self.first_value(variable, init)?;
        Ok((variable, self.declare_local(variable, value)?))
    }

    /// The type of something declared with `auto` or a class template's name.
    pub(crate) fn deduced_type(&mut self, ty: Ty, init: &Init, span: Span) -> Res<Ty> {
        if let Kind::Deduced(template) = self.kind(ty) {
            return Ok(self.deduce_class(template, init, span)?.with(ty.cv));
        }
        if !self.has_auto(ty) {
            return Ok(ty);
        }
        let values = match init {
            Init::Default => Vec::new(),
            Init::Copy(value) => vec![value.clone()],
            Init::Direct(values) => values.clone(),
            Init::List(list) => items_of(list),
        };
        match &values[..] {
            [only] if ty.bare() == Ty::DECLTYPE_AUTO => Ok(self.type_with_category(only)),
            [only] => self.deduce_auto(ty, only),
            _ => invalid(span, "`auto` needs one initialiser"),
        }
    }

    /// Settles the type of a variable, and gives the value that it starts with.
    pub(super) fn first_value(&mut self, variable: VarId, init: Init) -> Res<Option<Expr>> {
        let span = self[variable].span;
        let ty = self.deduced_type(self[variable].ty, &init, span)?;
        if ty.is_void() || self.as_function(ty).is_some() {
            return invalid(span, format!("a variable cannot be of type `{}`", self.show(ty)));
        }
        self[variable].ty = ty;
        if matches!((&init, &self[variable].storage), (Init::Default, Storage::Local(_))) && self.is_scalar(ty) {
            self.inference.declared_without_value(variable);
        }
        let value = self.initial_value(ty, init, span)?;
        if let (Some((_, None)), Some(value)) = (self.as_array(ty), &value) {
            self[variable].ty = value.ty.with(ty.cv);
        }
        if ty.cv == Cv::CONST {
            self[variable].constant =
                value.clone().filter(|value| value.as_constant().is_some() && self.pointee(ty).is_none());
        }
        Ok(value)
    }

    /// The initialiser as a constant expression, if it is one. With `now`, a number is worked out at once.
    pub(super) fn constant_initialiser(
        &mut self,
        variable: VarId,
        init: Option<&ast::Init>,
        now: bool,
    ) -> Option<Expr> {
        let (ty, span) = (self[variable].ty, self[variable].span);
        let value = self.in_constant(|sema| {
            sema.substitute(|sema| {
                let init = sema.resolve_init(init)?;
                sema.initial_value(ty, init, span)
            })
        });
        let value = value.ok()??;
        if now && (self.width(ty).is_some() || self.is_float(ty)) { self.evaluate(&value).ok() } else { Some(value) }
    }

    fn declare_local(&mut self, variable: VarId, value: Option<Expr>) -> Res<Stmt> {
        let (ty, span) = (self[variable].ty, self[variable].span);
        let is_static = matches!(self[variable].storage, Storage::StaticLocal);
        let result = if is_static { None } else { self.returned_place(variable)? };
        let place = result.clone().unwrap_or(Expr::place(Op::Variable(variable), ty, span));
        let initialiser = value.map(|value| self.store(place.clone(), value)).transpose()?;
        let initialiser = initialiser.map(|effect| self.extend_temporaries(&effect, is_static));
        if is_static && initialiser.as_ref().is_none_or(|effect| self.is_static_data(effect)) {
            self.make_global(variable, initialiser);
            return Ok(Stmt::nothing());
        }
        let cleanup = if is_static { None } else { self.destroy(place)? };
        let Some(place) = result else { return Ok(Stmt::new(Do::Declare { variable, initialiser, cleanup }, span)) };
        self[variable].storage =
            Storage::Alias { owner: self.current_function(), place: place.retyped(ty), is_whole: true };
        let undo = cleanup.map(|cleanup| Stmt::new(Do::OnThrow(cleanup), span));
        Ok(Stmt::new(Do::Group(initialiser.map(Stmt::from).into_iter().chain(undo).collect()), span))
    }

    /// As g++ does, builds a variable of the outermost block in the place of the result, if nothing else is returned.
    fn returned_place(&mut self, variable: VarId) -> Res<Option<Expr>> {
        let (name, ty, span) = (self[variable].name, self[variable].ty, self[variable].span);
        if self.as_class(ty).is_none() {
            return Ok(None);
        }
        // Each declaration before it has a scope with a name; each block has one without.
        let mut outer = self.ancestors(self.scope).skip_while(|&scope| !self[scope].names.is_empty()).skip(1);
        let is_returned = outer.next().is_some_and(|scope| !self.own(scope, returned_marker(name)).is_empty());
        drop(outer);
        let Some(function) = self.current_function().filter(|_| is_returned) else {
            return Ok(None);
        };
        let mut signature = self[function].signature.clone()?;
        if signature.result == Ty::AUTO {
            signature.result = ty.bare();
            self[function].signature = Ok(signature);
        }
        if signature.result.bare() == ty.bare() { self.result_place(function, span) } else { Ok(None) }
    }

    /// Binds a name to a place.
    pub(super) fn local_alias(&mut self, name: Symbol, place: Expr) {
        let variable = self.new_local(name, place.ty, place.span);
        let place = place.with_category(Category::Lvalue);
        self[variable].storage = Storage::Alias { owner: self.current_function(), place, is_whole: false };
    }

    fn local_anonymous_union(&mut self, written: &ast::Type) -> Res<Stmt> {
        let ty = self.concrete_type(written)?;
        let (variable, declare) = self.local_from(Symbol::default(), ty, Init::Default, written.span)?;
        for (name, entity) in self.as_class(ty).map(|class| self.field_entities(class)).unwrap_or_default() {
            if let Entity::Field(class, index) = entity {
                let place = self.variable(variable, written.span).and_then(|whole| self.field(whole, class, index))?;
                self.local_alias(name, place);
            }
        }
        Ok(declare)
    }

    /// The loop of `for (variable : range) body`. Its hidden variables go to `header`.
    pub(super) fn range_for(
        &mut self,
        variable: &Decl,
        range: &ast::Expr,
        body: &ast::Stmt,
        header: &mut Vec<Stmt>,
    ) -> Res<Stmt> {
        let span = range.span;
        let mut hidden = |sema: &mut Self, ty: Ty, value: Expr| {
            let (variable, declare) = sema.local_from(Symbol::default(), ty, Init::Copy(value), span)?;
            header.push(declare);
            sema.variable(variable, span)
        };
        let (value, forwarding) = (self.expr(range)?, self.rvalue_reference_to(Ty::AUTO));
        let range = hidden(self, forwarding, value)?;
        // What is unknown is asked for its size, and then for each element.
        let is_unknown: bool = self.is_inferred(range.ty);
        let [begin, end] = if is_unknown {
            let size: Expr = self.call_member(range.clone(), "size", Vec::new(), span)?;
            [Expr::number(0, Ty::INT, span), self.convert(size, Ty::INT)?]
        } else {
            self.range_ends(&range, span)?
        };
        let (position, end) = (hidden(self, Ty::AUTO, begin)?, hidden(self, Ty::AUTO, end)?);
        let more = self.binary_operator(BinaryOp::Ne, position.clone(), end, span)?;
        let step = self.unary_operator(UnaryOp::PreIncrement, position.clone(), span)?;
        let element = Init::Copy(match is_unknown {
            true => self.unknown_element(range, position, variable, span)?,
            false => self.unary_operator(UnaryOp::Deref, position, span)?,
        });
        let round = self.in_new_scope(ScopeKind::Block, |sema| {
            let declare = match &*variable.kind {
                DeclKind::Binding { specifiers, ty, names, .. } => {
                    sema.structured_binding(specifiers, ty, names, Ok(element), span)?
                }
                DeclKind::Simple { specifiers, declarators, .. } if !declarators.is_empty() => {
                    sema.local_declarator(specifiers, &declarators[0], Some(element))?
                }
                _ => return invalid(variable.span, "this declares no variable"),
            };
            Ok(Stmt::block(vec![declare, sema.sub_statement(body)], body.span))
        })?;
        let mut repeat = Loop::new(Some(self.condition(more)?), round);
        repeat.step = Some(self.discard(step)?);
        Ok(Stmt::new(Do::Loop(repeat), span))
    }

    /// An element of an unknown container, as a place of the type that the loop's variable says.
    fn unknown_element(&mut self, range: Expr, position: Expr, variable: &Decl, span: Span) -> Res<Expr> {
        let declared: Option<Ty> = match &*variable.kind {
            DeclKind::Simple { declarators, .. } => {
                declarators.first().map(|own| self.concrete_type(&own.ty)).transpose()?
            }
            _ => None,
        };
        let element: Expr = self.call_member(range, "operator[]", vec![position], span)?;
        let element: Expr = self.settle_like(element, declared)?;
        Ok(self.materialise(element)?.with_category(Category::Lvalue))
    }

    fn range_ends(&mut self, range: &Expr, span: Span) -> Res<[Expr; 2]> {
        if let Some((_, Some(length))) = self.as_array(range.ty) {
            let first = self.load(range.clone())?;
            let length = Expr::number(length.into(), Ty::LONG_LONG, span);
            return Ok([first.clone(), self.builtin_binary(BinaryOp::Add, first, length, span)?]);
        }
        let members = self
            .as_class(range.ty)
            .map(|class| attempt(self.lookup_member(class, "begin".into(), span)))
            .transpose()?;
        let [begin, end] = ["begin", "end"].map(|name| match members.as_ref().and_then(Option::as_ref) {
            Some(found) if !found.is_empty() => self.call_member(range.clone(), name, Vec::new(), span),
            _ => self.call_by_arguments(name.into(), Vec::new(), None, vec![range.clone()], span),
        });
        Ok([begin?, end?])
    }

    /// GNU's `int row[n];`, which lives in a heap cell until its scope ends.
    fn variable_length_array(&mut self, name: Symbol, element: &ast::Type, length: &ast::Expr) -> Res<Stmt> {
        let (span, element, count) = (length.span, self.concrete_type(element)?, self.expr(length)?);
        if !self.is_trivially(element, Special::Default)? || !self.is_trivially(element, Special::Destructor)? {
            return refuse(span, "an array of objects whose length is not constant");
        }
        let (count, pointer) = (self.convert(count, Ty::LONG_LONG)?, self.pointer_to(element));
        let (variable, cell) = self.hidden_variable(pointer, span);
        let initialiser =
            Some(self.store(cell.clone(), Expr::value(Op::Allocate(element.into(), count), pointer, span))?);
        let array = self.intern(Kind::Array(element.bare(), None)).with(element.cv);
        self.local_alias(name, self.follow(cell.clone(), element).retyped(array));
        Ok(Stmt::new(Do::Declare { variable, initialiser, cleanup: Some(Expr::effect(Op::Free(cell), span)) }, span))
    }
}
