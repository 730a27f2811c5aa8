//! Messages in which one element or one string has grown. The benchmark times the same ones.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;

/// A part of a message that can be repeated in its place.
pub struct Growth<'a> {
    pub path: String,
    pub is_element: bool,
    xml: &'a str,
    range: Range<usize>,
}

impl Growth<'_> {
    pub fn part(&self) -> &str {
        &self.xml[self.range.clone()]
    }

    /// The message with so many more copies of the part. The dice decide whether each has UUIDs of its own.
    pub fn by(&self, copies: usize, dice: &mut Rng) -> String {
        let (before, after) = self.xml.split_at(self.range.end);
        let (mut copy, mut all) = (self.part().to_owned(), before.to_owned());
        let is_uuid = |at: &usize| {
            let text = copy.as_bytes().get(*at..at + 36).unwrap_or_default();
            let fits = |(at, byte): (usize, &u8)| match at {
                8 | 13 | 18 | 23 => *byte == b'-',
                _ => byte.is_ascii_hexdigit(),
            };
            !text.is_empty() && text.iter().enumerate().all(fits)
        };
        // The first ones name the part itself, and later ones what it refers to.
        let uuids: Vec<_> = (0..copy.len()).filter(is_uuid).take(dice.usize(..3)).collect();
        for number in 0..copies {
            uuids.iter().for_each(|at| copy.replace_range(*at..at + 8, &format!("{number:08}")));
            all += &copy;
        }
        all + after
    }
}

/// Each element, attribute value and text of XML that Bluelight wrote, once for each path.
pub fn growths(xml: &str) -> Vec<Growth<'_>> {
    let (mut all, mut open, mut seen) = (Vec::new(), Vec::<(String, usize)>::new(), HashSet::new());
    let mut add = |path: String, is_element, range: Range<usize>| {
        if !xml[range.clone()].trim().is_empty() && seen.insert(path.clone()) {
            all.push(Growth { path, is_element, xml, range });
        }
    };
    for (start, _) in xml.match_indices('<').filter(|(at, _)| !xml[*at..].starts_with("<?")) {
        let end = start + xml[start..].find('>').expect("a tag ends") + 1;
        let tag = &xml[start + 1..end - 1];
        if !tag.starts_with('/') {
            let name = tag.split([' ', '/']).next().unwrap_or_default();
            let path = format!("{}/{name}", open.last().map_or("", |parent| &parent.0));
            let quotes: Vec<_> = tag.match_indices('"').map(|(at, _)| start + 1 + at).collect();
            for pair in quotes.chunks(2) {
                let name = xml[..pair[0] - 1].rsplit(' ').next().unwrap_or_default();
                if !name.starts_with("xmlns") {
                    add(format!("{path}/@{name}"), false, pair[0] + 1..pair[1]);
                }
            }
            open.push((path, start));
        }
        if tag.starts_with('/') || tag.ends_with('/') {
            let (path, start) = open.pop().expect("an element is open");
            if !open.is_empty() {
                add(path, true, start..end);
            }
        } else if let (Some((path, _)), Some(length)) = (open.last(), xml[end..].find('<')) {
            add(format!("{path}/text()"), false, end..end + length);
        }
    }
    all
}
