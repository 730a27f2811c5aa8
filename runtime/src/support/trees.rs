//! What the generator asks of the engine about the trees that it builds.

use crate::bind::supply;
use crate::document::Shared;
use crate::engine::{self, Check, Scope};
use crate::tables::{Model, Test};
use crate::{Element, Kind, Options, Report, xml};

/// Whether an element passes a test, with nothing around it.
pub fn passes(kind: Kind, element: &Element, test: &Test) -> bool {
    let root = element.clone().into_root();
    Scope::new(root.node(), kind.dialect()).passes(root.node(), None, test)
}

/// Finishes an element as the writer does a value that was built: with its constants, its template's id and any
/// narrative that is to be composed.
pub fn complete(kind: Kind, element: &mut Element, model: &'static Model) {
    supply::complete(element, model, !model.is_template, kind.dialect());
}

/// Checks an element as if it were a whole message.
pub fn check(kind: Kind, model: &'static Model, element: &Element) -> Report {
    let element = as_message(kind, element);
    let found = against(kind, model, &Options::new()).written(element.node());
    // An instance has only the tables' names, so its paths are not redacted.
    let findings = found.into_iter().map(|(_, finding)| finding).collect();
    Report { kind: Some(kind.name()), findings, ..Report::default() }
}

/// Writes an element as a whole message, without checking it. It fails if XML cannot carry the element.
pub fn to_xml(kind: Kind, element: &Element) -> Result<String, Report> {
    xml::write(as_message(kind, element).node(), true, None)
        .map_err(|refusal| Report::of(Some(kind.name()), [refusal]))
}

/// An element as a receiver would have it, had it been sent as a whole message.
pub fn received(kind: Kind, model: &'static Model, element: &Element) -> Result<Element, Report> {
    let (text, options) = (to_xml(kind, element)?, Options::new());
    let read = xml::parse(&text, &options, &mut options.max_elements.clone(), &mut Vec::new());
    let mut read = read.map_err(|refusal| Report::of(Some(kind.name()), [refusal]))?;
    read.decisions = against(kind, model, &options).read(read.root()).1;
    Ok(Shared::from(read).into())
}

fn against<'a>(kind: Kind, model: &'static Model, options: &'a Options) -> Check<'a> {
    Check { kind: kind.tables(), model, dialect: kind.dialect(), options, max_findings: options.max_findings }
}

fn as_message(kind: Kind, element: &Element) -> Shared {
    let mut element = element.clone();
    element.set_home(kind.dialect().home);
    let mut root = element.into_root();
    engine::settle(&mut root, kind.dialect());
    root
}
