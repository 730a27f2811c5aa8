//! The statements about templates: its own id, those that it conforms to, and those that it holds.

use heck::ToLowerCamelCase;

use super::rows::{card, join, rule_cell};
use super::{Builder, Remarks};
use crate::import::cda::guide::{Item, Template};
use crate::import::cda::statement::Reference;
use crate::import::cda::{base, placing};
use crate::spec::ModelRow;
use crate::spec::coverage::NOT_CHECKABLE;

fn id_test(root: &str, extension: &str) -> String {
    let version = if extension.is_empty() {
        "not(@extension)".to_owned()
    } else {
        format!("@extension = '{extension}'")
    };
    format!("@root = '{root}' and {version}")
}

impl Builder<'_> {
    /// Whether a `templateId` statement gives the template's own id.
    pub(super) fn is_claim(&self, item: &Item) -> bool {
        let mut values = item.children.iter().filter_map(|part| part.statement.constraint()?.fixed.as_ref());
        values.any(|fixed| fixed.value == self.template.root)
    }

    /// The id is a property, so that the statement only has to ask for the claim and limit its number. The claim of a
    /// parent is asked for by a row of each template that conforms to it.
    pub(super) fn add_claim(&mut self, item: &Item) {
        let Template { name, root, extension, is_parent, .. } = self.template;
        let ids: Vec<_> = item.all().iter().flat_map(|item| item.statement.ids.clone()).collect();
        if root.is_empty() {
            return self.account(&ids, "", NOT_CHECKABLE, "the guide leaves the id blank");
        }
        self.account(&ids, "", "", "");
        if !ids.is_empty() {
            let claim = if !is_parent { format!("is({name}) and ") } else { String::new() };
            let test = format!("{claim}count(templateId[{}]) <= 1", id_test(root, extension));
            self.add_rule(
                &ids,
                "",
                "error",
                test,
                format!("expected exactly one templateId {root} {extension}"),
            );
        }
    }

    pub(super) fn add_conformance(&mut self, path: &str, item: &Item, reference: &Reference) {
        let (ids, class) = (&item.statement.ids, self.type_at(path));
        let rule = rule_cell(ids.iter().map(String::as_str));
        let template =
            self.guide.template(reference).filter(|own| !path.is_empty() || own.name != self.template.name);
        let is_own_class = template.is_none_or(|template| placing::class_of(template) == class);
        let mut remarks = Remarks::default();
        match template {
            None if base::class(reference.title.trim_end_matches(" from CDA").trim_start_matches("CDA "))
                .is_some()
                && reference.oid.is_empty() =>
            {
                return self.account(ids, path, "", "the base standard says the same");
            }
            None if path.is_empty() && !reference.oid.is_empty() => {
                self.demand_id(&reference.title, &reference.oid, &reference.version, &rule);
                remarks.gaps.push(format!(
                    "only its id is checked: the template {} is outside this guide",
                    reference.oid
                ));
            }
            None => {
                return self.leave(
                    item,
                    path,
                    format!("names a template outside this guide {}", reference.oid).trim(),
                );
            }
            Some(parent) if path.is_empty() && is_own_class => {
                self.build_on(parent, reference, &rule, &mut remarks)
            }
            Some(held) => {
                return match self.hold(path, held, &rule) {
                    Some(row) => self.account_with(item, ids, &row, &remarks),
                    None => self.leave(item, path, &format!("CDA has no place for {} here", held.name)),
                };
            }
        }
        self.account_with(item, ids, path, &remarks);
    }

    /// An instance claims its parent too, and has its fields. Another edition of the parent is only checked.
    fn build_on(&mut self, parent: &Template, reference: &Reference, rule: &str, remarks: &mut Remarks) {
        let is_other_edition = !reference.version.is_empty() && reference.version != parent.extension;
        if !is_other_edition && self.model.property("Constrains").starts_with("cda::") {
            self.model.set_property("Constrains", &*parent.name);
        }
        let follows = format!("{}, {}", self.model.property("Follows"), parent.name);
        self.model.set_property("Follows", follows.trim_start_matches(", "));
        if !parent.root.is_empty() {
            self.demand_id(&parent.title, &parent.root, &parent.extension, rule);
        }
        if is_other_edition {
            self.demand_id(&format!("{} edition", parent.title), &parent.root, &reference.version, rule);
            remarks.gaps.push(format!("the template at hand is not the edition {}", reference.version));
        }
    }

    fn demand_id(&mut self, title: &str, root: &str, extension: &str, rule: &str) {
        let path = format!("templateId#{}", format!("{title} id").to_lower_camel_case());
        let row = |path: String, card: String| ModelRow {
            path,
            card,
            conf: "SHALL".to_owned(),
            ..ModelRow::default()
        };
        self.put(ModelRow {
            select: id_test(root, extension),
            rule: rule.to_owned(),
            ..row(path.clone(), card(1, 1))
        });
        for (name, value) in
            [("@root", root), ("@extension", extension)].into_iter().filter(|part| !part.1.is_empty())
        {
            self.put(ModelRow { fixed: value.to_owned(), ..row(join(&path, name), card(1, 1)) });
        }
    }

    /// Makes the element at a path, or its child of the template's class, follow a template. Gives that row's path.
    pub(super) fn hold(&mut self, path: &str, held: &Template, rule: &str) -> Option<String> {
        let class = placing::class_of(held);
        let mut row = ModelRow {
            path: path.to_owned(),
            type_name: held.name.clone(),
            rule: rule.to_owned(),
            ..ModelRow::default()
        };
        if self.type_at(path) != class {
            let holder = base::children(self.type_at(path)).iter().find(|child| child.class == class)?;
            (row.path, row.card, row.conf) = (join(path, holder.name), card(1, 1), "SHALL".to_owned());
            self.types.insert(row.path.clone(), class);
        }
        let path = row.path.clone();
        self.put(row).then_some(path)
    }
}
