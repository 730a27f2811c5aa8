//! From the model to the runtime's own table values. The emitter prints these, and the engine can run them.
//!
//! The runtime's tables are `'static`, so what is lowered stays in memory until the process ends.

mod example_values;
mod test;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::OnceLock;

use bluelight_runtime::tables::{self as rt, ExampleXml, KindTables, Link};
use bluelight_runtime::{Kind, support};
pub(crate) use example_values::ExampleValues;

use crate::model::api::MessageRoot;
use crate::model::pattern::Pattern;
use crate::model::{Binding, Codes, Condition, Model, PackId, Row, Rule, RustType, SetId, Simple, TypeId};
use crate::spec::{Family, SpellingRow, Table};

/// The table values of a model. Each list is in the order of the model's own.
pub(crate) struct Lowered {
    pub models: Vec<&'static rt::Model>,
    pub lists: Vec<&'static rt::CodeList>,
    pub simples: Vec<&'static rt::Simple>,
    pub patterns: Vec<&'static rt::Pattern>,
    /// For each pack, in order of name.
    pub kinds: Vec<Vec<&'static KindTables>>,
    /// For each pack, the types and templates that its kinds share, as a kind without a root.
    pub shared: Vec<&'static KindTables>,
    pub example_values: ExampleValues,
    /// How its table writes each rule's test, each condition and each pattern, by its address.
    texts: HashMap<usize, String>,
}

/// The kind that runs some lowered tables in this process.
pub(crate) fn kind(tables: &'static KindTables) -> Kind {
    let conventions = match tables.family {
        Family::V3 => &support::v3::CONVENTIONS,
        Family::Cda => &support::cda::CONVENTIONS,
        Family::Fhir => &support::fhir::CONVENTIONS,
    };
    support::lowered_kind(tables, conventions)
}

pub(crate) fn address<T>(value: &'static T) -> usize {
    std::ptr::from_ref(value).addr()
}

pub(crate) fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

pub(crate) fn all<T>(items: impl IntoIterator<Item = T>) -> &'static [T] {
    Vec::from_iter(items).leak()
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn texts(texts: &[String]) -> &'static [&'static str] {
    all(texts.iter().map(|own| text(own)))
}

impl Lowered {
    pub fn of(model: &Model) -> Self {
        let lowered = Self {
            models: Vec::new(),
            lists: (0..model.value_sets.len()).map(|id| keep(code_list(model, id))).collect(),
            simples: Vec::new(),
            patterns: model.patterns.iter().map(|named| keep(pattern(&named.pattern))).collect(),
            kinds: Vec::new(),
            shared: Vec::new(),
            example_values: ExampleValues::default(),
            texts: HashMap::new(),
        };
        let mut lowering =
            Lowering { model, cells: all(model.types.iter().map(|_| OnceLock::new())), lowered };
        for (named, lowered) in model.patterns.iter().zip(&lowering.lowered.patterns) {
            lowering.lowered.texts.insert(address(*lowered), named.pattern.source.clone());
        }
        lowering.lowered.simples = model.simples.iter().map(|simple| keep(lowering.simple(simple))).collect();
        lowering.lowered.models = (0..model.types.len()).map(|id| lowering.model(id)).collect();
        lowering.lowered.example_values = ExampleValues::new(model, &lowering.lowered.models);
        lowering.lowered.shared = (0..model.packs.len()).map(|pack| keep(lowering.shared(pack))).collect();
        lowering.lowered.kinds = (0..model.packs.len()).map(|pack| lowering.kinds(pack)).collect();
        lowering.lowered
    }

    pub fn text_of(&self, test: &'static rt::Test) -> &str {
        self.texts.get(&address(test)).map_or("", String::as_str)
    }

    pub fn source_of(&self, pattern: &'static rt::Pattern) -> &str {
        self.texts.get(&address(pattern)).map_or("", String::as_str)
    }
}

fn pattern(pattern: &Pattern) -> rt::Pattern {
    let Pattern { words, classes, others, width, next, .. } = pattern;
    rt::Pattern {
        words: text(words),
        classes: keep(*classes),
        others: all(others.iter().map(|(start, class)| [*start, u32::from(*class)])),
        width: *width,
        next: all(next.iter().copied()),
        takes_any_word: pattern.takes_any_word(),
    }
}

