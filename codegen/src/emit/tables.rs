//! The static tables that the runtime's engine walks, one line a row.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::{fingerprint, pack_module, table_module, value_set};
use crate::model::api::RustType;
use crate::model::{
    Binding, Codes, MANY, Model, PackId, Pattern, Role, Row, Rule, SetId, Shape, Simple, TypeId,
};
use crate::naming;

pub(super) fn model_name(model: &Model, id: TypeId) -> String {
    model.static_name(id)
}

pub(super) fn simple_name(simple: &Simple) -> String {
    // Schemas tell simple types apart by case alone.
    let is_plain = simple
        .name
        .split('_')
        .all(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase()));
    let mark = if is_plain { String::new() } else { format!("_{:04X}", fingerprint(&simple.name) & 0xFFFF) };
    format!("{}{mark}_FORM", naming::constant_name(&simple.name))
}

pub(super) fn pattern_name(pattern: &Pattern) -> String {
    format!("PATTERN_{:08X}", fingerprint(&format!("{pattern:?}")))
}

/// Writes references to other tables, and notes which packs they are in.
pub(super) struct Tables<'a> {
    pub model: &'a Model,
    pack: PackId,
    table: Option<TypeId>,
    used: RefCell<BTreeSet<PackId>>,
}

pub(super) fn module(model: &Model, table: TypeId, ids: &[TypeId]) -> String {
    let tables = Tables::new(model, model.types[table].pack, Some(table));
    let mut ids = ids.to_vec();
    ids.sort_by_key(|id| (*id != table, model_name(model, *id)));
    let statics: Vec<_> = ids.iter().map(|id| tables.model_static(*id)).collect();
    format!("pub(crate) mod tables {{\n{}\n{}}}", tables.use_lines("    "), statics.join("\n"))
}

impl<'a> Tables<'a> {
    pub fn new(model: &'a Model, pack: PackId, table: Option<TypeId>) -> Self {
        Self { model, pack, table, used: RefCell::default() }
    }

    pub fn use_lines(&self, indent: &str) -> String {
        let line = |pack: &PackId| {
            format!("{indent}use crate::{0}::tables as {0};\n", pack_module(self.model, *pack))
        };
        format!(
            "{indent}use bluelight_runtime::tables::*;\n{}",
            self.used.borrow().iter().map(line).collect::<String>()
        )
    }

    fn of_pack(&self, pack: PackId, name: &str) -> String {
        self.used.borrow_mut().insert(pack);
        format!("&{}::{name}", pack_module(self.model, pack))
    }

    pub fn model_ref(&self, id: TypeId) -> String {
        let (declared, name) = (&self.model.types[id], model_name(self.model, id));
        match declared.table {
            table if Some(table) == self.table => format!("&{name}"),
            table if table == id => self.of_pack(declared.pack, &name),
            table => format!("&crate::{}::tables::{name}", table_module(self.model, table)),
        }
    }

    pub fn set_ref(&self, id: SetId) -> String {
        let set = &self.model.value_sets[id];
        self.of_pack(set.pack, &value_set::list_name(set))
    }

    /// A pattern is in the pack whose table gave it, which is this one or one that it uses.
    pub fn pattern_ref(&self, pattern: &Pattern) -> String {
        self.of_pack(self.pack, &pattern_name(pattern))
    }

    /// The strength and the list, as two arguments.
    pub fn binding(&self, binding: &Binding) -> (String, String) {
        let list = match &binding.codes {
            Codes::Set(id) => self.set_ref(*id),
            Codes::Listed(codes) => {
                let members: Vec<_> =
                    codes.iter().map(|code| format!("Member::new({code:?}, \"\", \"\")")).collect();
                format!("&CodeList::of(&[{}])", members.join(", "))
            }
        };
        (format!("Strength::{:?}", binding.strength), list)
    }

