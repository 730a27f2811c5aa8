//! Tables that run in this process, with no compiler.

use std::path::Path;

use bluelight_runtime::tables::{self as rt, ExampleXml, KindTables};
use bluelight_runtime::{Detail, Element, Kind, support};

use crate::example::Builder;
use crate::fault::Faults;
use crate::lower::{self, ExampleValues, Lowered, keep};
use crate::model::{self, Model, PackId};

/// The kinds of message in a folder of packs, in the order of a generated crate's `KINDS`.
///
/// # Errors
/// Every fault in the tables.
pub fn kinds(specs: &Path) -> Result<&'static [Kind], Faults> {
    let model = model::build(specs)?;
    let reply = model.itk_packs().next().map(|_| bluelight_runtime::itk::ITK_REPLY);
    let Lowered { kinds, example_values, .. } = Lowered::of(&model);
    let values = keep(example_values);
    Ok(lower::all(kinds.into_iter().flatten().map(|tables| with_examples(tables, values)).chain(reply)))
}

fn with_examples(tables: &'static KindTables, values: &'static ExampleValues) -> Kind {
    let builder = Builder { kind: lower::kind(tables), values };
    let example = |detail| {
        let build = move || support::to_xml(builder.kind, &builder.example(&tables.roots[0], detail).element);
        ExampleXml::Lowered(keep(build))
    };
    let (minimal_example, full_example) = (example(Detail::Minimal), example(Detail::Full));
    lower::kind(keep(KindTables { minimal_example, full_example, ..*tables }))
}

/// Loads and checks a folder of packs, and keeps nothing. It is for fuzzing.
///
/// # Errors
/// Every fault in the tables.
pub fn check_tables(specs: &Path) -> Result<(), Faults> {
    model::build(specs).map(drop)
}

/// Builds instances of any table, for the tests of a crate that was generated from the same packs.
///
/// Its methods take that crate's kinds and models, and panic on any other.
pub struct Instances {
    model: Model,
    lowered: Lowered,
}

impl Instances {
    /// Loads a folder of packs.
    ///
    /// # Errors
    /// Every fault in the tables.
    pub fn load(specs: &Path) -> Result<Self, Faults> {
        let model = model::build(specs)?;
        Ok(Self { lowered: Lowered::of(&model), model })
    }

    /// The full example of any of a kind's roots.
    pub fn example(&self, kind: Kind, root: &rt::Root) -> Element {
        let (builder, model) = self.find(kind, root.model);
        let root = builder.kind.tables().roots.iter().find(|own| own.model.key() == model.key());
        builder.example(root.expect("the root is one of this kind's"), Detail::Full).element
    }

    /// An instance of a type or a template.
    pub fn instance(&self, kind: Kind, model: &rt::Model, detail: Detail) -> Element {
        let (builder, model) = self.find(kind, model);
        builder.instance(model, detail)
    }

    /// A full instance that is kept small.
    pub fn outline(&self, kind: Kind, model: &rt::Model) -> Element {
        let (builder, model) = self.find(kind, model);
        builder.outline(model)
    }

    /// The lowered counterparts of a compiled kind and model, since only those have example values.
    fn find(&self, kind: Kind, compiled: &rt::Model) -> (Builder<'_>, &'static rt::Model) {
        let mut packs = self.lowered.kinds.iter().zip(&self.model.visible);
        let (tables, visible) = packs
            .find_map(|(kinds, visible)| Some((*kinds.iter().find(|own| own.name == kind.name())?, visible)))
            .expect("the kind is of these packs");
        // A pack's own table hides one of the same name in a pack that it uses.
        let model = (visible.iter().flat_map(|pack| self.in_pack(*pack)))
            .find(|own| (own.rust, own.name) == (compiled.rust, compiled.name))
            .expect("the model is of this kind");
        (Builder { kind: lower::kind(tables), values: &self.lowered.example_values }, model)
    }

    fn in_pack(&self, pack: PackId) -> impl Iterator<Item = &'static rt::Model> {
        let all = self.model.types.iter().zip(&self.lowered.models);
        all.filter(move |(declared, _)| declared.pack == pack).map(|(_, lowered)| *lowered)
    }
}
