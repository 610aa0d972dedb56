//! Bounds: which values an input takes, by the project or by its type and uses.

use std::collections::{HashMap, HashSet};

use super::Composer;
use super::guess::Uses;
use super::samples::{Recipe, Sample, Samples};
use super::site::Site;
use crate::Diagnostic;
use crate::books::{Ids, TypeH};
use crate::gli::{self, Class, PointerKind, Shape};
use crate::ir::{Expr, FunctionId, Type, Value};
use crate::passes::Location;
use crate::report::{Bound, Origin};
use crate::settings::{Kind, Node, Read, quoted};
use crate::source::Span;

/// How many values a number may take, and how many anything larger.
pub(super) const MAX_NUMBERS: usize = 1 << 20;
const MAX_COMPOSITES: usize = 1 << 14;
/// How many combinations the parts of a value that have no bound may bring.
const MAX_GUESSES: usize = 16;

#[derive(Default)]
pub(super) struct Bounds {
    /// Every key that was looked for.
    pub(super) asked: HashSet<String>,
    uses: Option<Uses>,
    /// Whether the input in hand has a guess in it.
    guessed: bool,
    /// The classes whose constructors are getting their arguments.
    pub(super) building: Vec<TypeH>,
    /// The name and the function that makes it, for each collaborator on the heap.
    pub(super) makers: HashMap<(String, TypeH), (String, FunctionId)>,
}

impl Bounds {
    /// Says that there is new code.
    pub(super) fn forget_uses(&mut self) {
        self.uses = None;
    }
}

impl<'a> Composer<'a> {
    /// Whether the project bounds this key or a part of it.
    pub(super) fn is_bound(&self, key: &str) -> bool {
        self.settings
            .bounds
            .keys()
            .any(|given| given.strip_prefix(key).is_some_and(|rest| rest.is_empty() || rest.starts_with('.')))
    }

