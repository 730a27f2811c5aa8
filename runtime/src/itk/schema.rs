//! What the schemas of the ITK and of SOAP demand, as tables for the engine.

use crate::tables::Row;
use crate::tables::notation::*;

static STRING: Simple = Simple::new("string", Form::String);
static URI: Simple = Simple::new("anyURI", Form::Token).checks(&[Check::Uri]);
static BOOLEAN: Simple =
    Simple::new("boolean", Form::Token).bound(Required, &codes!["0", "1", "false", "true"]);

pub(super) static ENVELOPE: Model = Model::new(
    "itk:distributionEnvelopeType",
    "itk::Envelope",
    &[element("itk:header", 1, 1, &HEADER), element("itk:payloads", 1, 1, &PAYLOADS)],
);
static HEADER: Model = Model::new(
    "itk:distributionHeaderType",
    "",
    &[
        attribute("service", 1, 1, &URI),
        attribute("trackingid", 1, 1, &STRING),
        element("itk:addresslist", 0, 1, &ADDRESS_LIST),
        element("itk:auditIdentity", 0, 1, &AUDIT_IDENTITY),
        element("itk:manifest", 1, 1, &MANIFEST),
        element("itk:senderAddress", 0, 1, &ADDRESS),
        element("itk:handlingSpecification", 0, 1, &HANDLING),
    ],
);
static ADDRESS_LIST: Model =
    Model::new("itk:addressListType", "", &[element("itk:address", 1, MANY, &ADDRESS)]);
static ADDRESS: Model =
    Model::new("itk:addressType", "", &[attribute("type", 0, 1, &STRING), attribute("uri", 1, 1, &URI)]);
static AUDIT_IDENTITY: Model = Model::new("itk:auditIdentityType", "", &[element("itk:id", 1, 4, &IDENTITY)]);
static IDENTITY: Model = Model::new("itk:identityType", "", ADDRESS.rows);
static MANIFEST: Model = Model::new(
    "itk:manifestType",
    "",
    &[attribute("count", 1, 1, &STRING), element("itk:manifestitem", 1, MANY, &ITEM)],
);
static ITEM: Model = Model::new(
    "itk:manifestItemType",
    "",
    &[
        attribute("id", 1, 1, &STRING),
        attribute("mimetype", 1, 1, &STRING),
        attribute("profileid", 0, 1, &URI),
        attribute("metadata", 0, 1, &BOOLEAN),
        attribute("compressed", 0, 1, &BOOLEAN),
        attribute("base64", 0, 1, &BOOLEAN),
        attribute("encrypted", 0, 1, &BOOLEAN),
    ],
);
static HANDLING: Model = Model::new("itk:handlingType", "", &[element("itk:spec", 1, MANY, &SPEC)]);
static SPEC: Model = Model::new(
    "itk:handlingSpecType",
    "",
    &[attribute("key", 1, 1, &URI), attribute("value", 1, 1, &STRING)],
);
static PAYLOADS: Model = Model::new(
    "itk:payloadsType",
    "",
    &[attribute("count", 1, 1, &STRING), element("itk:payload", 1, MANY, &PAYLOAD)],
);
static PAYLOAD: Model = Model::new(
    "itk:payloadType",
    "",
    &[
        attribute("id", 1, 1, &STRING),
        // The schema has it, and the definition page excludes it.
        attribute("filename", 0, 1, &STRING).rules(&[warning(
            "file-name",
            "a payload should have no file name, since files are not permitted",
            &Any(&[]),
        )]),
        any_element("*", 0, MANY),
        text("text()", 0, 1),
    ],
);

static ANY: Model = Model::new("any content", "", &[any_element("*", 0, MANY)]);
static TEXT: Model = Model::new("string", "", &[text("text()", 0, 1)]);
pub(super) static SOAP_HEADER: Model = Model::new("Header", "itk::Soap", ANY.rows);

static HEADERS: [Row; 2] =
    [element("soap:Header", 1, 1, &SOAP_HEADER), element("soap12:Header", 1, 1, &SOAP_HEADER)];

