//! Unknown constants, variables and members.

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::{Evidence, Undeclared, Unknown};
use crate::ast::{Access, BinaryOp, Path, Symbol};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity, Field, ScopeId};
use crate::sema::fail::{Res, refuse};
use crate::sema::lookup::symbol;
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Expr, Node, Op};
use crate::sema::types::{Kind, Ty};

/// Whether a name is spelt as a constant is: `MAX_SPEED`, `kLimit`, `pdTRUE`.
pub(super) fn is_constant_name(name: &str) -> bool {
    let name = name
        .split_once('_')
        .map(|(first, _)| first)
        .filter(|first| first.len() > 2 && !first.contains(char::is_lowercase))
        .unwrap_or(name);
    let rest = name.trim_start_matches(char::is_lowercase);
    !rest.is_empty()
        && (!rest.contains(char::is_lowercase) && (rest.len() > 2 || rest == name)
            || name.len() - rest.len() == 1 && name.starts_with('k'))
}

pub(super) fn pending(undeclared: Undeclared, span: Span) -> Expr {
    Expr::untyped(Node::Undeclared(undeclared), span)
}

impl Sema {
    /// The expression for a path that names nothing. `scope` is its qualifier.
    pub(crate) fn unknown_name(&mut self, scope: Option<ScopeId>, path: &Path) -> Res<Expr> {
        let name = symbol(&path.last().name);
        if self.mode.is_substituting && (scope.is_some() || !self.sources.is_users(path.span)) {
            return self.undeclared(scope, name, "", path.span);
        }
        Ok(pending(Undeclared::Name(Unknown { name, scope, object: None }), path.span))
    }

    /// The expression for a member that the object's class does not declare.
    pub(crate) fn unknown_member(&mut self, object: Expr, name: Symbol, span: Span) -> Res<Expr> {
        let scope = self.as_class(object.ty).map(|class| self[class].scope);
        let Some(class) =
            self.as_class(object.ty).and_then(|class| self.unknown_part(class)).filter(|_| !self.mode.is_substituting)
        else {
            return self.undeclared(scope, name, "", span);
        };
        if name != "operator->" {
            self.note(self.class_type(class), Evidence::Class, span);
        }
        let object = Some(self.upcast(object, class)?);
        Ok(pending(Undeclared::Name(Unknown { name, scope: Some(self[class].scope), object }), span))
    }

    pub(crate) fn call_undeclared(&mut self, callee: &Undeclared, arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        match callee {
            Undeclared::Name(unknown) if self.is_logging(unknown) => {
                let effects = self.discard_all(arguments, span)?;
                Ok(self.ignored(&unknown.name, effects, true, span))
            }
            Undeclared::Name(unknown) => Ok(pending(Undeclared::Call(unknown.clone(), arguments), span)),
            _ => {
                let function = self.infer(callee, None, span)?;
                self.call_value(function, arguments, span)
            }
        }
    }

    /// Gives something undeclared the type that its context suggests.
    pub(crate) fn infer(&mut self, undeclared: &Undeclared, like: Option<Ty>, span: Span) -> Res<Expr> {
        if let (Undeclared::Call(unknown, arguments), Some(Kind::Reference(to))) =
            (undeclared, like.map(|like: Ty| self.kind(like)))
            && !to.is_const()
            && !self.has_auto(to)
        {
            return self.infer_call(unknown, arguments, like, span);
        }
        let like =
            like.map(
                |like| if self.as_array(like).is_some() { self.decayed(like) } else { self.unreferenced(like).bare() },
            );
        let like = like.filter(|&like| like != Ty::NULL && !self.has_auto(like));
        match undeclared {
            Undeclared::Ignored(effects) => {
                Ok(self.value_initialised(like.unwrap_or(Ty::INT), span)?.after(effects.clone()))
            }
            Undeclared::Name(unknown) => self.infer_name(unknown, like.filter(|like| !like.is_void()), span),
            Undeclared::Call(unknown, arguments) => self.infer_call(unknown, arguments, like, span),
        }
    }

