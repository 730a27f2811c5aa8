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

pub(in crate::import::fhir) fn has_key(key: &str) -> bool {
    BUILT_IN.iter().any(|(own, _)| *own == key)
}

/// Whether an invariant has the key of a built-in one and says something else. A snapshot repeats the core's
/// invariants, often with no source, so only the expression tells a copy from a profile's own.
pub(in crate::import::fhir) fn reuses_key(key: &str, expression: &str) -> bool {
    BUILT_IN.iter().any(|(own, expressions)| *own == key && !expressions.contains(&expression))
}
