//! Turns complex types into models.

use std::collections::{BTreeMap, BTreeSet};

use super::content::{Attribute, Content, parts, spelled_size};
use super::load::{Schema, defined};
use super::simple::SimpleTypes;
use super::syntax::*;
use crate::fault::{Fault, Faults, Place};
use crate::limits::{PARTICLES, TYPES};
use crate::spec::{ModelRow, ModelTable, Pack};

/// Converts the types that it is asked for, and remembers what they reach.
///
/// A type declared in place becomes rows that narrow its base, if it only restricts a data type.
/// Any other becomes a model named `OWNER.element`.
pub(in crate::import) struct Converter<'a> {
    schema: &'a Schema,
    rename: fn(&str) -> String,
    simple: SimpleTypes<'a>,
    /// Every type that a converted model names, by the name of its model.
    reached: BTreeMap<String, Reached>,
    converted: BTreeSet<String>,
}

#[derive(Clone)]
struct Reached {
    name: Option<Name>,
    complex: ComplexType,
    /// The type of the text, for an element whose type is simple.
    text: Option<TypeUse>,
    is_data_type: bool,
}

/// The model whose rows are being made.
#[derive(Clone, Copy)]
struct Owner<'a> {
    name: &'a str,
    is_data_type: bool,
}

fn card(min: u32, max: u32) -> String {
    if max == UNBOUNDED { format!("{min}..*") } else { format!("{min}..{max}") }
}

fn row(path: String, min: u32, max: u32) -> ModelRow {
    ModelRow { path, card: card(min, max), ..ModelRow::default() }
}

fn is_of_any_type(element: &Declaration) -> bool {
    match &element.type_use {
        TypeUse::Named(name) => name.namespace == XS && name.local == "anyType",
        other => matches!(other, TypeUse::Unstated),
    }
}

impl<'a> Converter<'a> {
    /// Models are named as their types are.
    pub fn new(schema: &'a Schema) -> Self {
        Self::renaming(schema, str::to_owned)
    }

    /// `rename` makes a model's name from its type's.
    pub fn renaming(schema: &'a Schema, rename: fn(&str) -> String) -> Self {
        let simple = SimpleTypes::new(schema);
        Self { schema, rename, simple, reached: BTreeMap::new(), converted: BTreeSet::new() }
    }

    /// Has a type converted by [`Self::finish`]. With `as_value` it is a data type whatever its base.
    pub fn include(&mut self, type_name: &str, as_value: bool) -> Result<String, Fault> {
        let missing = || Place::default().fault(format!("the schema has no complex type `{type_name}`"));
        self.reach(self.schema.find(type_name).ok_or_else(missing)?, as_value, &Place::default())
    }

    /// The model of a named type, which [`Self::finish`] then leaves out.
    pub fn model(&mut self, type_name: &str) -> Result<ModelTable, Fault> {
        let name = self.include(type_name, false)?;
        self.convert(&name)
    }

    /// The same, with the members of its bases among its own.
    pub fn whole_model(&mut self, type_name: &str) -> Result<ModelTable, Fault> {
        let name = self.include(type_name, false)?;
        let complex = &mut self.reached.get_mut(&name).expect("it was just included").complex;
        let whole = self.schema.whole_content(complex, 0)?;
        if complex.base.take_if(|base| self.schema.complex_types.contains_key(base)).is_some() {
            let attribute = |Attribute { declaration, min, max }| AttributeUse::One { declaration, min, max };
            complex.attributes = whole.attributes.into_iter().map(attribute).collect();
            complex.particle = Some(Particle { min: 1, max: 1, term: Term::Sequence(whole.children) });
            complex.mixed = whole.has_text;
        }
        self.convert(&name)
    }

    /// Adds to a pack all that was reached: the models not yet taken, the simple types, the value
    /// sets, and a coverage row for each facet that the tables cannot check.
    pub fn finish(mut self, pack: &mut Pack) -> Result<(), Faults> {
        let mut faults = Faults::default();
        // Data types go first, because whatever one of them holds is a data type too.
        while let Some((name, reached)) = (self.reached.iter())
            .filter(|(name, _)| !self.converted.contains(*name))
            .min_by_key(|(_, reached)| !reached.is_data_type)
        {
            TYPES.check(self.reached.len(), &Place::new(&reached.complex.place.file, 0))?;
            pack.models.extend(faults.keep(self.convert(&name.clone())));
        }
        pack.models.sort_by(|a, b| a.name.cmp(&b.name));
        self.simple.finish(pack);
        faults.or(())
    }

