//! The Repeat Caller Query and Response, from one end to the other and back.

#[path = "../examples/repeat_caller.rs"]
#[allow(dead_code, reason = "the example's `main`")]
mod example;

use bluelight::iuc::value_sets::ResponseType;
use bluelight::iuc::{self, RepeatCallerQuery, RepeatCallerResponse};
use bluelight_tests::brief;

#[test]
fn a_query_is_read_and_its_answer_names_it() {
    let sent = example::query();
    let query = RepeatCallerQuery::read_lenient(sent.to_xml().unwrap()).unwrap();
    assert_eq!(brief(&query.report), [""; 0]);
    let patient = query.message.query.person_id.iter().map(|id| &id.value);
    assert_eq!(iuc::find_nhs_number(patient).unwrap(), "9990000018");

    let response = example::response(query.message).to_xml().unwrap();
    let response = RepeatCallerResponse::read_lenient(response).unwrap();
    assert_eq!(brief(&response.report), [""; 0]);
    assert_eq!(response.message.answer, ResponseType::NotRepeatCaller);
    assert_eq!(response.message.in_response_to.id, sent.id);
}
