//! Deducing the arguments of a class template from an initialiser.

use std::rc::Rc;

use scpp_core::source::Span;

use crate::ast::{
    self, Decl, DeclKind, Declarator, ExprKind, FunctionType, Ident, Param, Path, Specifiers, TemplateParamKind,
    TypeKind, TypeOrExpr,
};
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::entity::{Entity, FunctionSyntax, Head, Template, TemplateId, TemplateKind};
use crate::sema::fail::{Res, invalid};
use crate::sema::overload::Operands;
use crate::sema::tree::{Expr, Node};
use crate::sema::types::Ty;

impl Sema {
    /// A function template that stands for one way of making the class.
    pub(crate) fn new_guide(
        &mut self,
        class: TemplateId,
        head: Head,
        params: Vec<Param>,
        result: ast::Type,
        aliases: Rc<[Decl]>,
    ) -> TemplateId {
        let (name, span) = (self[class].name, result.span);
        let path = Path::from(Ident { name, span });
        let ty = FunctionType {
            result: result.clone(),
            trailing_result: true,
            params,
            variadic: false,
            cv: ast::Cv::default(),
            ref_qualifier: None,
            exceptions: ast::ExceptionSpec::None,
        };
        let declaration = FunctionSyntax::synthetic(path, ty, None);
        let kind = TemplateKind::Guide { declaration, aliases };
        self.add(Template::new(name, kind, head, self.namespace_around(self[class].home), span))
    }

    /// The instance that an initialiser makes.
    pub(crate) fn deduce_class(&mut self, template: TemplateId, init: &Init, span: Span) -> Res<Ty> {
        let (list, arguments): (Option<&Expr>, Vec<Expr>) = match init {
            Init::Default => (None, Vec::new()),
            Init::Direct(arguments) => (None, arguments.clone()),
            Init::Copy(value) | Init::List(value) => match &*value.node {
                Node::Braced(items) => (Some(value), items.iter().map(|(_, item)| item.clone()).collect()),
                _ => (None, vec![value.clone()]),
            },
        };
        if let [only] = &arguments[..]
            && self.as_template(&Entity::Type(only.ty)) == Some(template)
        {
            return Ok(only.ty.bare());
        }
        self.add_implicit_guides(template);
        let guides: Vec<_> = self[template].guides.iter().map(|&guide| Entity::Template(guide)).collect();
        let whole: Vec<_> = list.into_iter().filter(|_| !arguments.is_empty()).cloned().collect();
        for (arguments, needs_list) in [(&whole, true), (&arguments, false)] {
            let mut candidates = self.candidates(&guides, Operands::new(None, arguments, span))?;
            candidates.retain(|candidate| !needs_list || self.takes_initializer_list(candidate.function));
            // Written guides come first, and win where a constructor is as good.
            let mut best = candidates.first().cloned();
            for candidate in candidates {
                let pair = best.iter().cloned().chain([candidate]).collect();
                best = self.best_candidate(pair, span).unwrap_or(best);
            }
            if let Some(best) = best {
                return Ok(self[best.function].signature.clone()?.result);
            }
        }
        match self.instantiate(template, &[], span) {
            Ok(Entity::Type(ty)) if arguments.is_empty() => Ok(ty),
            _ => invalid(span, format!("the arguments of `{}` cannot be deduced from this", self[template].name)),
        }
    }

    fn add_implicit_guides(&mut self, template: TemplateId) {
        let TemplateKind::Class(_, Some(class)) = self[template].kind.clone() else { return };
        if std::mem::replace(&mut self[template].has_implicit_guides, true) {
            return;
        }
        let (head, result) = (self[template].head.clone(), self.own_instance_syntax(template));
        let is_alias = |member: &&Decl| match &*member.kind {
            DeclKind::Simple { specifiers, .. } => specifiers.is_typedef,
            kind => matches!(kind, DeclKind::Alias(..)),
        };
        let aliases: Rc<[Decl]> = class.members.iter().filter(is_alias).cloned().collect();
        let (mut ways, mut fields) = (Vec::new(), Vec::new());
        for member in &class.members {
            let (own, member) = match &*member.kind {
                DeclKind::Template { params, decl, .. } => (&params[..], decl),
                _ => (&[][..], member),
            };
            let DeclKind::Simple { specifiers, declarators, .. } = &*member.kind else { continue };
            for declarator in declarators.iter().filter(|_| !specifiers.is_static && !specifiers.is_typedef) {
                let is_named = declarator.name.as_ref().and_then(Path::as_ident).is_some();
                match &*declarator.ty.kind {
                    TypeKind::Function(function) if is_named && matches!(*function.result.kind, TypeKind::Omitted) => {
                        ways.push((own, function.params.clone()));
                    }
                    TypeKind::Function(_) => {}
                    _ => fields.push(Param { name: None, ty: declarator.ty.clone(), default: None, span: member.span }),
                }
            }
        }
        if ways.is_empty() {
            ways.push((&[], fields));
        }
        for (own, params) in ways {
            let head = Head { params: [&head.params, own].concat().into(), ..head.clone() };
            let guide = self.new_guide(template, head, params, result.clone(), aliases.clone());
            self[template].guides.push(guide);
        }
    }

    /// `X<T, Ns...>`, as it would be written inside the template.
    fn own_instance_syntax(&self, template: TemplateId) -> ast::Type {
        let span = self[template].span;
        let arguments = self[template].head.params.iter().map_while(|param| {
            let path = Path::from(param.name?);
            Some(match param.kind {
                TemplateParamKind::Value { .. } => {
                    let value = ast::Expr::new(ExprKind::Name(path), span);
                    TypeOrExpr::Expr(if param.pack { ast::Expr::new(ExprKind::Pack(value), span) } else { value })
                }
                _ => {
                    let ty = ast::Type::new(TypeKind::Named(path), span);
                    TypeOrExpr::Type(if param.pack { ast::Type::new(TypeKind::Pack(ty), span) } else { ty })
                }
            })
        });
        let mut path = Path::from(Ident { name: self[template].name, span });
        path.segments[0].args = Some(arguments.collect());
        ast::Type::new(TypeKind::Named(path), span)
    }
}

impl FunctionSyntax {
    /// The declaration of a function that no source spells out as one.
    pub(crate) fn synthetic(path: Path, ty: FunctionType, body: Option<ast::Body>) -> Rc<Self> {
        let (name, span) = (path.last().clone(), path.span);
        let declarator = Declarator {
            name: Some(path),
            ty: ast::Type::new(TypeKind::Function(ty.clone()), span),
            init: body.map(ast::Init::Body),
            bit_width: None,
            is_override: false,
            is_final: false,
            constraint: None,
            or_variable: None,
            span,
        };
        Rc::new(FunctionSyntax { specifiers: Specifiers::default(), declarator, name, ty })
    }
}
