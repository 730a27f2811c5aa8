//! Finds what a name in a table refers to.

use std::collections::BTreeMap;

use super::Builder;
use super::cells;
use super::ir::{Binding, Codes, NamedPattern, PackId, PatternId, Row, SetId, Shape, SimpleId, TypeId};
use super::pattern::{Pattern, Spaces};
use crate::fault::{Fault, Place};
use crate::spec::{Family, NameRow, Pack};

/// One kind of named thing, for each pack.
pub(super) type Index = Vec<BTreeMap<String, usize>>;

#[derive(Default)]
pub(super) struct Names {
    pub types: Index,
    pub sets: Index,
    pub simples: Index,
    /// The rows of each pack's names table, by table and row.
    given: Vec<BTreeMap<(String, String), NameRow>>,
}

/// A pack and those it uses, nearest first.
pub(super) fn visible(packs: &[Pack], pack: PackId) -> Vec<PackId> {
    let mut visible = vec![pack];
    let mut next = 0;
    while let Some(pack) = visible.get(next) {
        let used = packs[*pack].uses.iter();
        for used in used.filter_map(|name| packs.iter().position(|pack| pack.name == *name)) {
            if !visible.contains(&used) {
                visible.push(used);
            }
        }
        next += 1;
    }
    visible
}

impl Builder {
    pub(super) fn index_packs(&mut self) {
        for pack in &self.model.packs {
            let manifest = Place::new(pack.folder.join("pack.md"), 0);
            let names = || self.model.packs.iter().map(|pack| &*pack.name);
            for used in pack.uses.iter().filter(|used| names().all(|name| name != *used)) {
                let fault =
                    manifest.fault(format!("the pack `{used}`, which this one uses, is not beside it"));
                self.report(fault.suggest_closest(used, names(), "import it into a folder of that name"));
            }
            let is_fhir = |pack: &Pack| pack.family == Family::Fhir;
            for used in self.model.packs.iter().filter(|used| pack.uses.contains(&used.name)) {
                if is_fhir(used) != is_fhir(pack) {
                    let fault = manifest.fault(format!("the pack `{}` is of another family", used.name));
                    self.report(fault.echo_if(used.may_hide("pack")).suggest("correct `Family` or `Uses`"));
                }
            }
            let mut given = BTreeMap::new();
            for row in &pack.names.rows {
                if given.insert((row.table.clone(), row.row.clone()), row.clone()).is_some() {
                    self.report(row.place.fault("an earlier row names the same thing").suggest("remove one"));
                }
            }
            self.names.given.push(given);
        }
        let empty = vec![BTreeMap::new(); self.model.packs.len()];
        (self.names.types, self.names.sets, self.names.simples) = (empty.clone(), empty.clone(), empty);
    }

    pub(super) fn name_row(&self, pack: PackId, table: &str, row: &str) -> Option<&NameRow> {
        self.names.given[pack].get(&(table.to_owned(), row.to_owned()))
    }

    pub(super) fn given_name(&self, pack: PackId, table: &str, row: &str) -> Option<&str> {
        self.name_row(pack, table, row)?.rust_name()
    }

    fn find(
        &self,
        index: &Index,
        what: &str,
        name: &str,
        pack: PackId,
        place: &Place,
    ) -> Result<usize, Fault> {
        let (qualifier, local) =
            name.split_once("::").map_or((None, name), |(pack, name)| (Some(pack), name));
        let is_meant = |pack: &&PackId| qualifier.is_none_or(|name| self.model.packs[**pack].name == name);
        let packs = || self.model.visible[pack].iter().filter(is_meant).map(|pack| &index[*pack]);
        packs().find_map(|names| names.get(local).copied()).ok_or_else(|| {
            let candidates = packs().flat_map(|names| names.keys().map(String::as_str));
            let otherwise = "add its table, or add the pack that has it to `Uses` in pack.md";
            let fault = place.fault(format!("unknown {what} `{name}`")).echo_if(self.may_hide(pack, local));
            fault.suggest_closest(local, candidates, otherwise)
        })
    }

