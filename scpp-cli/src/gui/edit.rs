//! Changes to the text of a project file that keep its layout and every comment.

use serde::Deserialize;
use serde_json::Value as Json;
use toml_edit::{Array, DocumentMut, InlineTable, Item, Table, TableLike, Value};
use toml_parser::lexer::TokenKind;

use crate::status::{Outcome, failure};

#[derive(Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Edit {
    /// `null` removes the key, and `{}` makes a table if there is none.
    Set { path: Vec<String>, value: Json },
    /// Sets or removes a bound in the table at `within`. `values` is as for `--bound`.
    Bound { within: Vec<String>, key: String, values: Option<String> },
    /// Replaces the whole text, if it still is what it `was`.
    Text { was: String, text: String },
}

impl Edit {
    pub(super) fn apply(&self, old: &str) -> Outcome<String> {
        let (path, item): (Vec<String>, Item) = match self {
            Self::Text { was, text } if was == old => return Ok(text.replace("\r\n", "\n")),
            Self::Text { .. } => {
                return Err(failure(
                    "conflict",
                    "the project has changed meanwhile",
                    "copy your text, and start again",
                ));
            }
            Self::Set { path, value: Json::Object(keys) } if keys.is_empty() => (path.clone(), Table::new().into()),
            Self::Set { path, value } => (path.clone(), from_json(value).map_or(Item::None, Item::Value)),
            Self::Bound { within, key, values } => {
                let (settings, mut path): (Json, Vec<String>) = (to_json(old).unwrap_or_default(), within.clone());
                path.push("bounds".into());
                let bounds: &Json = path.iter().fold(&settings, |table, key| &table[key]);
                path.extend(path_of_bound(bounds, key).unwrap_or(vec![key.clone()]));
                (path, values.as_deref().map_or(Item::None, |values| bound_value(values.trim()).into()))
            }
        };
        let mut document: DocumentMut = parse(old)?;
        set(document.as_table_mut(), &path, item)?;
        Ok(with_comments_of(old, document.to_string()))
    }
}

fn parse(text: &str) -> Outcome<DocumentMut> {
    text.parse().map_err(|error: toml_edit::TomlError| {
        failure("project", format!("this is not TOML: {}", error.message().trim_end()), "mend the text first")
    })
}

fn set(table: &mut dyn TableLike, path: &[String], mut new: Item) -> Outcome<()> {
    let Some((key, rest)) = path.split_first() else { return Ok(()) };
    match (table.get_mut(key), &mut new) {
        (None, Item::None) => {}
        (None, _) if !rest.is_empty() => {
            let mut inner: Table = Table::new();
            inner.set_implicit(true);
            set(&mut inner, rest, new)?;
            table.insert(key, inner.into());
        }
        (Some(old), _) if !rest.is_empty() => {
            let not_a_table = || failure("project", format!("`{key}` is not a table"), "mend the text first");
            set(old.as_table_like_mut().ok_or_else(not_a_table)?, rest, new)?;
        }
        (Some(_), Item::None) => _ = table.remove(key),
        (Some(Item::Table(old)), Item::Table(_)) => old.set_implicit(false),
        (Some(Item::Value(Value::InlineTable(_))), Item::Table(_)) => {}
        (Some(Item::Value(old)), Item::Value(new)) => replace(old, new.clone()),
        (old, _) => {
            // The key of a table is spaced for its header.
            if old.is_some() {
                table.remove(key);
            }
            table.insert(key, new);
        }
    }
    Ok(())
}

/// Keeps the spelling of a value that stays, and a list's layout if it only loses items or gains them at its end.
fn replace(old: &mut Value, mut new: Value) {
    let wanted: Json = value_to_json(&new);
    if let (Value::Array(list), Value::Array(items)) = (&mut *old, &new)
        && list.to_string().trim().contains('\n')
    {
        list.retain(|item| items.iter().any(|new| value_to_json(new) == value_to_json(item)));
        let spacing: Option<(&str, &str)> =
            list.iter().last().and_then(|last| last.decor().prefix()?.as_str()?.rsplit_once('\n'));
        let spacing: String = format!("\n{}", spacing.map_or("  ", |(_, indent)| indent));
        items.iter().skip(list.len()).for_each(|item| list.push_formatted(item.clone().decorated(&*spacing, "")));
    }
    if value_to_json(old) != wanted {
        *new.decor_mut() = old.decor().clone();
        *old = new;
    }
}

/// The keys that lead to a bound, if it is there. Its name can be spread over nested tables.
fn path_of_bound(table: &Json, name: &str) -> Option<Vec<String>> {
    table.as_object()?.iter().find_map(|(key, inner)| match name.strip_prefix(&**key)? {
        "" => Some(vec![key.clone()]),
        rest => Some([vec![key.clone()], path_of_bound(inner, rest.strip_prefix('.')?)?].concat()),
    })
}

/// Quotes and the outer brackets may be left out.
fn bound_value(text: &str) -> Value {
    let item = |text: &str| text.trim().parse::<Value>().unwrap_or_else(|_| text.trim().into());
    let is_one_string: bool = !text.contains([',', '[']) && (text.contains("..") || text == "unknown");
    let mut value: Value = match text.parse::<Value>().or_else(|_| format!("[{text}]").parse()) {
        Ok(value) => value,
        Err(_) if is_one_string => text.into(),
        Err(_) => text.trim_start_matches('[').trim_end_matches(']').split(',').map(item).collect(),
    };
    value.decor_mut().clear();
    value
}

