//! No Rust in the manual goes unchecked.

use std::fs;
use std::path::Path;

/// The text of a file, by its path from the repository's root.
fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).unwrap()
}

fn pages() -> Vec<String> {
    let mut pages = Vec::new();
    for folder in ["", "docs/"] {
        for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder)).unwrap() {
            pages.push(format!("{folder}{}", entry.unwrap().file_name().to_string_lossy()));
        }
    }
    pages.retain(|page| page.ends_with(".md"));
    pages
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    let listed = read("tests/src/docs.rs");
    // `cargo xtask manual` writes that page's blocks to files, and builds them.
    for page in pages().iter().filter(|page| *page != "docs/own-specs.md") {
        let has_rust = read(page).contains("\n```rust");
        assert!(!has_rust || listed.contains(&format!("\"{page}\"")), "list {page} in tests/src/docs.rs");
    }
}

#[test]
fn quoted_code_is_in_the_file_that_it_names() {
    for page in pages() {
        for block in read(&page).split("\n```rs\n").skip(1) {
            let mut lines = block.lines().take_while(|line| *line != "```");
            let file = lines.next().and_then(|line| line.strip_prefix("// From "));
            let file = file.unwrap_or_else(|| panic!("{page}: an `rs` block starts with `// From FILE`"));
            let code = read(file);
            lines.for_each(|line| assert!(code.contains(line), "{page} quotes `{line}`, which {file} lacks"));
        }
    }
}
