//! Reads the library, the project's files, and the files that those lead to.

use std::path::{Path, PathBuf};

use scpp_core::gli::Input;
use scpp_core::source::{File, FileId};
use scpp_core::{Diagnostic, Error};

use super::{Import, Scope, Unit, World};
use crate::syntax::{Result, Syntax};
use crate::types::{ClassId, OBJECT, Primitive, UnitId};

macro_rules! library {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../library/", $name, ".java")))),*] };
}

/// The first class of the first file is `Object`.
const LIBRARY: &[(&str, &str)] = &library!(
    "lang" "boxes" "exceptions" "math" "strings" "runtime" "containers" "tables" "util" "lists" "maps" "function" "atomic"
    "concurrent" "locks" "io" "logging" "slf4j" "beans"
);

impl World {
    pub(crate) fn read(input: &Input) -> std::result::Result<Self, Error> {
        let mut world = Self {
            input: input.clone(),
            sources: input.sources.clone(),
            diagnostics: Vec::new(),
            classes: Vec::new(),
            parameters: Default::default(),
            adopted: Default::default(),
            units: Vec::new(),
            fields: Vec::new(),
            methods: Vec::new(),
            locals: Vec::new(),
            type_variables: Vec::new(),
            top_level: Default::default(),
            roots: input.include.clone(),
            tried: Default::default(),
            depth: 0,
        };
        let files: Vec<FileId> = input.load(&mut world.sources)?;
        world.read_all(input, files).map_err(|error| Error::new([*error], &world.sources))?;
        Ok(world)
    }

    fn read_all(&mut self, input: &Input, files: Vec<FileId>) -> Result<()> {
        for (name, text) in LIBRARY {
            let file = self.sources.add_built_in(format!("<java>/{name}.java"), for_each_primitive(text));
            self.add_unit(file, true)?;
        }
        for text in &input.declare {
            let file = self.sources.add("<declare>", text.as_str());
            self.add_unit(file, false)?;
        }
        for file in files {
            let unit = self.add_unit(file, false)?;
            let depth = self[unit].package.split_terminator('.').count();
            let path: PathBuf = self.sources.get(file).map(|file: &File| file.path().into()).unwrap_or_default();
            self.roots.extend(path.ancestors().nth(depth + 1).map(Path::to_path_buf));
            self.tried.insert(path);
        }
        self.roots.dedup();
        Ok(())
    }

    pub(crate) fn parse(&self, file: FileId) -> Result<Syntax> {
        Syntax::parse(file, &self.sources.get(file).map(|file| file.text().clone()).unwrap_or_default())
    }

    /// Parses an expression that the user gave outside the sources.
    pub(crate) fn parse_expression(&mut self, origin: &str, text: &str) -> Result<Syntax> {
        let file = self.sources.add(origin, format!("({text});"));
        let root = self.parse(file)?;
        root.check()?;
        if root.parts().count() == 1 { root.first()?.first().cloned() } else { Err(root.malformed()) }
    }

    fn add_unit(&mut self, file: FileId, is_library: bool) -> Result<UnitId> {
        let (root, unit) = (self.parse(file)?, UnitId(self.units.len()));
        let package = root.child("package_declaration").and_then(|package| package.last().ok()).map(dotted);
        let imports = root.parts().filter(|part| part.kind() == "import_declaration").filter_map(import).collect();
        self.units.push(Unit { package: package.unwrap_or_default(), imports, is_library });
        if let Err(error) = root.check() {
            self.diagnostics.push(Diagnostic::warning("syntax", error.span, error.message));
        }
        for declaration in root.parts() {
            if let Some(class) = self.declare_class(declaration, &Scope { unit, class: None, types: Vec::new() }) {
                let name = self.qualified_name(class);
                let first = *self.top_level.entry(name.clone()).or_insert(class);
                if self[first].syntax.span() != declaration.span() && self[first].syntax.text() != declaration.text() {
                    return Err(Diagnostic::error(
                        "duplicate",
                        declaration.span(),
                        format!("`{name}` is declared twice"),
                    )
                    .into());
                }
            }
        }
        Ok(unit)
    }

    /// A top-level class. If none of the files so far has it, it is looked for where `javac` would look.
    pub(super) fn top_level(&mut self, package: &str, name: &str) -> Option<ClassId> {
        let qualified = if package.is_empty() { name.into() } else { format!("{package}.{name}") };
        let relative = PathBuf::from(format!("{}.java", qualified.replace('.', "/")));
        for root in 0..self.roots.len() {
            let path = self.roots[root].join(&relative);
            if !self.top_level.contains_key(&qualified)
                && self.tried.insert(path.clone())
                && let Ok(file) = self.sources.load(&*self.input.loader, &path)
                && let Err(error) = self.add_unit(file, false)
            {
                self.diagnostics.push(*error);
            }
        }
        self.top_level.get(&qualified).copied()
    }

    /// A class of the library, by its qualified name.
    pub(crate) fn library(&self, name: &str) -> ClassId {
        self.top_level.get(name).copied().unwrap_or(OBJECT)
    }

    /// A class of `java.lang`.
    pub(crate) fn lang(&self, name: &str) -> ClassId {
        self.library(&format!("java.lang.{name}"))
    }
}

/// In the library, a line with `$P` stands for one line for each primitive type.
fn for_each_primitive(text: &str) -> String {
    let expand = |line: &str| match line.contains("$P") {
        true => Primitive::ALL.map(|(_, keyword, _)| line.replace("$P", keyword)).concat(),
        false => line.into(),
    };
    text.split_inclusive('\n').map(expand).collect()
}

fn dotted(name: &Syntax) -> String {
    name.field("scope").map_or_else(|| name.text().into(), |scope| format!("{}.{}", dotted(scope), name.name()))
}

fn import(declaration: &Syntax) -> Option<Import> {
    let (path, is_static) = (declaration.first().ok()?, declaration.child("static").is_some());
    Some(match declaration.child("asterisk") {
        Some(_) => Import { from: dotted(path), name: None, is_static },
        None => Import { from: dotted(path.field("scope")?), name: Some(path.name().into()), is_static },
    })
}
