//! From the values in a project file to samples.

use super::Composer;
use super::bounds::{MAX_NUMBERS, combinations, constant, joined};
use super::samples::{Recipe, Sample};
use super::site::Site;
use crate::Diagnostic;
use crate::books::{FunctionH, Ids, TypeH};
use crate::gli::{self, Class, PointerKind, Shape};
use crate::ir::{Expr, Float, Int, Type, Value};
use crate::settings::{Kind, Node, Read, Text};

/// How long a sequence in a bound may be.
const MAX_SIZE: i128 = 4096;

impl Composer<'_> {
    /// The values of a bound: a list, a range or a single one.
    pub(super) fn listed(&mut self, site: &Site, node: &Node) -> Read<Vec<Sample>> {
        let mut samples = Vec::new();
        for item in node.items() {
            samples.extend(self.literal(site, item)?);
            if samples.len() > MAX_NUMBERS {
                return Err(node.expected(&format!("at most {MAX_NUMBERS} values"), "\"0..=1000 step 250\""));
            }
        }
        if samples.is_empty() { Err(node.expected("at least one value", "[0, 1]")) } else { Ok(samples) }
    }

    /// The values that one item stands for.
    pub(super) fn literal(&mut self, site: &Site, node: &Node) -> Read<Vec<Sample>> {
        let (ty, described) = (self.books.ty(site.ty), self.books.describe(site.ty));
        let word = if let Kind::String(text) = &node.kind { Some(text.trim()) } else { None };
        let refers_to_value: bool = matches!(&*described, gli::Type::Pointer(pointer)
            if pointer.kind == PointerKind::Reference && !self.is_object(pointer.to));
        match (&*described, &node.kind) {
            (gli::Type::Bool, Kind::Bool(truth)) => Ok(vec![constant(Value::Boolean(*truth), &ty)]),
            (gli::Type::Bool, _) => {
                Err(node.expected(&format!("`true` or `false` for `{}`", site.keys[0]), "[true, false]"))
            }
            (gli::Type::Int(_), _) if word == Some("now") && site.is_integer_parameter => Ok(vec![self.present(site)]),
            (gli::Type::Int(int), _) => {
                Ok(integers(node, *int)?.into_iter().map(|number| constant(Value::Number(number), &ty)).collect())
            }
            (gli::Type::Float(float), _) => {
                Ok(floats(node, *float)?.into_iter().map(|real| constant(Value::float(real), &ty)).collect())
            }
            (gli::Type::Enum { name, int, enumerators }, _) => {
                let bare = word.and_then(|word| word.rsplit([':', '.']).next());
                let numbers = match enumerators.iter().find(|(name, _)| Some(&**name) == bare) {
                    Some(&(_, number)) => vec![number],
                    None if word.is_some_and(|word| word.starts_with(|c: char| c.is_alphabetic() || c == '_')) => {
                        return Err(node.text()?.unknown(
                            &format!("enumerator of `{name}`:"),
                            enumerators.iter().map(|(name, _)| &**name),
                        ));
                    }
                    None => integers(node, *int)?,
                };
                let names = crate::ir::Enum { name: name.clone(), enumerators: enumerators.clone() };
                Ok(numbers
                    .into_iter()
                    .map(|number| Sample { label: names.label(number), ..constant(Value::Number(number), &ty) })
                    .collect())
            }
            (gli::Type::Array(element, length), Kind::List(items)) if items.len() == *length as usize => Ok(self
                .rows(site, items, *element)?
                .into_iter()
                .map(|row| joined(row, Value::OrderedSet, |parts| Recipe::Parts(ty.clone(), parts)))
                .collect()),
            (gli::Type::Array(_, length), _) => {
                Err(node.expected(&format!("a list of {length} elements"), "[[0, 1], [1, 0]], or { of = [0, 1] }"))
            }
            (gli::Type::Pointer(_) | gli::Type::Lambda(_), _) if word == Some("null") && !refers_to_value => {
                Ok(vec![constant(Value::Null, &ty)])
            }
            (gli::Type::Pointer(pointer), _) if site.is_owned && self.is_object(pointer.to) => {
                self.owned_objects(node, pointer.to)
            }
            (gli::Type::Pointer(pointer), _) if self.is_object(pointer.to) => {
                let objects = self.named_objects(node, pointer.to)?.into_iter().map(|(name, class)| {
                    match self.collaborator(&name.text, class, pointer.to) {
                        Some((name, pointer)) => {
                            Ok(Sample { label: Value::PType(name), recipe: Recipe::Value(pointer) })
                        }
                        None => Err(node.expected(
                            &format!("objects that are a `{}`", self.class_name(Some(pointer.to))),
                            "[\"left\", \"right\"]",
                        )),
                    }
                });
                objects.collect()
            }
            (gli::Type::Pointer(pointer), Kind::List(_)) if pointer.kind != PointerKind::Reference => {
                self.sequence_literal(site, node, pointer.to)
            }
            (gli::Type::Pointer(pointer), _) if pointer.kind == PointerKind::Text => {
                self.sequence_literal(site, node, pointer.to)
            }
            (gli::Type::Pointer(pointer), _) => {
                let element = self.books.ty(pointer.to);
                Ok(self
                    .literal(&site.of(pointer.to), node)?
                    .into_iter()
                    .map(|one| Sample { recipe: Recipe::Cell(element.clone(), vec![one.recipe]), ..one })
                    .collect())
            }
            (gli::Type::Lambda(prototype), _) => {
                let callbacks = self.named_objects(node, site.ty)?.into_iter().map(|(name, _)| {
                    let function = self.callback(&name.text, *prototype, site.span);
                    Sample {
                        label: Value::PType(name.text),
                        recipe: Recipe::Value(Expr::InitLambda(function, Expr::null().into())),
                    }
                });
                Ok(callbacks.collect())
            }
            (gli::Type::Handle(views), _) => self.handle_literal(site, node, views),
            (gli::Type::Class(class), _) => self.class_literal(site, node, class, word == Some("null")),
            _ => Err(unboundable(site, node)),
        }
    }

    fn class_literal(&mut self, site: &Site, node: &Node, class: &Class<Ids>, is_null: bool) -> Read<Vec<Sample>> {
        let (fields, ty) = (self.shown_fields(class), self.books.ty(site.ty));
        if let Some((_, element)) = self.adder(site.ty) {
            return self.sequence_literal(site, node, element);
        }
        match (&self.shape_as_input(site.ty, class), &fields[..]) {
            (Shape::Variant(_), ..) => self.variant_values(site, Some(node)),
            (Shape::Optional, &[_, (position, _), ..]) if is_null => Ok(vec![self.nothing(&ty, position)]),
            (Shape::Pointer | Shape::Callback(_), _) if is_null => {
                Ok(vec![Sample { label: Value::Null, recipe: Recipe::Value(Expr::Zero(ty)) }])
            }
            (Shape::Optional, &[(flag, _), (position, inner), ..]) => Ok(self
                .literal(&site.of(inner), node)?
                .into_iter()
                .map(|one| self.wrapped(&ty, one, position, Some((flag, Expr::truth(true)))))
                .collect()),
            // With no count beside it, the pointer owns its object.
            (Shape::Pointer, &[(position, inner)]) if self.pointee(inner).is_some_and(|to| self.is_object(to)) => {
                let class = self.pointee(inner).unwrap_or(inner);
                let objects = self.owned_objects(node, class)?.into_iter();
                Ok(objects.map(|object| self.wrapped(&ty, object, position, None)).collect())
            }
            // A shared pointer may be the callee's own, but what it names is not.
            (Shape::Transparent | Shape::Pointer, &[(position, inner), ..]) => Ok(self
                .literal(&Site { is_owned: false, ..site.of(inner) }, node)?
                .into_iter()
                .map(|one| self.wrapped(&ty, one, position, None))
                .collect()),
            (&Shape::Callback(constructor), _) => {
                let (signature, function) = (self.books.signature(constructor), self.books.function(constructor));
                let lambda = self
                    .books
                    .variable(signature.parameters.first().ok_or_else(|| unboundable(site, node))?.variable)
                    .ty;
                let callbacks = self.literal(&site.of(lambda), node)?.into_iter();
                Ok(callbacks
                    .map(|one| Sample { recipe: Recipe::Constructed(ty.clone(), function, vec![one.recipe]), ..one })
                    .collect())
            }
            (Shape::Sequence | Shape::String | Shape::View, &[(_, cell), ..]) => {
                let element = self.pointee(cell).ok_or_else(|| unboundable(site, node))?;
                self.sequence_literal(site, node, element)
            }
            (Shape::Fields, _) => {
                let (fields, mut parts) = (self.own_fields(site.ty), Vec::new());
                if let Kind::Table(entries) = &node.kind {
                    let names = || fields.iter().map(|(field, _)| &*field.name);
                    if let Some((odd, _)) = entries.iter().find(|(key, _)| !names().any(|name: &str| name == key.text))
                    {
                        return Err(odd.unknown("field", names()));
                    }
                }
                for (position, (field, _)) in fields.iter().enumerate() {
                    let given = match &node.kind {
                        Kind::List(items) if items.len() == fields.len() => items.get(position),
                        Kind::Table(entries) => {
                            let given = entries.iter().find(|(key, _)| key.text == field.name).map(|(_, value)| value);
                            if let Some(zero) = given.is_none().then(|| self.zero(field.ty, node)).flatten() {
                                parts.push((self.literal(&site.part(&field.name, field.ty), &zero)?, true));
                                continue;
                            }
                            given
                        }
                        _ => None,
                    };
                    let example = || {
                        format!(
                            "[{{ {} }}]",
                            fields
                                .iter()
                                .map(|(field, _)| format!("{} = ...", field.name))
                                .collect::<Vec<_>>()
                                .join(", ")
                        )
                    };
                    let given = given.ok_or_else(|| {
                        node.expected(&format!("a value for each field of `{}`", class.name), &example())
                    })?;
                    parts.push((self.literal(&site.part(&field.name, field.ty), given)?, true));
                }
                Ok(combinations(site, &parts, &mut false)?
                    .into_iter()
                    .map(|row| self.structure(site.ty, row))
                    .collect())
            }
            _ => Err(unboundable(site, node)),
        }
    }

    fn owned_objects(&mut self, node: &Node, class: TypeH) -> Read<Vec<Sample>> {
        let objects = self.named_objects(node, class)?.into_iter().map(|(name, _)| {
            let (name, recipe) = self.owned_collaborator(&name.text, class);
            Sample { label: Value::PType(name), recipe }
        });
        Ok(objects.collect())
    }

    /// What stands for a field that a whole value leaves out: zero, false, null or nothing.
    fn zero(&mut self, ty: TypeH, at: &Node) -> Option<Node> {
        let kind: Kind = match &*self.books.describe(ty) {
            gli::Type::Bool => Kind::Bool(false),
            gli::Type::Int(_) | gli::Type::Float(_) | gli::Type::Enum { .. } => Kind::Integer(0),
            gli::Type::Pointer(_) | gli::Type::Lambda(_) => Kind::String("null".into()),
            gli::Type::Array(element, length) => Kind::List(vec![self.zero(*element, at)?; *length as usize]),
            gli::Type::Class(class) => match self.shape_as_input(ty, class) {
                Shape::Fields => Kind::Table(Vec::new()),
                Shape::Sequence | Shape::String | Shape::View => Kind::List(Vec::new()),
                Shape::Optional | Shape::Pointer | Shape::Callback(_) => Kind::String("null".into()),
                Shape::Transparent => {
                    let (_, inner): (u32, TypeH) = *self.shown_fields(class).first()?;
                    return self.zero(inner, at);
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(Node { kind, span: at.span })
    }

    /// The object with this name, or those of the category with it, each with its class.
    fn named_objects(&mut self, node: &Node, class: TypeH) -> Read<Vec<(Text, TypeH)>> {
        let name = node
            .text()
            .map_err(|_| node.expected("the name of an object or a category, or \"null\"", "[\"left\", \"null\"]"))?;
        let category = self.settings.categories.get(&name.text);
        let objects = category.map_or_else(|| vec![name], |category| category.objects.clone());
        if let Some(odd) = objects
            .iter()
            .find(|name| name.text.is_empty() || !name.text.chars().all(|c| c.is_alphanumeric() || "_.[]$".contains(c)))
        {
            return Err(Diagnostic::error("project", odd.span, format!("`{}` cannot be an object's name", odd.text))
                .with_help("use letters, digits and `_`")
                .into());
        }
        let class =
            category.and_then(|category| category.class.as_ref()).map_or(Ok(class), |class| self.find_class(class))?;
        Ok(objects.into_iter().map(|name| (name, class)).collect())
    }

    fn rows(&mut self, site: &Site, items: &[Node], element: TypeH) -> Read<Vec<Vec<Sample>>> {
        let parts =
            items.iter().map(|item| Ok((self.literal(&site.of(element), item)?, true))).collect::<Read<Vec<_>>>()?;
        combinations(site, &parts, &mut false)
    }

    fn sequence_literal(&mut self, site: &Site, node: &Node, element: TypeH) -> Read<Vec<Sample>> {
        let rows = match (&node.kind, self.books.ty(element)) {
            (Kind::List(items), _) => self.rows(site, items, element)?,
            (Kind::String(text), ty @ Type::Int(int)) => {
                let units: Vec<u16> =
                    if int.bits > 8 { text.encode_utf16().collect() } else { text.bytes().map(u16::from).collect() };
                vec![units.into_iter().map(|unit| constant(Value::Number(int.wrap(unit.into())), &ty)).collect()]
            }
            _ => {
                return Err(node.expected(
                    &format!("sequences for `{}`", site.keys[0]),
                    "[[], [1, 2]], or { size = \"0..=2\", of = [1, 2] }",
                ));
            }
        };
        Ok(rows.into_iter().map(|row| self.sequence(site.ty, element, row)).collect())
    }

    /// The method that adds to a container, if it is filled that way, and the type of its elements.
    pub(super) fn adder(&mut self, container: TypeH) -> Option<(FunctionH, TypeH)> {
        let adder = self.books.language.adder(&container)?;
        let parameter = self.books.signature(adder).parameters.first()?.variable;
        let pointer = self.books.variable(parameter).ty;
        Some((adder, self.pointee(pointer)?))
    }

    /// A buffer, string or sequence of type `ty` with these elements.
    pub(super) fn sequence(&mut self, ty: TypeH, element: TypeH, row: Vec<Sample>) -> Sample {
        if let Some((adder, _)) = self.adder(ty) {
            let (ty, element, adder) = (self.books.ty(ty), self.books.ty(element), self.books.function(adder));
            let held = |part: Recipe| Recipe::Cell(element.clone(), vec![part]);
            return joined(row, Value::OrderedSet, |parts| {
                Recipe::Filled(ty, adder, parts.into_iter().map(held).collect())
            });
        }
        let (class, element, count) = (self.books.class(ty), self.books.ty(element), row.len());
        let fields = class.as_ref().map(|class| self.shown_fields(class)).unwrap_or_default();
        let is_text = self.is_text(
            class.as_ref().map_or(&Shape::View, |class| &class.shape),
            fields.first().map_or(ty, |&(_, cell)| cell),
        );
        let text = |labels: Vec<Value>| {
            Value::StringType(
                labels.into_iter().map(|unit| if let Value::Number(n) = unit { n as u8 } else { 0 }).collect(),
            )
        };
        let cell = joined(row, if is_text { text } else { Value::OrderedSet }, |mut parts| match class {
            Some(_) if parts.is_empty() => Recipe::Value(Expr::null()),
            _ => {
                parts.extend(is_text.then(|| Recipe::Value(Expr::Zero(element.clone()))));
                Recipe::Cell(element, parts)
            }
        });
        let (Some(class), &[(position, _), ref rest @ ..]) = (class, &fields[..]) else { return cell };
        let size = rest
            .first()
            .filter(|_| matches!(class.shape, Shape::View))
            .map(|&(position, size)| (position, Expr::number(count as i128, self.books.ty(size))));
        let ty = self.books.ty(ty);
        self.wrapped(&ty, cell, position, size)
    }

    /// A record with `inner` at one position, perhaps a value at another, and otherwise zero. It shows as `inner`.
    pub(super) fn wrapped(&self, ty: &Type, inner: Sample, position: u32, other: Option<(u32, Expr)>) -> Sample {
        let Type::Record(record) = ty else { return inner };
        let mut parts: Vec<_> = self.books.program[*record]
            .fields
            .iter()
            .map(|field| Recipe::Value(Expr::Zero(field.ty.clone())))
            .collect();
        parts[position as usize] = inner.recipe;
        other.into_iter().for_each(|(position, value)| parts[position as usize] = Recipe::Value(value));
        Sample { label: inner.label, recipe: Recipe::Parts(ty.clone(), parts) }
    }

    /// An empty optional, whose value is at `position`.
    pub(super) fn nothing(&self, ty: &Type, position: u32) -> Sample {
        let inner =
            if let Type::Record(record) = ty { self.books.program.type_of_field(*record, position) } else { None };
        self.wrapped(
            ty,
            Sample { label: Value::Null, recipe: Recipe::Value(Expr::Blank(inner.unwrap_or(ty).clone())) },
            position,
            None,
        )
    }

    /// A plain struct with these values for its own and inherited fields.
    pub(super) fn structure(&mut self, ty: TypeH, row: Vec<Sample>) -> Sample {
        joined(row, Value::Record, |parts| {
            let filled: Recipe = self.fill(ty, &mut parts.into_iter());
            match self.books.language.preparer(&ty) {
                Some(preparer) => Recipe::Prepared(self.books.ty(ty), self.books.function(preparer), filled.into()),
                None => filled,
            }
        })
    }

    fn fill(&mut self, ty: TypeH, parts: &mut dyn Iterator<Item = Recipe>) -> Recipe {
        let Some(class) = self.books.class(ty) else { return Recipe::Value(Expr::Zero(self.books.ty(ty))) };
        let shown = self.shown_fields(&class);
        let fields =
            (0..).zip(&class.fields).map(|(position, field)| match shown.iter().any(|&(other, _)| other == position) {
                true if field.base => self.fill(field.ty, parts),
                is_shown => is_shown
                    .then(|| parts.next())
                    .flatten()
                    .unwrap_or_else(|| Recipe::Value(Expr::Zero(self.books.ty(field.ty)))),
            });
        let fields = fields.collect();
        Recipe::Parts(self.books.ty(ty), fields)
    }

    /// The one value of a type that bounds cannot describe.
    pub(super) fn opaque(&mut self, ty: TypeH) -> Sample {
        let (laid_out, class) = (self.books.ty(ty), self.books.class(ty));
        let is_concrete: bool = class.as_ref().is_some_and(|class| !class.is_abstract);
        let constructors = if is_concrete { self.books.language.constructors(&ty) } else { Vec::new() };
        let plain =
            constructors.into_iter().find(|&constructor| self.books.signature(constructor).parameters.is_empty());
        let recipe = match plain.or_else(|| class.as_ref().and_then(|_| self.books.language.preparer(&ty))) {
            Some(method) => Recipe::Constructed(laid_out, self.books.function(method), Vec::new()),
            None => Recipe::Value(Expr::Zero(laid_out)),
        };
        Sample { label: Value::PType(class.map_or_else(|| "unknown".into(), |class| class.name.clone())), recipe }
    }
}

fn unboundable(site: &Site, node: &Node) -> Box<Diagnostic> {
    let error =
        Diagnostic::error("project", node.span, format!("a bound cannot describe the type of `{}`", site.keys[0]));
    error
        .with_related(site.span, "it is declared here")
        .with_help("leave it out, or build such values in a fake or a `setup` call")
        .into()
}

/// The two ends of `LOW..=HIGH step S`, whether the second is included, and the step.
fn range(text: &str) -> Option<(&str, &str, bool, Option<&str>)> {
    let (ends, step) = text.split_once("step").map_or((text, None), |(ends, step)| (ends, Some(step.trim())));
    let (low, high) = ends.split_once("..")?;
    Some((low.trim(), high.trim_start_matches('=').trim(), high.starts_with('='), step))
}

fn integer(text: &str) -> Option<i128> {
    let text = text.trim().replace('_', "");
    let (sign, digits) = text.strip_prefix('-').map_or((1, &*text), |digits| (-1, digits));
    let (radix, digits) = [("0x", 16), ("0b", 2)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((radix, digits.strip_prefix(prefix)?)))
        .unwrap_or((10, digits));
    u64::from_str_radix(digits, radix).ok().map(|magnitude| sign * i128::from(magnitude))
}

fn integers(node: &Node, int: Int) -> Read<Vec<i128>> {
    let wrong = || node.expected("whole numbers or a range", "[1, 2], \"0..=3\" or \"0..=100 step 25\"");
    let (low, high, step) = match &node.kind {
        Kind::Integer(number) => (*number, *number, 1),
        Kind::String(text) => match (range(text), integer(text), text.as_bytes()) {
            (Some((low, high, includes, step)), ..) => {
                let ends = integer(low).zip(integer(high)).zip(step.map_or(Some(1), integer).filter(|&step| step > 0));
                ends.map(|((low, high), step)| (low, high - i128::from(!includes), step)).ok_or_else(wrong)?
            }
            (_, _, &[character]) if int.bits <= 16 && !character.is_ascii_digit() => {
                (character.into(), character.into(), 1)
            }
            (_, number, _) => number.map(|number| (number, number, 1)).ok_or_else(wrong)?,
        },
        _ => return Err(wrong()),
    };
    if low > high {
        Err(node.expected("a range whose first end is the lower", "\"0..=3\""))
    } else if !int.contains(low) || !int.contains(high - (high - low) % step) {
        Err(node.expected(
            &format!("numbers from {} to {}, which is what its type holds", int.min(), int.max()),
            &format!("[0, {}]", int.max().min(100)),
        ))
    } else if (high - low) / step >= MAX_NUMBERS as i128 {
        Err(node.expected(&format!("at most {MAX_NUMBERS} values"), "\"0..=1000000 step 250000\""))
    } else {
        Ok((0..=(high - low) / step).map(|count| low + count * step).collect())
    }
}

fn floats(node: &Node, float: Float) -> Read<Vec<f64>> {
    let wrong = || {
        node.expected(&format!("numbers, or a range of at most {MAX_NUMBERS}"), "[0.5, 2.0] or \"0.0..=1.0 step 0.25\"")
    };
    let reals = match &node.kind {
        Kind::Integer(number) => vec![*number as f64],
        Kind::Float(real) => vec![*real],
        Kind::String(text) => {
            let (low, high, includes, step) = range(text).ok_or_else(wrong)?;
            let digits =
                [low, step.unwrap_or("")].map(|text| text.split_once('.').map_or(0, |(_, fraction)| fraction.len()));
            let [Ok(low), Ok(high), Ok(step)] = [low, high, step.unwrap_or("1")].map(str::parse::<f64>) else {
                return Err(wrong());
            };
            let steps = (high - low) / step + if includes { 1e-9 } else { -1e-9 };
            if step <= 0.0 || !(0.0..MAX_NUMBERS as f64).contains(&steps) {
                return Err(wrong());
            }
            // Each value is the decimal that the user would write, not a sum of rounded steps.
            let decimal = |real: f64| format!("{real:.*}", digits[0].max(digits[1])).parse().unwrap_or(real);
            let has_exponent = text.replace("step", "").contains(['e', 'E']);
            (0..=steps as u32)
                .map(|count| low + f64::from(count) * step)
                .map(|real| if has_exponent { real } else { decimal(real) + 0.0 })
                .collect()
        }
        _ => return Err(wrong()),
    };
    Ok(reals.into_iter().map(|real| float.round(real)).collect())
}

/// The value of `size`.
pub(super) fn sizes(node: &Node) -> Read<Vec<usize>> {
    let sizes = node
        .items()
        .iter()
        .map(|item| integers(item, Int { bits: 32, signed: false }))
        .collect::<Read<Vec<_>>>()?
        .concat();
    if sizes.is_empty() || sizes.iter().any(|&size| size > MAX_SIZE) {
        return Err(node.expected(&format!("sizes from 0 to {MAX_SIZE}"), "\"0..=2\""));
    }
    Ok(sizes.into_iter().map(|size| size as usize).collect())
}