fn code_list(model: &Model, id: SetId) -> rt::CodeList {
    let set = &model.value_sets[id];
    let members = set.members.iter().map(|member| {
        let status = match &member.alias_of {
            Some(code) => rt::Status::Alias(text(code)),
            None if member.is_withdrawn => rt::Status::Withdrawn,
            None => rt::Status::Active,
        };
        rt::Member::new(text(&member.code), text(&member.system), text(&member.display)).status(status)
    });
    rt::CodeList {
        name: text(&set.name),
        id: text(&set.id),
        rust: text(&format!("{}::value_sets::{}", model.pack_module(set.pack), set.rust_name)),
        members: all(members),
        open: texts(&set.open_systems),
        excluded: all(set.excluded.iter().map(|(code, system)| (text(code), text(system)))),
        caseless: texts(&set.caseless_systems),
    }
}

/// The current spellings are listed too, under the table's own edition.
fn spellings(table: &Table<SpellingRow>) -> &'static [rt::Spelling] {
    let others = table.rows.iter().map(|row| (&*row.url, &*row.current, &*row.edition));
    let current = table.rows.iter().map(|row| (&*row.current, &*row.current, table.property("Edition")));
    let spelling = |(url, current, edition)| rt::Spelling::new(text(url), text(current), text(edition));
    all(others.chain(current).collect::<BTreeSet<_>>().into_iter().map(spelling))
}

/// The test of a root that is taken only when its kind is named.
static NEVER: rt::Test = rt::Test::Any(&[]);

struct Lowering<'a> {
    model: &'a Model,
    /// One for each type, for rows to link to before it is filled.
    cells: &'static [OnceLock<rt::Model>],
    lowered: Lowered,
}

