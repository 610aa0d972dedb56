//! What the time analysis knows of a value.

use crate::ir::{BinaryOp, FunctionId};

/// A place in the abstract memory.
pub(crate) type Node = usize;

/// Some of the numbers that a value can be, always with the least and the greatest. Infinities stand for "unknown".
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Numbers(pub(super) Vec<f64>);

impl Numbers {
    const MAX: usize = 12;

    pub(super) fn of(numbers: impl IntoIterator<Item = f64>) -> Self {
        let mut all = Self::default();
        numbers.into_iter().for_each(|number| _ = all.add(number));
        all
    }

    pub(super) fn unknown() -> Self {
        Self(vec![f64::NEG_INFINITY, f64::INFINITY])
    }

    fn add(&mut self, number: f64) -> bool {
        if number.is_nan() {
            return self.join(&Self::unknown());
        }
        let position = self.0.partition_point(|&known| known < number);
        let is_new = self.0.get(position) != Some(&number)
            && (self.0.len() < Self::MAX || position == 0 || position == self.0.len());
        if is_new {
            self.0.insert(position, number);
            if self.0.len() > Self::MAX {
                self.0.remove(Self::MAX / 2);
            }
        }
        is_new
    }

    pub(super) fn join(&mut self, other: &Self) -> bool {
        other.0.iter().fold(false, |changed, &number| self.add(number) | changed)
    }

    pub(super) fn with(&self, other: &Self, op: impl Fn(f64, f64) -> f64) -> Self {
        Self::of(
            self.0
                .iter()
                .flat_map(|&left| other.0.iter().map(move |&right| (left, right)))
                .map(|(left, right)| op(left, right)),
        )
    }

    /// Where there is no bound, all numbers but the least positive one are just how far the analysis has counted.
    pub(super) fn telling(self) -> Self {
        if self.0.iter().all(|number| number.is_finite()) {
            return self;
        }
        Self::of(self.0.into_iter().find(|&number| number > 0.0).into_iter().chain([f64::INFINITY]))
    }