    /// Where an unknown name belongs, and its object. Without a qualifier, it is a member of an unknown base.
    pub(super) fn place_unknown(
        &mut self,
        unknown: &Unknown,
        may_be_member: bool,
        span: Span,
    ) -> Res<(ScopeId, Option<Expr>)> {
        let named = unknown.scope.and_then(|scope| self.class_of_scope(scope));
        let own =
            self.this_type().and_then(|ty| self.as_class(ty)).filter(|_| unknown.object.is_none() && may_be_member);
        let base = match (own, unknown.scope) {
            (Some(own), None) => self.unknown_part(own),
            (Some(own), Some(_)) => {
                named.filter(|&named| self.derives_from(own, named)).and_then(|named| self.unknown_part(named))
            }
            (None, _) => None,
        };
        let Some(base) = base else {
            let holder = named.and_then(|named| self.unknown_part(named)).map(|holder| self[holder].scope);
            return Ok((holder.or(unknown.scope).unwrap_or(ScopeId::GLOBAL), unknown.object.clone()));
        };
        let this = self.this_object(span)?;
        Ok((self[base].scope, Some(self.upcast(this, base)?)))
    }

    fn infer_name(&mut self, unknown: &Unknown, like: Option<Ty>, span: Span) -> Res<Expr> {
        let name = unknown.name;
        let in_type = unknown.scope.is_some_and(|scope| !self[scope].is_namespace());
        let is_constant = unknown.object.is_none()
            && !self.inference.registers.contains(&name)
            && (in_type || is_constant_name(&name) || like.is_some_and(|like| self.is_enum(like)));
        let is_closed_enum = unknown
            .scope
            .is_some_and(|scope| self[scope].kind == ScopeKind::Enum && self.enum_of_scope(scope).is_none());
        if !self.may_infer(unknown.scope, span) || is_closed_enum || self.mode.is_constant && !is_constant {
            let example = format!(
                "{} int {name}{};",
                if is_constant { "constexpr" } else { "extern" },
                if is_constant { " = 1" } else { "" }
            );
            return self.undeclared(unknown.scope, name, &example, span);
        }
        let (home, object) = self.place_unknown(unknown, !is_constant, span)?;
        match (self.own(home, name).pop(), object, self.class_of_scope(home)) {
            (Some(Entity::Constant(term)), ..) => self.term_expr(term, span),
            (Some(Entity::Variable(variable)), ..) => self.variable(variable, span),
            (Some(Entity::Field(class, index)), Some(object), _) => self.field(object, class, index),
            (_, Some(object), Some(class)) => {
                let index = self.add_inferred_field(class, name, like, span)?;
                self.field(object, class, index)
            }
            _ if is_constant
                && like.is_none_or(|like| {
                    self.is_arithmetic(like)
                        || self.is_inferred(like) && self.evidence_for(like) != Some(Evidence::Class)
                }) =>
            {
                self.infer_constant(home, name, like, span)
            }
            _ => {
                let ty = like.unwrap_or_else(|| {
                    self.inferred_type(ScopeId::GLOBAL, format!("{name}_type").as_str().into(), span)
                });
                let variable = self.new_global(name, ty, home, span);
                self.bind(home, name, Entity::Variable(variable));
                self.inference.variables.insert(variable);
                let line = format!("extern {} {name};", self.show(ty));
                self.assume_declared(&format!("{}{name}", self.prefix(home)), &line, span);
                self.variable(variable, span)
            }
        }
    }

    fn assume_declared(&mut self, name: &str, line: &str, span: Span) {
        let message = format!("`{name}` is not declared, and is taken to be `{}`", line.trim_end_matches(';'));
        let help = "to say otherwise, add its header's folder to `include`, or its declaration to `declare` in the project file";
        self.assume(Diagnostic::assumption("unknown-name", span, message).with_help(help));
    }

