//! Functions, a family of classes with a virtual method, and the subject.

use super::WORKING_CALLS;
use super::generator::{Callable, Generator, Kind, Passing, Place};
use super::integer::Int;

impl Generator {
    /// The whole text.
    pub(super) fn class(mut self) -> String {
        for ty in self.palette.clone() {
            self.initialised("g", ty);
        }
        self.plain_record();
        self.helper("f");
        self.derived_classes();
        self.open("class Subject", Self::members);
        self.line("};");
        self.text
    }

    /// Declares a global or a field, and gives its name.
    fn initialised(&mut self, stem: &str, ty: Int) -> String {
        let (name, value) = (self.name(stem), self.constant());
        self.line(format!("{} {name} = {value};", ty.name));
        self.declare(&name, ty, Kind::Plain);
        name
    }

    fn plain_record(&mut self) {
        self.open("struct Record", |this| {
            for kind in [Kind::Plain, Kind::BitField, Kind::Array] {
                let (text, ty, bits) = (this.name("r"), this.ty(), this.rng.u32(2..=12));
                let (line, ty) = match kind {
                    Kind::BitField => {
                        let ty = this.pick(&[Int::INT, Int::UNSIGNED]);
                        (format!("{} {text} : {bits};", ty.name), Int { bits, ..ty })
                    }
                    Kind::Array => (format!("{} {text}[4];", ty.name), ty),
                    _ => (format!("{} {text};", ty.name), ty),
                };
                this.line(line);
                this.record.push(Place { text, ty, kind });
            }
        });
        self.line("};");
    }

    pub(super) fn signature(&mut self, stem: &str) -> Callable {
        let passings =
            [Passing::Value, Passing::Reference, Passing::Reference, Passing::ConstReference, Passing::Pointer];
        let (count, shared) = (self.rng.u32(1..=3), self.ty());
        let mut parameter = |_| (if self.rng.bool() { shared } else { self.ty() }, self.pick(&passings));
        let parameters = (0..count).map(&mut parameter).collect();
        Callable { name: self.name(stem), result: self.any_type(), parameters, cost: 0 }
    }

    /// Writes a function but for its closing brace, and raises its cost. `head` gets the list of parameters.
    pub(super) fn function(&mut self, callable: &mut Callable, depth: u32, head: impl FnOnce(&str) -> String) {
        let (mut list, mut places) = (Vec::new(), Vec::new());
        for &(ty, passing) in &callable.parameters {
            let (name, spelt) = (self.name("p"), ty.name);
            let (declaration, text, kind) = match passing {
                Passing::Value => (format!("{spelt} {name}"), name, Kind::Plain),
                Passing::Reference => (format!("{spelt}& {name}"), name, Kind::Plain),
                Passing::ConstReference => (format!("const {spelt}& {name}"), name, Kind::ReadOnly),
                Passing::Pointer => (format!("{spelt}* {name}"), format!("(*{name})"), Kind::Plain),
            };
            list.push(declaration);
            places.push(Place { text, ty, kind });
        }
        let outer = std::mem::take(&mut self.cost);
        self.open(head(&list.join(", ")), |this| {
            this.scope.places.extend(places);
            this.scope.jumps.clear();
            this.repeats = 1;
            this.body(depth);
        });
        callable.cost = callable.cost.max(std::mem::replace(&mut self.cost, outer));
    }

    fn body(&mut self, depth: u32) {
        self.statements(depth);
        let result = self.value(2);
        self.line(format!("return {result};"));
    }

    fn helper(&mut self, stem: &str) {
        let (mut callable, depth) = (self.signature(stem), self.rng.u32(1..=2));
        let start = format!("{} {}", callable.result.name, callable.name);
        self.function(&mut callable, depth, |list| format!("{start}({list})"));
        self.line("}");
        self.scope.callables.push(callable);
    }

