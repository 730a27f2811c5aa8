//! The few calls of the system's libxml2 that parse a document and hold it to a compiled schema.

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::ptr::null;

use anyhow::{Result, ensure};

type Handle = *mut c_void;

#[link(name = "xml2")]
unsafe extern "C" {
    fn xmlSchemaNewParserCtxt(url: *const c_char) -> Handle;
    fn xmlSchemaParse(parser: Handle) -> Handle;
    fn xmlSchemaNewValidCtxt(schema: Handle) -> Handle;
    fn xmlSchemaValidateDoc(validator: Handle, document: Handle) -> c_int;
    fn xmlReadMemory(
        text: *const c_char,
        size: c_int,
        url: *const c_char,
        encoding: *const c_char,
        options: c_int,
    ) -> Handle;
    fn xmlFreeDoc(document: Handle);
}

const NO_NETWORK: c_int = 1 << 11;

/// The schema lives as long as the process.
pub struct Libxml2(Option<Handle>);

impl Libxml2 {
    pub fn new(schema: Option<&Path>) -> Result<Self> {
        let Some(schema) = schema else { return Ok(Self(None)) };
        let url = CString::new(schema.as_os_str().as_encoded_bytes())?;
        // SAFETY: the URL outlives the parse, and libxml2 gives null for a null argument.
        let compiled = unsafe { xmlSchemaParse(xmlSchemaNewParserCtxt(url.as_ptr())) };
        ensure!(!compiled.is_null(), "libxml2 cannot compile {}", schema.display());
        // SAFETY: the schema is valid and never freed.
        Ok(Self(Some(unsafe { xmlSchemaNewValidCtxt(compiled) })))
    }

    pub fn accepts(&self, text: &str) -> bool {
        // SAFETY: the length is the text's own, and the document is freed once, after its last use.
        unsafe {
            let document =
                xmlReadMemory(text.as_ptr().cast(), text.len() as c_int, null(), null(), NO_NETWORK);
            let is_valid = !document.is_null()
                && self.0.is_none_or(|validator| xmlSchemaValidateDoc(validator, document) == 0);
            xmlFreeDoc(document);
            is_valid
        }
    }
}