impl Lowering<'_> {
    fn link(&self, id: TypeId) -> Link {
        Link::Lowered(&self.cells[id])
    }

    fn simple(&self, simple: &Simple) -> rt::Simple {
        rt::Simple {
            name: text(&simple.name),
            form: simple.form,
            patterns: all(simple.patterns.iter().map(|id| self.lowered.patterns[*id])),
            binding: simple.binding.as_ref().map(|binding| self.binding(binding)),
            checks: all(simple.checks.iter().copied()),
        }
    }

    fn binding(&self, binding: &Binding) -> rt::Binding {
        let list = match &binding.codes {
            Codes::Set(id) => self.lowered.lists[*id],
            Codes::Listed(codes) => {
                keep(rt::CodeList::of(all(codes.iter().map(|code| rt::Member::new(text(code), "", "")))))
            }
        };
        rt::Binding { strength: binding.strength, list }
    }

    /// Lowers a type after its base, unless that is done.
    fn model(&mut self, id: TypeId) -> &'static rt::Model {
        let (model, cells) = (self.model, self.cells);
        let declared = &model.types[id];
        cells[id].get_or_init(|| {
            let rust = match model.type_of(id) {
                RustType::Runtime(path) => path,
                _ => format!("{}::{}", model.table_module(declared.table), declared.rust_name),
            };
            let is_sent = declared.message.is_some() && !model.property(id, "ITK service").is_empty();
            let has_title = !declared.ids.is_empty() && declared.title != declared.schema_name;
            let itk = ["ITK service", "ITK interaction", "ITK profile", "ITK requires"];
            let lowered = rt::Model {
                base: declared.base.map(|base| self.model(base)),
                is_template: declared.is_template && declared.base.is_some(),
                is_abstract: declared.is_abstract,
                is_data_type: declared.is_data_type,
                is_provisional: declared.is_provisional,
                is_self_contained: declared.is_self_contained,
                is_stamped: declared.is_stamped,
                is_profile: declared.is_profile,
                is_partial: declared.is_partial,
                modifiers: self.paths(&declared.modifiers),
                follows: all(declared.follows.iter().map(|id| self.link(*id))),
                rules: self.rules(&declared.rules),
                select: declared.select.as_ref().map(|select| self.condition(select)),
                trace: text(&declared.trace),
                labels: all(declared.labels.iter().map(|(row, label)| (text(row), text(label)))),
                title: text(if has_title { &declared.title } else { "" }),
                itk: keep(itk.map(|key| if is_sent { text(model.property(id, key)) } else { "" })),
                ..rt::Model::new(text(&declared.schema_name), text(&rust), self.rows(&declared.rows))
            }
            .ids(all(declared.ids.iter().map(|(root, extension)| (text(root), text(extension)))));
            match declared.content {
                Some(content) => lowered.content(self.lowered.patterns[content]),
                None => lowered,
            }
        })
    }

    fn rows(&mut self, rows: &[Row]) -> &'static [rt::Row] {
        all(rows.iter().map(|row| self.row(row)))
    }

    fn row(&mut self, row: &Row) -> rt::Row {
        let given = |value: &Option<String>| value.as_deref().filter(|value| !value.is_empty()).map(text);
        let bundled = row.bundling_id();
        rt::Row {
            role: row.role,
            severity: if row.is_should { rt::Severity::Warning } else { rt::Severity::Error },
            is_mandatory: row.is_mandatory,
            is_nillable: row.is_nillable,
            is_provisional: row.is_provisional,
            demands_type: row.demands_type,
            is_narrowing: row.is_narrowing && row.simple.is_some(),
            is_namesake: row.is_namesake(),
            is_closed: row.is_closed,
            targets: all(row.targets.iter().map(|id| self.link(*id))),
            sent_as: row.sent_as.map(|id| self.link(id)),
            slice: row.select.as_ref().map_or("", |_| text(&row.slice)),
            model: row.model.map(|id| self.link(id)),
            simple: row.simple.map(|id| self.lowered.simples[id]),
            template: row.template.map(|id| self.link(id)),
            select: row.select.as_ref().map(|select| self.condition(select)),
            when: row.when.as_ref().map(|when| self.condition(when)),
            fixed: given(&row.fixed),
            binding: row.binding.as_ref().map(|binding| self.binding(binding)),
            copies: row.copies.as_deref().map(|path| self.path(path)),
            rows: if bundled.is_some() { &[] } else { self.rows(&row.rows) },
            rules: if bundled.is_some() { &[] } else { self.rules(&row.rules) },
            bundled: bundled.map_or("", text),
            default: given(&row.default).or(given(&Some(row.link.clone()))),
            modifiers: self.paths(&row.modifiers),
            field_name: text(&row.field_name),
            ids: text(&row.ids),
            trace: text(&row.trace),
            ..rt::Row::new(row.shape, text(&row.name), row.checked.min, row.checked.max)
        }
    }

    fn rules(&mut self, rules: &[Rule]) -> &'static [rt::Rule] {
        all(rules.iter().map(|rule| {
            rt::Rule::new(text(&rule.id), rule.severity, text(&rule.message), self.condition(&rule.test))
                .trace(text(&rule.trace))
        }))
    }

    fn condition(&mut self, condition: &Condition) -> &'static rt::Test {
        let test = keep(self.test(&condition.test));
        self.lowered.texts.insert(address(test), condition.text.clone());
        test
    }

    /// A pack's kinds share their types and templates: its own, and those of the packs that it uses.
    fn shared(&self, pack: PackId) -> KindTables {
        let (model, models, family) = (self.model, &self.lowered.models, self.model.packs[pack].family);
        let (mut types, mut templates) = (BTreeMap::new(), BTreeMap::new());
        for id in model.visible[pack].iter().flat_map(|pack| model.tables[*pack].values().copied()) {
            if !model.types[id].is_template {
                types.entry(models[id].name).or_insert(models[id]);
            }
            for (root, _) in models[id].ids {
                let key = if family == Family::Fhir { root.rsplit('/').next().unwrap_or(root) } else { root };
                templates.insert((key, models[id].rust, models[id].name), (key, models[id]));
            }
        }
        let (types, templates) = (all(types.into_values()), all(templates.into_values()));
        let spellings = spellings(&model.packs[pack].spellings);
        let name = text(&model.packs[pack].name);
        let mut systems = BTreeMap::new();
        for pack in &model.visible[pack] {
            let sets = model.value_sets.iter().zip(&self.lowered.lists);
            for (set, list) in sets.filter(|(set, _)| set.pack == *pack && !set.whole_system.is_empty()) {
                systems.entry(text(&set.whole_system)).or_insert(*list);
            }
        }
        KindTables {
            name,
            family,
            roots: &[],
            types,
            templates,
            systems: all(systems),
            spellings,
            catalogues: &[],
            // The examples are built from these tables, so whoever needs them adds them later.
            minimal_example: ExampleXml::Compiled(""),
            full_example: ExampleXml::Compiled(""),
        }
    }

    fn kinds(&self, pack: PackId) -> Vec<&'static KindTables> {
        let (model, models) = (self.model, &self.lowered.models);
        // Without the generated types, a tree is written as it was read.
        let root = |MessageRoot { name, id, table }| rt::Root {
            name: text(name),
            model: models[id],
            select: (table != id).then(|| models[table].select.unwrap_or(&NEVER)),
            rewrite: |tree| tree,
        };
        let kind = |(name, roots): (&str, Vec<_>)| {
            keep(KindTables {
                name: text(name),
                roots: all(roots.into_iter().map(root)),
                ..*self.lowered.shared[pack]
            })
        };
        model.kinds(pack).into_iter().map(kind).collect()
    }
}