    /// What the project says about exactly this input.
    fn given(&mut self, site: &Site) -> Option<&'a Node> {
        self.bounds.asked.extend(site.keys.iter().cloned());
        let (_, node) = site.keys.iter().rev().find_map(|key| self.settings.bounds.get(key))?;
        Some(node).filter(|node| !matches!(&node.kind, Kind::String(text) if text == "unknown"))
    }

    /// Whether the project gives a field the bound `[]`, so that it is only loaded.
    pub(super) fn has_no_values(&mut self, keys: &[String]) -> bool {
        self.bounds.asked.extend(keys.iter().cloned());
        let given: Option<&(Span, Node)> = keys.iter().rev().find_map(|key: &String| self.settings.bounds.get(key));
        given.is_some_and(|(_, node): &(Span, Node)| node.items().is_empty())
    }

    pub(super) fn samples(&mut self, site: &Site) -> Samples {
        let outer = std::mem::take(&mut self.bounds.guessed);
        let (ty, values) = (self.books.ty(site.ty), self.values(site));
        let mut list = self.or_say(values).unwrap_or_default();
        let mut seen = HashSet::new();
        list.retain(|sample| seen.insert(sample.label.clone()));
        if list.is_empty() {
            list.push(Sample { label: Value::Null, recipe: Recipe::Value(Expr::Zero(ty.clone())) });
        }
        Samples { key: site.keys[0].clone(), ty, list, guessed: std::mem::replace(&mut self.bounds.guessed, outer) }
    }

    pub(super) fn values(&mut self, site: &Site) -> Read<Vec<Sample>> {
        if let Some(node) = self.given(site) {
            let text = self.books.language.sources().text(node.span).unwrap_or_default().to_string();
            self.note_bound(site, text, Origin::Given);
            return self.listed(site, node);
        }
        let ty = self.books.ty(site.ty);
        let is_brief = site.single.is_some() && site.depth > 0;
        match &*self.books.describe(site.ty) {
            gli::Type::Bool => {
                Ok(self.all_of(site, [false, true].map(|truth| constant(Value::Boolean(truth), &ty)).into(), is_brief))
            }
            gli::Type::Enum { enumerators, .. } if !enumerators.is_empty() => {
                let mut seen = HashSet::new();
                let distinct = enumerators.iter().filter(|(_, number)| seen.insert(*number));
                let samples = distinct.map(|(name, number)| Sample {
                    label: Value::EnumType(name.clone()),
                    ..constant(Value::Number(*number), &ty)
                });
                Ok(self.all_of(site, samples.collect(), is_brief))
            }
            gli::Type::Int(_) if self.wants_time(site) => {
                let samples = vec![self.present(site)];
                self.note_bound(site, spelling(&samples), Origin::Guessed);
                Ok(samples)
            }
            gli::Type::Int(_) | gli::Type::Float(_) | gli::Type::Enum { .. } => {
                let uses = self.bounds.uses.get_or_insert_with(|| Uses::new(&self.books.program));
                let (values, origin) = uses.guess(site, &ty);
                let samples: Vec<_> = values.into_iter().map(|value| constant(value, &ty)).collect();
                self.note_bound(site, spelling(&samples), origin);
                Ok(samples)
            }
            gli::Type::Array(element, length) => {
                let elements = self.values(&site.part("of", *element))?;
                let is_given = self.has_given_part(&site.part("of", *element));
                let rows = combinations(site, &vec![(elements, is_given); *length as usize], &mut self.bounds.guessed)?;
                Ok(rows
                    .into_iter()
                    .map(|row| joined(row, Value::OrderedSet, |parts| Recipe::Parts(ty.clone(), parts)))
                    .collect())
            }
            gli::Type::Pointer(pointer) if self.is_object(pointer.to) => self.objects_for(site),
            gli::Type::Pointer(pointer) => self.pointers(site, pointer),
            gli::Type::Handle(views) => self.handle_values(site, views),
            gli::Type::Lambda(_) => self.objects_for(site),
            gli::Type::Class(class) => self.class_values(site, class),
            _ => Ok(vec![self.opaque(site.ty)]),
        }
    }

    fn all_of(&mut self, site: &Site, mut samples: Vec<Sample>, is_brief: bool) -> Vec<Sample> {
        samples.truncate(if is_brief { 1 } else { usize::MAX });
        self.note_bound(site, spelling(&samples), if is_brief { Origin::Unknown } else { Origin::Complete });
        samples
    }

    /// The one value of a pointer to something that cannot be built.
    pub(super) fn only_null(&mut self, site: &Site) -> Sample {
        self.note_bound(site, "[\"null\"]".into(), Origin::Unknown);
        constant(Value::Null, &Type::Pointer)
    }

    fn has_given_part(&self, site: &Site) -> bool {
        site.keys.iter().any(|key| self.is_bound(key))
    }

    /// The objects or callbacks of a category, or else one collaborator.
    fn objects_for(&mut self, site: &Site) -> Read<Vec<Sample>> {
        if let Some(category) = self.given(&site.part("category", site.ty)) {
            let name = category.text()?;
            if !self.settings.categories.contains_key(&name.text) {
                return Err(name.unknown("category", self.settings.categories.keys().map(String::as_str)));
            }
            self.note_bound(site, format!("{{ category = {} }}", quoted(&name.text)), Origin::Given);
            return self.listed(site, category);
        }
        let class = self.object_class(site.ty);
        let known = class
            .filter(|class| site.is_answer || self.bounds.building.contains(class) || self.is_subject_part(*class));
        let own: String = match site.name.starts_with("operator")
            && !site.name.chars().all(|c: char| c.is_alphanumeric() || c == '_')
        {
            true => "result".into(),
            false => site.name.clone(),
        };
        let name = known.and_then(|class| self.fixed_part(None, class)).map_or(own, |(name, _)| name);
        let samples = self.listed(site, &Node { kind: Kind::String(name), span: site.span })?;
        // That a stub always gives the same object, and never null, is more than its type says.
        let is_guess: bool = site.is_answer && !self.is_reference(site.ty);
        self.note_bound(site, spelling(&samples), if is_guess { Origin::Unknown } else { Origin::Complete });
        Ok(samples)
    }

    pub(super) fn is_reference(&mut self, ty: TypeH) -> bool {
        matches!(&*self.books.describe(ty), gli::Type::Pointer(pointer) if pointer.kind == PointerKind::Reference)
    }

    /// Whether a collaborator that is being built would be handed the subject here.
    fn is_subject_part(&self, class: TypeH) -> bool {
        !self.bounds.building.is_empty() && self.subject.as_ref().is_some_and(|subject| subject.class == class)
    }

    /// The class of objects that a pointer of any kind points to.
    fn object_class(&mut self, ty: TypeH) -> Option<TypeH> {
        let pointer = match self.books.class(ty) {
            Some(class) => self.shown_fields(&class).first()?.1,
            None => ty,
        };
        self.pointee(pointer).filter(|&to| self.is_object(to))
    }

    fn pointers(&mut self, site: &Site, pointer: &gli::Pointer<Ids>) -> Read<Vec<Sample>> {
        let element = self.books.ty(pointer.to);
        let is_sized = ["size", "of"].iter().any(|part| self.has_given_part(&site.part(part, site.ty)));
        if site.depth > 3 || element == Type::Void {
            return Ok(vec![constant(Value::Null, &Type::Pointer)]);
        }
        if pointer.kind == PointerKind::Text || (pointer.kind == PointerKind::Plain && (is_sized || site.is_buffer)) {
            return self.sequences(site, pointer.to, pointer.kind == PointerKind::Text);
        }
        let values = self.values(&Site { depth: site.depth + u32::from(site.depth > 0), ..site.of(pointer.to) })?;
        Ok(values
            .into_iter()
            .map(|sample| Sample { recipe: Recipe::Cell(element.clone(), vec![sample.recipe]), ..sample })
            .collect())
    }

    /// An object that comes in by value, and whose data is all public, is bounded like a plain struct.
    pub(super) fn shape_as_input(&mut self, ty: TypeH, class: &Class<Ids>) -> Shape<Ids> {
        let fields: Vec<(gli::Field<Ids>, Vec<u32>)> = self.own_fields(ty);
        let is_open: bool = matches!(class.shape, Shape::Object)
            && !fields.is_empty()
            && fields
                .iter()
                .all(|(field, _): &(gli::Field<Ids>, Vec<u32>)| field.public && self.is_plain_value(field.ty));
        if is_open { Shape::Fields } else { class.shape.clone() }
    }

    fn class_values(&mut self, site: &Site, class: &Class<Ids>) -> Read<Vec<Sample>> {
        let (fields, ty) = (self.shown_fields(class), self.books.ty(site.ty));
        if let Some((_, element)) = self.adder(site.ty) {
            return self.sequences(site, element, false);
        }
        match (&self.shape_as_input(site.ty, class), &fields[..], &ty) {
            (Shape::Variant(_), ..) => self.variant_values(site, None),
            (Shape::Object, ..) if !fields.is_empty() => {
                self.bounds.guessed = true;
                let note: String =
                    format!("`{}` is always one `{}` with the contents of a new one", site.keys[0], class.name);
                self.say(Diagnostic::assumption("bound", site.span, note).with_help("build others in a fake"));
                Ok(vec![self.opaque(site.ty)])
            }
            (Shape::Fields, _, _) => {
                let mut parts = Vec::new();
                for (field, path) in self.own_fields(site.ty) {
                    let location = match self.books.program.follow(Expr::null(), ty.clone(), &path) {
                        Some((Expr::RefField(_, record, position), _)) => Some(Location::Field(record, position)),
                        _ => None,
                    };
                    let part = Site { location, name: field.name.clone(), ..site.part(&field.name, field.ty) };
                    parts.push((self.values(&part)?, self.has_given_part(&part)));
                }
                let mut thinned = false;
                let rows = combinations(site, &parts, &mut thinned)?;
                if thinned {
                    self.bounds.guessed = true;
                    let note = format!("`{}` takes only {} combinations of its fields", site.keys[0], rows.len());
                    self.say(
                        Diagnostic::assumption("bound", site.span, note)
                            .with_help("bound each field to have all combinations"),
                    );
                }
                Ok(rows.into_iter().map(|row| self.structure(site.ty, row)).collect())
            }
            (Shape::Pointer, ..) if self.object_class(site.ty).is_some() => self.objects_for(site),
            (Shape::Callback(_), ..) => self.objects_for(site),
            (Shape::Transparent | Shape::Pointer, &[(position, inner), ..], _) => Ok(self
                .values(&site.of(inner))?
                .into_iter()
                .map(|sample| self.wrapped(&ty, sample, position, None))
                .collect()),
            (Shape::Optional, &[(flag, _), (position, inner), ..], _) => {
                let filled = self
                    .values(&site.of(inner))?
                    .into_iter()
                    .map(|sample| self.wrapped(&ty, sample, position, Some((flag, Expr::truth(true)))));
                Ok([self.nothing(&ty, position)].into_iter().chain(filled).collect())
            }
            (Shape::Sequence | Shape::String | Shape::View, &[(_, cell), ..], _) => match self.pointee(cell) {
                Some(element) => {
                    let is_text = self.is_text(&class.shape, cell);
                    self.sequences(site, element, is_text)
                }
                None => Ok(vec![self.opaque(site.ty)]),
            },
            (Shape::Ring, ..) => {
                self.bounds.guessed = true;
                self.say(Diagnostic::assumption("bound", site.span, format!("`{}` is always empty", site.keys[0])));
                Ok(vec![Sample { label: Value::OrderedSet(Vec::new()), ..self.opaque(site.ty) }])
            }
            _ => Ok(vec![self.opaque(site.ty)]),
        }
    }

    /// Sequences by `size` and `of`. Without those, a buffer has two elements and anything else none or one.
    fn sequences(&mut self, site: &Site, element: TypeH, is_text: bool) -> Read<Vec<Sample>> {
        let (size, of) = (site.part("size", element), site.part("of", element));
        if is_text && !site.is_buffer && !self.has_given_part(site) {
            return self.guessed_texts(site);
        }
        let sizes = match self.given(&size) {
            Some(node) => {
                let text = self.books.language.sources().text(node.span).unwrap_or_default().to_string();
                self.note_bound(&size, text, Origin::Given);
                super::literals::sizes(node)?
            }
            None => {
                let sizes = if site.is_buffer {
                    vec![2]
                } else if site.single.is_some() {
                    vec![1]
                } else {
                    vec![0, 1]
                };
                self.note_bound(&size, format!("{sizes:?}"), Origin::Unknown);
                sizes
            }
        };
        let (elements, mut samples) = ((self.values(&of)?, self.has_given_part(&of)), Vec::new());
        for size in sizes {
            for row in combinations(site, &vec![elements.clone(); size], &mut self.bounds.guessed)? {
                samples.push(self.sequence(site.ty, element, row));
            }
        }
        if samples.len() > MAX_COMPOSITES { Err(too_many(site)) } else { Ok(samples) }
    }

    /// The literals that a string is compared with, and one that is none of them.
    fn guessed_texts(&mut self, site: &Site) -> Read<Vec<Sample>> {
        let uses: &Uses = self.bounds.uses.get_or_insert_with(|| Uses::new(&self.books.program));
        let start: Option<Location> = site.location.filter(|_| site.single.is_none());
        let mut texts: Vec<String> = start.map(|at: Location| uses.texts(&self.books.program, at)).unwrap_or_default();
        texts.retain(|text: &String| !["", "a", "null"].contains(&&**text));
        let origin: Origin = if texts.is_empty() { Origin::Unknown } else { Origin::Guessed };
        let others: &[&str] = if site.single.is_some() || site.depth > 0 { &["a"] } else { &["", "a"] };
        texts.splice(..0, others.iter().map(ToString::to_string));
        let spelt: Vec<String> = texts.iter().map(|text: &String| quoted(text)).collect();
        self.note_bound(site, format!("[{}]", spelt.join(", ")), origin);
        let items = texts.into_iter().map(|text: String| Node { kind: Kind::String(text), span: site.span });
        self.listed(site, &Node { kind: Kind::List(items.collect()), span: site.span })
    }

    fn note_bound(&mut self, site: &Site, values: String, origin: Origin) {
        let key = site
            .keys
            .iter()
            .rev()
            .find(|key| origin == Origin::Given && self.is_bound(key))
            .unwrap_or(&site.keys[0])
            .clone();
        if matches!(origin, Origin::Guessed | Origin::Unknown) {
            self.bounds.guessed = true;
            let note = Diagnostic::assumption("bound", site.span, format!("`{key}` is guessed to be {values}"));
            self.say(note.with_help(format!("say what it is under `[bounds]`: {} = {values}", quoted(&key))));
        }
        if !self.report.bounds.iter().any(|bound| bound.key == key) {
            self.report.bounds.push(Bound { key, values, origin, span: site.span });
        }
    }
}

