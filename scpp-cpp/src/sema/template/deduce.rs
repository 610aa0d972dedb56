//! Matching patterns against types, and ordering templates by how special they are.

use crate::sema::Sema;
use crate::sema::entity::{Entity, TemplateId};
use crate::sema::types::{Kind, Ty};

/// The argument of each template parameter, as far as it is known.
pub(crate) type Deduced = Vec<Option<Ty>>;

impl Sema {
    /// Deduces parameters so that `pattern` becomes `actual`. Parameters in `actual` are unique types, and `auto` is
    /// the first parameter.
    pub(crate) fn unify(&mut self, pattern: Ty, actual: Ty, deduced: &mut Deduced) -> bool {
        match (self.kind(pattern), self.kind(actual)) {
            (Kind::Opaque, _) => true,
            (Kind::Param { index, .. }, _) => self.deduce_parameter(index as usize, pattern, actual, deduced),
            (Kind::Auto, _) => self.deduce_parameter(0, pattern, actual, deduced),
            (Kind::Array(element, length), Kind::Array(other, other_length)) => {
                self.unify(element.with(pattern.cv), other.with(actual.cv), deduced)
                    && match (length, other_length) {
                        (Some(length), Some(other)) => self.unify(length, other, deduced),
                        (length, other) => length == other,
                    }
            }
            _ if pattern.cv != actual.cv => false,
            (Kind::Pointer(inner), Kind::Pointer(other))
            | (Kind::Reference(inner), Kind::Reference(other))
            | (Kind::RvalueReference(inner), Kind::RvalueReference(other)) => self.unify(inner, other, deduced),
            (Kind::MemberPointer(class, member), Kind::MemberPointer(other_class, other)) => {
                self.unify(class, other_class, deduced) && self.unify(member, other, deduced)
            }
            (Kind::Function(own), Kind::Function(other)) => {
                (own.variadic, own.cv, own.ref_qualifier) == (other.variadic, other.cv, other.ref_qualifier)
                    && self.unify(own.result, other.result, deduced)
                    && self.unify_lists(&self.list(own.params), &self.list(other.params), deduced)
            }
            (Kind::Applied(template, arguments), Kind::Applied(other, others)) => {
                self.unify(template, other, deduced)
                    && self.unify_lists(&self.list(arguments), &self.list(others), deduced)
            }
            (Kind::Applied(template, arguments), Kind::Class(_)) => {
                self.unify_instance(template, &self.list(arguments), actual.bare(), deduced)
            }
            (Kind::Value(_, own), Kind::Value(_, other)) => own == other,
            _ => pattern == actual,
        }
    }

    fn deduce_parameter(&mut self, index: usize, pattern: Ty, mut actual: Ty, deduced: &mut Deduced) -> bool {
        if !actual.cv.contains(pattern.cv) {
            return false;
        }
        actual.cv = actual.cv.without(pattern.cv);
        match deduced.get_mut(index) {
            Some(Some(known)) => {
                let values = (self.kind(*known), self.kind(actual));
                *known == actual || matches!(values, (Kind::Value(_, own), Kind::Value(_, other)) if own == other)
            }
            Some(slot) => slot.replace(actual).is_none(),
            None => false,
        }
    }

    fn unify_instance(&mut self, template: Ty, patterns: &[Ty], actual: Ty, deduced: &mut Deduced) -> bool {
        let Some((id, arguments)) = self.as_class(actual).and_then(|class| self[class].instance_of) else {
            return false;
        };
        let (own, mut arguments) = (self.intern(Kind::Template(id)), &self.list(arguments)[..]);
        let is_open = patterns.iter().any(|&pattern| matches!(self.kind(pattern), Kind::Expansion(_)));
        if self.is_dependent(template) && !is_open && arguments.len() > patterns.len() {
            let shorter = self.instantiate(id, &arguments[..patterns.len()], self[id].span);
            if matches!(shorter, Ok(Entity::Type(ty)) if ty == actual) {
                arguments = &arguments[..patterns.len()];
            }
        }
        self.unify(template, own, deduced) && self.unify_lists(patterns, arguments, deduced)
    }

    pub(crate) fn unify_lists(&mut self, patterns: &[Ty], actuals: &[Ty], deduced: &mut Deduced) -> bool {
        for (index, &pattern) in patterns.iter().enumerate() {
            match (self.kind(pattern), actuals.get(index)) {
                (Kind::Expansion(_), _) if index + 1 < patterns.len() => return true,
                (Kind::Expansion(inner), _) => {
                    let rest = &actuals[index..];
                    return self.deduce_pack(inner, rest.len(), deduced, |sema, at, deduced| {
                        match sema.kind(rest[at]) {
                            Kind::Expansion(other) => sema.unify(inner, other, deduced),
                            _ => sema.unify(inner, rest[at], deduced),
                        }
                    });
                }
                (_, Some(&actual))
                    if !matches!(self.kind(actual), Kind::Expansion(_)) && self.unify(pattern, actual, deduced) => {}
                _ => return false,
            }
        }
        patterns.len() == actuals.len()
    }

