//! Tells `values.hpp` about the user's enums, structs and classes of objects.

use scpp_core::gli::Shape;

use super::{Writer, block, literal};
use crate::ast::ClassKey;
use crate::sema::entity::{ClassId, EnumId, Field, Lazy, ScopeId};
use crate::sema::types::{Kind, Ty};

impl Writer<'_> {
    /// Describes the shown types, and those that they are made of.
    pub(super) fn descriptions(&mut self) -> String {
        let (mut heads, mut bodies): (Vec<String>, Vec<String>) = Default::default();
        let mut next: usize = 0;
        while let Some(&ty) = self.shown.get_index(next) {
            next += 1;
            self.shown.extend([ty.bare()].into_iter().chain(self.sema.parts(ty)));
            match self.sema.kind(ty) {
                _ if ty != ty.bare() => {}
                Kind::Enum(id) => heads.extend(self.enumerators(ty, id)),
                Kind::Class(class) => {
                    let (head, body): (String, String) = self.describe_class(class).unwrap_or_default();
                    heads.push(head);
                    bodies.push(body);
                }
                _ => {}
            }
        }
        heads.into_iter().chain(bodies).filter(|text| !text.is_empty()).collect::<Vec<String>>().join("\n")
    }

    fn enumerators(&self, ty: Ty, id: EnumId) -> Option<String> {
        let name: String = self.sema.spell(ty).filter(|_| !self.sema[id].enumerators.is_empty())?;
        // A made-up constant is declared on its own.
        let pairs = self.sema[id].enumerators.iter().map(|(own, value)| match self.sema.is_inferred(ty) {
            true => format!("{{{}, E({value})}},", literal(own)),
            false => format!("{{{}, E::{own}}},", literal(own)),
        });
        let list: String = block("return", &pairs.collect::<Vec<String>>()) + ";";
        let names: String = block("static std::vector<std::pair<const char*, E>> names()", &[list]);
        Some(block(&format!("template <> struct Described<{name}>"), &[format!("using E = {name};"), names]) + ";")
    }

    /// Whether a class has an identity. One that is only declared has none.
    pub(super) fn is_object(&mut self, class: ClassId) -> bool {
        matches!(self.sema[class].state, Lazy::Done(Ok(()))) && matches!(self.sema.shape(class), Shape::Object)
    }

    /// The declaration of a class's description, and the definitions that may need all other declarations.
    fn describe_class(&mut self, class: ClassId) -> Option<(String, String)> {
        let own = &self.sema[class];
        let is_of_board: bool = own.home == ScopeId::GLOBAL && own.has_attribute("transparent");
        if own.is_library && !is_of_board && !own.has_attribute("object") {
            self.shown.extend(own.instance_of.iter().flat_map(|&(_, arguments)| self.sema.list(arguments).to_vec()));
            return self.describe_variant(class);
        }
        let name: String = self.sema.spell_class(class)?;
        if self.is_object(class) {
            return Some((format!("template <> constexpr bool is_object<{name}> = true;"), String::new()));
        }
        let is_struct: bool = matches!(self.sema[class].state, Lazy::Done(Ok(())))
            && matches!(self.sema.shape(class), Shape::Fields)
            && self.sema[class].key != ClassKey::Union
            && self.sema.all_bases(class).iter().all(|&base| !self.sema[base].is_library);
        if !is_struct && !is_of_board {
            return None;
        }
        let (mut shows, mut builds): (Vec<String>, Vec<String>) = Default::default();
        for (position, (holder, field)) in self.data_members(class).into_iter().enumerate() {
            let part: String = if is_of_board { "term".into() } else { format!("term[{position}]") };
            let (Ok(ty), Some(place)) = (field.ty.clone(), self.member_of("value", class, holder, &field)) else {
                shows.push(format!("{part}.spelling"));
                continue;
            };
            self.shown.insert(ty);
            shows.push(format!("scpp_test::show({place}, {part})"));
            if field.bits.is_some() {
                builds.push(format!("{place} = pass<decltype({place})>({part});"));
            } else if !self.sema.is_reference(ty) {
                builds.push(format!("scpp_test::build(__builtin_addressof({place}), {part});"));
            }
        }
        let all: String = shows.join(", ");
        let shown: String = if is_of_board { all } else { format!("joined(\"{{\", {{{all}}}, \"}}\")") };
        Some(description(&name, &shown, &builds))
    }

    fn describe_variant(&mut self, class: ClassId) -> Option<(String, String)> {
        let Shape::Variant(names) = self.sema.shape(class) else { return None };
        let mut all: Vec<String> = Vec::new();
        for (name, &ty) in names.iter().zip(self.sema.list(self.sema[class].instance_of?.1).iter()) {
            let is_struct: bool =
                self.sema.as_class(ty).is_some_and(|own| matches!(self.sema.shape(own), Shape::Fields));
            all.push(format!("{{{}, {is_struct}}}", literal(name)));
        }
        let arguments: String = format!("(value, term, {{{}}})", all.join(", "));
        let (shown, build): (String, String) =
            (format!("show_variant{arguments}"), format!("build_variant{arguments};"));
        Some(description(&self.sema.spell_class(class)?, &shown, &[build]))
    }

    /// The fields of a class after those of its bases, each with the class that declares it.
    pub(super) fn data_members(&self, class: ClassId) -> Vec<(ClassId, Field)> {
        let inherited = self.sema[class].bases.iter().flat_map(|base| self.data_members(base.class));
        inherited.chain(self.sema[class].fields.iter().map(|field| (class, field.clone()))).collect()
    }

    /// `object.field`, for a field that `holder` declares.
    pub(super) fn member_of(&self, object: &str, class: ClassId, holder: ClassId, field: &Field) -> Option<String> {
        let name: String = if holder == class {
            field.name.to_string()
        } else {
            self.sema.qualify(self.sema[holder].scope, field.name)?
        };
        (!field.name.is_empty()).then(|| format!("{object}.{name}"))
    }
}

/// The declaration and the definitions of `Described<name>`, from an expression that shows and statements that build.
fn description(name: &str, shown: &str, builds: &[String]) -> (String, String) {
    let (show, build): (String, String) =
        (format!("show(const {name}& value, const Term& term)"), format!("build({name}& value, const Term& term)"));
    let members: [String; 2] = [format!("static std::string {show};"), format!("static void {build};")];
    let definitions: [String; 2] = [
        block(&format!("std::string Described<{name}>::{show}"), &[format!("return {shown};")]),
        block(&format!("void Described<{name}>::{build}"), builds),
    ];
    (block(&format!("template <> struct Described<{name}>"), &members) + ";", definitions.join("\n"))
}