    fn single(&self) -> Option<f64> {
        if let [only] = self.0[..] { Some(only).filter(|only| only.is_finite()) } else { None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A number that is a multiple of a time, give or take an offset.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Timed {
    /// How many of its units make one of the clock's.
    pub(super) scale: f64,
    /// Magnitudes, in its own unit.
    pub(super) offsets: Numbers,
    /// Whether it is the distance between two stored stamps.
    pub(super) is_gap: bool,
    /// Whether an age can be the greater, or the smaller, the older a stored stamp is.
    pub(super) can_rise: bool,
    pub(super) can_fall: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Abstract {
    /// What a pointer or an environment can name. For a record or an array, the places that it is a copy of.
    pub(super) targets: Vec<Node>,
    pub(super) functions: Vec<FunctionId>,
    /// The numbers that owe nothing to the clock.
    pub(super) plain: Numbers,
    /// Whether such a number can be made after the start.
    pub(super) is_late: bool,
    /// It can be a point in time.
    pub(super) stamp: Option<Timed>,
    /// It can be the distance between two points in time.
    pub(super) age: Option<Timed>,
    /// The stored stamps that it is computed from.
    pub(super) from: Vec<Node>,
    /// It can be the outcome of a test on time.
    pub(super) is_tested: bool,
    /// It can depend on time in another way.
    pub(super) is_lost: bool,
}

/// Adds to a sorted set the items of another. Returns whether that changed it.
pub(super) fn union<T: Ord + Copy>(set: &mut Vec<T>, other: &[T]) -> bool {
    let before = set.len();
    if set == other {
        return false;
    }
    let mut position: usize = 0;
    for &item in other {
        while position < before && set[position] < item {
            position += 1;
        }
        if position == before || set[position] != item {
            set.push(item);
        }
    }
    if set.len() != before {
        set.sort();
    }
    set.len() != before
}

impl Abstract {
    pub(super) fn plain(plain: Numbers, is_late: bool) -> Self {
        Self { plain, is_late, ..Self::default() }
    }

    pub(super) fn pointing(mut targets: Vec<Node>) -> Self {
        targets.sort_unstable();
        targets.dedup();
        Self { targets, ..Self::default() }
    }

    pub(super) fn is_timed(&self) -> bool {
        self.stamp.is_some() || self.age.is_some() || self.is_lost
    }

    /// Makes this cover `other` too. Returns whether that changed it.
    pub(super) fn join(&mut self, other: &Self) -> bool {
        let mut changed = union(&mut self.targets, &other.targets) | union(&mut self.functions, &other.functions);
        changed |= union(&mut self.from, &other.from) | self.plain.join(&other.plain);
        let mut is_lost = other.is_lost;
        for (own, other) in [(&mut self.stamp, &other.stamp), (&mut self.age, &other.age)] {
            match (own.as_mut(), other) {
                (Some(own), Some(other)) => {
                    is_lost |= (own.scale / other.scale - 1.0).abs() > 1e-9;
                    changed |= own.offsets.join(&other.offsets) | raise(&mut own.is_gap, other.is_gap);
                    changed |= raise(&mut own.can_rise, other.can_rise) | raise(&mut own.can_fall, other.can_fall);
                }
                (None, Some(_)) => (*own, changed) = (other.clone(), true),
                (_, None) => {}
            }
        }
        is_lost |= self.stamp.is_some() && self.age.is_some();
        changed
            | raise(&mut self.is_lost, is_lost)
            | raise(&mut self.is_late, other.is_late)
            | raise(&mut self.is_tested, other.is_tested)
    }

    /// Gives up on the numbers of a place that keeps changing.
    pub(super) fn widen(&mut self) {
        let offsets = [&mut self.stamp, &mut self.age].into_iter().flatten().map(|timed| &mut timed.offsets);
        offsets
            .chain([&mut self.plain])
            .filter(|numbers| numbers.0.len() > 6)
            .for_each(|numbers| _ = numbers.join(&Numbers::unknown()));
    }

    /// The result of arithmetic. Unless `settled`, an operand that is no stamp yet may still become one.
    pub(super) fn arithmetic(op: BinaryOp, left: &Self, right: &Self, is_integer: bool, settled: bool) -> Self {
        use BinaryOp::*;
        let mut result = Self { from: left.from.clone(), is_lost: left.is_lost || right.is_lost, ..Self::default() };
        union(&mut result.from, &right.from);
        // Beside a stamp, a plain number is a point in time as well.
        if left.stamp.is_none() && right.stamp.is_none() {
            (result.plain, result.is_late) =
                (plain(op, &left.plain, &right.plain, is_integer), left.is_late || right.is_late);
        }
        let moved = |timed: &Option<Timed>, by: &Numbers| {
            timed
                .as_ref()
                .filter(|_| !by.is_empty())
                .map(|timed| Timed { offsets: timed.offsets.with(by, |own, by| own + by.abs()), ..timed.clone() })
        };
        let scaled = |timed: &Option<Timed>, by: f64| {
            timed.as_ref().map(|timed| Timed {
                scale: timed.scale * by,
                offsets: Numbers::of(timed.offsets.0.iter().map(|own| own * by)),
                ..timed.clone()
            })
        };
        let (timed, other) = if left.is_timed() { (left, right) } else { (right, left) };
        let factor = other.plain.single().filter(|&factor| factor > 0.0);
        match (op, &left.stamp, &right.stamp) {
            (Minus, Some(later), Some(earlier)) => {
                let is_gap = !left.from.is_empty() && !right.from.is_empty();
                let has_never = left.plain.0.iter().chain(&right.plain.0).any(|point| point.abs() >= super::NEVER);
                let [can_fall, can_rise] = [left, right].map(|side| has_never || !side.from.is_empty());
                result.age =
                    moved(&left.stamp, &earlier.offsets).map(|age| Timed { is_gap, can_rise, can_fall, ..age });
                result.is_lost |= (later.scale / earlier.scale - 1.0).abs() > 1e-9;
            }
            _ if !timed.is_timed() || (other.plain.is_empty() && !other.is_timed()) => {}
            (Minus, ..) if !settled && timed.stamp.is_some() => {}
            _ if other.is_timed() => result.is_lost = true,
            (Plus, ..) | (Minus, _, None) => {
                (result.stamp, result.age) = (moved(&timed.stamp, &other.plain), moved(&timed.age, &other.plain));
                if let Some(age) = result.age.as_mut().filter(|_| op == Minus && !left.is_timed()) {
                    std::mem::swap(&mut age.can_rise, &mut age.can_fall);
                }
            }
            (Multiply | Divide, ..) if factor.is_some() && (op == Multiply || left.is_timed()) => {
                let by = factor.map_or(1.0, |factor| if op == Multiply { factor } else { factor.recip() });
                (result.stamp, result.age) = (scaled(&timed.stamp, by), scaled(&timed.age, by));
            }
            _ if Self::period(op, left, right).is_some() => {
                result.plain = plain(op, &Numbers::unknown(), &right.plain, true)
            }
            _ => result.is_lost = true,
        }
        result
    }

    /// If this takes the remainder of the present time, after how many of the clock's units it repeats.
    pub(super) fn period(op: BinaryOp, left: &Self, right: &Self) -> Option<f64> {
        let (stamp, by) =
            (left.stamp.as_ref().filter(|_| left.from.is_empty())?, right.plain.single().filter(|&by| by >= 1.0)?);
        let modulus = match op {
            BinaryOp::Remainder => by,
            BinaryOp::BitAnd => (by as u64 + 1).checked_next_power_of_two()? as f64,
            _ => return None,
        };
        Some(modulus / stamp.scale.min(1.0))
    }
}

fn raise(flag: &mut bool, to: bool) -> bool {
    to && !std::mem::replace(flag, true)
}

fn plain(op: BinaryOp, left: &Numbers, right: &Numbers, is_integer: bool) -> Numbers {
    use BinaryOp::*;
    let exact = |op: fn(i128, i128) -> i128| {
        left.single().zip(right.single()).map(|(left, right)| Numbers::of([op(left as i128, right as i128) as f64]))
    };
    match op {
        _ if left.is_empty() || right.is_empty() => Numbers::default(),
        Plus => left.with(right, |left, right| left + right),
        Minus => left.with(right, |left, right| left - right),
        Multiply => left.with(right, |left, right| if left == 0.0 || right == 0.0 { 0.0 } else { left * right }),
        Divide if right.0[0] <= 0.0 => Numbers::unknown(),
        Divide => left.with(right, |left, right| if is_integer { (left / right).trunc() } else { left / right }),
        ShiftLeft => left.with(right, |left, right| left * right.exp2()),
        ShiftRight => left.with(right, |left, right| (left / right.exp2()).floor()),
        BitOr => exact(|left, right| left | right).unwrap_or_else(Numbers::unknown),
        Remainder | BitAnd if right.0[0] >= 0.0 => Numbers::of([0.0, right.0[right.0.len() - 1]]),
        _ => Numbers::unknown(),
    }
}