    fn reach(&mut self, name: &Name, as_value: bool, place: &Place) -> Result<String, Fault> {
        let complex = defined(&self.schema.complex_types, name, place)?;
        let mut model = (self.rename)(&name.local);
        if self.schema.find(&name.local) != Some(name) {
            model = format!("{}.{model}", name.namespace.rsplit([':', '/']).next().unwrap_or_default());
        }
        let reached = self.reached.entry(model.clone()).or_insert_with(|| Reached {
            name: Some(name.clone()),
            complex: complex.clone(),
            text: None,
            is_data_type: self.schema.derives_from_any(name),
        });
        reached.is_data_type |= as_value;
        if reached.name.as_ref() != Some(name) {
            return Err(complex.place.fault(format!("two types would both be the model `{model}`")));
        }
        Ok(model)
    }

    fn convert(&mut self, name: &str) -> Result<ModelTable, Fault> {
        self.converted.insert(name.to_owned());
        let Reached { name: schema_name, complex, mut text, is_data_type } = self.reached[name].clone();
        let (schema, owner) = (self.schema, Owner { name, is_data_type });
        let mut model = ModelTable::new(name);
        let mut inherited = Content::default();
        match complex.base.as_ref().map(|base| (base, schema.complex_types.get(base))) {
            Some((base_name, Some(base))) => {
                let base_model = self.reach(base_name, is_data_type, &complex.place)?;
                model.set_property(if complex.restricts { "Restricts" } else { "Extends" }, base_model);
                inherited = schema.whole_content(base, 0)?;
            }
            Some((base_name, None)) => text = Some(TypeUse::Named(base_name.clone())),
            None => {}
        }
        let is_root_data_type = is_data_type && model.properties.is_empty();
        model.set_property("Data type", if is_root_data_type { "yes" } else { "" });
        model.set_property("Abstract", if complex.is_abstract { "yes" } else { "" });
        if let Some(step) = schema_name.map(|name| schema.step(&name, false)).filter(|step| step != name) {
            model.set_property("Schema type", step);
        }

        let own = schema.own_content(&complex)?;
        for attribute in &own.attributes {
            model.rows.extend(self.attribute_row(name, attribute, &inherited, false)?);
        }
        if text.is_some() || (own.has_text && (complex.restricts || !inherited.has_text)) {
            let text = text.unwrap_or(TypeUse::Unstated);
            let mut row = row("text()".to_owned(), 0, 1);
            self.simple.describe(&text, &format!("{name}.text"), &mut row, &complex.place)?;
            model.rows.push(row);
        }
        let whole = schema.whole_content(&complex, 0)?.children;
        if schema.fits_rows(&whole) {
            for part in &own.children {
                self.add_part(owner, part, &mut model.rows)?;
            }
        } else {
            PARTICLES.check(spelled_size(&whole), &complex.place)?;
            model.set_property("Content", schema.expression(&whole, ", "));
            for leaf in schema.writing_order(&own.children) {
                self.add_leaf(owner, "", leaf, (0, schema.most(&whole, leaf)), &mut model.rows)?;
            }
        }
        Ok(model)
    }

    /// The row of an attribute, unless it says nothing new.
    fn attribute_row(
        &mut self,
        owner: &str,
        attribute: &Attribute,
        inherited: &Content,
        narrows: bool,
    ) -> Result<Option<ModelRow>, Fault> {
        let old = inherited.attributes.iter().find(|old| old.declaration.name == attribute.declaration.name);
        let mut describe = |Attribute { declaration, min, max }: &Attribute| {
            let mut row = row(self.schema.step(&declaration.name, true), *min, *max);
            if *max > 0 {
                row.conf = if *min > 0 { "M" } else { "" }.to_owned();
                row.fixed = declaration.fixed.clone().unwrap_or_default();
                row.default = declaration.default.clone().unwrap_or_default();
                let name = format!("{owner}.{}", declaration.name.local);
                self.simple.describe(&declaration.type_use, &name, &mut row, &declaration.place)?;
            }
            Ok::<_, Fault>(row)
        };
        let mut new = describe(attribute)?;
        let Some(old) = old.map(describe).transpose()? else {
            return Ok(Some(new).filter(|_| attribute.max > 0));
        };
        if new == old {
            return Ok(None);
        }
        if narrows && (new.type_name == old.type_name || !new.fixed.is_empty()) {
            new.type_name.clear();
        }
        Ok(Some(new))
    }

    fn add_part(&mut self, owner: Owner, part: &Particle, rows: &mut Vec<ModelRow>) -> Result<(), Fault> {
        let Term::Choice(options, label) = &part.term else {
            return self.add_leaf(owner, "", part, (part.min, part.max), rows);
        };
        let mut path = format!("({})", label.as_deref().unwrap_or("choice"));
        if let (true, Term::Element(first)) = (rows.iter().any(|row| row.path == path), &options[0].term) {
            path = format!("({}Choice)", first.name.local);
        }
        rows.push(row(path.clone(), part.min, part.max));
        options
            .iter()
            .try_for_each(|option| self.add_leaf(owner, &format!("{path}/"), option, (0, part.max), rows))
    }

