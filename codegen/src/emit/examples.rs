//! Each kind's examples, as XML files that its tables include.

use bluelight_runtime::{Detail, support};

use super::files::Files;
use super::places::Places;
use crate::example::Examples;
use crate::lower;

/// The path of an example in its pack's folder.
pub(super) fn path(kind: &str, detail: Detail) -> String {
    format!("examples/{kind}.{}.xml", if detail == Detail::Full { "full" } else { "minimal" })
}

pub(super) fn add_files(files: &mut Files, places: &Places, examples: &[Vec<Examples>]) {
    for (pack, (kinds, examples)) in places.lowered.kinds.iter().zip(examples).enumerate() {
        let (folder, source) = (places.model.pack_module(pack), &places.model.packs[pack].name);
        for (kind, examples) in kinds.iter().zip(examples) {
            for detail in [Detail::Minimal, Detail::Full] {
                // If XML cannot carry a value of the tables, the file has no message, and `Kind::example` fails on that.
                let xml =
                    support::to_xml(lower::kind(kind), &examples.get(detail).element).unwrap_or_default();
                // The header takes the first line, which is the only place for an XML declaration.
                let (_declaration, root) = xml.split_once('\n').unwrap_or_default();
                files.add(&format!("src/{folder}/{}", path(kind.name, detail)), source, root);
            }
        }
    }
}
