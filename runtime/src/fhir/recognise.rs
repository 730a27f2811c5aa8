//! Which kind a FHIR document is. Its root does not say its release, and JSON cannot be read without one.

use std::cell::Cell;

use super::placement::{resource_of, resources};
use super::{DIALECT, json};
use crate::document::{Node, Shared};
use crate::engine::Scope;
use crate::json::Value;
use crate::message::{Expected, Tree, about};
use crate::report::{Notice, redacted, shown, without_positions};
use crate::tables::{Model, Root};
use crate::{Element, Kind, Options, Severity};

/// The findings that show a document to be of another release.
const STRUCTURAL: &[&str] = &["unknown-element", "order", "resource-type", "json-shape"];

type Read = (Shared, Vec<Notice>);

pub(super) fn open_json(
    root: Value,
    expected: Expected,
    options: &Options,
    room: &mut usize,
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
    bare.set_home(DIALECT.home);
    bare.edit().offset = root.offset() as u32;
    let (bare, whole, left) = (bare.into_root(), *room, Cell::from_mut(room));
    let read = |model: &'static Model| {
        let mut room = whole;
        let (document, notices) = json::read(root, name, model.closed(), options, &mut room);
        left.set(room);
        (document.into(), notices)
    };
    let (kind, root, (element, found)) = match expected {
        Expected::Any(kinds) if kinds.iter().any(|kind| kind.root_for(bare.node()).is_some()) => {
            choose(kinds, bare.node(), &read)?
        }
        _ => {
            let Tree { kind, root, .. } = expected.identify(bare)?;
            let read: Read = read(root.model);
            // Only the content tells apart the roots that have one name.
            (kind, kind.root_for(read.0.node()).unwrap_or(root), read)
        }
    };
    notices.extend(found);
    Ok(Tree { element, kind, root })
}

/// Only a header says which message a bundle is. Any other resource or bundle may just lack the marks of its guide.
pub(super) fn resembles(root: Node, model: &'static Model) -> bool {
    const HEADER: &str = "MessageHeader";
    let needs_header = model.rows.iter().any(|row| resource_of(row) == Some(HEADER));
    resources(root).all(|(_, own)| !own.is(HEADER) && !needs_header)
}

/// The release of an XML document whose content names no kind.
pub(super) fn release(kinds: &[Kind], root: &Shared) -> Result<(Kind, &'static Root), Notice> {
    choose(kinds, root.node(), &|_| (root.clone(), Vec::new())).map(|(kind, root, _)| (kind, root))
}

fn choose(
    kinds: &[Kind],
    bare: Node,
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
    let roots = possible.iter().flat_map(|(kind, _)| kind.roots_for(bare).map(move |root| (*kind, root)));
    for (kind, root, select) in roots.filter_map(|(kind, root)| Some((kind, root, root.test()?))) {
        let index = reading_for(root.model, &mut readings);
        let element = readings[index].1.0.node();
        if Scope::new(element, &DIALECT).passes(element, None, select) {
            recognised.push((kind, root, index));
        }
    }
    recognised.dedup_by_key(|found| found.0);
    // A message says more than a pack's kind for any resource.
    if recognised.iter().any(|found| found.1.model.is_template) {
        recognised.retain(|found| found.1.model.is_template);
    }
    let mut cause = "the content does not say which kind this is".to_owned();
    if recognised.is_empty() {
        let releases = possible.iter().filter(|(_, root)| root.test().is_none());
        recognised
            .extend(releases.map(|(kind, root)| (*kind, *root, reading_for(root.model, &mut readings))));
        if recognised.len() > 1 {
            let fits: Vec<_> = recognised
                .iter()
                .map(|(kind, root, index)| Fit::of(*kind, root, &readings[*index].1))
                .collect();
            let chosen = likeliest(&fits).unwrap_or_else(|misfit| {
                cause = misfit;
                Vec::new()
            });
            recognised = chosen.into_iter().map(|index| recognised[index]).collect();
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

/// How well a document fits a release.
struct Fit {
    kind: Kind,
    /// The paths, without positions, at which its structure differs.
    misfits: Vec<String>,
    /// How many of its resources the release cannot check.
    unchecked: usize,
    errors: usize,
}

impl Fit {
    fn of(kind: Kind, root: &'static Root, (element, notices): &Read) -> Self {
        let mut findings =
            Tree { element: element.clone(), kind, root }.check(&Options::new()).read(element.node()).0;
        findings.extend(notices.iter().cloned().map(Notice::into_finding));
        let mut fit = Self { kind, misfits: Vec::new(), unchecked: 0, errors: 0 };
        let mut seen = foldhash::HashSet::default();
        for (_, finding) in findings {
            fit.unchecked += usize::from(finding.rule == "not-checked");
            fit.errors += usize::from(finding.severity == Severity::Error);
            let path = STRUCTURAL.contains(&finding.rule).then(|| without_positions(&finding.path));
            fit.misfits.extend(path.filter(|path| seen.insert(path.clone())));
        }
        fit
    }
}

/// The indexes of the releases that a document may be of, or why it is of none.
fn likeliest(fits: &[Fit]) -> Result<Vec<usize>, String> {
    // A release that checks less of the document fits only for want of looking.
    let rank = |fit: &Fit| (fit.unchecked, fit.misfits.len());
    let nearest = (0..fits.len()).min_by_key(|index| (rank(&fits[*index]), fits[*index].errors)).unwrap_or(0);
    match &fits[nearest].misfits[..] {
        [] => Ok((0..fits.len()).filter(|index| rank(&fits[*index]) == rank(&fits[nearest])).collect()),
        // One fault is a mistake, and its finding says more than a doubt about the release.
        [_] => Ok(vec![nearest]),
        [first, others @ ..] => Err(format!(
            "its structure fits no FHIR release that is known here, so it may be of another, such as DSTU2 \
             ({} differs at {} and {} more)",
            fits[nearest].kind,
            redacted(first, &|name| fits[nearest].kind.has_name(name)),
            others.len()
        )),
    }
}
