//! `bluelight explain`: looks a term up in the generated tables.

mod coverage;
mod index;
mod rules;
mod rust;

use std::cell::OnceCell;
use std::ptr;

use bluelight_runtime::support::GENERAL_RULES;
use bluelight_runtime::support::view::catalogue::{self, Catalogue};
use bluelight_runtime::tables::{CodeList, MANY, Member, Model, Row, Rule, Status, Strength};
use bluelight_runtime::{Kind, Severity};
use coverage::{Coverage, conf_number};
use index::{Index, Placed, list_of, mentions};

use crate::terminal::printable;

/// How many matches, and how many items of a list, are shown without `--all`.
const MOST: usize = 12;

pub struct Explainer {
    index: Index,
    catalogues: Vec<&'static Catalogue>,
    coverage: OnceCell<Vec<Coverage>>,
    most: usize,
}

/// A heading, then each fact that is not empty.
fn entry(heading: String, facts: &[(&str, String)]) -> String {
    let line = |(label, fact): &(&str, String)| {
        format!("  {label:<9}{}\n", fact.lines().map(printable).collect::<Vec<_>>().join("\n           "))
    };
    printable(&heading) + "\n" + &facts.iter().filter(|fact| !fact.1.is_empty()).map(line).collect::<String>()
}

fn general_rule((id, meaning): &(&str, &str)) -> String {
    let facts = [
        ("says", (*meaning).to_owned()),
        ("used at", "every kind of message".to_owned()),
        ("Rust", "bluelight::Finding".to_owned()),
    ];
    entry(format!("{id} is a general rule"), &facts)
}

fn rust(path: &str) -> String {
    if path.is_empty() { String::new() } else { format!("bluelight::{path}") }
}

fn place(model: &Model, path: &str) -> String {
    format!("{}{path}", model.name)
}

fn member(member: &Member) -> String {
    let status = match member.status {
        Status::Active => String::new(),
        Status::Withdrawn => " (withdrawn)".to_owned(),
        Status::Alias(code) => format!(" (read as {code})"),
    };
    format!("{} {}{status}", member.code, member.display).trim().to_owned()
}

impl Explainer {
    pub fn new(kinds: &[Kind], all: bool) -> Self {
        let mut catalogues: Vec<_> = kinds.iter().copied().flat_map(catalogue::of_kind).collect();
        catalogues.sort_by_key(|own| own.pack);
        catalogues.dedup_by_key(|own| own.pack);
        Self {
            index: Index::new(kinds),
            catalogues,
            coverage: OnceCell::new(),
            most: if all { usize::MAX } else { MOST },
        }
    }

    /// # Errors
    /// A sentence that says that the term is not known.
    pub fn explain(&self, term: &str) -> Result<String, String> {
        let term = term.trim().trim_start_matches("urn:oid:");
        let mut entries = conf_number(term).map(|id| self.statement(&id)).unwrap_or_default();
        // Bare digits may be a code too.
        if entries.is_empty() || !term.contains(':') {
            entries.splice(..0, self.entries(term));
        }
        let mut seen = std::collections::HashSet::new();
        entries.retain(|entry| seen.insert(entry.clone()));
        if entries.is_empty() || term.is_empty() {
            return Err(format!(
                "`{}` is no rule, CONF number, OID, code, data-set item or name in any pack",
                printable(term)
            ));
        }
        if entries.len() > self.most {
            let left_out = entries.drain(self.most..).count();
            entries.push(format!("and {left_out} more; add --all to see them\n"));
        }
        Ok(entries.join("\n"))
    }

    /// The rows and rules that enforce a CONF number, and what else became of it.
    fn statement(&self, id: &str) -> Vec<String> {
        let mut entries = self.enforcers(id, usize::MAX);
        let is_enforced = !entries.is_empty();
        let coverage =
            self.coverage.get_or_init(|| self.catalogues.iter().copied().map(Coverage::of).collect());
        entries.extend(coverage.iter().filter_map(|own| own.statement(id, is_enforced)));
        entries
    }

    fn enforcers(&self, id: &str, most: usize) -> Vec<String> {
        let rules = self.index.rules.iter().filter(|(.., rule)| rule.id == id);
        let rules = rules.map(|(model, path, rule)| self.rule(model, path, rule));
        self.index.rows_with(id).map(|placed| self.row(placed)).chain(rules).take(most).collect()
    }

