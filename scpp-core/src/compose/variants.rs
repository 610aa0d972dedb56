//! Values that hold one of several alternatives: how they show, and how bounds build them.

use super::Composer;
use super::labels::{give, word};
use super::samples::{Recipe, Sample};
use super::site::Site;
use crate::books::TypeH;
use crate::gli::Shape;
use crate::ir::{BinaryOp, Code, Expr, Label, Type, Value};
use crate::settings::{Node, Read};

struct Alternative {
    name: String,
    ty: TypeH,
    /// The fields that lead to its room.
    path: Vec<u32>,
}

impl Composer<'_> {
    fn alternatives(&mut self, variant: TypeH) -> Vec<Alternative> {
        let Some(class) = self.books.class(variant) else { return Vec::new() };
        let (Shape::Variant(names), Some(rooms)) = (&class.shape, class.fields.get(1)) else { return Vec::new() };
        let (mut alternatives, mut rooms, mut path) = (Vec::new(), rooms.ty, vec![1]);
        for name in names {
            let Some(record) = self.books.class(rooms) else { break };
            let [room, rest] = &record.fields[..] else { break };
            alternatives.push(Alternative { name: name.clone(), ty: room.ty, path: [&path[..], &[0]].concat() });
            rooms = rest.ty;
            path.push(1);
        }
        alternatives
    }

    /// The label of the variant at `place`. This may return from the function.
    pub(super) fn variant_label(&mut self, code: &mut Code, place: &Expr, variant: TypeH) -> Option<Label> {
        let whole = self.books.ty(variant);
        let (position, counter) = self.books.program.follow(place.clone(), whole.clone(), &[0])?;
        let held = code.load(position, counter.clone());
        for (position, alternative) in (0..).zip(self.alternatives(variant)) {
            let (room, ty) = self.books.program.follow(place.clone(), whole.clone(), &alternative.path)?;
            let is_held =
                Expr::binary(BinaryOp::Equals, counter.clone(), held.clone(), Expr::number(position, counter.clone()));
            code.when(is_held, |code| {
                let mut parts = vec![Label::Constant(Value::EnumType(alternative.name.clone()))];
                if self.books.class(alternative.ty).is_some_and(|class| matches!(class.shape, Shape::Fields)) {
                    for (field, path) in self.own_fields(alternative.ty) {
                        let pointer = self.books.program.follow(room.clone(), ty.clone(), &path);
                        parts.extend(pointer.map(|(pointer, _)| self.label_at(code, pointer, field.ty)));
                    }
                } else {
                    parts.push(self.label_at(code, room, alternative.ty));
                }
                give(code, Label::Record(parts));
            });
        }
        Some(word("valueless"))
    }

    /// The values of the alternative that `chosen` names, or else of all.
    pub(super) fn variant_values(&mut self, site: &Site, chosen: Option<&Node>) -> Read<Vec<Sample>> {
        let (alternatives, whole) = (self.alternatives(site.ty), self.books.ty(site.ty));
        let chosen = chosen.map(Node::text).transpose()?;
        if let Some(name) = chosen.as_ref().filter(|name| alternatives.iter().all(|own| own.name != name.text)) {
            return Err(name.unknown("alternative", alternatives.iter().map(|own| &*own.name)));
        }
        let mut samples = Vec::new();
        for (position, own) in (0..).zip(&alternatives) {
            if chosen.as_ref().is_some_and(|name| name.text != own.name) {
                continue;
            }
            let is_struct = self.books.class(own.ty).is_some_and(|class| matches!(class.shape, Shape::Fields));
            for sample in self.values(&site.part(&own.name, own.ty))? {
                let parts = match sample.label {
                    Value::Record(parts) if is_struct => parts,
                    other => vec![other],
                };
                let mut recipe = self.placed(&whole, &own.path, sample.recipe);
                if let (Recipe::Parts(_, fields), Some((_, counter))) =
                    (&mut recipe, self.books.program.follow(Expr::null(), whole.clone(), &[0]))
                {
                    fields[0] = Recipe::Value(Expr::number(position, counter));
                }
                samples.push(Sample {
                    label: Value::Record([vec![Value::EnumType(own.name.clone())], parts].concat()),
                    recipe,
                });
            }
        }
        Ok(samples)
    }

    /// A value that is uninitialised but for the part at `path`.
    fn placed(&self, ty: &Type, path: &[u32], part: Recipe) -> Recipe {
        let (Type::Record(record), [first, rest @ ..]) = (ty, path) else { return part };
        let fields = &self.books.program[*record].fields;
        let mut parts: Vec<_> = fields.iter().map(|field| Recipe::Value(Expr::Blank(field.ty.clone()))).collect();
        parts[*first as usize] = self.placed(&fields[*first as usize].ty, rest, part);
        Recipe::Parts(ty.clone(), parts)
    }
}
