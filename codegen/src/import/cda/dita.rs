//! Reads a guide from its DITA source. The maps say which topics belong to it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use roxmltree::{Document, Node, ParsingOptions};

use super::guide::{Appendix, Guide, Item, Template, ValueSet};
use crate::fault::{Fault, Faults, Place};
use crate::input;
use crate::text::plain;

pub(super) fn read(source: &Path) -> Result<Guide, Faults> {
    let mut maps = input::files_under(source)?;
    maps.retain(|file| input::has_extension(file, "ditamap"));
    let mut guide = Guide { source: "DITA".to_owned(), ..Guide::default() };
    let mut faults = Faults::default();
    let mut topics = BTreeSet::new();
    for map in &maps {
        faults.keep(parsed(map, |root| {
            guide.title += &find(root, "mainbooktitle").map(content).unwrap_or_default();
            for link in root.descendants().filter(|node| node.has_tag_name("topicref")) {
                let target = link.attribute("href").filter(|href| href.ends_with(".dita"));
                topics.extend(target.map(|href| map.with_file_name(href)));
            }
            Ok(())
        }));
    }
    for topic in &topics {
        faults.keep(parsed(topic, |root| add_topic(&mut guide, topic, root)));
    }
    if guide.templates.is_empty() {
        let fault = Fault::in_file(source, "no map here lists a topic with conformance statements");
        faults.push(fault.suggest("name the folder that holds the guide's .ditamap files"));
    }
    faults.or(guide)
}

fn parsed<T>(file: &Path, read: impl FnOnce(Node) -> Result<T, Fault>) -> Result<T, Fault> {
    let text = input::read(file)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&text, options).map_err(|error| {
        Place::new(file, error.pos().row as usize).fault(format!("is not well-formed XML: {error}"))
    })?;
    read(document.root_element())
}

fn find<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    node.descendants().find(|node| node.has_tag_name(name))
}

fn raw_content(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

fn content(node: Node) -> String {
    plain(&raw_content(node))
}

fn add_topic(guide: &mut Guide, file: &Path, root: Node) -> Result<(), Fault> {
    let title = find(root, "title").map(content).unwrap_or_default();
    let borrowed = root.descendants().filter_map(|node| node.attribute("conref"));
    let statements: Option<PathBuf> = borrowed
        .filter(|conref| conref.ends_with("/conformance"))
        .find_map(|conref| Some(file.with_file_name(conref.split_once('#')?.0)));
    let template = match statements {
        Some(file) => parsed(&file, |root| Ok(template(&title, root)))?,
        None => template(&title, root),
    };
    if let Some(template) = template {
        guide.templates.push(template);
        return Ok(());
    }
    let cells = |row: Node| row.children().filter(Node::is_element).map(content).collect::<Vec<_>>();
    let rows: Vec<_> = root.descendants().filter(|node| node.has_tag_name("row")).map(cells).collect();
    if rows.first().and_then(|row| row.first()).is_some_and(|cell| cell == "Value Set") {
        let mut set = ValueSet::new(&title);
        rows.iter().for_each(|row| set.add_row(row));
        guide.value_sets.push(set);
    } else if file.ancestors().nth(1).is_some_and(|folder| input::stem(folder).starts_with("appendi")) {
        guide.appendices.extend((rows.len() > 1).then_some(Appendix { title, rows }));
    }
    Ok(())
}

fn template(title: &str, root: Node) -> Option<Template> {
    let list = root.descendants().find(|node| node.attribute("id") == Some("conformance"))?;
    Some(Template::new(title, &find(root, "shortdesc").map(content).unwrap_or_default(), items(list)))
}

fn items(list: Node) -> Vec<Item> {
    let item = |entry: Node| {
        let (mut statement, mut notes, mut children) = (String::new(), String::new(), Vec::new());
        for part in entry.children() {
            match part.tag_name().name() {
                "ol" => children.extend(items(part)),
                "p" | "ul" | "note" | "lines" => notes += &(content(part) + " "),
                _ => statement += &raw_content(part),
            }
        }
        Item { notes, children, ..Item::new(&statement) }
    };
    list.children()
        .filter(|entry| entry.has_tag_name("li") && !content(*entry).is_empty())
        .map(item)
        .collect()
}
