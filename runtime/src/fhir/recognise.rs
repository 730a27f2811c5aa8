//! Which kind a FHIR document is. Its root does not say its release, and JSON cannot be read without one.

use super::{DIALECT, json};
use crate::engine::{Place, Scope};
use crate::json::Value;
use crate::message::{Expected, Tree, about};
use crate::report::{Notice, shown};
use crate::tables::{Model, Root};
use crate::{Element, Kind, Options};

/// The findings that show a document to be of another release.
const STRUCTURAL: &[&str] = &["unknown-element", "order", "resource-type", "json-shape"];

type Read = (Element, Vec<Notice>);

pub(super) fn open_json(
    root: Value,
    expected: Expected,
    options: &Options,
    notices: &mut Vec<Notice>,
) -> Result<Tree, Notice> {
    let name = json::resource_type(root).ok_or_else(|| {
        Notice::error(
            "unknown-kind",
            root.offset(),
            "expected a FHIR resource: an object with a `resourceType`",
        )
    })?;
    let mut bare = Element::new(name);
    (bare.0.home, bare.0.offset) = (Some(DIALECT.home), root.offset() as u32);
    let read = |model: &'static Model| json::read(root, name, model.closed(), options);
    let (kind, root, (element, found)) = match expected {
        Expected::Any(kinds) if kinds.iter().any(|kind| kind.root_for(&bare).is_some()) => {
            choose(kinds, &bare, &read)?
        }
        _ => {
            let Tree { kind, root, .. } = expected.identify(bare)?;
            (kind, root, read(root.model))
        }
    };
    notices.extend(found);
    Ok(Tree { element, kind, root })
}

/// The release of an XML document whose content names no kind.
pub(super) fn release(kinds: &[Kind], root: &Element) -> Result<(Kind, &'static Root), Notice> {
    choose(kinds, root, &|_| (root.clone(), Vec::new())).map(|(kind, root, _)| (kind, root))
}

fn choose(
    kinds: &[Kind],
    bare: &Element,
    read: &dyn Fn(&'static Model) -> Read,
) -> Result<(Kind, &'static Root, Read), Notice> {
    let possible: Vec<_> = kinds.iter().filter_map(|kind| Some((*kind, kind.root_for(bare)?))).collect();
    let mut readings: Vec<(&'static Model, Read)> = Vec::new();
    let reading_for = |model: &'static Model, readings: &mut Vec<(&'static Model, Read)>| {
        readings.iter().position(|known| std::ptr::eq(known.0, model.closed())).unwrap_or_else(|| {
            readings.push((model.closed(), read(model)));
            readings.len() - 1
        })
    };
    let mut recognised = Vec::new();
    for (kind, root, select) in
        possible.iter().filter_map(|(kind, root)| Some((*kind, *root, root.model.select?)))
    {
        let index = reading_for(root.model, &mut readings);
        let element = &readings[index].1.0;
        if Scope::new(element, &DIALECT).passes(&Place { element, parent: None }, None, select) {
            recognised.push((kind, root, index));
        }
    }
    let mut cause = "the content does not say which kind this is";
    if recognised.is_empty() {
        let releases = possible.iter().filter(|(_, root)| root.model.select.is_none());
        recognised
            .extend(releases.map(|(kind, root)| (*kind, *root, reading_for(root.model, &mut readings))));
        if recognised.len() > 1 {
            let fits: Vec<_> =
                recognised.iter().map(|(kind, root, index)| fit(*kind, root, &readings[*index].1)).collect();
            // A release that checks less of the document fits only for want of looking.
            let least_unchecked = fits.iter().map(|fit| fit.1).min();
            let mut fitting =
                fits.iter().map(|(fits, unchecked)| *fits && Some(*unchecked) == least_unchecked);
            recognised.retain(|_| fitting.next() == Some(true));
        }
        if recognised.is_empty() {
            cause = "its structure fits no FHIR release that is known here, so it may be of another, such as DSTU2";
        }
    }
    if let [(kind, root, index)] = recognised[..] {
        return Ok((kind, root, readings.swap_remove(index).1));
    }
    let names: Vec<_> = possible.iter().map(|(kind, _)| kind.name()).collect();
    let message =
        format!("cannot check this {}: {cause}; choose among {}", shown(bare.name()), names.join(", "));
    Err(about(bare, Notice::error("unknown-kind", 0, message)))
}

/// Whether a document has the structure of a release, and how many of its resources that release cannot check.
fn fit(kind: Kind, root: &'static Root, (element, notices): &Read) -> (bool, usize) {
    let findings = Tree { element: element.clone(), kind, root }.check(&Options::new());
    let rules =
        || findings.iter().map(|(_, finding)| finding.rule).chain(notices.iter().map(|notice| notice.rule));
    (!rules().any(|rule| STRUCTURAL.contains(&rule)), rules().filter(|rule| *rule == "not-checked").count())
}
