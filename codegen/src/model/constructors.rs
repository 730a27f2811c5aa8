//! Resolves the functions that build a value without its OID or URL.

use super::ir::{Constructor, PackId, Shape, TypeId};
use super::{Builder, cells};
use crate::fault::{Fault, Place};
use crate::naming;
use crate::spec::{self, ConstructorRow};

impl Builder {
    pub(super) fn add_constructors(&mut self) {
        let packs = self.model.packs.iter().enumerate();
        let rows = packs.flat_map(|(id, pack)| pack.constructors.rows.iter().map(move |row| (id, row)));
        self.model.constructors =
            rows.filter_map(|(pack, row)| self.keep(self.constructor(pack, row))).collect();
    }

    /// Checks that each step of a path names a part of the type before it.
    pub(super) fn follow(&self, model: TypeId, steps: &[&str], place: &Place) -> Result<(), Fault> {
        let mut context = Some(self.model.closed(model));
        for (shape, name, _) in steps.iter().map(|step| cells::step(step)) {
            let id = context.ok_or_else(|| place.fault(format!("nothing can stand before `{name}` here")))?;
            let member = self.model.types[id].member(shape, name).filter(|_| shape != Shape::Choice);
            context = member.ok_or_else(|| self.no_such_member(id, shape, name, place))?.0.model;
        }
        Ok(())
    }

    fn constructor(&self, pack: PackId, row: &ConstructorRow) -> Result<Constructor, Fault> {
        let (name, place) = (naming::field_name(&row.name), &row.place);
        let model = self.find_type(&row.type_name, pack, place)?;
        let mut constructor = Constructor {
            pack,
            name,
            model,
            summary: row.summary.clone(),
            sets: Vec::new(),
            parameters: Vec::new(),
            is_unique: cells::yes(&row.unique, place)?,
        };
        for set in row.sets.split(';') {
            let unclear = || {
                place
                    .fault(format!("cannot read `{}`", set.trim()))
                    .suggest("write `PATH=VALUE`, with `{name}` for a parameter")
            };
            let (path, value) = set.split_once('=').ok_or_else(unclear)?;
            let steps: Vec<_> =
                spec::steps(path.trim()).into_iter().filter(|step| *step != "text()").collect();
            self.follow(model, &steps, place)?;
            let mut pieces = value.trim().split('{');
            let mut text = pieces.next().filter(|text| !text.contains('}')).ok_or_else(unclear)?.to_owned();
            for piece in pieces {
                let (parameter, after) =
                    piece.split_once('}').filter(|(_, after)| !after.contains('}')).ok_or_else(unclear)?;
                let (parameter, is_number) =
                    parameter.strip_suffix(":u32").map_or((parameter, false), |name| (name, true));
                let parameter = naming::field_name(parameter);
                text += &format!("{{{parameter}}}{after}");
                if constructor.parameters.iter().all(|known| known.0 != parameter) {
                    constructor.parameters.push((parameter, is_number));
                }
            }
            constructor.sets.push((steps.into_iter().map(str::to_owned).collect(), text));
        }
        Ok(constructor)
    }
}
