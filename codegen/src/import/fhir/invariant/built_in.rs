//! FHIR's own invariants that the runtime checks in code, so that they need no rule.

/// Each key, with its expression in each release where that differs.
const BUILT_IN: &[(&str, &[&str])] = &[
    (
        "bdl-7",
        &[
            "entry.where(fullUrl).select(fullUrl&resource.meta.versionId).isDistinct()",
            "(type = 'history') or entry.where(fullUrl.exists()).select(fullUrl&resource.meta.versionId).isDistinct()",
        ],
    ),
    (
        "dom-3",
        &[
            "contained.where(('#'+id in %resource.descendants().reference).not()).empty()",
            "contained.where((('#'+id in (%resource.descendants().reference | %resource.descendants().as(canonical) | \
             %resource.descendants().as(uri) | %resource.descendants().as(url))) or \
             descendants().where(reference = '#').exists() or descendants().where(as(canonical) = '#').exists() or \
             descendants().where(as(canonical) = '#').exists()).not()).trace('unmatched', id).empty()",
        ],
    ),
    (
        "ele-1",
        &[
            "hasValue() | (children().count() > id.count())",
            "hasValue() or (children().count() > id.count())",
        ],
    ),
    ("que-2", &["descendants().linkId.isDistinct()"]),
    (
        "ref-1",
        &[
            "reference.startsWith('#').not() or \
             (reference.substring(1).trace('url') in %resource.contained.id.trace('ids'))",
            "reference.startsWith('#').not() or \
             (reference.substring(1).trace('url') in %rootResource.contained.id.trace('ids'))",
        ],
    ),
    ("txt-1", &["htmlchecks()", "htmlChecks()"]),
    ("txt-2", &["htmlchecks()", "htmlChecks()"]),
];

pub(in crate::import::fhir) fn expressions(key: &str) -> Option<&'static [&'static str]> {
    BUILT_IN.iter().find(|own| own.0 == key).map(|own| own.1)
}