    fn add_inferred_field(&mut self, class: ClassId, name: Symbol, like: Option<Ty>, span: Span) -> Res<usize> {
        if self.inference.sealed.contains(&class) || !self[class].is_unknown {
            return self.needs_declaration(self.class_type(class), &format!("the member `{name}` of"), span);
        }
        let scope = self[class].scope;
        let like =
            like.filter(|&like| self.as_class(like).is_none_or(|own| own != class && !self.derives_from(own, class)));
        let ty = like.unwrap_or_else(|| self.inferred_type(scope, format!("{name}_type").as_str().into(), span));
        let index = self[class].fields.len();
        self[class].fields.push(Field::new(name, Ok(ty), Access::Public, span));
        self.bind(scope, name, Entity::Field(class, index));
        Ok(index)
    }

    /// An unknown class from braces: designated members are kept.
    pub(crate) fn assumed_aggregate(
        &mut self,
        class: ClassId,
        items: Vec<(Option<Symbol>, Expr)>,
        span: Span,
    ) -> Res<Expr> {
        let ty = self.class_type(class);
        let Some(names) = items.iter().map(|(name, _)| *name).collect::<Option<Vec<_>>>() else {
            return self.assumed_value(ty, items.into_iter().map(|(_, item)| item).collect(), span);
        };
        self.note(ty, Evidence::Class, span);
        let (variable, whole) = self.hidden_variable(ty, span);
        let mut effects = vec![self.store(whole.clone(), Expr::zero(ty, span))?];
        for (name, (_, value)) in names.into_iter().zip(items) {
            let field = self.unknown_member(whole.clone(), name, span)?;
            effects.push(self.assignment(None, field, value, span)?);
        }
        let initialiser = Expr::effects(effects, span);
        Ok(Expr::value(
            crate::sema::tree::Op::Temporary { variable, initialiser, cleanup: None, extended: false },
            ty,
            span,
        ))
    }

    /// The inferred enum that a scope belongs to.
    fn enum_of_scope(&self, scope: ScopeId) -> Option<Ty> {
        self.inference
            .types
            .keys()
            .copied()
            .find(|&ty| matches!(self.kind(ty), Kind::Enum(id) if self[id].scope == scope))
    }

    /// Makes an unknown constant an enumerator, with a bit of its own among those that it is used with.
    fn infer_constant(&mut self, home: ScopeId, name: Symbol, like: Option<Ty>, span: Span) -> Res<Expr> {
        let whole = format!("{}{name}", self.prefix(home));
        let is_a_name: bool = self.in_switch() || self[self.scope].kind == ScopeKind::Enum;
        if self.mode.is_constant && !like.is_some_and(|like| self.is_inferred(like)) && !is_a_name {
            let help =
                format!("add its header's folder to `include`, or `define = [\"{name}=...\"]` to the project file");
            return Err(Diagnostic::error("unknown-name", span, format!("the value of `{whole}` is needed here"))
                .with_help(help)
                .into());
        }
        let holder = self.class_of_scope(home).map(|class| self.class_type(class));
        holder.into_iter().chain(like).for_each(|ty| self.note(ty, Evidence::Enum, span));
        let ty = self
            .enum_of_scope(home)
            .or(like.filter(|&like| self.is_inferred(like) && self.is_enum(like)))
            .unwrap_or_else(|| {
                let family = format!(
                    "{}{}",
                    self.prefix(home),
                    name.split('_').next().filter(|first| *first != name).unwrap_or_default()
                );
                let known = self.inference.families.get(&family).copied();
                let ty = known.unwrap_or_else(|| {
                    self.inferred_enum(ScopeId::GLOBAL, format!("{family}_constant").as_str().into())
                });
                *self.inference.families.entry(family).or_insert(ty)
            });
        let Kind::Enum(id) = self.kind(ty) else { return refuse(span, "this constant") };
        let means_zero = ["_OK", "SUCCESS", "_NONE", "FALSE"].iter().any(|end| name.ends_with(end));
        let others = self[id].enumerators.iter().filter(|(_, value)| *value != 0).count();
        let value = match others {
            _ if means_zero && others == self[id].enumerators.len() => 0,
            ..31 => 1 << others,
            _ => 2 * others as i128 + 1,
        };
        self[id].enumerators.push((name, value));
        let term = self.intern(Kind::Value(ty, value));
        self.bind(home, name, Entity::Constant(term));
        let assumption = Diagnostic::assumption(
            "unknown-constant",
            span,
            format!("`{whole}` is not declared, and is taken to be {value}"),
        )
        .with_help(format!(
            "to give its value, add `define = [\"{name}=...\"]` or its declaration in `declare` to the project file"
        ));
        self.inference.constants.insert(term, assumption);
        self.term_expr(term, span)
    }

