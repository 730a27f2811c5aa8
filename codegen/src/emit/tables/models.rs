//! The statics for a table's types, with their rows and rules.

use bluelight_runtime::tables::{Link, Model, Path, Role, Row, Rule, Severity, Shape, Test};
use proc_macro2::TokenStream;
use quote::quote;

use super::expression::bounds;
use super::scope::{Label, Scope};
use crate::emit::places::Places;
use crate::emit::tokens::{comment, ident};
use crate::model::TypeId;

/// The items of the module that holds a table's statics.
pub(in crate::emit) fn of_table(places: &Places, table: TypeId) -> TokenStream {
    let named = |id: &TypeId| (*id != table, places.model.static_name(*id), places.lowered.models[*id]);
    let mut models: Vec<_> = places.declared[&table].iter().map(named).collect();
    models.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    let scope = Scope::new(places, Some(table), models.iter().map(|(_, name, _)| name.clone()));
    let statics = models.iter().map(|(_, name, model)| {
        let (model, name) = (scope.model(model, name), ident(name));
        quote!(pub(crate) static #name: Model = #model;)
    });
    let statics = statics.collect();
    scope.around(statics)
}

/// A chain of setters, with one for each thing that differs from the default.
pub(super) struct Chain(pub TokenStream);

impl Chain {
    pub fn call(mut self, method: &str, arguments: Option<TokenStream>) -> Self {
        let method = ident(method);
        self.0.extend(arguments.map(|arguments| quote!(.#method(#arguments))));
        self
    }

    fn flag(self, method: &str, is_set: bool) -> Self {
        self.call(method, is_set.then(TokenStream::new))
    }

    fn text(self, method: &str, text: &str) -> Self {
        self.call(method, (!text.is_empty()).then(|| quote!(#text)))
    }
}

/// A slice with one item a line, unless it is empty.
fn list(items: impl ExactSizeIterator<Item = TokenStream>) -> Option<TokenStream> {
    (items.len() > 0).then(|| quote!(&[#(#items,)*]))
}

impl Scope<'_> {
    fn model(&self, model: &'static Model, own_name: &str) -> TokenStream {
        let Model { name, rust, ids, itk, .. } = model;
        let rows = model.rows.iter().map(|row| self.row(row, own_name));
        let ids = ids.iter().map(|(root, extension)| quote!((#root, #extension)));
        let follows = model.follows.iter().map(|link| self.reference(link.get()));
        Chain(quote!(Model::new(#name, #rust, &[#(#rows,)*])))
            .call(
                if model.is_template { "constrains" } else { "derives" },
                model.base.and_then(|base| self.reference(base)),
            )
            .call("follows", (follows.len() > 0).then(|| quote!(&[#(Compiled(#follows)),*])))
            .flag("abstract_type", model.is_abstract)
            .flag("data_type", model.is_data_type)
            .flag("provisional", model.is_provisional)
            .flag("self_contained", model.is_self_contained)
            .flag("stamped", model.is_stamped)
            .flag("profile", model.is_profile)
            .flag("partial", model.is_partial)
            .call("content", model.content.and_then(|content| self.reference(content)))
            .call("select", model.select.map(|select| self.condition(select, &[own_name], "WHERE")))
            .text("titled", model.title)
            .text("trace", model.trace)
            .call("ids", list(ids))
            .call("itk", (!itk[0].is_empty()).then(|| quote!(&[#(#itk,)*])))
            .call("modifiers", self.modifiers(model.modifiers))
            .call("rules", self.rules(model.rules, own_name))
            .call("labels", list(model.labels.iter().map(|(row, label)| quote!((#row, #label)))))
            .0
    }

    /// `parent` names the rows above it, for a long value whose shorter name is taken.
    fn row(&self, row: &'static Row, parent: &str) -> TokenStream {
        let Row { name, slice, .. } = row;
        let own = if slice.is_empty() { name } else { slice };
        let (whole, bounds) = (format!("{parent} {own}"), bounds(row.min, row.max));
        let names = &[*own, &whole];
        let linked = |link: Option<Link>| self.reference(link?.get());
        let (start, simple) = (start(row), row.simple.and_then(|simple| self.reference(simple)));
        let (item, simple) =
            if row.shape == Shape::Attribute { (simple, None) } else { (linked(row.model), simple) };
        let (function, item) = (ident(start), item.into_iter());
        let targets = row.targets.iter().map(|link| linked(Some(*link)));
        let is_supplied = row.role == Role::Supplied;
        let select = row.select.map(|select| self.condition(select, names, "WHERE"));
        Chain(quote!(#function(#name, #bounds #(, #item)*)))
            .flag("field", row.role == Role::Field && start != "field")
            .flag("wrapper", row.role == Role::Wrapper)
            .flag("supplied", is_supplied && row.fixed.is_none())
            .flag("should", row.severity == Severity::Warning)
            .flag("mandatory", row.is_mandatory)
            .flag("nillable", row.is_nillable)
            .flag("provisional", row.is_provisional)
            .flag("xsi_type", row.demands_type)
            .flag("closed", row.is_closed)
            .call("sent_as", linked(row.sent_as))
            .call(
                if row.is_namesake { "namesake" } else { "slice" },
                select.map(|select| quote!(#slice, #select)),
            )
            .call(if row.is_narrowing { "narrows" } else { "simple" }, simple)
            .call("follows", linked(row.template))
            .call("targets", (targets.len() > 0).then(|| quote!(&[#(Compiled(#targets)),*])))
            .text("bundled", row.bundled)
            .call("when", row.when.map(|when| self.condition(when, names, "WHEN")))
            .text(if is_supplied { "supplies" } else { "fixed" }, row.fixed.unwrap_or_default())
            .text("default", row.default.unwrap_or_default())
            .call("copies", row.copies.map(|path| self.path(path)))
            .call("bound", row.binding.map(|binding| self.binding(binding, names)))
            .text("named", row.field_name)
            .text("ids", row.ids)
            .text("trace", row.trace)
            .call("rows", list(row.rows.iter().map(|inner| self.row(inner, &whole))))
            .call("modifiers", self.modifiers(row.modifiers))
            .call("rules", self.rules(row.rules, &whole))
            .0
    }

    fn modifiers(&self, paths: &'static [Path]) -> Option<TokenStream> {
        list(paths.iter().map(|path| self.path(path)))
    }

    fn condition(&self, test: &'static Test, names: &[&str], suffix: &str) -> TokenStream {
        let text = self.places.lowered.text_of(test);
        self.named(self.test(test), "Test", Label::new(names, text, suffix), Some(comment(text)))
    }

    fn rules(&self, rules: &'static [Rule], owner: &str) -> Option<TokenStream> {
        list(rules.iter().map(|Rule { id, severity, message, trace, test, .. }| {
            let placed = format!("{id} at {owner}");
            let label = Label::new(&[id, &placed], message, "TEST");
            let (note, test) = (
                comment(self.places.lowered.text_of(test)),
                self.named(self.test(test), "Test", label, None),
            );
            let severity = ident(&severity.to_string());
            Chain(quote!(#note #severity(#id, #message, #test))).text("trace", trace).0
        }))
    }
}

/// The function of the notation that starts a row.
fn start(row: &Row) -> &'static str {
    match row.shape {
        Shape::Attribute if row.simple.is_none() => "untyped_attribute",
        Shape::Attribute if row.is_narrowing => "narrowed_attribute",
        Shape::Attribute => "attribute",
        Shape::Element if row.role == Role::Field => "field",
        Shape::Element => "element",
        Shape::Choice => "choice",
        Shape::Text => "text",
        Shape::AnyElement => "any_element",
        Shape::ForeignElement => "foreign_element",
    }
}
