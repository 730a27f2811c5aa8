//! The view of a [`Reply`], whose types are written by hand.

use super::node::Node;
use crate::Element;
use crate::itk::{
    Address, ErrorInfo, Fault, InfrastructureResponse, Reply, ReplyBody, Soap, Timestamp, local_name,
};

macro_rules! node {
    ($($field:ident),*) => {
        Node::default()$(.with(stringify!($field), $field))*
    };
}

pub(super) fn of_element(element: &Element) -> Node {
    let reply = Reply::from_element(element);
    let written = reply.to_element();
    // A reply without SOAP is written with it.
    let counterpart = descendants(&written).into_iter().find(|own| local_name(own) == local_name(element));
    let mut node = of_reply(reply);
    node.rest.own = beyond(element, counterpart.unwrap_or(&written));
    node
}

pub(super) fn of_reply(Reply { soap, body }: Reply) -> Node {
    let body = match body {
        ReplyBody::Response(text) => Node::choice("Response", text.into()),
        ReplyBody::Fault(Fault { code, reason, actor, error, other_details }) => {
            let error = error.map(of_error);
            Node::choice("Fault", node!(code, reason, actor, error, other_details).into())
        }
        ReplyBody::Infrastructure(response) => {
            Node::choice("Infrastructure", of_infrastructure(response).into())
        }
    };
    let Soap {
        version,
        message_id,
        action,
        relates_to,
        to,
        from,
        reply_to,
        fault_to,
        timestamp,
        username,
        other,
        other_security,
    } = soap;
    let version = format!("{version:?}");
    let timestamp = timestamp.map(|Timestamp { id, created, expires }| node!(id, created, expires));
    let soap = node!(
        version,
        message_id,
        action,
        relates_to,
        to,
        from,
        reply_to,
        fault_to,
        timestamp,
        username,
        other,
        other_security
    );
    node!(soap, body)
}

fn of_error(ErrorInfo { id, code, code_system, text, diagnostics }: ErrorInfo) -> Node {
    node!(id, code, code_system, text, diagnostics)
}

fn of_infrastructure(response: InfrastructureResponse) -> Node {
    let InfrastructureResponse {
        result,
        tracking_id_ref,
        service_ref,
        timestamp,
        reporting_identities,
        errors,
    } = response;
    let reporting_identities: Vec<_> =
        reporting_identities.into_iter().map(|Address { uri, format }| node!(uri, format)).collect();
    let errors: Vec<_> = errors.into_iter().map(of_error).collect();
    node!(result, tracking_id_ref, service_ref, timestamp, reporting_identities, errors)
}

fn descendants(element: &Element) -> Vec<&Element> {
    [element].into_iter().chain(element.children().flat_map(descendants)).collect()
}

/// What an element that was read has beyond the one that its fields give.
fn beyond(read: &Element, written: &Element) -> Option<Element> {
    let mut left = Element::new(read.name());
    for (name, value) in read.attributes().filter(|(name, value)| written.attribute(name) != Some(value)) {
        left.set_attribute(name, value);
    }
    let mut others: Vec<_> = written.children().collect();
    for child in read.children() {
        let found = others.iter().position(|other| local_name(other) == local_name(child));
        let more = found.map_or_else(|| Some(child.clone()), |index| beyond(child, others.remove(index)));
        more.into_iter().for_each(|more| left.push(more));
    }
    if read.children().next().is_none() && read.text().trim_ascii() != written.text().trim_ascii() {
        left.push_text(read.text());
    }
    (left.attributes().next().is_some() || left.content().next().is_some()).then_some(left)
}
