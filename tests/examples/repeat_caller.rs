//! Asks the Repeat Caller Service about a patient, and answers. The people and organisations are made up.
//!
//! Usage: `repeat_caller [response]`.

use bluelight::Report;
use bluelight::iuc::repeat_caller_query::{PersonId, Query};
use bluelight::iuc::repeat_caller_response::AnsweredQuery;
use bluelight::iuc::value_sets::ResponseType;
use bluelight::iuc::*;
use bluelight::jiff::Timestamp;
use bluelight::uuid::Uuid;
use bluelight::v3::{En, NullFlavor};

/// A query by NHS number.
pub fn query() -> RepeatCallerQuery {
    let author = AuthorPerson::new(author_person::Required {
        code: local_job_role("HA", "Health adviser").into(),
        id: sds_user_id("555000111222").into(),
        assigned_person: author_person::Person::new(En::person("Imogen", "Farrow")),
        represented_organization: author_person::Organization::new(ods_site("ZZ901"), "Wexcombe 111"),
    });
    let mut query = Query::new();
    query.person_id = Some(PersonId::new(nhs_number("9990000018")));
    RepeatCallerQuery::new(repeat_caller_query::Required {
        effective_time: Timestamp::now().into(),
        id: Uuid::new_v4().into(),
        author,
        query,
    })
}

/// The service's answer to a query that it has read.
pub fn response(query: RepeatCallerQuery) -> RepeatCallerResponse {
    let service = author_role::Organization::new(ods_organization("ZZ7"), "Wexshire Caller Records");
    let AuthorPerson { id, assigned_person, represented_organization: site, .. } = query.author;
    RepeatCallerResponse::new(repeat_caller_response::Required {
        effective_time: Timestamp::now().into(),
        id: Uuid::new_v4().into(),
        answer: ResponseType::NotRepeatCaller,
        author: AuthorRole::new(local_job_role("RCS", "Service"), NullFlavor::NoInformation, service),
        recipient: RecipientPerson::new(
            id,
            recipient_person::Person::new(assigned_person.name),
            recipient_person::Organization::new(site.id, site.name),
        ),
        in_response_to: AnsweredQuery::new(query.id),
    })
}

fn main() -> Result<(), Report> {
    let xml = query().to_xml()?;
    match std::env::args().nth(1).as_deref() {
        Some("response") => print!("{}", response(RepeatCallerQuery::read(xml)?).to_xml()?),
        _ => print!("{xml}"),
    }
    Ok(())
}
