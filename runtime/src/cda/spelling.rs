//! Writes template ids as one edition of a guide or another spells them.

use crate::tables::KindTables;
use crate::v3::TemplateIds;
use crate::{Element, Message};

/// The message with every known template id in one spelling.
pub fn respell<M: Message>(message: &M, spelling: TemplateIds) -> M {
    let mut element = message.to_element();
    rewrite(&mut element, M::KIND.tables(), spelling);
    M::from_element(element)
}

fn rewrite(element: &mut Element, kind: &KindTables, spelling: TemplateIds) {
    let wanted = |id: &Element| {
        let root = id.attribute("root").filter(|_| id.name() == "templateId")?;
        let (_, template) = kind.templates.iter().find(|(own, _)| *own == root)?;
        // A root with one spelling may stand twice, with and without its edition.
        if template.ids.len() < 2 {
            return None;
        }
        if spelling == TemplateIds::Release { template.ids.first() } else { template.ids.last() }
    };
    // A sender may have given several spellings of one id.
    let mut seen = Vec::new();
    element.retain_children(|child| {
        wanted(child).is_none_or(|id| {
            !seen.contains(&id) && {
                seen.push(id);
                true
            }
        })
    });
    for child in element.children_mut() {
        match wanted(child) {
            Some((root, "")) => {
                child.set_attribute("root", root);
                child.remove_attribute("extension");
            }
            Some((root, extension)) => {
                child.set_attribute("root", root);
                child.set_attribute("extension", extension);
            }
            None => rewrite(child, kind, spelling),
        }
    }
}