    fn entries(&self, term: &str) -> Vec<String> {
        let is = |text: &str| text.eq_ignore_ascii_case(term);
        let is_id = |id: &str| is(id) || id.strip_prefix("CONF:").is_some_and(is);
        let traces = |trace: &str| trace.split(',').any(|item| is(item.trim()));
        let is_named = |path: &str| {
            path.rsplit("::").next().is_some_and(is) || (term.contains("::") && rust::is_end_of(term, path))
        };
        let Index { models, rows, rules, lists, .. } = &self.index;
        let mut entries: Vec<_> = GENERAL_RULES.iter().filter(|rule| is(rule.0)).map(general_rule).collect();

        let is_rule = |rule: &Rule| is_id(rule.id) || traces(rule.trace) || mentions(rule.test, term);
        let is_model = |model: &Model| {
            is(model.name)
                || is_named(model.rust)
                || traces(model.trace)
                || model.ids.iter().any(|id| id.0 == term)
        };
        let is_list = |list: &CodeList| is(list.name) || is_named(list.rust) || list.id == term;
        let is_row = |row: &Row| {
            row.all_ids().any(is_id) || traces(row.trace) || row.fixed.or(row.default) == Some(term)
        };
        entries.extend(models.iter().filter(|model| is_model(model)).map(|model| self.model(model)));
        entries.extend(lists.iter().filter(|list| is_list(list)).map(|list| self.list(list)));
        entries.extend(
            rows.iter().filter(|placed| placed.row.all_ids().any(is_id)).map(|placed| self.row(placed)),
        );
        for list in lists {
            let is_member = |member: &&Member| member.code == term || is(member.display);
            entries.extend(list.members.iter().filter(is_member).map(|member| self.code(list, member)));
        }
        entries.extend(
            rules
                .iter()
                .filter(|(.., rule)| is_rule(rule))
                .map(|(model, path, rule)| self.rule(model, path, rule)),
        );
        entries.extend(
            lists
                .iter()
                .filter(|list| list.systems().any(|system| system == term))
                .map(|list| self.list(list)),
        );
        entries.extend(rows.iter().filter(|placed| is_row(placed.row)).map(|placed| self.row(placed)));
        let is_name = |row: &Row| {
            is(row.name)
                || is(row.slice)
                || list_of(row)
                    .is_some_and(|list| list.name.is_empty() && list.position(term, None).is_some())
        };
        entries.extend(rows.iter().filter(|placed| is_name(placed.row)).map(|placed| self.row(placed)));
        entries.extend(self.catalogues.iter().flat_map(|own| self.rust_names(own, term)));
        entries
    }

    fn lines(&self, lines: impl Iterator<Item = String>) -> String {
        let mut lines: Vec<_> = lines.collect();
        if lines.len() > self.most {
            let left_out = lines.drain(self.most..).count();
            lines.push(format!("and {left_out} more"));
        }
        lines.join("\n")
    }

