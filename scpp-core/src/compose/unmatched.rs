//! The keys in `[bounds]` that no input has.

use super::Composer;
use crate::books::TypeH;
use crate::settings::Text;
use crate::{Diagnostic, Severity, closest};

impl Composer<'_> {
    /// Complains of the keys that nothing has asked for. One that looks misspelt is an error.
    pub(super) fn check_bounds(&mut self) {
        let mut asked: Vec<&str> = self.bounds.asked.iter().map(String::as_str).collect();
        asked.sort_unstable();
        let mut complaints = Vec::new();
        for (key, &(span, _)) in self.settings.bounds.iter().filter(|(key, _)| !self.bounds.asked.contains(*key)) {
            let parts: Vec<&str> = key.split('.').collect();
            let is_near = |other: &&str| {
                let others: Vec<&str> = other.split('.').collect();
                let differing: Vec<_> =
                    parts.iter().zip(&others).enumerate().filter(|(_, (own, other))| own != other).collect();
                parts.len() == others.len()
                    && !self.settings.bounds.contains_key(*other)
                    && matches!(differing[..], [(position, (own, other))] if position > 1 || closest(own, [*other]).is_some())
            };
            let near: Vec<&str> = asked.iter().copied().filter(is_near).collect();
            complaints.push((
                key,
                span,
                closest(key, near.iter().copied()).or(near.first().copied()).map(String::from),
            ));
        }
        for (key, span, near) in complaints {
            let mut parts = key.split('.');
            let (owner, member) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
            let members = self
                .subject
                .clone()
                .filter(|_| owner == self.system.name)
                .map(|subject| self.member_names(subject.class));
            let exists = members.as_ref().map(|members| member == owner || members.iter().any(|name| name == member));
            let same_member = near.as_ref().is_some_and(|near| near.starts_with(&format!("{owner}.{member}.")));
            let complaint = match (near, exists, members) {
                (_, Some(true), _) if !same_member => continue,
                (Some(near), ..) => *Text { text: key.clone(), span }.unknown("bound", [&*near]).clone(),
                (None, _, Some(members)) => {
                    *Text { text: member.into(), span }.unknown("member", members.iter().map(String::as_str))
                }
                (None, ..) => {
                    Diagnostic::new(Severity::Warning, "project", span, format!("no input has the key `{key}`"))
                        .with_help("`scpp inspect` lists the keys")
                }
            };
            self.report.unmatched.push(key.clone());
            self.say(complaint);
        }
    }

    /// The names of the methods and fields of a class.
    pub(super) fn member_names(&mut self, class: TypeH) -> Vec<String> {
        let methods: Vec<_> = self
            .books
            .language
            .methods(&class)
            .iter()
            .map(|method| self.books.signature(method.function).name.clone())
            .collect();
        methods.into_iter().chain(self.own_fields(class).into_iter().map(|(field, _)| field.name)).collect()
    }
}
