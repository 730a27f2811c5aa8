//! The rules that belong to the engine, and so to no table.

pub const GENERAL_RULES: &[(&str, &str)] = &[
    ("bdl-7", "FHIR: two entries of a bundle may share a fullUrl only if their versions differ."),
    ("dom-3", "FHIR: a contained resource must be referred to by the resource that holds it."),
    ("duplicate-key", "A JSON object may have each key only once."),
    ("ele-1", "FHIR: an element needs a value or children."),
    (
        "json-shape",
        "A JSON value must be the array, object or kind of primitive that FHIR gives its element.",
    ),
    ("ref-1", "FHIR: a local reference must name a contained resource."),
    ("reference", "FHIR: a reference by URN must name an entry of its bundle."),
    ("resource-type", "FHIR: a resource in JSON needs its resourceType."),
    ("txt-1", "FHIR: narrative may use only basic XHTML, without scripts."),
    ("txt-2", "FHIR: narrative needs some content."),
    ("uuid", "FHIR: what follows `urn:uuid:` must be a UUID, in lower case."),
    ("unknown-modifier", "FHIR: a modifier extension that is not known may change what its element means."),
    ("calendar", "A date or time must exist: no month 21, no 30 February."),
    (
        "changed-meaning",
        "CDA: the entry is negated, only planned or taken back, which its template cannot show. It stays in `rest`.",
    ),
    (
        "code-spelling",
        "The code is an earlier spelling of a member of its value set, and was read as that member.",
    ),
    (
        "disagreement",
        "A value that repeats another, as a contentId repeats a template's id, must agree with it.",
    ),
    ("doctype", "A DOCTYPE is refused, so no entity is expanded and nothing is fetched."),
    ("duplicate-id", "An ID may occur only once in a document."),
    ("encoding", "The bytes must be text in the encoding that they declare, or UTF-8 if they declare none."),
    ("encoding-declaration", "The declaration names another encoding than the bytes are in. The bytes win."),
    ("envelope", "An envelope's header, manifest and counts must agree with its payloads."),
    ("fixed-value", "The specification allows only one value here."),
    ("id-reference", "A reference must name an ID in the document."),
    ("limit-depth", "The message is nested more deeply than --max-depth."),
    ("limit-elements", "The message has more elements and attributes than --max-elements."),
    ("limit-findings", "Checking stopped after --max-findings findings."),
    ("limit-size", "The message is larger than --max-bytes, before or after decompression."),
    ("not-allowed", "The base standard has this element or attribute, but it may not be used here."),
    ("not-checked", "This part was kept as it came, and not checked."),
    ("not-well-formed", "The input is no well-formed XML or JSON."),
    ("null-not-allowed", "The element is mandatory, so it may not have a nullFlavor."),
    ("order", "Elements must come in the order that the schema gives."),
    ("required", "An element, attribute or text that must be present is not."),
    ("stray-text", "This element holds only elements, and no text."),
    (
        "template-id-spelling",
        "A template's id is spelled as in another edition. It is reported once a document.",
    ),
    ("too-many", "The element occurs more often than it may."),
    ("unknown-attribute", "The element's type has no such attribute."),
    ("unknown-element", "The parent's type has no such element."),
    (
        "unknown-kind",
        "The content does not say which kind of message this is, or it is none that can be checked.",
    ),
    ("unreadable", "The file cannot be opened."),
    ("unwritable", "The message holds something that the chosen syntax cannot carry."),
    ("value-format", "The value does not have the form of its type."),
    ("value-set", "The code is not in the value set that the element is bound to."),
    ("wrong-kind", "The root element is not that of the kind of message asked for."),
    ("wrong-type", "The xsi:type or the template is not one that may stand here."),
    ("xml-declaration", "Nothing may come before the XML declaration."),
];

pub fn describe((id, meaning): &(&str, &str)) -> String {
    let facts = [
        ("says", (*meaning).to_owned()),
        ("used at", "every kind of message".to_owned()),
        ("Rust", "bluelight::Finding".to_owned()),
    ];
    super::entry(format!("{id} is a general rule"), &facts)
}