    fn uses<'a>(&self, rows: impl Iterator<Item = &'a Placed>) -> String {
        self.lines(rows.map(|placed| place(placed.model, &placed.path)))
    }

    fn uses_of_list(&self, list: &CodeList) -> String {
        self.uses(
            self.index
                .rows
                .iter()
                .filter(|placed| list_of(placed.row).is_some_and(|bound| ptr::eq(bound, list))),
        )
    }

    fn uses_of_model(&self, model: &'static Model) -> String {
        self.uses(
            self.index.users.get(&model.key()).into_iter().flatten().map(|index| &self.index.rows[*index]),
        )
    }

    fn model(&self, model: &'static Model) -> String {
        let what = if model.is_template {
            format!("a template of {}", model.closed().name)
        } else {
            "a type".to_owned()
        };
        let ids = model.ids.iter().map(|(root, extension)| format!("{root} {extension}").trim().to_owned());
        let rows = self
            .index
            .rows
            .iter()
            .filter(|placed| ptr::eq(placed.model, model) && placed.path.matches('/').count() == 1);
        let rows = rows.map(|placed| format!("{}: {}", &placed.path[1..], allowed(placed.row)));
        entry(
            format!(
                "{} is {what}{}",
                model.name,
                if model.is_provisional { ", with a provisional id" } else { "" }
            ),
            &[
                ("id", self.lines(ids)),
                ("trace", model.trace.to_owned()),
                ("allowed", self.lines(rows)),
                ("used at", self.uses_of_model(model)),
                ("Rust", rust(model.rust)),
            ],
        )
    }

    fn list(&self, list: &'static CodeList) -> String {
        let open = list
            .open
            .iter()
            .map(|system| format!("any code of {}", if system.is_empty() { "any system" } else { system }));
        let excluded = list.excluded.iter().map(|(code, system)| match (*code, *system) {
            ("", "") => "no other code".to_owned(),
            ("", _) => format!("but none of {system}"),
            _ => format!("but not {code}"),
        });
        let systems: std::collections::BTreeSet<_> = list.systems().map(str::to_owned).collect();
        entry(
            format!("{} is a value set", list.name),
            &[
                ("id", list.id.to_owned()),
                ("system", self.lines(systems.into_iter())),
                ("allowed", self.lines(open.chain(excluded).chain(list.members.iter().map(member)))),
                ("used at", self.uses_of_list(list)),
                ("Rust", rust(list.rust)),
            ],
        )
    }

    fn code(&self, list: &'static CodeList, code: &Member) -> String {
        entry(
            format!("{} is a code of the value set {}", member(code), list.name),
            &[
                ("system", code.system.to_owned()),
                ("used at", self.uses_of_list(list)),
                ("Rust", rust(list.rust)),
            ],
        )
    }

    fn rule(&self, model: &Model, path: &str, rule: &Rule) -> String {
        entry(
            format!(
                "{} is a rule, whose breach is {} {}",
                rule.id,
                if rule.severity == Severity::Warning { "a" } else { "an" },
                rule.severity
            ),
            &[
                ("says", rule.message.to_owned()),
                ("trace", rule.trace.to_owned()),
                ("used at", place(model, path)),
                ("Rust", rust(model.rust)),
            ],
        )
    }

    fn row(&self, Placed { model, path, row }: &Placed) -> String {
        let list = list_of(row);
        let value = [list.map(|list| list.rust), row.template().or(row.model()).map(|model| model.rust)]
            .into_iter()
            .flatten();
        let value: Vec<_> = value.filter(|path| !path.is_empty()).map(rust).collect();
        entry(
            place(model, path),
            &[
                ("rule", row.all_ids().collect::<Vec<_>>().join(", ")),
                ("trace", row.trace.to_owned()),
                ("allowed", allowed(row)),
                ("codes", self.lines(list.iter().flat_map(|list| list.members).map(member))),
                ("used at", self.uses_of_model(model)),
                (
                    "Rust",
                    if value.is_empty() {
                        rust(model.rust)
                    } else {
                        format!("{}, in {}", value.join(" as "), rust(model.rust))
                    },
                ),
            ],
        )
    }
}

fn allowed(row: &Row) -> String {
    let card = match (row.min, row.max) {
        (0, MANY) if row.is_narrowing => None,
        (min, MANY) => Some(format!("{min}..*")),
        (min, max) => Some(format!("{min}..{max}")),
    };
    let binding =
        row.binding.filter(|binding| !binding.list.name.is_empty()).map(|binding| match binding.strength {
            Strength::Required => format!("a code from {}", binding.list.name),
            Strength::Extensible => format!("a code from {} or another system", binding.list.name),
            Strength::Should | Strength::Example => format!("preferably a code from {}", binding.list.name),
        });
    let inner = row.rows.iter().filter_map(|inner| Some(format!("{} = {}", inner.name, inner.fixed?)));
    let facts = [
        card,
        row.template().or(row.model()).map(|model| model.name.to_owned()),
        (row.severity == Severity::Warning).then(|| "a SHOULD".to_owned()),
        (row.is_mandatory && row.model.is_some()).then(|| "never null".to_owned()),
        row.when.map(|_| "conditional".to_owned()),
        row.fixed.map(|fixed| format!("fixed to {fixed}")),
        row.default.map(|default| format!("by default {default}")),
        binding,
        row.is_provisional.then(|| "provisional".to_owned()),
    ];
    facts.into_iter().flatten().chain(inner).collect::<Vec<_>>().join(", ")
}
