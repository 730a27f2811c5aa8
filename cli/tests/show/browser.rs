//! The page in headless Chromium: `cargo test -p bluelight-cli --test show -- --ignored`.
//!
//! The browser is `chromium` on the PATH, or what `CHROMIUM` names.

use std::net::TcpListener;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::{env, fs, thread};

use serde_json::json;

use super::{document, pulse, run};

/// The address of a server of our own, and how often it has been called.
fn server() -> (String, Arc<AtomicUsize>) {
    let (listener, calls) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(AtomicUsize::new(0)));
    let (address, counter) = (format!("http://{}", listener.local_addr().unwrap()), calls.clone());
    thread::spawn(move || listener.incoming().for_each(|_call| _ = counter.fetch_add(1, SeqCst)));
    (address, calls)
}

/// The document as the browser has it once the page has loaded.
fn loaded(page: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("page.html");
    fs::write(&file, page).unwrap();
    let mut browser = Command::new(env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    browser.args(["--disable-background-networking", "--disable-component-update", "--dump-dom"]);
    // As root, Chromium does not start with its sandbox.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&file.metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", folder.path().join("profile").display())).arg(&file);
    let output = browser.output().expect("chromium is on the PATH, or CHROMIUM names it");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn hostile_text_stays_text_and_nothing_is_loaded() {
    let (address, calls) = server();
    let markup = format!(
        r#"<script>document.title = "ran" + "away"</script><img src="{address}/a" onerror="document.title = 1"/><link rel="stylesheet" href="{address}/b"/><iframe src="{address}/c"></iframe><a href="{address}/d" style="background: url({address}/e)">here</a>"#
    );
    let text = format!("\"'></title></code></div>{markup}");
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let observation = pulse(r#"moodCode="EVN""#, "202603140930+0000", "72")
        .replace("Pulse", &escaped)
        .replace("/min", &escaped);
    let cda = document(&escaped, &format!("<paragraph>{escaped}</paragraph>{markup}"), &observation);
    let fhir = json!({
        "resourceType": "Observation", "status": "final", "language": text, "code": {"text": text}, &text: 1,
        "text": {"status": "generated", "div": format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{markup}</div>"#)},
        "effectiveDateTime": "2026-03-14T09:30:00Z", "valueQuantity": {"value": 72, "unit": text},
    });
    for (command, kind, message) in [("show", "cda", cda), ("validate", "fhir-r4", fhir.to_string())] {
        let page = run(&[command, "--as", kind, "--format", "html", "-"], &message).1;
        // The page must be safe without its policy too.
        assert!(page.contains("default-src 'none'"));
        let dom = loaded(&page.replace("Content-Security-Policy", "none"));
        let tags = dom.split('<').skip(1).map(|tag| tag.split('>').next().unwrap());
        for tag in tags.filter(|tag| !tag.starts_with("svg")) {
            let is_active =
                ["script", "img", "link", "iframe", "a "].iter().any(|name| tag.starts_with(name));
            assert!(!is_active && !tag.contains("127.0.0.1") && !tag.contains("onerror"), "<{tag}>");
        }
        assert!(dom.contains("&lt;script&gt;document.title") && !dom.contains("ranaway"));
        let parts = ["summary", "source", "finding error", "charts", "narrative"];
        for part in parts.into_iter().chain((command == "show").then_some("fields")) {
            assert!(dom.contains(&format!(r#"class="{part}""#)), "{command} lacks {part}");
        }
        assert!(dom.contains("<aside>") && dom.contains("<circle"));
    }
    assert_eq!(calls.load(SeqCst), 0);

    // The same markup in a page without guards shows that this test can fail.
    assert!(loaded(&markup.replace("onerror", "title")).contains("ranaway") && calls.load(SeqCst) > 0);
}
