//! The example sender and receiver, talking over HTTP on loopback.

#[path = "../../examples/dispatch_receiver.rs"]
mod receiver;
#[path = "../../examples/nhs111_sender.rs"]
mod sender;

use bluelight::itk::{ErrorCode, Reply};
use bluelight::iuc::AmbulanceRequest;
use bluelight_tests::edited;
use receiver::Board;

/// Posts one message, and gives the status and the reply once the board has dealt with it.
fn exchange(board: &mut Board, make: impl FnOnce(&str) -> String) -> (u16, Reply) {
    let server = tiny_http::Server::http("127.0.0.1:0").unwrap();
    let url = format!("http://{}", server.server_addr());
    let xml = make(&url);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            board.serve(server.recv_timeout(std::time::Duration::from_secs(60)).unwrap().unwrap()).unwrap()
        });
        sender::post(&url, &xml).unwrap()
    })
}

fn standing(board: &Board) -> Vec<&AmbulanceRequest> {
    board.0.iter().collect()
}

#[test]
fn a_case_from_its_interim_request_to_its_final_one() {
    let (mut board, interim) = (Board::default(), sender::interim());
    let last = sender::replacing(&interim);
    for request in [&interim, &last] {
        let mut sent = None;
        let (status, reply) = exchange(&mut board, |url| {
            let xml = sender::envelope(url).wrap(request).unwrap();
            sent = bluelight::validate(&xml).soap().unwrap().message_id.clone();
            xml
        });
        assert_eq!((status, reply.is_accepted()), (200, true));
        assert!(sent.is_some() && reply.soap.relates_to == sent);
        assert_eq!(standing(&board), [request]);
    }

    let faulty = |url: &str| {
        edited(
            &sender::envelope(url).wrap(&sender::replacing(&last)).unwrap(),
            "<pertinentFireFlag classCode=\"OBS\"",
            "<pertinentFireFlag classCode=\"ACT\"",
        )
    };
    let not_xml = |_: &str| "Please send an ambulance".to_owned();
    for (make, expected) in
        [(&faulty as &dyn Fn(&str) -> String, "error[fixed-value]"), (&not_xml, "error[not-well-formed]")]
    {
        let (status, reply) = exchange(&mut board, make);
        let error = reply.fault().unwrap().error.as_ref().unwrap();
        assert_eq!(
            (status, reply.is_accepted(), error.known_code()),
            (500, false, Some(ErrorCode::InvalidMessage))
        );
        assert!(error.diagnostics.as_ref().unwrap().contains(expected), "{error:?}");
        assert_eq!(standing(&board), [&last]);
    }
}