    /// Deduces the packs in `pattern` from `count` elements, each of which `element` matches.
    pub(super) fn deduce_pack(
        &mut self,
        pattern: Ty,
        count: usize,
        deduced: &mut Deduced,
        mut element: impl FnMut(&mut Self, usize, &mut Deduced) -> bool,
    ) -> bool {
        let (mut packs, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(part) = pending.pop() {
            match self.kind(part) {
                Kind::Param { index, is_pack: true } if (index as usize) < deduced.len() => packs.push(index as usize),
                Kind::Expansion(_) => {}
                _ => pending.extend(self.parts(part)),
            }
        }
        packs.sort_unstable();
        packs.dedup();
        let before: Vec<_> = packs.iter().map(|&pack| deduced[pack].take()).collect();
        let mut columns = vec![Some(Vec::new()); packs.len()];
        for at in 0..count {
            if !element(self, at, deduced) {
                return false;
            }
            for (&pack, column) in packs.iter().zip(&mut columns) {
                match (deduced[pack].take(), column.as_mut()) {
                    (Some(item), Some(items)) => items.push(item),
                    _ => *column = None,
                }
            }
        }
        packs.into_iter().zip(before).zip(columns).all(|((pack, before), column)| {
            let now = column.map(|items| self.pack_of(&items));
            deduced[pack] = now.or(before);
            before.is_none() || before == deduced[pack]
        })
    }

    /// Whether `general` matches whatever `special` matches.
    fn covers(&mut self, general: TemplateId, patterns: &[Ty], special: &[Ty]) -> bool {
        self.unify_lists(patterns, special, &mut vec![None; self[general].head.params.len()])
    }

    pub(super) fn is_preferred_specialisation(&mut self, own: TemplateId, other: TemplateId) -> bool {
        let (Ok(mine), Ok(theirs)) = (self.pattern(own), self.pattern(other)) else { return false };
        let weight = |sema: &Self, pattern: &[Ty]| pattern.iter().filter(|&&part| sema.is_dependent(part)).count();
        match (self.covers(other, &theirs, &mine), self.covers(own, &mine, &theirs)) {
            (true, true) if self.is_more_constrained(own, other) => true,
            (true, true) if self.is_more_constrained(other, own) => false,
            // `noexcept` is not part of a type here, so specialisations that differ only in it are equal.
            (true, true) if mine == theirs => own < other,
            (true, true) => weight(self, &mine) < weight(self, &theirs),
            (covered, _) => covered,
        }
    }

    /// Whether one function template is more specialised than another, for a call with this many arguments.
    /// Without a count, the whole function types are compared.
    pub(crate) fn is_more_specialised(&mut self, own: TemplateId, other: TemplateId, count: Option<usize>) -> bool {
        let is_member = |sema: &Self, template: TemplateId| sema.class_of_scope(sema[template].home).is_some();
        let mixed = is_member(self, own) != is_member(self, other);
        let [Some(mine), Some(theirs)] = [own, other].map(|template| {
            let mut types = self.pattern(template).ok()?.to_vec();
            let Some(count) = count else { return Some(types) };
            types.pop();
            let is_open = types.last().is_some_and(|&last| matches!(self.kind(last), Kind::Expansion(_)));
            if !is_open {
                types.truncate(count + usize::from(mixed));
            }
            if let Some(class) = self.class_of_scope(self[template].home).filter(|_| mixed) {
                types.insert(0, self.class_type(class));
            }
            Some(types)
        }) else {
            return false;
        };
        let [plain_mine, plain_theirs] =
            [&mine, &theirs].map(|types| types.iter().map(|&ty| self.ordering_type(ty)).collect::<Vec<_>>());
        match (self.covers(other, &plain_theirs, &plain_mine), self.covers(own, &plain_mine, &plain_theirs)) {
            (true, true) => {
                let wins = |first: &[Ty], second: &[Ty]| first.iter().zip(second).any(|(&a, &b)| self.wins_tie(a, b));
                match (wins(&mine, &theirs), wins(&theirs, &mine)) {
                    (false, false) => self.is_more_constrained(own, other),
                    (won, lost) => won && !lost,
                }
            }
            (covered, _) => covered,
        }
    }

    /// A parameter without its reference and qualifiers.
    fn ordering_type(&mut self, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Expansion(inner) => self.intern(Kind::Expansion(self.unreferenced(inner).bare())),
            _ => self.unreferenced(ty).bare(),
        }
    }

    /// Between parameters that match each other, an lvalue reference wins, then the more qualified, then the one from
    /// which something is deduced.
    fn wins_tie(&self, own: Ty, other: Ty) -> bool {
        match (self.kind(own), self.kind(other)) {
            (Kind::Expansion(own), Kind::Expansion(other)) => self.wins_tie(own, other),
            (Kind::Reference(_), Kind::RvalueReference(_)) => true,
            (Kind::Reference(own), Kind::Reference(other))
            | (Kind::RvalueReference(own), Kind::RvalueReference(other))
                if own.cv != other.cv =>
            {
                own.cv.contains(other.cv)
            }
            _ => self.unreferenced(other).bare() == Ty::OPAQUE && !self.is_dependent(own),
        }
    }
}
