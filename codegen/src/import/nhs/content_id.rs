//! The NHS element that says which template follows it.

use crate::spec::Pack;

pub(super) const CONTENT_ID: &str = "npfitlc:contentId";

/// Gives each `contentId` the one root that its type allows, so that the writer can supply it.
pub(super) fn fix_content_roots(pack: &mut Pack) {
    let root_of = |type_name: &str| {
        let simple = pack.simple_types.row(&pack.model(type_name)?.row("@root")?.type_name)?;
        Some(simple.binding.strip_prefix("CNE {")?.strip_suffix('}')?.to_owned())
            .filter(|root| !root.contains(','))
    };
    let mut content_ids =
        pack.models.iter().flat_map(|model| &model.rows).filter(|row| row.path.ends_with(CONTENT_ID));
    let root = content_ids.next().and_then(|row| root_of(&row.type_name)).unwrap_or_default();
    let rows = pack.models.iter_mut().flat_map(|model| &mut model.rows);
    rows.filter(|row| row.path.ends_with(&format!("{CONTENT_ID}/@root")))
        .for_each(|row| row.fixed.clone_from(&root));
}
