//! Statements. Each simple one has a line of its own, which `shrink` relies on.

use super::generator::{Generator, Kind};
use super::integer::Int;

impl Generator {
    pub(super) fn statements(&mut self, depth: u32) {
        for _ in 0..self.rng.u32(1..=depth + 2) {
            self.cost += self.repeats;
            match self.rng.u32(..20) {
                0..=6 if depth > 0 => self.compound(depth - 1),
                7..=9 => self.variable(),
                10 | 11 => self.object(),
                12 => self.jump(),
                13 => self.update(),
                14 | 15 => self.note(),
                _ => {
                    let effect = if self.one_in(3) { self.assignment(2) } else { self.effect(2) };
                    let line = if self.rng.bool() { format!("note({effect});") } else { format!("{effect};") };
                    self.line(line);
                }
            }
        }
    }

    pub(super) fn note(&mut self) {
        let value = self.pure(2);
        self.line(format!("note({value});"));
    }

    fn variable(&mut self) {
        let (name, ty) = (self.name("v"), self.ty());
        let (spelt, referent) = (ty.name, self.referent(ty));
        let (line, text, kind) = match self.rng.u32(..9) {
            0 => (format!("{spelt}& {name} = {referent};"), name, Kind::Plain),
            1 => {
                let choice = format!("either({}, {referent}, {})", self.condition(0), self.referent(ty));
                (format!("auto& {name} = {choice};"), name, Kind::Plain)
            }
            2 => (format!("const {spelt}& {name} = {};", self.pure(0)), name, Kind::ReadOnly),
            3 => {
                let targets = self.scope.places.iter().filter(|place| place.ty == ty && place.kind == Kind::Plain);
                self.scope.pointers.push((name.clone(), targets.map(|place| place.text.clone()).collect()));
                (format!("{spelt}* {name} = &{referent};"), format!("(*{name})"), Kind::Plain)
            }
            4 => {
                let elements = format!("{}, {}", self.value(1).cast(ty), self.value(1).cast(ty));
                (format!("{spelt} {name}[4] = {{{elements}}};"), name, Kind::Array)
            }
            5 if self.one_in(2) => (format!("static {spelt} {name} = {};", self.pure(1)), name, Kind::Plain),
            _ => (format!("{spelt} {name} = {};", self.value(2)), name, Kind::Plain),
        };
        self.line(line);
        self.declare(text, ty, kind);
    }

    fn object(&mut self) {
        let name = self.name("o");
        match (self.rng.u32(..8), self.family.clone()) {
            (0, Some((classes, _))) => {
                let line = format!("{} {name}({});", self.pick(&classes), self.id());
                self.line(line);
                self.scope.parts.push(name);
            }
            (1, Some((classes, _))) => {
                let line = format!("Owner {name}{{new {}({})}};", self.pick(&classes), self.id());
                self.line(line);
                self.scope.parts.push(format!("(*{name}.part)"));
            }
            (2, _) => {
                let original = self.any(|scope| &scope.records).unwrap_or("{}".into());
                self.line(format!("Record {name} = {original};"));
                self.declare_record(&name);
            }
            (3, _) => {
                let line = format!("Token {name}[2] = {{{}, {}}};", self.token(1), self.token(1));
                self.line(line);
                self.scope.tokens.push(format!("{name}[1]"));
            }
            (4, _) => {
                let line = format!("const Token& {name} = {};", self.token(1));
                self.line(line);
                self.declare(format!("{name}.id"), Int::INT, Kind::ReadOnly);
            }
            _ => {
                let line = format!("Token {name} = {};", self.token(2));
                self.line(line);
                self.scope.tokens.push(name);
            }
        }
    }

    pub(super) fn declare_record(&mut self, name: &str) {
        for field in self.record.clone() {
            self.declare(format!("{name}.{}", field.text), field.ty, field.kind);
        }
        self.scope.records.push(name.into());
    }

    /// Changes something other than one integer.
    fn update(&mut self) {
        let line = match self.rng.u32(..5) {
            0 => self.any(|scope| &scope.pointers).map(|(name, targets)| format!("{name} = &{};", self.pick(&targets))),
            1 => self.any(|scope| &scope.tokens).map(|name| format!("{name} = {};", self.token(1))),
            2 => {
                let records = self.any(|scope| &scope.records).zip(self.any(|scope| &scope.records));
                records.map(|(to, from)| format!("{to} = {from};"))
            }
            3 => self.part().zip(self.family.clone()).map(|(part, (classes, _))| {
                format!("note(dynamic_cast<{}*>(static_cast<Base*>(&{part})) != nullptr);", self.pick(&classes))
            }),
            _ => None,
        };
        let ty = self.ty();
        let line = line.unwrap_or_else(|| format!("exchange({}, {});", self.referent(ty), self.referent(ty)));
        self.line(line);
    }

    fn jump(&mut self) {
        let jump = match self.any(|scope| &scope.jumps) {
            Some(jump) if !self.one_in(4) => jump,
            _ if self.rng.bool() => format!("return {};", self.value(1)),
            _ => self.throw(),
        };
        self.guarded(&jump);
    }

    fn guarded(&mut self, statement: &str) {
        let test = self.test();
        self.line(format!("if ({test}) {statement}"));
    }

