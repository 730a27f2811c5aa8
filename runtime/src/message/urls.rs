//! Exchanges the URLs of the tables for those that a counterpart uses.

use super::Tree;
use crate::Options;
use crate::document::Notes;
use crate::report::Notice;

impl Tree {
    fn exchange<'a>(&mut self, new: &dyn Fn(&str) -> Option<&'a str>) {
        let mut element = crate::Element::from(self.element.clone());
        (self.kind.conventions.each_url)(&mut element, &mut |holder, attribute| {
            if let Some(new) = holder.attribute(attribute).and_then(new) {
                holder.set_attribute(attribute, new);
                holder.note(Notes::EXCHANGED, true);
            }
        });
        self.element = element.into_root();
    }

    /// Gives a tree that was read the URLs of the tables.
    pub fn take_urls(&mut self, options: &Options) {
        if !options.urls.is_empty() {
            self.exchange(&|url| options.urls.iter().find(|pair| pair.1 == url).map(|pair| &*pair.0));
            self.element = crate::Element::from(self.element.clone()).into_original();
        }
    }

    /// Gives a tree the URLs with which it is to be sent.
    pub fn give_urls(&mut self, options: &Options) {
        let tables = self.kind.tables();
        if let Some(edition) = &options.edition {
            self.exchange(&|url| {
                let current = tables.respelled(url).unwrap_or(url);
                let mut own = tables.spellings.iter().filter(|own| own.current == current);
                own.find(|own| own.edition == edition).map(|own| own.url)
            });
        }
        if !options.urls.is_empty() {
            self.exchange(&|url| options.urls.iter().find(|pair| pair.0 == url).map(|pair| &*pair.1));
        }
    }

    pub fn unknown_edition(&self, options: &Options) -> Option<Notice> {
        let mut known: Vec<_> = self.kind.tables().spellings.iter().map(|own| own.edition).collect();
        let edition =
            options.edition.as_deref().filter(|edition| edition.is_empty() || !known.contains(edition))?;
        known.retain(|edition| !edition.is_empty());
        let known = crate::engine::listing(&mut known.into_iter());
        let others = if known.is_empty() { known } else { format!("; choose {known}") };
        Some(Notice::error("unknown-edition", 0, format!("{} has no edition `{edition}`{others}", self.kind)))
    }
}