    /// Whether a name may be missing only because a file or a whole pack could not be read.
    fn may_hide(&self, pack: PackId, name: &str) -> bool {
        let packs = &self.model.packs;
        self.model.visible[pack].iter().map(|pack| &packs[*pack]).any(|pack| {
            pack.may_hide(name) || pack.uses.iter().any(|used| packs.iter().all(|other| other.name != *used))
        })
    }

    pub(super) fn find_type(&self, name: &str, pack: PackId, place: &Place) -> Result<TypeId, Fault> {
        self.find(&self.names.types, "type or template", name, pack, place)
    }

    pub(super) fn find_set(&self, name: &str, pack: PackId, place: &Place) -> Result<SetId, Fault> {
        self.find(&self.names.sets, "value set", name, pack, place)
    }

    pub(super) fn find_simple(&self, name: &str, pack: PackId, place: &Place) -> Result<SimpleId, Fault> {
        let found = self.find(&self.names.simples, "simple type", name, pack, place);
        found.map_err(|fault| fault.echo_if(self.may_hide(pack, "simple-types")))
    }

    pub(super) fn find_identified_template(
        &self,
        name: &str,
        pack: PackId,
        place: &Place,
    ) -> Result<TypeId, Fault> {
        let id = self.find_type(name, pack, place)?;
        match self.model.types[id].ids.is_empty() {
            true => Err(place
                .fault(format!("no element can claim `{name}`"))
                .suggest("give that template an `Id`")),
            false => Ok(id),
        }
    }

    /// An empty cell has none.
    pub(super) fn binding(&self, cell: &str, pack: PackId, place: &Place) -> Result<Option<Binding>, Fault> {
        if cell.is_empty() {
            return Ok(None);
        }
        let (strength, codes) = cells::strength(cell, place)?;
        let codes = match cells::listed_codes(codes) {
            Some(listed) => listed
                .iter()
                .try_for_each(|code| cells::undamaged(code, place))
                .map(|()| Codes::Listed(listed))?,
            None => Codes::Set(self.find_set(codes, pack, place)?),
        };
        Ok(Some(Binding { strength, codes }))
    }

    pub(super) fn pattern(
        &self,
        source: &str,
        regex: &str,
        owner: &[&str],
        pack: PackId,
        place: &Place,
    ) -> Result<PatternId, Fault> {
        self.pattern_for(source, (regex, Spaces::Kept), owner, pack, place)
    }

    pub(super) fn pattern_for(
        &self,
        source: &str,
        (regex, spaces): (&str, Spaces),
        owner: &[&str],
        pack: PackId,
        place: &Place,
    ) -> Result<PatternId, Fault> {
        let key = (pack, source.to_owned(), regex.to_owned(), spaces);
        if let Some(known) = self.pattern_ids.borrow().get(&key) {
            return Ok(*known);
        }
        let pattern = Pattern::compile_for(source, regex, spaces).map_err(|cause| {
            place.fault(format!("in `{source}`: {cause}")).suggest("correct the regular expression")
        })?;
        let mut patterns = self.patterns.borrow_mut();
        patterns.push(NamedPattern {
            pack,
            owner: owner.iter().map(|name| (*name).to_owned()).collect(),
            pattern,
        });
        self.pattern_ids.borrow_mut().insert(key, patterns.len() - 1);
        Ok(patterns.len() - 1)
    }

    pub(super) fn no_such_member(&self, id: TypeId, shape: Shape, name: &str, place: &Place) -> Fault {
        let closed = &self.model.types[id];
        let members = closed.rows.iter().flat_map(Row::alternatives);
        let names = members.filter(|row| row.shape == shape).map(|row| &*row.name);
        let what = if shape == Shape::Attribute { "attribute" } else { "child" };
        let is_echo = self.is_incomplete(id);
        place.fault(format!("{} has no {what} `{name}`", closed.name)).echo_if(is_echo).suggest_closest(
            name,
            names,
            "correct the path with an erratum",
        )
    }
}
