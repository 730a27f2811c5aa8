//! From bytes to checked trees.

use super::kind::detect;
use super::{Kind, Tree};
use crate::fhir::{narrative, recognise};
use crate::report::Notice;
use crate::source::{Source, locate};
use crate::tables::Model;
use crate::{Element, Options, Report, json};

/// The kinds that a document may be.
#[derive(Clone, Copy)]
pub(crate) enum Expected<'a> {
    Any(&'a [Kind]),
    Only(Kind),
}

impl Expected<'_> {
    pub fn name(self) -> Option<&'static str> {
        if let Self::Only(kind) = self { Some(kind.name()) } else { None }
    }

    pub fn identify(self, element: Element) -> Result<Tree, Notice> {
        let (kind, root) = match self {
            Self::Any(kinds) => {
                detect(kinds, &element).or_else(|refusal| recognise::release(kinds, &element, refusal))?
            }
            Self::Only(kind) => (kind, kind.root_for(&element).ok_or_else(|| kind.refusal(&element, None))?),
        };
        Ok(Tree { element, kind: kind.tables(), root })
    }
}

/// One message of the input. It has no tree if it was refused.
pub(crate) struct Opened {
    pub tree: Option<Tree>,
    pub report: Report,
}

pub(crate) fn open(bytes: &[u8], expected: Expected, options: &Options) -> Vec<Opened> {
    let mut source = Source::decode(bytes, options);
    let tree = match source.refusal.take() {
        Some(refusal) => Err(refusal),
        None if json::is_json(&source.text) => {
            recognise::open_json(&source.text, expected, options, &mut source.notices)
        }
        None => crate::xml::parse(&source.text, options, &mut source.notices).and_then(|mut root| {
            narrative::keep_spellings(&mut root, &source.text);
            expected.identify(root)
        }),
    };
    vec![match tree {
        Ok(tree) => check(tree, source, options),
        Err(refusal) => Opened { tree: None, report: source.refuse(refusal, expected.name()) },
    }]
}

fn check(tree: Tree, source: Source, options: &Options) -> Opened {
    let notices = source.notices.into_iter().filter(|notice| !options.allows(notice.rule, &notice.path));
    let mut findings: Vec<_> = notices
        .map(|notice| Notice { severity: options.severity(notice.severity), ..notice }.into_finding())
        .collect();
    findings.extend(tree.check(options, None));
    Opened {
        report: Report { kind: Some(tree.kind.name), findings: locate(&source.text, findings) },
        tree: Some(tree),
    }
}

/// The input's one message, which must have the model as its root.
pub(super) fn read_one(
    bytes: &[u8],
    kind: Kind,
    model: &'static Model,
    options: &Options,
) -> Result<(Element, Report), Report> {
    let (tree, report) = only(open(bytes, Expected::Only(kind), options))?;
    if std::ptr::eq(tree.root.model, model) {
        return Ok((tree.element, report));
    }
    let wanted = kind.tables().roots.iter().find(|root| std::ptr::eq(root.model, model));
    Err(Source::decode(bytes, options).refuse(kind.refusal(&tree.element, wanted), Some(kind.name())))
}

pub(super) fn only(mut opened: Vec<Opened>) -> Result<(Tree, Report), Report> {
    let Opened { tree, report } = opened.pop().ok_or_else(Report::default)?;
    match tree {
        Some(tree) => Ok((tree, report)),
        None => Err(report),
    }
}
