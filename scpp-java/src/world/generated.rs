//! The methods that the compiler adds to enums and records, as source text.

use super::{Kind, Members, World};
use crate::syntax::Syntax;
use crate::types::ClassId;

impl World {
    pub(super) fn generated_members(&mut self, class: ClassId, members: &Members) -> Vec<Syntax> {
        let (name, fields) = (&self[class].name, members.fields.iter().map(|&field| &self[field]));
        let text = match self[class].kind {
            Kind::Enum => enum_methods(
                name,
                &fields.filter(|field| field.is_enum_constant()).map(|field| &*field.name).collect::<Vec<_>>(),
            ),
            Kind::Record => record_methods(name, &self[class].syntax),
            _ => return Vec::new(),
        };
        let file = self.sources.add_built_in(format!("<java>/{name}"), text);
        self.parse(file).map(|root| root.parts().cloned().collect()).unwrap_or_default()
    }
}

fn enum_methods(name: &str, constants: &[&str]) -> String {
    let names: String = constants.iter().map(|constant| format!("case {constant}: return \"{constant}\"; ")).collect();
    format!(
        "public static {name}[] values() {{ return new {name}[] {{ {} }}; }}
         public static {name} valueOf(java.lang.String name) {{ return $named(values(), name); }}
         public java.lang.String name() {{ switch (this) {{ {names} }} return null; }}",
        constants.join(", ")
    )
}

fn record_methods(name: &str, declaration: &Syntax) -> String {
    let (mut accessors, mut equal, mut hash, mut shown) = (String::new(), String::new(), String::new(), Vec::new());
    for component in declaration.field("parameters").into_iter().flat_map(Syntax::parts) {
        let ty = component.parts().find(|part| part.kind() != "modifiers").map_or("", Syntax::text);
        let (field, brackets) = match component.child("variable_declarator") {
            Some(declarator) => (declarator.name(), "[]"),
            None => (component.name(), ""),
        };
        accessors += &format!("public {ty}{brackets} {field}() {{ return this.{field}; }}\n");
        equal += &format!(" && $equal(this.{field}, $that.{field})");
        hash += &format!("$hash = 31 * $hash + $hash(this.{field}); ");
        shown.push(format!("{field}=\" + this.{field} + \""));
    }
    format!(
        "{accessors}
         public boolean equals(java.lang.Object other) {{ return other instanceof {name} $that{equal}; }}
         public int hashCode() {{ int $hash = 0; {hash} return $hash; }}
         public java.lang.String toString() {{ return \"{name}[{}]\"; }}",
        shown.join(", ")
    )
}
