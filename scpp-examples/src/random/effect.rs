//! Expressions with effects. Two effects, or an effect and a read, meet only where C++17 fixes their order.

use super::generator::{Callable, Generator, Kind, Passing};
use super::integer::{Int, Term};

impl Generator {
    /// An expression with or without effects.
    pub(super) fn value(&mut self, depth: u32) -> Term {
        if depth > 0 && self.rng.bool() { self.effect(depth - 1) } else { self.pure(depth.min(2) + 1) }
    }

    /// A condition with or without effects.
    pub(super) fn test(&mut self) -> Term {
        if self.one_in(4) { Term::new(format!("({} & 1)", self.effect(1)), Int::INT) } else { self.condition(1) }
    }

    pub(super) fn effect(&mut self, depth: u32) -> Term {
        let found = match self.rng.u32(..14) {
            0..=3 => self.any(|scope| &scope.callables).and_then(|callable| self.call("", &callable)),
            4 | 5 => self.part().and_then(|part| self.virtual_call(&format!("{part}."))),
            6 if self.scope.has_port && self.rng.bool() => Some(Term::new("poll(port)", Int::INT)),
            6 => Some(Term::new(format!("ask({})", self.id()), Int::INT)),
            7 | 8 => Some(self.use_of_token()),
            9 => Some(self.step()),
            10 | 11 if depth > 0 => Some(self.sequence(depth)),
            _ => None,
        };
        found.unwrap_or_else(|| self.assignment(depth))
    }

    fn sequence(&mut self, depth: u32) -> Term {
        let (first, second) = (self.value(depth), self.effect(depth - 1));
        match self.rng.u32(..5) {
            0 => Term::new(format!("({first}, {second})"), second.ty),
            1 => Term::new(format!("({first} {} {second})", self.pick(&["&&", "||"])), Int::BOOL),
            2 => Term::new(format!("({} ? {first} : {second})", self.test()), first.ty.common(second.ty)),
            3 => {
                let (first, second) = (first.cast(Int::INT), second.cast(Int::INT));
                Term::new(format!("Worse{{{{{first}}}, {second}}}.{}", self.pick(&["code", "extra"])), Int::INT)
            }
            _ => {
                let constant = self.constant();
                self.binary(second, constant)
            }
        }
    }

    pub(super) fn assignment(&mut self, depth: u32) -> Term {
        let (place, value) = (self.place(|place| place.kind != Kind::ReadOnly), self.value(depth));
        if self.rng.bool() {
            // Against C++17, g++ reads an index before it makes a call on the right, unless the index has a call too.
            let target: String = place.text.replacen('[', "[zero() | ", 1);
            return Term::new(format!("({target} = {value})"), place.ty);
        }
        let operator = self.operator();
        Term::new(format!("({place} {operator}= {})", self.right_operand(&place, operator, value)), place.ty)
    }

    /// `++` or `--` on a type that wraps around.
    fn step(&mut self) -> Term {
        let place = self.place(|place| place.kind != Kind::ReadOnly && (place.ty.bits < 32 || !place.ty.signed));
        let operator = self.pick(&["++", "--"]);
        Term::new(
            if self.rng.bool() { format!("({operator}{place})") } else { format!("({place}{operator})") },
            place.ty,
        )
    }

    pub(super) fn virtual_call(&mut self, receiver: &str) -> Option<Term> {
        let (_, method) = self.family.clone()?;
        self.call(receiver, &method)
    }

    /// An object of a class derived from `Base`.
    pub(super) fn part(&mut self) -> Option<String> {
        let (first, second) = (self.any(|scope| &scope.parts)?, self.any(|scope| &scope.parts)?);
        Some(if self.one_in(3) { first } else { format!("either<Base>({}, {first}, {second})", self.condition(0)) })
    }

    pub(super) fn call(&mut self, receiver: &str, callable: &Callable) -> Option<Term> {
        if !self.affords(callable.cost) {
            return None;
        }
        let mut argument = |&(ty, passing): &(Int, Passing)| match passing {
            Passing::Reference => self.referent(ty).text,
            Passing::Pointer => format!("&{}", self.referent(ty)),
            Passing::ConstReference if self.rng.bool() => self.referent(ty).text,
            _ => self.pure(1).text,
        };
        let arguments: Vec<_> = callable.parameters.iter().map(&mut argument).collect();
        Some(Term::new(format!("{receiver}{}({})", callable.name, arguments.join(", ")), callable.result))
    }

    /// A small number that tells one place in the code from another.
    pub(super) fn id(&mut self) -> String {
        if self.one_in(3) { format!("({} & 63)", self.pure(0)) } else { self.rng.u32(1..900).to_string() }
    }

    /// An expression of the type `Token`.
    pub(super) fn token(&mut self, depth: u32) -> String {
        let variable = self.any(|scope| &scope.tokens);
        match (self.rng.u32(..8), variable) {
            (0 | 1, Some(variable)) => variable,
            (2, Some(variable)) => format!("static_cast<Token&&>({variable})"),
            (3, _) if depth > 0 => format!("relayed({})", self.token(depth - 1)),
            (4, _) if depth > 0 => format!("({} ? made({}) : {})", self.condition(0), self.id(), self.token(depth - 1)),
            _ => format!("{}({})", self.pick(&["Token", "made", "named"]), self.id()),
        }
    }

    fn use_of_token(&mut self) -> Term {
        let token = self.token(2);
        let text = match self.rng.u32(..4) {
            0 => format!("byValue({token})"),
            1 => format!("byReference({token})"),
            2 => format!("Holder({}, {} && {}).second.get()", self.id(), self.condition(0), self.condition(0)),
            _ => format!("{token}.get()"),
        };
        Term::new(text, Int::INT)
    }
}