    /// Notes that the function here rests on the value of a constant, if that was made up.
    pub(crate) fn note_constant(&mut self, term: Ty) {
        if let Some(assumption) = self.inference.constants.get(&term).cloned() {
            self.assume(assumption);
        }
    }

    /// Settles something of which a member is wanted. With `arrow`, it is a pointer.
    pub(crate) fn settle_object(&mut self, object: Expr, arrow: bool) -> Res<Expr> {
        let span = object.span;
        let like = match &*object.node {
            Node::Undeclared(Undeclared::Call(unknown, _)) if !arrow => self.class_result(unknown, span)?,
            Node::Undeclared(Undeclared::Name(unknown))
                if !arrow && unknown.object.is_none() && self.may_infer(unknown.scope, span) =>
            {
                let ty = self.inferred_type(ScopeId::GLOBAL, format!("{}_type", unknown.name).as_str().into(), span);
                self.note(ty, Evidence::Class, span);
                Some(ty)
            }
            Node::Undeclared(Undeclared::Name(unknown) | Undeclared::Call(unknown, _))
                if arrow && self.may_infer(unknown.scope, span) =>
            {
                let ty = self.inferred_type(
                    ScopeId::GLOBAL,
                    format!("{}_object", unknown.name.replace("operator->", "pointed")).as_str().into(),
                    span,
                );
                Some(self.pointer_to(ty))
            }
            _ => None,
        };
        self.settle_like(object, like)
    }

    /// Settles two operands, each by the other.
    pub(crate) fn settle_operands(&mut self, op: BinaryOp, left: Expr, right: Expr) -> Res<[Expr; 2]> {
        let fixed = match op {
            BinaryOp::And | BinaryOp::Or => Some(Ty::BOOL),
            BinaryOp::Comma => return Ok([self.settle_like(left, Some(Ty::VOID))?, self.settle(right)?]),
            _ => None,
        };
        let is_equality = matches!(op, BinaryOp::Eq | BinaryOp::Ne);
        let is_constant =
            |side: &Expr| matches!(&*side.node, Node::Undeclared(Undeclared::Name(own)) if own.object.is_none());
        let is_open = |side: &Expr| matches!(*side.node, Node::Undeclared(_));
        let mut sides = [left, right];
        for index in if is_constant(&sides[0]) { [1, 0] } else { [0, 1] } {
            let (side, other) = (sides[index].clone(), &sides[1 - index]);
            let is_stream = op == BinaryOp::Shl && index == 0 && !self.is_integral(other.ty) && !is_open(other);
            let like = match self.kind(other.ty) {
                _ if !is_open(&side) => continue,
                Kind::Null => {
                    sides[index] = self.settle_object(side, true)?;
                    continue;
                }
                _ if is_stream => None,
                Kind::Class(_) if op == BinaryOp::Div && index == 0 && !self.is_inferred(other.ty) => None,
                Kind::Untyped => (!is_equality).then_some(Ty::INT),
                Kind::Pointer(_) | Kind::Array(..) if matches!(op, BinaryOp::Add | BinaryOp::Sub) => Some(Ty::INT),
                Kind::Class(_) if op == BinaryOp::Shl || !is_equality && self.is_inferred(other.ty) => Some(Ty::INT),
                _ => Some(if is_equality { other.ty } else { self.promoted(other.ty) }),
            };
            sides[index] = self.settle_like(side, fixed.or(like))?;
        }
        Ok(sides)
    }