    fn add_leaf(
        &mut self,
        owner: Owner,
        parent: &str,
        leaf: &Particle,
        (min, max): (u32, u32),
        rows: &mut Vec<ModelRow>,
    ) -> Result<(), Fault> {
        let path = format!("{parent}{}", self.schema.leaf_step(leaf).unwrap_or_default());
        let mut leaf_row = row(path.clone(), min, max);
        let mut below = Vec::new();
        let unchecked = match &leaf.term {
            Term::Any { asks_more: true, .. } => {
                Some("what the wildcard lets in is not held to a namespace or a declaration")
            }
            Term::Element(element) if is_of_any_type(element) => {
                Some("it may hold anything, but an attribute on it is refused")
            }
            Term::Element(element) => element.unchecked,
            _ => None,
        };
        self.simple
            .unchecked
            .extend(unchecked.map(|reason| (owner.name.to_owned(), path.clone(), reason.to_owned())));
        if let Term::Element(element) = &leaf.term {
            leaf_row.conf = if element.nillable { "nillable" } else { "" }.to_owned();
            leaf_row.type_name = self.element_type(owner, element, &mut below)?;
            if let Some(fixed) = element.fixed.clone() {
                below.push(ModelRow { path: "text()".to_owned(), fixed, ..ModelRow::default() });
            }
        }
        rows.push(leaf_row);
        rows.extend(below.into_iter().map(|row| ModelRow { path: format!("{path}/{}", row.path), ..row }));
        Ok(())
    }

    /// The model of an element, and in `below` the rows that narrow it.
    fn element_type(
        &mut self,
        owner: Owner,
        element: &Declaration,
        below: &mut Vec<ModelRow>,
    ) -> Result<String, Fault> {
        let scope = element.name.namespace.rsplit([':', '/']).next().filter(|_| element.is_reference);
        let mut name = format!("{}.{}", scope.unwrap_or(owner.name), element.name.local);
        let complex = ComplexType { place: element.place.clone(), ..ComplexType::default() };
        let mut reached = Reached { name: None, complex, text: None, is_data_type: true };
        match &element.type_use {
            TypeUse::Named(named) if self.schema.complex_types.contains_key(named) => {
                return self.reach(named, owner.is_data_type, &element.place);
            }
            TypeUse::Complex(complex) => {
                let base = complex.base.as_ref().filter(|base| self.schema.derives_from_any(base));
                if let Some(base) = base.filter(|_| complex.restricts)
                    && let Some(rows) = self.narrowing(&name, base, complex)?
                {
                    *below = rows;
                    return self.reach(base, true, &element.place);
                }
                reached.complex = (**complex).clone();
                reached.is_data_type = owner.is_data_type || base.is_some();
            }
            TypeUse::Named(named) if named.local != "anyType" => {
                name = format!("{}.Element", named.local);
                reached.text = Some(element.type_use.clone());
            }
            TypeUse::Simple(_) => reached.text = Some(element.type_use.clone()),
            TypeUse::Named(_) | TypeUse::Unstated => {
                let term = Term::Any { other_namespace: false, asks_more: false };
                reached.complex.particle = Some(Particle { min: 0, max: UNBOUNDED, term });
                reached.complex.mixed = true;
            }
        }
        self.reached.entry(name.clone()).or_insert(reached);
        Ok(name)
    }

    /// The rows that turn a data type into a restriction of it, if rows can.
    fn narrowing(
        &mut self,
        name: &str,
        base: &Name,
        complex: &ComplexType,
    ) -> Result<Option<Vec<ModelRow>>, Fault> {
        let schema = self.schema;
        let old = schema.whole_content(defined(&schema.complex_types, base, &complex.place)?, 0)?;
        let new = schema.own_content(complex)?;
        let named_type = |leaf: &Particle| match &leaf.term {
            Term::Element(element) => match &element.type_use {
                TypeUse::Named(name) if element.fixed.is_none() => Some(name.clone()),
                _ => None,
            },
            _ => Some(Name::default()),
        };
        let is_same = |a: &Particle, b: &Particle| {
            schema.leaf_step(a) == schema.leaf_step(b)
                && named_type(a).is_some()
                && named_type(a) == named_type(b)
        };
        let is_flat = old.children.iter().chain(&new.children).all(|part| parts(part).is_empty());
        if !is_flat || !new.children.iter().all(|new| old.children.iter().any(|old| is_same(new, old))) {
            return Ok(None);
        }
        let mut rows = Vec::new();
        for attribute in &new.attributes {
            rows.extend(self.attribute_row(name, attribute, &old, true)?);
        }
        if old.has_text && !new.has_text {
            rows.push(row("text()".to_owned(), 0, 0));
        }
        for child in &old.children {
            let kept = new.children.iter().find(|new| is_same(new, child));
            let (min, max) = kept.map_or((0, 0), |kept| (kept.min, kept.max));
            if (min, max) != (child.min, child.max) {
                rows.push(row(schema.leaf_step(child).unwrap_or_default(), min, max));
            }
        }
        Ok(Some(rows))
    }
}
