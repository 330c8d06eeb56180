//! Serves the release site to this machine alone.

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

pub fn serve(port: Option<u16>) -> Result<()> {
    crate::site::build()?;
    let listen = |port: u16| Server::http(("127.0.0.1", port));
    let server = port
        .map_or_else(|| listen(8080).or_else(|_| listen(0)), listen)
        .map_err(|error| anyhow!("cannot listen: {error}"))?;
    println!("\nwindthrow is at http://{}/", server.server_addr());
    let html = Header::from_bytes("Content-Type", "text/html; charset=utf-8").map_err(|()| anyhow!("bad header"))?;
    for request in server.incoming_requests() {
        // Read each time, so that `cargo xtask dist` in another terminal shows at the next reload.
        let response = match request.url().split(['?', '%']).next() {
            Some("/" | "/index.html") => {
                Response::from_data(std::fs::read("dist/index.html")?).with_header(html.clone())
            }
            _ => Response::from_data("Not found").with_status_code(404),
        };
        // A browser that has gone away is no reason to stop.
        let _ = request.respond(response);
    }
    Ok(())
}
