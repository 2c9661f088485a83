//! The preview's server. `tests/python/test_browser.py` drives its page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::harness::*;

struct Server(Child, String);

impl Server {
    fn start(folder: &Folder) -> Self {
        let mut child = folder.command("preview scene.toml --port 0").stdout(Stdio::piped()).spawn().unwrap();
        let url = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        assert!(url.starts_with("http://127.0.0.1:"));
        Self(child, url[7..url.len() - 1].into())
    }

    /// The status and the body.
    fn ask(&self, request: &str, host: &str, body: &str) -> (String, Vec<u8>) {
        let mut stream = TcpStream::connect(&self.1).unwrap();
        let mut answer = Vec::new();
        write!(stream, "{request} HTTP/1.0\r\nHost: {host}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        stream.read_to_end(&mut answer).unwrap();
        let start = answer.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4;
        (String::from_utf8_lossy(&answer[9..12]).into(), answer[start..].into())
    }

    /// The status of a request that a browser sends for a page of `origin`.
    fn post(&self, route: &str, origin: &str, body: &str) -> String {
        self.ask(&format!("POST {route}"), &format!("{}\r\nOrigin: http://{origin}", self.1), body).0
    }

    fn state(&self) -> Value {
        serde_json::from_slice(&self.ask("GET /state", &self.1, "").1).unwrap()
    }

    fn wait_for_grey(&self, grey: u8) {
        let picture = || image::load_from_memory(&self.ask("GET /image.png", &self.1, "").1).ok();
        wait_for(|| picture().filter(|picture| picture.to_rgb8().get_pixel(9, 9)[0] == grey));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn it_follows_files_keeps_the_picture_on_errors_and_shows_outputs() {
    let scene = probe("out = { type = 'image', file = 'a.png' }\nother = { type = 'value', value = 1 }");
    let folder = Folder::with(&scene);
    let paint = |grey| image::GrayImage::from_pixel(2, 2, [grey].into()).save(folder.path("a.png")).unwrap();
    paint(50);
    let server = Server::start(&folder);
    server.wait_for_grey(50);
    paint(90);
    server.wait_for_grey(90);

    folder.write("scene.toml", scene.replace("value = 1", "valeu = 1"));
    wait_for(|| server.state()["error"].as_str()?.find("valeu"));
    server.wait_for_grey(90);
    folder.write("scene.toml", &scene);
    wait_for(|| server.state()["error"].as_null());

    assert_eq!(server.ask("POST /show", &server.1, r#"["probe", "other.value"]"#).0, "204");
    server.wait_for_grey(255);
    assert_eq!(server.ask("GET /state", "elsewhere.example", "").0, "403");
    assert_eq!(server.ask("GET /scene.toml", &server.1, "").0, "404");
}

#[test]
fn only_the_page_may_save_and_only_what_it_has_controls_for() {
    let scene = probe("out = { type = 'value', value = 0 }  # dark");
    let folder = Folder::with(&scene);
    let server = Server::start(&folder);
    let page = &server.1;
    server.wait_for_grey(0);

    let edit = r#"[[["materials", "probe", "nodes", "out", "value"], [1]]]"#;
    assert_eq!(server.post("/edit", "elsewhere.example", edit), "403");
    assert_eq!(server.post("/edit", page, r#"[[["render", "width"], [9]]]"#), "400");
    assert_eq!(server.post("/edit", page, edit), "204");
    server.wait_for_grey(255);

    assert_eq!(server.post("/save", "elsewhere.example", ""), "403");
    assert_eq!(server.ask("POST /save", page, "").0, "403");
    assert_eq!(folder.read("scene.toml"), scene.as_bytes());
    assert_eq!(server.post("/save", page, ""), "204");
    assert_eq!(folder.read("scene.toml"), scene.replace("value = 0", "value = 1").as_bytes());
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_body_that_claims_to_be_huge_is_refused() {
    let folder = Folder::with(STILL_LIFE);
    let server = Server::start(&folder);
    let mut stream = TcpStream::connect(&server.1).unwrap();
    write!(stream, "POST /pick HTTP/1.1\r\nHost: {}\r\nContent-Length: {}\r\n\r\n[]", server.1, 1_u64 << 60).unwrap();
    assert!(BufReader::new(stream).lines().next().unwrap().unwrap().contains(" 413"));
    assert!(server.state().is_object());
}
