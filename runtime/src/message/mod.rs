//! Whole messages: reading, validating and writing them.

mod kind;
mod open;
mod validator;

pub(crate) use kind::about;
pub use kind::{Kind, Syntax};
pub(crate) use open::Expected;
pub use validator::Validator;

use crate::engine::Engine;
use crate::report::Notice;
use crate::tables::{Family, KindTables, Model, Root};
use crate::{Element, Options, Part, Report};

/// A typed message and all that is wrong with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading<M> {
    /// The message. A required part that it lacks is an absent placeholder, whose values are null.
    pub message: M,
    /// The findings.
    pub report: Report,
}

impl<M> Reading<M> {
    /// The message, if the report has no error.
    ///
    /// # Errors
    /// The report, if it has one.
    pub fn into_valid(self) -> Result<M, Report> {
        self.report.or(|| Ok(self.message))
    }
}

/// A generated type that is a whole message. Each has the everyday functions as its own, so
/// this trait is for envelopes of several messages and for code that serves any message.
pub trait Message: Part {
    /// The kind of message.
    const KIND: Kind;

    #[doc(hidden)]
    const MODEL: &'static Model;

    /// Reads leniently, under limits and a policy. The message may be inside an envelope.
    ///
    /// # Errors
    /// A report, if the input is no well-formed message of this type within the limits.
    fn read_with(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Reading<Self>, Report> {
        let (tree, report) = open::open_one(bytes.as_ref(), Expected::Only(Self::KIND), options)?;
        open::typed(tree, report)
    }

    /// Reads every message of this type in an envelope, leniently. Attachments are passed over, and a payload
    /// that cannot be read gives its report.
    fn read_each(bytes: impl AsRef<[u8]>, options: &Options) -> Vec<Result<Reading<Self>, Report>> {
        let mut readings = Vec::new();
        open::open(bytes.as_ref(), Expected::Only(Self::KIND), options, &mut |opened| match opened.outcome {
            open::Outcome::Message(tree) => readings.push(open::typed(tree, opened.report)),
            open::Outcome::Aside if !opened.report.has_errors() => {}
            _ => readings.push(Err(opened.report)),
        });
        readings
    }

    /// Checks the message as it would be written, under a policy.
    fn validate_with(&self, options: &Options) -> Report {
        Tree::of(self).validate(options)
    }

    /// Validates the message and writes it.
    ///
    /// # Errors
    /// The report, if it has an error.
    fn to_xml(&self) -> Result<String, Report> {
        Tree::of(self).write_valid(Syntax::Xml)
    }

    /// Writes the message as it is, faults included.
    ///
    /// # Errors
    /// A report, if the message holds a character that XML cannot carry.
    fn to_xml_unchecked(&self) -> Result<String, Report> {
        Tree::of(self).write(Syntax::Xml)
    }
}

/// Makes a generated type a message.
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    ($name:ident, $kind:expr, $model:expr) => {
        impl $crate::Message for $name {
            const KIND: $crate::Kind = $kind;
            const MODEL: &'static $crate::tables::Model = &$model;
        }

        impl $name {
            /// Reads a message that has no errors. It may be inside an envelope.
            ///
            /// # Errors
            /// The report, if it has an error.
            pub fn read(bytes: impl AsRef<[u8]>) -> ::std::result::Result<Self, $crate::Report> {
                Self::read_lenient(bytes)?.into_valid()
            }

            /// Reads any well-formed message of this type, with all its findings.
            ///
            /// # Errors
            /// A report, if the input is no such message or passes a limit.
            pub fn read_lenient(
                bytes: impl AsRef<[u8]>,
            ) -> ::std::result::Result<$crate::Reading<Self>, $crate::Report> {
                Self::read_with(bytes, &$crate::Options::new())
            }

            /// Reads leniently, under limits and a policy.
            ///
            /// # Errors
            /// A report, if the input is no well-formed message of this type or passes a limit.
            pub fn read_with(
                bytes: impl AsRef<[u8]>,
                options: &$crate::Options,
            ) -> ::std::result::Result<$crate::Reading<Self>, $crate::Report> {
                <Self as $crate::Message>::read_with(bytes, options)
            }

            /// Checks the message as it would be written.
            pub fn validate(&self) -> $crate::Report {
                $crate::Message::validate_with(self, &$crate::Options::new())
            }

            /// Validates the message and writes it.
            ///
            /// # Errors
            /// The report, if it has an error.
            pub fn to_xml(&self) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::Message::to_xml(self)
            }

            /// Writes the message as it is, faults included.
            ///
            /// # Errors
            /// A report, if the message holds a character that XML cannot carry.
            pub fn to_xml_unchecked(&self) -> ::std::result::Result<::std::string::String, $crate::Report> {
                $crate::Message::to_xml_unchecked(self)
            }
        }
    };
}

/// Reads a tree into a generated type and writes it out again.
pub fn rewrite<T: Part>(element: Element) -> Element {
    T::from_element(element).to_element()
}

/// A message's root element, with the tables for it.
pub(crate) struct Tree {
    pub element: Element,
    pub kind: &'static KindTables,
    pub root: &'static Root,
}

impl Tree {
    pub fn of<M: Message>(message: &M) -> Self {
        let kind = M::KIND.tables();
        let root =
            kind.roots.iter().find(|root| std::ptr::eq(root.model, M::MODEL)).unwrap_or(&kind.roots[0]);
        Self::new(message.to_element(), kind, root)
    }

    pub fn new(mut element: Element, kind: &'static KindTables, root: &'static Root) -> Self {
        element.set_name(root.name);
        element.0.home = Some(kind.family.home());
        Self { element, kind, root }
    }

    /// The findings with their offsets.
    pub fn check(
        &self,
        options: &Options,
        tolerated_prefix: Option<&'static str>,
    ) -> Vec<(usize, crate::Finding)> {
        let mut engine = Engine::new(&self.element, self.kind, options);
        tolerated_prefix.into_iter().for_each(|prefix| engine.tolerate(prefix));
        engine.run(self.root);
        engine.findings.finish(&self.element)
    }

    /// Plain CDA lets a realm add elements in a namespace of its own, and the NHS does.
    pub fn local_prefix(&self) -> Option<&'static str> {
        (self.kind.family == Family::Cda && !self.root.model.is_template).then_some("npfitlc:")
    }

    pub fn validate(&self, options: &Options) -> Report {
        let findings =
            self.check(options, self.local_prefix()).into_iter().map(|(_, finding)| finding).collect();
        Report { kind: Some(self.kind.name), findings }
    }

    pub fn write_valid(&self, syntax: Syntax) -> Result<String, Report> {
        self.validate(&Options::new()).or(|| self.write(syntax))
    }

    pub fn write(&self, syntax: Syntax) -> Result<String, Report> {
        let written = match syntax {
            Syntax::Xml => crate::xml::write(&self.element, true)
                .map_err(|refusal| crate::json::refusal_of_xml(&self.element).unwrap_or(refusal)),
            Syntax::Json if self.kind.family == Family::Fhir => {
                crate::json::write(&self.element, self.root.model.closed())
            }
            Syntax::Json => {
                Err(Notice::error("unwritable", 0, format!("{} has no JSON form", self.kind.name)))
            }
        };
        written.map_err(|refusal| Report {
            kind: Some(self.kind.name),
            findings: vec![refusal.into_finding().1],
        })
    }
}
