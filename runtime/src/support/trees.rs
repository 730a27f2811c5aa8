//! What the generator asks of the engine about the trees that it builds.

use crate::engine::{self, Engine, Place, Scope};
use crate::tables::{Model, Test};
use crate::typed::supply;
use crate::{Element, Kind, Options, Report, xml};

/// Whether an element passes a test, with nothing around it.
pub fn passes(kind: Kind, element: &Element, test: &Test) -> bool {
    Scope::new(element, kind.dialect()).passes(&Place { element, parent: None }, None, test)
}

/// Finishes an element as the writer does a value that was built: with its constants, its template's id and any
/// narrative that is to be composed.
pub fn complete(kind: Kind, element: &mut Element, model: &'static Model) {
    supply::complete(element, model, !model.is_template, kind.dialect());
}

/// Checks an element as if it were a whole message.
pub fn check(kind: Kind, model: &'static Model, element: &Element) -> Report {
    let element = as_message(kind, element);
    let found = Engine::new(&element, model, kind.tables(), kind.dialect(), &Options::new()).check_written();
    // An instance has only the tables' names, so its paths are not redacted.
    let findings = found.into_iter().map(|(_, finding)| finding).collect();
    Report { kind: Some(kind.name()), findings, ..Report::default() }
}

/// Writes an element as a whole message, without checking it. It fails if XML cannot carry the element.
pub fn to_xml(kind: Kind, element: &Element) -> Result<String, Report> {
    xml::write(&as_message(kind, element), true, None)
        .map_err(|refusal| Report::of(Some(kind.name()), [refusal]))
}

/// An element as a receiver would have it, had it been sent as a whole message.
pub fn received(kind: Kind, model: &'static Model, element: &Element) -> Result<Element, Report> {
    let (text, options) = (to_xml(kind, element)?, Options::new());
    let read = xml::parse(&text, &options, &mut Vec::new());
    let read = read.map_err(|refusal| Report::of(Some(kind.name()), [refusal]))?;
    Engine::new(&read, model, kind.tables(), kind.dialect(), &options).check();
    engine::seal(&read, kind.dialect());
    Ok(read)
}

fn as_message(kind: Kind, element: &Element) -> Element {
    let mut element = element.clone();
    element.0.home = kind.dialect().home;
    engine::settle(&mut element, kind.dialect());
    element
}