    /// `Base`, two classes derived from it, and one derived from those: a chain or a diamond.
    fn derived_classes(&mut self) {
        let mut method = self.signature("act");
        let (bases, last): (_, &[_]) = match self.rng.u32(..3) {
            0 => ("virtual Base", &["Base", "Left", "Right"]),
            1 => ("Base", &["Left"]),
            _ => ("Base", &["Token", "Right"]),
        };
        self.open("struct Base", |this| {
            this.line("virtual int kind() const { return 0; }");
            this.life("Base", &[]);
            this.method(&mut method, None);
        });
        self.line("};");
        for (kind, name) in [(1, "Left"), (2, "Right"), (3, "Last")] {
            let built = if name == "Last" { last } else { &["Base"] };
            let direct: Vec<_> = built.iter().copied().filter(|&base| base != "Base").collect();
            let list = if name == "Last" { direct.join(", ") } else { bases.into() };
            self.open(format!("struct {name} : {list}"), |this| {
                this.line(format!("int kind() const override {{ return {kind}; }}"));
                this.life(name, built);
                if built.len() == 3 || !this.one_in(4) {
                    this.method(&mut method, built.last().copied());
                }
            });
            self.line("};");
        }
        self.line("struct Owner { Base* part; ~Owner() { delete part; } };");
        self.family = Some((["Base", "Left", "Right", "Last"].map(String::from).into(), method));
    }

    /// A field, and a constructor and a destructor that tell which override they see.
    fn life(&mut self, class: &str, bases: &[&str]) {
        let ty = self.ty();
        let field = self.initialised("m", ty);
        let bases: String = (1..).zip(bases).map(|(step, base)| format!("{base}(id + {step}), ")).collect();
        self.line(format!("explicit {class}(int id) : {bases}{field}(id) {{ note(7000 + kind()); }}"));
        self.line(format!("virtual ~{class}() {{ note(8000 + kind()); note({field}); }}"));
    }

    fn method(&mut self, method: &mut Callable, base: Option<&str>) {
        let start = format!("virtual {} {}", method.result.name, method.name);
        self.scope
            .callables
            .extend(base.map(|base| Callable { name: format!("{base}::{}", method.name), ..method.clone() }));
        self.scope.callables.push(Callable { name: "kind".into(), result: Int::INT, parameters: Vec::new(), cost: 1 });
        self.function(method, 1, |list| format!("{start}({list})"));
        self.line("}");
    }

    fn members(&mut self) {
        self.line("Port& port;");
        self.line("int calls = 0;");
        self.scope.has_port = true;
        for _ in 0..3 {
            let ty = self.ty();
            self.initialised("m", ty);
        }
        self.line("Record record{};");
        self.declare_record("record");
        self.line("Token token{1};");
        self.scope.tokens.push("token".into());
        for class in [self.pick(&["Left", "Right"]), "Last"] {
            let name = self.name("part");
            self.line(format!("{class} {name}{{2}};"));
            self.scope.parts.push(name);
        }
        self.block("long long digest()", |this| {
            this.line("unsigned long sum = token.id;");
            for place in this.scope.places.clone() {
                let each = if place.kind == Kind::Array {
                    format!("for (auto item : {}) ", place.text)
                } else {
                    String::new()
                };
                this.line(format!("{each}sum = sum * 31 + {};", if each.is_empty() { &place.text } else { "item" }));
            }
            this.line("return sum;");
        });
        for _ in 0..self.rng.u32(1..=2) {
            self.helper("h");
        }
        self.line("public:");
        self.line("explicit Subject(Port& port) : port(port) {}");
        for name in ["first", "second"] {
            self.block(format!("long long {name}(int input)"), |this| {
                this.line(format!("if (calls == {WORKING_CALLS} || !++calls) return digest();"));
                this.declare("input", Int::INT, Kind::Plain);
                this.cost = 0;
                this.statements(1);
                this.body(3);
            });
        }
    }
}