/// SOAP of either version, around anything.
pub(super) static SOAP: Model = Model::new(
    "Envelope",
    "",
    &[
        choice("Header", 0, 1).rows(&HEADERS),
        choice("Body", 1, 1).rows(&[element("soap:Body", 1, 1, &ANY), element("soap12:Body", 1, 1, &ANY)]),
    ],
);

pub(super) static REPLY: Model = Model::new(
    "Envelope",
    "itk::Reply",
    &[
        choice("Header", 0, 1).rows(&HEADERS),
        choice("Body", 1, 1)
            .rows(&[element("soap:Body", 1, 1, &REPLY_BODY), element("soap12:Body", 1, 1, &REPLY_BODY)]),
    ],
);
static REPLY_BODY: Model = Model::new(
    "Body",
    "itk::ReplyBody",
    &[choice("reply", 1, 1).rows(&[
        element("itk:SimpleMessageResponse", 1, 1, &RESPONSE),
        element("itk:InfrastructureResponse", 1, 1, &INFRASTRUCTURE_RESPONSE),
        element("soap:Fault", 1, 1, &FAULT),
        element("soap12:Fault", 1, 1, &FAULT_1_2),
    ])],
);
pub(super) static RESPONSE: Model = Model::new("SimpleMessageResponse", "itk::Reply", TEXT.rows);

/// Its schema is not among the sources, so this asks only for what a sender needs to act on it.
pub(super) static INFRASTRUCTURE_RESPONSE: Model = Model::new(
    "InfrastructureResponse",
    "itk::Reply",
    &[
        attribute("result", 1, 1, &STRING),
        attribute("trackingIdRef", 1, 1, &STRING),
        attribute("serviceRef", 0, 1, &STRING),
        attribute("timestamp", 0, 1, &STRING),
        element("itk:reportingIdentity", 0, 1, &AUDIT_IDENTITY),
        element("itk:errors", 0, 1, &ERRORS),
    ],
);
static ERRORS: Model = Model::new("errors", "", &[element("itk:errorInfo", 0, MANY, &ERROR_INFO)]);

static IS_FAULT: [Rule; 1] =
    [warning("fault", "the reply is a fault, so the message was not accepted", &Any(&[]))];

static FAULT: Model = Model::new(
    "Fault",
    "itk::Fault",
    &[
        element("{}faultcode", 1, 1, &TEXT),
        element("{}faultstring", 1, 1, &TEXT),
        element("{}faultactor", 0, 1, &TEXT),
        element("{}detail", 0, 1, &DETAIL),
    ],
)
.rules(&IS_FAULT);
static FAULT_1_2: Model = Model::new(
    "Fault",
    "itk::Fault",
    &[
        element("soap12:Code", 1, 1, &ANY),
        element("soap12:Reason", 1, 1, &ANY),
        element("soap12:Node", 0, 1, &TEXT),
        element("soap12:Role", 0, 1, &TEXT),
        element("soap12:Detail", 0, 1, &DETAIL),
    ],
)
.rules(&IS_FAULT);
static DETAIL: Model = Model::new(
    "detail",
    "",
    &[
        choice("entry", 0, MANY)
            .rows(&[element("itk:ToolkitErrorInfo", 1, 1, &ERROR_INFO), any_element("*", 1, 1)]),
        text("text()", 0, 1),
    ],
);
pub(super) static ERROR_INFO: Model = Model::new(
    "itk:ToolkitErrorInfoStruct",
    "itk::ErrorInfo",
    &[
        element("itk:ErrorID", 1, 1, &ERROR_ID),
        element("itk:ErrorCode", 1, 1, &ERROR_CODE),
        element("itk:ErrorText", 1, 1, &TEXT),
        element("itk:ErrorDiagnosticText", 0, 1, &TEXT),
        any_element("*", 0, 1),
    ],
);
/// The same with no fault around it.
pub(super) static BARE_ERROR_INFO: Model =
    Model::new(ERROR_INFO.name, "itk::Reply", ERROR_INFO.rows).rules(&IS_FAULT);
static ERROR_ID: Model = Model::new("anyURI", "", &[text("text()", 0, 1).simple(&URI)]);
static ERROR_CODE: Model =
    Model::new("ErrorCode", "", &[attribute("codeSystem", 0, 1, &STRING), text("text()", 0, 1)]);