pub(super) fn constant(value: Value, ty: &Type) -> Sample {
    let label = match (&value, ty) {
        (Value::Float(bits), Type::Float(crate::ir::Float::Single)) => Value::single(f64::from_bits(*bits) as f32),
        _ => value.clone(),
    };
    Sample { label, recipe: Recipe::Value(Expr::Constant(value, ty.clone())) }
}

pub(super) fn joined(
    row: Vec<Sample>,
    label: fn(Vec<Value>) -> Value,
    recipe: impl FnOnce(Vec<Recipe>) -> Recipe,
) -> Sample {
    let (labels, recipes) = row.into_iter().map(|sample| (sample.label, sample.recipe)).unzip();
    Sample { label: label(labels), recipe: recipe(recipes) }
}

/// Some scalars or names, as a project file lists them.
fn spelling(samples: &[Sample]) -> String {
    let spell = |sample: &Sample| match &sample.label {
        Value::EnumType(name) | Value::PType(name) => quoted(name),
        Value::Number(number) if i64::try_from(*number).is_err() => quoted(&number.to_string()),
        other => other.to_string(),
    };
    format!("[{}]", samples.iter().map(spell).collect::<Vec<_>>().join(", "))
}

/// The rows with one value of each part. If the parts that the project does not bound bring too many, only one of
/// them at a time differs from its first value, and `thinned` is set.
pub(super) fn combinations(site: &Site, parts: &[(Vec<Sample>, bool)], thinned: &mut bool) -> Read<Vec<Vec<Sample>>> {
    let count = |given: bool| {
        parts
            .iter()
            .filter(|part| part.1 == given)
            .fold(1usize, |count, (values, _)| count.saturating_mul(values.len()))
    };
    let is_thin = count(false) > MAX_GUESSES;
    if count(true).saturating_mul(count(false).min(MAX_GUESSES)) > MAX_COMPOSITES {
        return Err(too_many(site));
    }
    let mut rows = vec![Vec::new()];
    for (values, given) in parts {
        let values = &values[..if is_thin && !given { values.len().min(1) } else { values.len() }];
        match values {
            [only] => rows.iter_mut().for_each(|row| row.push(only.clone())),
            _ => {
                rows = rows
                    .iter()
                    .flat_map(|row: &Vec<Sample>| {
                        values.iter().map(|value| [&row[..], std::slice::from_ref(value)].concat())
                    })
                    .collect()
            }
        }
    }
    // Each part gets its second value before any gets its third.
    let changes = (1..MAX_GUESSES).flat_map(|rank: usize| {
        let open = parts.iter().enumerate().filter(move |(_, part)| is_thin && !part.1);
        open.filter_map(move |(position, (values, _))| Some((position, values.get(rank)?)))
    });
    let plain = rows.len();
    for (position, value) in changes.take(MAX_GUESSES - 1) {
        rows.extend_from_within(..plain);
        rows.iter_mut().rev().take(plain).for_each(|row| row[position] = value.clone());
    }
    *thinned |= is_thin;
    Ok(rows)
}

fn too_many(site: &Site) -> Box<Diagnostic> {
    let error =
        Diagnostic::error("limit", site.span, format!("`{}` takes more than {MAX_COMPOSITES} values", site.keys[0]));
    error.with_help("bound its parts more tightly, or list whole values").into()
}
