//! Sizes and alignments, by the Itanium ABI.

use scpp_core::source::Span;

use super::{Kind, Ty};
use crate::ast::{Builtin, ClassKey};
use crate::sema::Sema;
use crate::sema::entity::ClassId;
use crate::sema::fail::{Res, invalid, refuse};

/// In bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub size: u64,
    pub align: u64,
}

/// A class without its virtual bases.
struct Part {
    /// The bytes up to the end of the last member.
    data: u64,
    align: u64,
    /// The first bit of each field.
    offsets: Vec<u64>,
}

impl Sema {
    /// The layout that the user's program sees. It is refused where ours may differ from the compiler's.
    pub(crate) fn layout(&mut self, ty: Ty, span: Span) -> Res<Layout> {
        let pointer = match (self.target.long_bits, self.target.int_bits) {
            (64, _) => 8,
            (_, 16) => 2,
            _ => 4,
        };
        let scalar = |size| Ok(Layout { size, align: size });
        match self.kind(ty) {
            Kind::Reference(inner) | Kind::RvalueReference(inner) => self.layout(inner, span),
            Kind::Float(Builtin::Float) => scalar(4),
            Kind::Float(Builtin::Double) => scalar(8),
            Kind::Float(_) => scalar(16),
            Kind::MemberPointer(_, member) if self.as_function(member).is_some() => {
                Ok(Layout { size: 2 * pointer, align: pointer })
            }
            Kind::Pointer(_) | Kind::Null | Kind::MemberPointer(..) => scalar(pointer),
            Kind::Class(class) => self.nested(span, |sema| sema.class_layout(class, span)),
            _ => match (self.as_array(ty), self.width(ty)) {
                (Some((element, Some(length))), _) => {
                    let element = self.layout(element, span)?;
                    Ok(Layout { size: element.size.saturating_mul(length), align: element.align })
                }
                (_, Some(width)) => scalar(width.bits.div_ceil(8).into()),
                _ => invalid(span, format!("`{}` has no size", self.show(ty))),
            },
        }
    }

    /// The first bit of each field of a class.
    pub(crate) fn field_offsets(&mut self, class: ClassId, span: Span) -> Res<Vec<u64>> {
        Ok(self.own_layout(class, span)?.offsets)
    }

    fn class_layout(&mut self, class: ClassId, span: Span) -> Res<Layout> {
        let mut whole = self.own_layout(class, span)?;
        for base in self.virtual_bases(class) {
            let part = self.own_layout(base, span)?;
            if self.is_dynamic(base) && self[base].fields.is_empty() {
                return refuse(span, "the size of a class with a virtual base that has no data");
            }
            whole.data = whole.data.next_multiple_of(part.align).saturating_add(part.data);
            whole.align = whole.align.max(part.align);
        }
        Ok(Layout { size: whole.data.max(1).next_multiple_of(whole.align), align: whole.align })
    }

    fn own_layout(&mut self, class: ClassId, span: Span) -> Res<Part> {
        self.require_complete(class, span)?;
        let same_as_compilers = ["array", "pair", "atomic", "duration", "time_point", "initializer_list"];
        let differs = self[class].is_library
            && !self[class].fields.is_empty()
            && !same_as_compilers.contains(&self[class].name.as_str());
        let adjusted = ["pragma_pack", "aligned", "alignas"].iter().any(|name| self[class].has_attribute(name));
        if self[class].is_unknown && !self.mode.is_substituting {
            let message: String = format!("the unknown type `{}` is taken to have 8 bytes", self[class].name);
            let help: &str = "add its header's folder to `include`, or its definition to `declare` in the project file";
            self.assume(scpp_core::Diagnostic::assumption("unknown-type", span, message).with_help(help));
            return Ok(Part { data: 8, align: 8, offsets: Vec::new() });
        }
        if self[class].is_unknown || adjusted || differs && self.sources.is_users(span) {
            return refuse(span, format!("the size of `{}`", self.show(self.class_type(class))));
        }
        let packed = self[class].has_attribute("packed");
        let mut bases: Vec<_> = self[class].bases.iter().filter(|b| !b.is_virtual).map(|b| b.class).collect();
        let primary = bases.iter().position(|&base| self.is_dynamic(base));
        let (mut bits, mut align) = (0, 1);
        if let Some(primary) = primary {
            bases[..=primary].rotate_right(1);
        } else if self.is_dynamic(class) {
            let pointer = self.layout(Ty::NULL, span)?;
            (bits, align) = (8 * pointer.size, pointer.align);
        }
        for base in bases {
            let part = self.own_layout(base, span)?;
            let keeps_padding = self.is_plain_data(base)?;
            let data = if keeps_padding { part.data.next_multiple_of(part.align) } else { part.data };
            bits = bits.next_multiple_of(8 * part.align) + 8 * data;
            align = align.max(part.align);
        }
        let (mut end, mut offsets): (u64, Vec<u64>) = (bits, Vec::new());
        for field in self[class].fields.clone() {
            let ty = field.ty?;
            let mut layout = self.layout(if self.is_reference(ty) { Ty::NULL } else { ty }, span)?;
            layout.size = layout.size.min(1 << 40);
            let unit = if packed { 8 } else { 8 * layout.align };
            if self[class].key == ClassKey::Union {
                bits = 0;
            }
            bits = match field.bits.map(u64::from) {
                Some(width) if width > 0 && (packed || bits % unit + width <= unit) => bits + width,
                Some(width) => bits.next_multiple_of(8 * layout.align) + width,
                None => bits.next_multiple_of(unit) + 8 * layout.size,
            };
            offsets.push(bits - field.bits.map_or(8 * layout.size, u64::from));
            if field.bits.is_none() || !field.name.is_empty() {
                align = align.max(unit / 8);
            }
            end = end.max(bits);
        }
        Ok(Part { data: end.div_ceil(8), align, offsets })
    }
}
