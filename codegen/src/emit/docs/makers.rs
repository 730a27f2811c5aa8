//! The functions that make a field's value.

use std::collections::BTreeSet;

use crate::emit::imports::Imports;
use crate::model::api::Field;
use crate::model::{Codes, Constructor, Model, Row, RustType, Test, TypeId};

/// Links to the struct's `new`, and to the packs' constructors that fit.
pub(super) fn links(model: &Model, owner: TypeId, field: &Field, imports: &Imports) -> Vec<String> {
    let item = if let RustType::Coded(_, carrier) = &field.item { carrier } else { &field.item };
    let packs = &model.visible[model.types[owner].pack];
    let is_of_type = |own: &&Constructor| packs.contains(&own.pack) && model.type_of(own.model) == *item;
    let mut candidates = model.constructors.iter().filter(is_of_type).peekable();
    let asked = if candidates.peek().is_some() { Asked::of(model, field) } else { Asked::default() };
    let link = |Constructor { name, pack, .. }: &Constructor| {
        format!("[`{name}`](crate::{}::{name}())", model.pack_module(*pack))
    };
    let mut links: Vec<_> = candidates.filter(|own| fits(model, own, field, &asked)).map(link).collect();
    if let (RustType::Struct(id), true) = (&field.item, links.is_empty() && is_worth_naming(model, field)) {
        links.push(format!("[`{}::new`]", imports.struct_name(*id)));
    }
    links
}

/// That a struct with no required part starts empty tells a reader nothing.
fn is_worth_naming(model: &Model, field: &Field) -> bool {
    matches!(field.item, RustType::Struct(id) if model.fields(id).iter().any(Field::is_parameter))
}

/// A constructor fits if the tables name its OID or URL here, or if it has none, fix its other constants.
/// One that takes no argument makes one value, and one with no constant needs the very type.
fn fits(model: &Model, constructor: &Constructor, field: &Field, asked: &Asked) -> bool {
    let constants =
        || constructor.sets.iter().map(|(_, value)| &**value).filter(|value| !value.contains('{'));
    let is_asked = |value: &str| asked.fixed.contains(value) || asked.named.contains(value);
    let mut ids = constants().filter(|value| value.contains('.')).peekable();
    match (ids.peek(), constants().count()) {
        (_, 0) => {
            field.value.model.is_none_or(|own| model.types[own].name == model.types[constructor.model].name)
        }
        (_, all) if all == constructor.sets.len() => constants().next().is_some_and(is_asked),
        (Some(_), _) => ids.any(is_asked),
        (None, _) => constants().all(|value| asked.fixed.contains(value)),
    }
}

/// The constants in the rows of a field's value.
#[derive(Default)]
struct Asked<'a> {
    fixed: BTreeSet<&'a str>,
    /// As one of several that a binding allows, or that a rule provides for.
    named: BTreeSet<&'a str>,
}

impl<'a> Asked<'a> {
    fn of(model: &'a Model, field: &Field<'a>) -> Self {
        let of_types = [field.value.template, field.value.model].into_iter().flatten();
        let of_types = of_types.flat_map(|id| &model.types[id].rows).flat_map(Row::descendants);
        let mut asked = Self::default();
        for row in field.value.descendants().chain(of_types) {
            asked.fixed.extend(row.fixed.iter().chain(&row.default).map(String::as_str));
            let of_simple = row.simple.and_then(|id| model.simples[id].binding.as_ref());
            for binding in row.binding.iter().chain(of_simple) {
                match &binding.codes {
                    Codes::Listed(codes) => asked.add(codes, true),
                    Codes::Set(id) => asked.add(&model.value_sets[*id].open_systems, false),
                }
            }
        }
        // A data type's rules speak of all its uses, and a bare `not` forbids what it names.
        let tests = field.value.descendants().flat_map(|row| &row.rules).map(|rule| &rule.test.test);
        for test in tests.filter(|test| !matches!(test, Test::Not(_))) {
            for term in test.terms() {
                if let Test::In(_, values) = term {
                    asked.add(values, std::ptr::eq(term, test));
                }
            }
        }
        asked
    }

    /// One value that is demanded is as good as fixed.
    fn add(&mut self, values: &'a [String], is_demanded: bool) {
        let set = if is_demanded && values.len() == 1 { &mut self.fixed } else { &mut self.named };
        set.extend(values.iter().map(String::as_str));
    }
}
