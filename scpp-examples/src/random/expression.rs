//! Expressions without effects, whose operands may be evaluated in any order.

use super::generator::Generator;
use super::integer::{Int, Term};

impl Generator {
    pub(super) fn pure(&mut self, depth: u32) -> Term {
        if depth == 0 {
            return if self.one_in(4) { self.constant() } else { self.place(|_| true) };
        }
        let (left, right) = (self.operand(depth), self.operand(depth));
        match self.rng.u32(..10) {
            0 => self.unary(left),
            1 => left.cast(self.any_type()),
            2 => self.comparison(&left, &right),
            3 => Term::new(format!("({} ? {left} : {right})", self.condition(depth - 1)), left.ty.common(right.ty)),
            _ => self.binary(left, right),
        }
    }

    fn operand(&mut self, depth: u32) -> Term {
        let depth = self.rng.u32(..depth);
        self.pure(depth)
    }

    pub(super) fn any_type(&mut self) -> Int {
        self.pick(&[&Int::SMALL[..], &Int::OTHERS, &[Int::BOOL]].concat())
    }

    pub(super) fn constant(&mut self) -> Term {
        let small = |value: i32| Term { text: format!("{value}"), ty: Int::INT, size: 9 };
        match self.rng.u32(..12) {
            0 => Term::new(self.pick(&["2147483647", "(-2147483647 - 1)", "65535", "0x8000", "(-32769)"]), Int::INT),
            1 => Term::new(self.pick(&["0xffffffff", "0x80000000", "1u", "3000000000u"]), Int::UNSIGNED),
            2 => Term::new(self.pick(&["4294967296", "2147483648", "(-5L)", "0x7fffffffffffffff"]), Int::LONG),
            3 => Term::new(self.pick(&["0xffffffffffffffff", "7ul", "sizeof(short)"]), Int::UNSIGNED_LONG),
            4 => Term::new(self.pick(&["'a'", "'\\xf0'", "true", "(-1)", "(-128)"]), Int::SMALL[0]),
            5 => small(self.pick(&[127, 128, 255, 256])),
            _ => small(self.rng.i32(0..10)),
        }
    }

    /// An expression that is true about half of the time.
    pub(super) fn condition(&mut self, depth: u32) -> Term {
        let (left, right) = (self.pure(depth), self.pure(0));
        match self.rng.u32(..6) {
            0 if depth > 0 => {
                let (left, right) = (self.condition(depth - 1), self.condition(depth - 1));
                Term::new(format!("({left} {} {right})", self.pick(&["&&", "||"])), Int::BOOL)
            }
            1 | 2 => Term::new(format!("({left} & {})", self.pick(&[1, 2, 4])), left.ty.promoted()),
            _ => self.comparison(&left, &right),
        }
    }

    fn comparison(&mut self, left: &Term, right: &Term) -> Term {
        Term::new(format!("({left} {} {right})", self.pick(&["<", "<=", ">", ">=", "<", ">", "==", "!="])), Int::BOOL)
    }

    fn unary(&mut self, operand: Term) -> Term {
        let ty = operand.ty.promoted();
        match self.pick(&["-", "-", "~", "+", "!"]) {
            "!" => Term::new(format!("(!{operand})"), Int::BOOL),
            "-" if ty.signed && operand.size >= ty.size() => {
                Term::new(format!("(0ul - {operand})"), Int::UNSIGNED_LONG)
            }
            operator => Term::new(format!("({operator}{operand})"), ty),
        }
    }

    pub(super) fn binary(&mut self, mut left: Term, right: Term) -> Term {
        let operator = self.operator();
        if matches!(operator, "+" | "-" | "*") && left.size_after(operator, &right).is_none() && self.rng.bool() {
            left = left.cast(self.pick(&Int::SMALL));
        } else if operator == "<<" && left.ty.promoted().signed && left.size > 16 {
            left = left.cast(self.pick(&[Int::UNSIGNED, Int::UNSIGNED_LONG]));
        }
        let right = self.right_operand(&left, operator, right);
        let ty = if matches!(operator, "<<" | ">>") { left.ty.promoted() } else { left.ty.common(right.ty) };
        let size = left.size_after(operator, &right).filter(|_| matches!(operator, "+" | "-" | "*"));
        Term { text: format!("({left} {operator} {right})"), ty, size: size.unwrap_or(ty.size()) }
    }

    pub(super) fn operator(&mut self) -> &'static str {
        self.pick(&["+", "+", "-", "-", "*", "*", "/", "%", "&", "|", "^", "^", "<<", ">>"])
    }

    /// Changes `right` as far as it takes for the operation to be defined in C++20.
    pub(super) fn right_operand(&mut self, left: &Term, operator: &str, right: Term) -> Term {
        let ty = right.ty.promoted();
        match operator {
            "+" | "-" | "*" if left.size_after(operator, &right).is_none() => {
                let casts = [self.pick(&Int::SMALL), self.pick(&[Int::LONG, Int::UNSIGNED])].map(|ty| right.cast(ty));
                let safe = casts.into_iter().find(|right| left.size_after(operator, right).is_some());
                safe.unwrap_or_else(|| right.cast(Int::UNSIGNED_LONG))
            }
            "/" | "%" if self.rng.bool() => Term::new(format!("(({right} & 15) + 1)"), ty),
            "/" | "%" => Term::new(format!("(-2 - ({right} & 3))"), ty),
            "<<" | ">>" => Term::new(format!("({right} & {})", self.pick(&[3, 7, left.ty.promoted().bits - 1])), ty),
            _ => right,
        }
    }
}
