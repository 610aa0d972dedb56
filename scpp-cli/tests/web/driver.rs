//! Headless Chromium, through chromedriver. Whatever looks for an element waits for it.

use std::process::Command;

use serde_json::{Value, json};

use super::process::{Process, eventually, exchange};

const ARGUMENTS: &str = "--no-sandbox --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --disable-dev-shm-usage --window-size=1440,1000";

const USABLE: &str = "(it.closest('select') ?? it).checkVisibility() && !it.disabled";

pub(super) const ENTER: &str = "\u{e007}";
pub(super) const LEFT: &str = "\u{e012}";
pub(super) const RIGHT: &str = "\u{e014}";
pub(super) const DOWN: &str = "\u{e015}";
pub(super) const END: &str = "\u{e010}";
pub(super) const ESCAPE: &str = "\u{e00c}";
pub(super) const TAB: &str = "\u{e004}";
/// Ctrl-A, so that what follows replaces the text.
pub(super) const SELECT_ALL: &str = "\u{e009}a\u{e000}";

pub(super) struct Browser {
    _driver: Process,
    port: u16,
    session: String,
}

impl Browser {
    pub(super) fn open(url: &str) -> Self {
        let (_driver, line) = Process::start(Command::new("chromedriver").arg("--port=0"), "successfully");
        let port = line.trim_end_matches('.').rsplit(' ').next().unwrap().parse().unwrap();
        let mut browser = Self { _driver, port, session: "/session".into() };
        let options = json!({ "args": ARGUMENTS.split_whitespace().collect::<Vec<_>>() });
        let wishes = json!({ "goog:chromeOptions": options, "goog:loggingPrefs": { "browser": "SEVERE" } });
        let session = browser.call("POST", "", json!({ "capabilities": { "alwaysMatch": wishes } })).unwrap();
        browser.session = format!("/session/{}", session["sessionId"].as_str().unwrap());
        browser.call("POST", "/url", json!({ "url": url })).unwrap();
        browser
    }

    fn call(&self, method: &str, path: &str, body: Value) -> Result<Value, String> {
        let head = format!("{method} {}{path} HTTP/1.1\r\nHost: 127.0.0.1:{}", self.session, self.port);
        let (status, answer) = exchange(self.port, &head, &body.to_string());
        let value = serde_json::from_str::<Value>(&answer).unwrap()["value"].take();
        if status == 200 { Ok(value) } else { Err(value["message"].to_string()) }
    }

    pub(super) fn download_to(&self, folder: &std::path::Path) {
        let params = json!({ "behavior": "allow", "downloadPath": folder });
        self.call("POST", "/goog/cdp/execute", json!({ "cmd": "Browser.setDownloadBehavior", "params": params }))
            .unwrap();
    }

    /// The value of an expression, in which `all` is what `selector` finds.
    pub(super) fn evaluate(&self, selector: &str, expression: &str) -> Value {
        let script = format!("const all = [...document.querySelectorAll(arguments[0])]; return {expression};");
        self.call("POST", "/execute/sync", json!({ "script": script, "args": [selector] })).unwrap()
    }

    #[track_caller]
    fn act(&self, selector: &str, text: &str, action: &str, body: &Value) {
        let pick = format!("all.find((it) => {USABLE} && it.textContent.includes({text:?}))");
        eventually(|| {
            let element = self.evaluate(selector, &pick);
            let id = element.as_object().and_then(|it| it.values().next()?.as_str());
            let id = id.ok_or_else(|| self.complaint(format!("there is no {selector} with {text:?}")))?;
            self.call("POST", &format!("/element/{id}/{action}"), body.clone())
        });
    }

    fn complaint(&self, what: String) -> String {
        format!("{what}; the page says:\n{}", self.evaluate("body", "all[0].innerText").as_str().unwrap())
    }

    /// Clicks what `selector` finds and holds `text`.
    #[track_caller]
    pub(super) fn click(&self, selector: &str, text: &str) {
        self.act(selector, text, "click", &json!({}));
    }

    /// Types in the field with this name.
    #[track_caller]
    pub(super) fn fill(&self, name: &str, keys: &[&str]) {
        self.act(&format!("[aria-label={name:?}]"), "", "value", &json!({ "text": keys.concat() }));
    }

    /// Presses keys, wherever the focus is.
    pub(super) fn press(&self, keys: &[&str]) {
        let stroke = |key: char| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key }));
        let strokes: Vec<Value> = keys.concat().chars().flat_map(stroke).collect();
        self.call("POST", "/actions", json!({ "actions": [{ "type": "key", "id": "keys", "actions": strokes }] }))
            .unwrap();
    }

    /// Waits until something that `selector` finds shows `text`.
    #[track_caller]
    pub(super) fn sees(&self, selector: &str, text: &str) {
        let shown = "all.filter((it) => it.checkVisibility()).map((it) => it.innerText ?? it.textContent)";
        eventually(|| {
            let texts: Vec<String> = serde_json::from_value(self.evaluate(selector, shown)).unwrap();
            let found = texts.iter().any(|it| it.split_whitespace().collect::<Vec<_>>().join(" ").contains(text));
            found.then_some(()).ok_or_else(|| self.complaint(format!("{selector} shows {texts:?}, not {text:?}")))
        });
    }

    /// Ends the test, which fails if a script has failed or the page has tried to load something.
    #[track_caller]
    pub(super) fn finish(self) {
        assert_eq!(self.call("POST", "/se/log", json!({ "type": "browser" })), Ok(json!([])));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        _ = self.call("DELETE", "", json!({}));
    }
}
