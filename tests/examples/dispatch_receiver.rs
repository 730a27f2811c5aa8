//! An ambulance service's end: receives Ambulance Requests over HTTP, and answers each.
//!
//! Usage: `dispatch_receiver [ADDRESS]`. A real one would stand behind TLS with client certificates.

use std::error::Error;
use std::io::Read;

use bluelight::Options;
use bluelight::itk::Reply;
use bluelight::iuc::AmbulanceRequest;
use tiny_http::{Header, Request, Response, Server};

const MAX_BYTES: usize = 4 << 20;

/// The requests that stand.
#[derive(Default)]
pub struct Board(pub Vec<AmbulanceRequest>);

impl Board {
    /// Acts on one message, and gives the reply to it.
    pub fn receive(&mut self, body: &[u8]) -> Reply {
        let reading = match AmbulanceRequest::read_with(body, &Options::new().max_bytes(MAX_BYTES)) {
            Ok(reading) => reading,
            Err(report) => return report.reply(),
        };
        let reply = reading.reply();
        if reply.is_accepted() {
            let request = reading.message;
            let earlier = request.replaces.as_ref().map(|earlier| &earlier.id);
            self.0.retain(|standing| standing.id != request.id && Some(&standing.id) != earlier);
            self.0.push(request);
        }
        reply
    }

    /// Answers one HTTP request.
    pub fn serve(&mut self, mut request: Request) -> Result<(), Box<dyn Error>> {
        let mut body = Vec::new();
        request.as_reader().take(MAX_BYTES as u64 + 1).read_to_end(&mut body)?;
        let reply = self.receive(&body);
        let content_type =
            Header::from_bytes("Content-Type", reply.content_type()).map_err(|()| "no header")?;
        let response = Response::from_data(reply.to_xml()?).with_status_code(reply.http_status());
        Ok(request.respond(response.with_header(content_type))?)
    }
}

#[cfg_attr(test, allow(dead_code))]
fn main() -> Result<(), Box<dyn Error + Send + Sync>> {
    let server = Server::http(std::env::args().nth(1).as_deref().unwrap_or("127.0.0.1:8111"))?;
    println!("listening on http://{}", server.server_addr());
    let mut board = Board::default();
    for request in server.incoming_requests() {
        match board.serve(request) {
            Ok(()) => println!("{} requests stand", board.0.len()),
            Err(error) => eprintln!("{error}"),
        }
    }
    Ok(())
}