    fn throw(&mut self) -> String {
        let value = self.value(1).cast(Int::INT);
        match self.rng.u32(..4) {
            0 => format!("throw {value};"),
            1 => format!("throw Error{{{value}}};"),
            2 => format!("throw Worse{{{{{value}}}, 5}};"),
            _ => format!("throw Token({});", self.id()),
        }
    }

    fn compound(&mut self, depth: u32) {
        match self.rng.u32(..12) {
            0..=2 => {
                let test = self.test();
                self.open(format!("if ({test})"), |this| this.statements(depth));
                if self.rng.bool() {
                    self.open("} else", |this| this.statements(depth));
                }
                self.line("}");
            }
            3..=5 if self.repeats < 6 => self.repetition(depth),
            6 => self.switch(depth),
            7 => {
                let label = self.name("after");
                self.block("", |this| {
                    this.scope.jumps.push(format!("goto {label};"));
                    this.statements(depth);
                    this.jump();
                    this.note();
                });
                self.line(format!("{label}:;"));
            }
            8 => self.lambda(depth),
            _ => self.attempt(depth),
        }
    }

    fn repetition(&mut self, depth: u32) {
        let (name, rounds) = (self.name("i"), self.rng.u32(2..=3));
        let body = |this: &mut Self, ty, kind| {
            this.repeats *= rounds;
            this.declare(&name, ty, kind);
            this.scope.jumps.extend(["break;".into(), "continue;".into()]);
            this.statements(depth);
            if this.rng.bool() {
                this.jump();
                this.note();
            }
        };
        let counted = |this: &mut Self| body(this, Int::INT, Kind::ReadOnly);
        let array = self.scope.places.iter().rev().find(|place| place.kind == Kind::Array).cloned();
        let also = if self.one_in(3) { format!(" && {}", self.test()) } else { String::new() };
        match (self.rng.u32(..5), array) {
            (0, Some(array)) => {
                self.block(format!("for (auto& {name} : {})", array.text), |this| body(this, array.ty, Kind::Plain));
            }
            (1, _) => {
                self.line(format!("int {name} = {rounds};"));
                self.block(format!("while ({name}-- > 0{also})"), counted);
            }
            (2, _) => {
                self.line(format!("int {name} = 0;"));
                self.open("do", counted);
                self.line(format!("}} while (++{name} < {rounds}{also});"));
            }
            _ => {
                let step = if self.one_in(3) { format!(", {}", self.effect(0)) } else { String::new() };
                self.block(format!("for (int {name} = 0; {name} < {rounds}{also}; ++{name}{step})"), counted);
            }
        }
    }

    fn switch(&mut self, depth: u32) {
        let mut cases = ["case 0:", "case 1:", "case 2: case -1:", "case 3:", "default:"];
        self.rng.shuffle(&mut cases);
        let (value, count) = (self.value(1).cast(Int::INT), self.rng.usize(2..=4));
        self.block(format!("switch ({value} % 4)"), |this| {
            this.scope.jumps.push("break;".into());
            for case in &cases[..count] {
                this.block(case, |this| {
                    this.statements(depth.min(1));
                    if !this.one_in(3) {
                        this.line("break;");
                    }
                });
            }
        });
    }

    fn attempt(&mut self, depth: u32) {
        self.open("try", |this| {
            this.statements(depth);
            let throw = this.throw();
            this.guarded(&throw);
        });
        let name = self.name("e");
        let handlers = [
            (format!("Worse& {name}"), Some(".extra")),
            (format!("{} {name}", self.pick(&["Error", "Error&", "const Error&"])), Some(".code")),
            (format!("{} {name}", self.pick(&["Token", "Token&"])), Some(".id")),
            (format!("int {name}"), Some("")),
            ("...".into(), None),
        ];
        let sure = self.pick(&[1, 4, 4]);
        for (position, (declaration, field)) in handlers.into_iter().enumerate() {
            if position == sure || self.one_in(3) {
                self.open(format!("}} catch ({declaration})"), |this| {
                    if let Some(field) = field {
                        this.line(format!("note({name}{field});"));
                        this.declare(format!("{name}{field}"), Int::INT, Kind::ReadOnly);
                    }
                    this.scope.jumps.push("throw;".into());
                    this.statements(depth.saturating_sub(1));
                });
            }
        }
        self.line("}");
    }

    fn lambda(&mut self, depth: u32) {
        let (mut callable, copies) = (self.signature("l"), self.one_in(3));
        let outer = self.scope.clone();
        if copies {
            // The order in which captures are copied is open, so none may have an effect.
            let is_object = |text: &str| text.starts_with(['o', 'e']);
            self.scope.places.retain(|place| !is_object(&place.text));
            self.scope.pointers.clear();
            (self.scope.tokens, self.scope.parts) = Default::default();
        }
        let (capture, mutable) = if copies { ("=", " mutable") } else { ("&", "") };
        let (name, result) = (callable.name.clone(), callable.result.name);
        self.function(&mut callable, depth, |list| format!("auto {name} = [{capture}]({list}){mutable} -> {result}"));
        self.line("};");
        self.scope = outer;
        if let Some(call) = self.call("", &callable) {
            self.line(format!("note({call});"));
        }
        self.scope.callables.push(callable);
    }
}
