//! Reads a guide from its DITA source. The maps say which topics belong to it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use roxmltree::Node;

use super::guide::{Appendix, Guide, Item, Template, ValueSet};
use super::statement;
use crate::fault::{Fault, Faults};
use crate::import::left_out;
use crate::text::plain;
use crate::{input, xml};

pub(super) fn read(source: &Path) -> Result<Guide, Faults> {
    let files = input::files_under(source)?;
    let mut guide = Guide { source: "DITA".to_owned(), ..Guide::default() };
    let mut topics = BTreeSet::new();
    let mut maps: Vec<_> = files.iter().filter(|file| input::has_extension(file, "ditamap")).collect();
    // The outermost has the guide's title.
    maps.sort_by_key(|map| map.components().count());
    for map in maps {
        let read = parsed(map, |root| {
            if guide.title.is_empty() {
                let part = |name| find(root, name).map(content).unwrap_or_default();
                guide.title = part("mainbooktitle");
                if guide.title.ends_with(':') {
                    guide.title += &format!(" {}", part("booktitlealt"));
                }
            }
            topics.extend(links(map, root, "topicref"));
            Ok(())
        });
        guide.lost.extend(read.err().map(|fault| left_out(&input::stem(map), &fault)));
    }
    // A statement may link to a template that no map lists.
    let mut waiting: Vec<_> = topics.iter().rev().cloned().collect();
    while let Some(topic) = waiting.pop() {
        let statements = generated(&topic);
        let file = Some(&statements).filter(|own| own.exists() && !topic.exists()).unwrap_or(&topic);
        match parsed(file, |root| add_topic(&mut guide, file, root)) {
            Ok(linked) => waiting.extend(linked.into_iter().filter(|linked| topics.insert(linked.clone()))),
            Err(fault) => guide.lost.push(left_out(&input::stem(&topic), &fault)),
        }
    }
    let mut unlisted = Guide::default();
    for file in files.iter().filter(|file| input::has_extension(file, "dita")) {
        let text = input::read(file).unwrap_or_else(|fault| {
            guide.lost.extend((!topics.contains(file)).then(|| left_out(&input::stem(file), &fault)));
            String::new()
        });
        guide.numbers.extend(statement::stray_ids(&text, "it is in no template that a map lists"));
        if text.contains(">Value Set<") && !topics.contains(file) {
            parsed(file, |root| add_topic(&mut unlisted, file, root)).ok();
        }
    }
    // A statement may name a value set by its id alone.
    for set in unlisted.value_sets {
        let is_lacking = guide
            .templates
            .iter()
            .flat_map(Template::bound_sets)
            .any(|named| named.oid == set.oid && guide.value_set(named).is_none());
        guide.value_sets.extend((is_lacking && !set.oid.is_empty()).then_some(set));
    }
    if guide.templates.is_empty() {
        let cause = guide.lost.first().map_or(String::new(), |lost| format!(" ({})", lost.reason));
        let fault =
            Fault::in_file(source, format!("no map here lists a topic with conformance statements{cause}"));
        return Err(fault.suggest("name the folder that holds the guide's .ditamap files").into());
    }
    Ok(guide)
}

/// A class's topic only frames its generated statements, which may be there without it.
fn generated(topic: &Path) -> PathBuf {
    topic.with_file_name(format!("generated/_{}.dita", input::stem(topic)))
}

/// The topics that some elements link to, each spelled one way.
fn links(file: &Path, root: Node, name: &str) -> Vec<PathBuf> {
    let targets =
        root.descendants().filter(|node| node.has_tag_name(name)).filter_map(|link| link.attribute("href"));
    let spelled = |href: &str| {
        let mut path = file.parent().unwrap_or(file).to_owned();
        href.split(['/', '\\']).for_each(|step| match step {
            ".." if path.file_name().is_some() => drop(path.pop()),
            _ => path.push(step),
        });
        input::in_any_case(path)
    };
    targets.filter(|href| href.ends_with(".dita") && !href.contains(':')).map(spelled).collect()
}

fn parsed<T>(file: &Path, read: impl FnOnce(Node) -> Result<T, Fault>) -> Result<T, Fault> {
    read(xml::parse(file, &input::read(file)?)?.root_element())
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

/// Gives the topics that its statements link to.
fn add_topic(guide: &mut Guide, file: &Path, root: Node) -> Result<Vec<PathBuf>, Fault> {
    let title = find(root, "title").map(content).unwrap_or_default();
    let borrowed = root.descendants().filter_map(|node| node.attribute("conref"));
    let statements: Option<PathBuf> = borrowed
        .filter(|conref| conref.ends_with("/conformance"))
        .find_map(|conref| Some(input::in_any_case(file.with_file_name(conref.split_once('#')?.0))));
    let template = match statements {
        Some(file) => parsed(&file, |root| Ok(template(&title, &file, root)))?,
        None => template(&title, file, root),
    };
    if let Some((template, linked)) = template {
        guide.templates.push(template);
        return Ok(linked);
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
    Ok(Vec::new())
}

fn template(title: &str, file: &Path, root: Node) -> Option<(Template, Vec<PathBuf>)> {
    let list = root.descendants().find(|node| node.attribute("id") == Some("conformance"))?;
    let text = |name| find(root, name).map(content).unwrap_or_default();
    let title = if title.is_empty() { text("title") } else { title.to_owned() };
    let template =
        Template::new(title.trim_end_matches(" - conformance rules"), &text("shortdesc"), items(list));
    // A link may lead to a data type, or into another guide's source.
    let is_here = |topic: &PathBuf| topic.exists() || generated(topic).exists();
    Some((template, links(file, list, "xref").into_iter().filter(is_here).collect()))
}

fn items(list: Node) -> Vec<Item> {
    let item = |entry: Node| {
        let (mut statement, mut notes, mut children) = (String::new(), String::new(), Vec::new());
        for part in entry.children() {
            match part.tag_name().name() {
                "ol" => children.extend(items(part)),
                "ul" => match items(part) {
                    inner if inner.iter().any(|own| own.statement.constraint().is_some()) => {
                        children.extend(inner)
                    }
                    _ => notes += &(content(part) + " "),
                },
                "p" | "note" | "lines" => notes += &(content(part) + " "),
                _ => statement += &raw_content(part),
            }
        }
        Item { children, ..Item::new(&statement).with_notes(&notes) }
    };
    list.children()
        .filter(|entry| entry.has_tag_name("li") && !content(*entry).is_empty())
        .map(item)
        .collect()
}
