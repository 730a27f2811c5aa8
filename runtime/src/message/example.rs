//! A kind's examples, which the generator has built.

use super::{Detail, Kind, Syntax, Tree};
use crate::document::Shared;
use crate::tables::ExampleXml;
use crate::{Element, Options, Report, xml};

impl Kind {
    /// A valid message of this kind, with made-up values.
    ///
    /// # Errors
    /// The report, if the model has a rule that could not be met.
    pub fn example(self, detail: Detail, syntax: Syntax) -> Result<String, Report> {
        Tree::written(example(self, detail)?, self, &self.tables().roots[0])
            .write_valid(syntax, &Options::new())
    }
}

/// The tree of a kind's example, which is not yet validated.
pub fn example(kind: Kind, detail: Detail) -> Result<Element, Report> {
    let parse = |text: &str| {
        xml::parse(text, &Options::new(), &mut usize::MAX.clone(), &mut Vec::new())
            .map(|document| Shared::from(document).into())
            .map_err(|refusal| Report::of(Some(kind.name()), [refusal]))
    };
    match if detail == Detail::Full { kind.tables().full_example } else { kind.tables().minimal_example } {
        ExampleXml::Compiled(text) => parse(text),
        ExampleXml::Lowered(build) => parse(&build()?),
    }
}
