//! Random classes that keep times, delays and counters. Where scpp calls a model exact, it must have every run of the
//! same class with a clock that runs free and with nothing left out.

use fastrand::Rng;
use scpp_lts::{Equivalence, Options, Verdict};

use crate::support::{extract, says};

const CONDITIONS: &str = "AGE OP K;AGE OP K;AGE OP K;AGE OP K;AGE OP w;K OP AGE;AT OP now;AT + K OP now;AT == 0;on;!on;\
    n OP 2;now OP K;a < b;w OP K;AGE OP AGE;now % 20 == 0";
const AGES: &str = "(now - AT);(now - AT);(now - AT);(now - AT);(AT - now);long(now - AT);int(AT - now);(a - b);\
    (now - AT) / 10;(now - AT) * 2;e;e";
const STATEMENTS: &str = "AT = now;|AT = now;|AT = now;|AT = now;|AT = now + K;|AT = now - K;|AT += K;|AT = 0;|a = b;|\
    on = !on;|++n;|n = 0;|e = AGE;|w = K;|w = std::min<T>(w * 2, K);|w = std::min<T>(AGE, K);|\
    w += 10; if (w > K) w = 10;|if (e > K) e = 5;|if (e < 0) e = 0;|return TEST;|return TEST;|if (e < K) return e;|\
    if (e > 0) return e;|return std::max<T>(AGE, 0);|return std::min<T>(AGE, K);|return w;";
const BRANCHES: &str =
    "if (TEST) { STEP }|if (TEST) { STEP STEP }|if (TEST && TEST) { STEP }|if (TEST) { STEP } else { STEP }";
const METHOD: &str = "{ T now = millis(); T e = FIRST; PART PART return TEST; }";

/// Replaces each word in capitals by one of its forms.
fn expand(text: &str, random: &mut Rng) -> String {
    let mut expanded = String::new();
    for piece in text.split_inclusive(|c: char| !c.is_ascii_uppercase()) {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_uppercase());
        let forms: Vec<&str> = match word {
            "K" => vec!["10", "20", "30", "40", "60"],
            "AT" => vec!["a", "b"],
            "OP" => vec!["<", ">", "<=", ">=", "<", ">", "==", "!="],
            "FIRST" => vec!["now - a", "b - now", "0"],
            "START" => vec!["0", "millis()"],
            "TYPE" => vec!["unsigned long", "unsigned", "long", "int"],
            "PART" => vec!["STEP", "STEP", "", "BRANCH", "BRANCH"],
            "AGE" => AGES.split(';').collect(),
            "TEST" => CONDITIONS.split(';').collect(),
            "STEP" => STATEMENTS.split('|').collect(),
            "BRANCH" => BRANCHES.split('|').collect(),
            _ => {
                expanded.push_str(piece);
                continue;
            }
        };
        let form = forms[random.usize(..forms.len())];
        expanded += &(expand(form, random) + &piece[word.len()..]);
    }
    expanded
}

/// Whether scpp calls the model of this class exact. Panics if it then is not.
fn is_exact(source: &str) -> bool {
    let explore = |settings: &str, limit| {
        let system = extract(source, &format!("{settings}\nclock.steps = [10, 50]")).unwrap();
        let exploration =
            scpp_lts::explore(&system, &Options::default().with_max_states(limit).with_threads(1)).unwrap();
        (says(&system, "runs free") || exploration.cut().is_some(), exploration.reduce(Equivalence::Strong))
    };
    let (is_endless, finite) = explore("methods = ['f', 'g']", 3000);
    if !is_endless {
        // A time that shows lets the clock run free.
        let free = explore("slice = false\nmethods = ['f', 'g', 'time']", 6000).1;
        let kept = free.transitions().filter(|transition| !transition.label.text().contains("Subject, time"));
        let free = scpp_lts::Lts::from_transitions(kept.map(|step| (step.source.0, step.label.text(), step.target.0)));
        if let Verdict::Fails(difference) = free.included_in(&finite) {
            panic!("{source}\n{difference:?}");
        }
    }
    !is_endless
}

#[test]
fn what_is_called_exact_is_exact() {
    let count: u64 = std::env::var("SCPP_TIMED_CLASSES").map_or(40, |count| count.parse().unwrap());
    let class = format!(
        "#include <algorithm>\nusing T = TYPE; T millis(); struct Subject {{ long f() {METHOD}\nlong g() {METHOD}
        long time() {{ return millis(); }} private: T a = START, b = 0, w = 10; int n = 0; bool on = false; }};"
    );
    let exact = (0..count).filter(|&seed| is_exact(&expand(&class, &mut Rng::with_seed(seed)))).count();
    assert!(exact as u64 > count / 8, "only {exact} are exact");
}
