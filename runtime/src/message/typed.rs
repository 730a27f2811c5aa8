//! The generated types that are whole messages.

use super::{Expected, Kind, Syntax, Tree, open};
use crate::tables::{Model, Root};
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

impl<M: Message> Reading<M> {
    /// The entries that no field holds, in their order. Each has a finding, and stays in its parent's `rest`.
    pub fn unread(&self) -> Vec<Element> {
        Tree::of(&self.message).unread()
    }
}

/// A generated type that is a whole message. Each has the everyday functions as its own, so
/// this trait is for envelopes of several messages and for code that serves any message.
pub trait Message: Part {
    /// The kind of message.
    const KIND: Kind;

    #[doc(hidden)]
    fn model() -> &'static Model;

    /// Reads leniently, under limits and a policy. The message may be inside an envelope.
    ///
    /// # Errors
    /// A report, if the input is no well-formed message of this type within the limits.
    fn read_with(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Reading<Self>, Report> {
        let (tree, report) =
            open::open_one(bytes.as_ref(), Expected::Typed(&Self::KIND, root_of::<Self>()), options)?;
        Ok(typed(tree, report))
    }

    /// Reads every message of this type in an envelope, leniently. A payload that cannot be read gives its report.
    /// An attachment, or a message of another kind, is named in the first report.
    fn read_each(bytes: impl AsRef<[u8]>, options: &Options) -> Vec<Result<Reading<Self>, Report>> {
        let (mut readings, mut aside) = (Vec::new(), Vec::new());
        open::open(bytes.as_ref(), Expected::Typed(&Self::KIND, root_of::<Self>()), options, &mut |opened| {
            match opened.outcome {
                open::Outcome::Message(tree) => readings.push(Ok(typed(tree, opened.report))),
                open::Outcome::Aside if !opened.report.has_errors() => aside.extend(opened.report.findings),
                _ => readings.push(Err(opened.report)),
            }
        });
        if let Some(Ok(Reading { report, .. }) | Err(report)) = readings.first_mut() {
            report.add_in_place(aside);
        }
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
        self.to_xml_with(&Options::new())
    }

    /// The same under a policy, so that what was allowed in reading can be passed on.
    ///
    /// # Errors
    /// The report, if it has an error.
    fn to_xml_with(&self, options: &Options) -> Result<String, Report> {
        Tree::of(self).write_valid(Syntax::Xml, options)
    }

    /// Writes the message as it is, faults included.
    ///
    /// # Errors
    /// A report, if the message holds a character that XML cannot carry.
    fn to_xml_unchecked(&self) -> Result<String, Report> {
        Tree::of(self).write(Syntax::Xml)
    }
}

impl Tree {
    pub fn unread(&self) -> Vec<Element> {
        let unread = self.check(&Options::new().max_findings(usize::MAX)).unread(self.element.node());
        unread.into_iter().map(|index| self.element.at(index).into()).collect()
    }

    pub fn of<M: Message>(message: &M) -> Self {
        Self::written(message.to_element(), M::KIND, root_of::<M>())
    }
}

/// A kind may have several roots.
fn root_of<M: Message>() -> &'static Root {
    let roots = M::KIND.tables().roots;
    roots.iter().find(|root| std::ptr::eq(root.model, M::model())).unwrap_or(&roots[0])
}

fn typed<M: Message>(tree: Tree, report: Report) -> Reading<M> {
    Reading { message: M::from_element(tree.element.into()), report }
}