    fn model_static(&self, id: TypeId) -> String {
        let (model, declared) = (self.model, &self.model.types[id]);
        let rust = match model.type_of(id) {
            RustType::Runtime(path) => path,
            _ => format!("{}::{}", table_module(model, declared.table), declared.rust_name),
        };
        let rows = self.rows(&declared.rows, 2);
        let mut text = format!(
            "    pub(crate) static {}: Model = Model::new({:?}, {rust:?}, {rows})",
            model_name(model, id),
            declared.schema_name
        );
        if let Some(base) = declared.base {
            text += &format!(
                ".{}({})",
                if declared.is_template { "constrains" } else { "derives" },
                self.model_ref(base)
            );
        }
        let flags = [
            (declared.is_abstract, ".abstract_type()"),
            (declared.is_data_type, ".data_type()"),
            (declared.is_provisional, ".provisional()"),
            (declared.is_self_contained, ".self_contained()"),
        ];
        text.extend(flags.iter().filter(|flag| flag.0).map(|flag| flag.1));
        text.extend(
            declared.content.iter().map(|content| format!(".content({})", self.pattern_ref(content))),
        );
        if !declared.ids.is_empty() {
            text += &format!(".ids({:#010x}, &{:?})", template_key(model, id), declared.ids);
        }
        text.extend(declared.select.iter().map(|select| format!(".select(&{})", self.test(select))));
        if !declared.trace.is_empty() {
            text += &format!(".trace({:?})", declared.trace);
        }
        if declared.message.is_some() && !model.property(id, "ITK service").is_empty() {
            let itk = ["ITK service", "ITK interaction", "ITK profile"].map(|key| model.property(id, key));
            text += &format!(".itk(&{itk:?})");
        }
        text + &self.rules(&declared.rules, 2) + ";\n"
    }

    fn rows(&self, rows: &[Row], depth: usize) -> String {
        list(rows.iter().map(|row| self.row(row, depth)), depth)
    }

    fn row(&self, row: &Row, depth: usize) -> String {
        let max = if row.checked.max == MANY { "MANY".to_owned() } else { row.checked.max.to_string() };
        let head = format!("{:?}, {}, {max}", row.name, row.checked.min);
        let mut text = match (row.shape, row.model) {
            (Shape::Attribute, _) => format!("Row::attribute({head})"),
            (_, Some(id)) => format!("Row::element({head}, {})", self.model_ref(id)),
            (shape, None) => format!("Row::new(Shape::{shape:?}, {head})"),
        };
        let flags = [
            (row.role == Role::Field, ".field()"),
            (row.role == Role::Wrapper, ".wrapper()"),
            (row.role == Role::Supplied, ".supplied()"),
            (row.is_should, ".should()"),
            (row.is_mandatory, ".mandatory()"),
            (row.is_nillable, ".nillable()"),
            (row.is_provisional, ".provisional()"),
            (row.demands_type, ".xsi_type()"),
        ];
        text.extend(flags.iter().filter(|flag| flag.0).map(|flag| flag.1));
        let mut call = |method: &str, arguments: Option<String>| {
            text.extend(arguments.map(|arguments| format!(".{method}({arguments})")))
        };
        let quoted = |text: &String| Some(format!("{text:?}")).filter(|_| !text.is_empty());
        let simple = row.simple.map(|id| &self.model.simples[id]);
        call("slice", row.select.as_ref().map(|select| format!("{:?}, &{}", row.slice, self.test(select))));
        call(
            if row.is_narrowing { "narrows" } else { "simple" },
            simple.map(|simple| self.of_pack(simple.pack, &simple_name(simple))),
        );
        call("template", row.template.map(|id| self.model_ref(id)));
        call("when", row.when.as_ref().map(|when| format!("&{}", self.test(when))));
        call("fixed", row.fixed.as_ref().and_then(quoted));
        call("default", row.default.as_ref().and_then(quoted));
        call("copies", row.copies.as_ref().map(|path| self.path(path)));
        call(
            "bound",
            row.binding
                .as_ref()
                .map(|binding| self.binding(binding))
                .map(|(strength, list)| format!("{strength}, {list}")),
        );
        call("ids", quoted(&row.ids));
        call("trace", quoted(&row.trace));
        call("rows", (!row.rows.is_empty()).then(|| self.rows(&row.rows, depth + 1)));
        text + &self.rules(&row.rules, depth + 1)
    }

    fn rules(&self, rules: &[Rule], depth: usize) -> String {
        let rule = |Rule { id, severity, test, message, trace }: &Rule| {
            format!(
                "Rule {{ id: {id:?}, severity: Severity::{severity}, message: {message:?}, trace: {trace:?}, test: {} }}",
                self.test(test)
            )
        };
        if rules.is_empty() {
            String::new()
        } else {
            format!(".rules({})", list(rules.iter().map(rule), depth))
        }
    }
}

/// The engine tells templates apart by this number. The lowest and highest mean something else to it.
pub(super) fn template_key(model: &Model, id: TypeId) -> u32 {
    fingerprint(&table_module(model, id)).clamp(1, u32::MAX - 1)
}

/// A slice with one item a line.
pub(super) fn list(items: impl Iterator<Item = String>, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    match items.map(|item| format!("{indent}{item},\n")).collect::<String>() {
        lines if lines.is_empty() => "&[]".to_owned(),
        lines => format!("&[\n{lines}{}]", &indent[4..]),
    }
}