    /// Notes that a local may have a value from here on, or that what looks like a constant is a variable: `PORTB`.
    pub(crate) fn note_written(&mut self, target: &Expr) {
        match (&*target.node, self.kind(target.ty)) {
            (Node::Done(Op::Variable(variable)), _) => _ = self.inference.unset.remove(variable),
            (Node::Undeclared(Undeclared::Name(unknown)), _) if unknown.object.is_none() => {
                self.inference.registers.insert(unknown.name);
            }
            (_, Kind::Enum(id)) if self.is_inferred(target.ty) && !target.ty.is_const() => {
                let is_this = |(_, value): &&(Symbol, i128)| Some(*value) == target.as_number();
                let name: Option<Symbol> = self[id].enumerators.iter().find(is_this).map(|(name, _)| *name);
                self.inference.is_stale |= name.is_some_and(|name: Symbol| self.inference.registers.insert(name));
            }
            _ => {}
        }
    }

    /// Settles the target of an assignment by its value.
    pub(crate) fn settle_target(&mut self, target: Expr, value: Expr) -> Res<(Expr, Expr)> {
        if !matches!(*target.node, Node::Undeclared(_)) {
            // A call gives the class that it is assigned to, unless that only wraps another type.
            let is_whole: bool =
                self.as_class(target.ty).is_some_and(|class: ClassId| !self[class].has_attribute("transparent"));
            let is_open = matches!(*value.node, Node::Undeclared(_)) && self.is_inferred(target.ty)
                || is_whole && value.is_undeclared_call();
            let value = if is_open { self.settle_like(value, Some(target.ty))? } else { value };
            let is_built: bool = matches!(*value.node, Node::Braced(_)) && self.is_unknown_class(target.ty);
            let value: Expr = if is_built { self.convert(value, target.ty.bare())? } else { value };
            return Ok((target, value));
        }
        if matches!(*value.node, Node::Braced(_)) {
            let target: Expr = self.settle(target)?;
            return self.settle_target(target, value);
        }
        let value: Expr = self.settle(value)?;
        let like = self.decayed(value.ty);
        let target =
            if like == Ty::NULL { self.settle_object(target, true) } else { self.settle_like(target, Some(like)) }?;
        Ok((target, value))
    }

    /// A binary operator on an unknown class is a stub, and says that the class may be a number.
    pub(crate) fn unknown_operator(
        &mut self,
        spelling: &str,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Res<Option<Expr>> {
        let is_unknown = [left, right].map(|side| self.is_unknown_class(side.ty));
        if is_unknown == [false; 2] || ["&&", "||", ","].contains(&spelling) || self.mode.is_substituting {
            return Ok(None);
        }
        for (one, other) in [(left, right), (right, left)] {
            self.used_like(one.ty, other.ty, span);
            let is_stream = self.as_array(other.ty).is_some()
                || self.as_class(other.ty).is_some() && !self.is_unknown_class(other.ty);
            self.note(
                one.ty,
                if is_stream {
                    Evidence::Class
                } else if ["==", "!="].contains(&spelling) {
                    Evidence::Enum
                } else {
                    Evidence::Integer
                },
                span,
            );
        }
        let (object, other) = if is_unknown[0] { (left, right) } else { (right, left) };
        let call = self.stub_operator(&format!("operator{spelling}"), object.clone(), vec![other.clone()], span)?;
        let compares = ["==", "!=", "<", "<=", ">", ">="].contains(&spelling);
        self.settle_like(call, Some(if compares { Ty::BOOL } else { object.ty })).map(Some)
    }

    pub(super) fn stub_operator(&mut self, name: &str, object: Expr, arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        let scope = self.as_class(object.ty).map(|class| self[class].scope);
        Ok(pending(
            Undeclared::Call(Unknown { name: name.into(), scope, object: Some(self.materialise(object)?) }, arguments),
            span,
        ))
    }
}