/// `new`, with the comments that went with a removed value put back where the texts begin to differ.
fn with_comments_of(old: &str, new: String) -> String {
    fn comments(text: &str) -> Vec<&str> {
        let tokens = toml_parser::Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
        tokens.filter_map(|token| text.get(token.span().start()..token.span().end())).collect()
    }
    let mut lost: Vec<&str> = comments(old);
    for kept in comments(&new) {
        lost.iter().position(|&comment| comment == kept).map(|at| lost.remove(at));
    }
    if lost.is_empty() {
        return new;
    }
    let same = old.split_inclusive('\n').zip(new.split_inclusive('\n')).take_while(|(old, new)| old == new);
    let (before, after): (&str, &str) = new.split_at(same.map(|(line, _)| line.len()).sum());
    let in_place: String = format!("{before}{}\n{after}", lost.join("\n"));
    if to_json(&in_place) == to_json(&new) { in_place } else { format!("{new}\n{}\n", lost.join("\n")) }
}

/// An edit for each value in some TOML.
pub(super) fn from_toml(within: &[String], text: &str) -> Outcome<Vec<Edit>> {
    fn flatten(path: Vec<String>, value: Json) -> Vec<Edit> {
        match value {
            Json::Object(keys) if !keys.is_empty() => {
                keys.into_iter().flat_map(|(key, value)| flatten([&path[..], &[key]].concat(), value)).collect()
            }
            value => vec![Edit::Set { path, value }],
        }
    }
    Ok(flatten(within.into(), item_to_json(parse(text)?.as_item())))
}

/// The strings of a list, or the one that stands for a list.
pub(super) fn strings(value: &Json) -> Vec<String> {
    let items: &[Json] = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().filter_map(|item| item.as_str().map(String::from)).collect()
}

pub(super) fn to_json(text: &str) -> Option<Json> {
    Some(item_to_json(parse(text).ok()?.as_item()))
}

fn item_to_json(item: &Item) -> Json {
    match item {
        Item::Table(table) => table.iter().map(|(key, item)| (key, item_to_json(item))).collect(),
        _ => item.as_value().map(value_to_json).unwrap_or_default(),
    }
}

fn value_to_json(value: &Value) -> Json {
    match value {
        Value::String(text) => text.value().as_str().into(),
        Value::Integer(number) => (*number.value()).into(),
        Value::Float(number) => (*number.value()).into(),
        Value::Boolean(truth) => (*truth.value()).into(),
        Value::Datetime(time) => time.value().to_string().into(),
        Value::Array(items) => items.iter().map(value_to_json).collect(),
        Value::InlineTable(table) => table.iter().map(|(key, value)| (key, value_to_json(value))).collect(),
    }
}

fn from_json(value: &Json) -> Option<Value> {
    Some(match value {
        Json::Null => return None,
        Json::Bool(truth) => (*truth).into(),
        Json::Number(number) => number.as_i64().map(Value::from).or(number.as_f64().map(Value::from))?,
        Json::String(text) => text.into(),
        Json::Array(items) => items.iter().filter_map(from_json).collect::<Array>().into(),
        Json::Object(keys) => {
            keys.iter().filter_map(|(key, value)| Some((key, from_json(value)?))).collect::<InlineTable>().into()
        }
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn set(text: &str, path: &[&str], value: Json) -> String {
        Edit::Set { path: path.iter().map(|&key| key.into()).collect(), value }.apply(text).unwrap()
    }

    fn bound(text: &str, key: &str, values: Option<&str>) -> String {
        Edit::Bound { within: Vec::new(), key: key.into(), values: values.map(String::from) }.apply(text).unwrap()
    }

    #[test]
    fn comments_outlive_their_keys() {
        let text = "a = 1\n# why\nclass = 'A#'  # for now\nshow = 'all'\n";
        assert_eq!(set(text, &["class"], json!("B")), "a = 1\n# why\nclass = \"B\"  # for now\nshow = 'all'\n");
        assert_eq!(set(text, &["class"], json!(null)), "a = 1\n# why\n# for now\nshow = 'all'\n");
        let text = "a = 1\n\n# no hardware\n[stubs.Motor]\nfake = 'F' # slow\n";
        assert_eq!(set(text, &["stubs", "Motor"], json!(null)), "a = 1\n# no hardware\n# slow\n");
    }

    #[test]
    fn a_list_keeps_its_lines() {
        let text = "sources = [\n    'a.cpp', # first\n    'b.cpp',\n]\n";
        let longer = "sources = [\n    'a.cpp', # first\n    'b.cpp',\n    \"c.cpp\",\n]\n";
        assert_eq!(set(text, &["sources"], json!(["a.cpp", "b.cpp", "c.cpp"])), longer);
        assert_eq!(set(text, &["sources"], json!(["a.cpp"])), "sources = [\n# first\n    'a.cpp',\n]\n");
    }

    #[test]
    fn a_bound_changes_where_it_stands() {
        let text = "[bounds]\n'A.f.xs' = { size = 1, of = [0] }\nA.g.y = [1]\n";
        assert_eq!(bound(text, "A.f.xs.size", Some("0..=2")), text.replace("size = 1", "size = \"0..=2\""));
        assert_eq!(bound(text, "A.g.y", Some("Auto, 3")), text.replace("[1]", "[\"Auto\", 3]"));
        assert_eq!(bound(text, "A.g.y", None), text.replace("A.g.y = [1]\n", ""));
        assert_eq!(bound("", "A.h.z", Some("-1, 1")), "[bounds]\n\"A.h.z\" = [-1, 1]\n");
    }

    #[test]
    fn an_empty_table_is_written_and_a_full_one_is_kept() {
        assert_eq!(set("", &["stubs", "Motor"], json!({})), "[stubs.Motor]\n");
        let text = "[stubs.Motor]\nmethods = ['a']\n";
        assert_eq!(set(text, &["stubs", "Motor"], json!({})), text);
    }
}
