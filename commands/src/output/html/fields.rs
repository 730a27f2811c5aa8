//! The typed view, as a tree that folds.

use maud::{Markup, html};

use super::Text;
use crate::output::outline::{Line, Tone, text_lines};

pub fn tree(lines: &[Line]) -> Markup {
    html! {
        @for line in lines {
            @if line.children.is_empty() {
                p class=(class(line.tone)) { (heading(line)) } "\n"
            } @else {
                details class=(class(line.tone)) open[!is_rest(line)] {
                    summary { (heading(line)) }
                    div { "\n" (tree(&line.children)) }
                } "\n"
            }
        }
    }
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "",
        Tone::Missing => "missing",
        Tone::Rest => "rest",
    }
}

fn is_rest(line: &Line) -> bool {
    line.tone == Tone::Rest && line.label == "rest"
}

fn heading(line: &Line) -> Markup {
    // Folded, `rest` still says what is in it.
    let notes = match is_rest(line) {
        true => line.children.iter().map(|child| &*child.label).collect::<Vec<_>>().join(", "),
        false => line.notes.join(", "),
    };
    html! {
        var { (Text(&line.label)) }
        @if let Some(text) = &line.text { " " span { (Text(&text_lines(text).join("\n"))) } }
        @if !notes.is_empty() { " " small { (Text(&notes)) } }
    }
}
