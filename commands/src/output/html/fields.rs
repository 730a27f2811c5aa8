//! The typed view, as a tree that folds.

use std::io::{self, Write};

use super::{Text, open};
use crate::output::outline::{Line, Tone, text_lines};

pub fn write(out: &mut Vec<u8>, lines: &[Line]) -> io::Result<()> {
    for Line { label, text, notes, tone, children } in lines {
        let class = match tone {
            Tone::Plain => "",
            Tone::Missing => "missing",
            Tone::Rest => "rest",
        };
        let is_rest = *tone == Tone::Rest && label == "rest";
        match children.is_empty() {
            true => write!(out, r#"<p class="{class}">"#)?,
            false => write!(out, r#"<details class="{class}"{}><summary>"#, open(!is_rest))?,
        }
        write!(out, "<var>{}</var>", Text(label))?;
        if let Some(text) = text {
            write!(out, " <span>{}</span>", Text(&text_lines(text).join("\n")))?;
        }
        // Folded, it still says what is in it.
        let notes = if is_rest {
            children.iter().map(|child| &*child.label).collect::<Vec<_>>().join(", ")
        } else {
            notes.join(", ")
        };
        if !notes.is_empty() {
            write!(out, " <small>{}</small>", Text(&notes))?;
        }
        if children.is_empty() {
            writeln!(out, "</p>")?;
        } else {
            writeln!(out, "</summary><div>")?;
            write(out, children)?;
            writeln!(out, "</div></details>")?;
        }
    }
    Ok(())
}
