//! The server. It knows who may ask, and hands out the page; all else is the session's.

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::server::conn::http1;
use hyper::{Method, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::runtime::Runtime;
use tokio::sync::oneshot;

use super::Event;

const MAX_BODY: usize = 8 << 20;

/// The JSON of a command, and where the JSON of its answer goes.
pub(super) struct Request {
    pub(super) body: Bytes,
    pub(super) reply: oneshot::Sender<String>,
}

struct Server {
    /// The names by which a browser reaches it. Any other means that a site has pointed its own name here.
    hosts: [String; 2],
    query: String,
    events: mpsc::Sender<Event>,
}

type Response = hyper::Response<Full<Bytes>>;

/// Serves on a thread of its own for as long as the program runs. Gives the address of the page.
pub(super) fn serve(port: u16, events: mpsc::Sender<Event>) -> io::Result<String> {
    let listener: TcpListener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    listener.set_nonblocking(true)?;
    let (address, mut token): (SocketAddr, [u8; 16]) = (listener.local_addr()?, [0u8; 16]);
    getrandom::fill(&mut token).map_err(|error| io::Error::other(error.to_string()))?;
    let query: String = format!("token={:032x}", u128::from_le_bytes(token));
    let url: String = format!("http://{address}/?{query}");
    let hosts: [String; 2] = [address.to_string(), format!("localhost:{}", address.port())];
    let server: Arc<Server> = Arc::new(Server { hosts, query, events });
    let runtime: Runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let listener: tokio::net::TcpListener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
    std::thread::Builder::new().name("server".into()).spawn(move || runtime.block_on(accept(listener, server)))?;
    Ok(url)
}

async fn accept(listener: tokio::net::TcpListener, server: Arc<Server>) {
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            // Most likely there are too many open files, which passes.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let server: Arc<Server> = server.clone();
        tokio::spawn(async move {
            let service = hyper::service::service_fn(|request| server.respond(request));
            let mut builder: http1::Builder = http1::Builder::new();
            _ = builder.timer(TokioTimer::new()).serve_connection(TokioIo::new(stream), service).await;
        });
    }
}

impl Server {
    async fn respond(&self, request: hyper::Request<Incoming>) -> Result<Response, Infallible> {
        if let Some(why) = self.refusal(&request) {
            return Ok(plain(StatusCode::FORBIDDEN, why));
        }
        Ok(match (request.method(), request.uri().path()) {
            (&Method::GET, "/") => response(StatusCode::OK, "text/html; charset=utf-8", crate::page::gui()),
            (&Method::POST, "/command") => self.forward(request.into_body()).await,
            _ => plain(StatusCode::NOT_FOUND, "There is no such page."),
        })
    }

    fn refusal(&self, request: &hyper::Request<Incoming>) -> Option<&'static str> {
        let value = |name: HeaderName| request.headers().get(name).map(HeaderValue::as_bytes);
        let Some(host) = self.hosts.iter().find(|host| value(header::HOST) == Some(host.as_bytes())) else {
            return Some("This server answers only as 127.0.0.1 or localhost.");
        };
        if value(header::ORIGIN).is_some_and(|origin| origin != format!("http://{host}").as_bytes()) {
            return Some("This server answers only its own page.");
        }
        // Every byte is compared, so that the time does not tell how many are right.
        let (given, own): (&[u8], &[u8]) =
            (request.uri().query().unwrap_or_default().as_bytes(), self.query.as_bytes());
        let difference: u8 = given.iter().zip(own).fold(0, |all, (a, b)| std::hint::black_box(all | (a ^ b)));
        (given.len() != own.len() || difference != 0).then_some("Open the whole address that `scpp gui` has printed.")
    }

    async fn forward(&self, body: Incoming) -> Response {
        let Ok(body) = Limited::new(body, MAX_BODY).collect().await else {
            return plain(StatusCode::PAYLOAD_TOO_LARGE, "The request is too large, or incomplete.");
        };
        let (reply, answer) = oneshot::channel::<String>();
        _ = self.events.send(Event::Request(Request { body: body.to_bytes(), reply }));
        match answer.await {
            Ok(json) => response(StatusCode::OK, "application/json", json),
            Err(_) => plain(StatusCode::SERVICE_UNAVAILABLE, "The server is stopping."),
        }
    }
}

fn plain(status: StatusCode, text: &str) -> Response {
    response(status, "text/plain; charset=utf-8", text.into())
}

fn response(status: StatusCode, kind: &'static str, body: String) -> Response {
    let mut response: Response = Response::new(Full::from(body));
    *response.status_mut() = status;
    let headers: [(HeaderName, &str); 5] = [
        (header::CONTENT_TYPE, kind),
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'"),
    ];
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
