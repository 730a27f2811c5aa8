//! Tests, paths and bindings as static expressions.

use bluelight_runtime::tables::{Binding, Expression, MANY, Path, Step, Test};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::scope::{Label, Scope};
use crate::emit::tokens::{number, variant};

pub(super) fn bounds(min: u32, max: u32) -> TokenStream {
    let (min, max) = (number(min), if max == MANY { quote!(MANY) } else { number(max).into_token_stream() });
    quote!(#min, #max)
}

impl Scope<'_> {
    pub fn test(&self, test: &'static Test) -> TokenStream {
        let at = |name: TokenStream, path: Path, more: Option<TokenStream>| {
            let (path, more) = (self.path(path), more.into_iter());
            quote!(#name(#path #(, #more)*))
        };
        let list = |tests: &'static [Test]| {
            let tests = tests.iter().map(|test| self.test(test));
            quote!(&[#(#tests),*])
        };
        let call = |name: TokenStream, argument: Option<TokenStream>| quote!(#name(#argument));
        match test {
            Test::Exists(path) => at(quote!(Exists), path, None),
            Test::In(path, values) => at(quote!(In), path, Some(quote!(&[#(#values),*]))),
            Test::NotIn(path, values) => at(quote!(NotIn), path, Some(quote!(&[#(#values),*]))),
            Test::Share(left, right) => at(quote!(Share), left, Some(self.path(right))),
            Test::Exceeds(left, right) => at(quote!(Exceeds), left, Some(self.path(right))),
            Test::Compares(path, side, limit) => {
                let side = variant(side);
                at(quote!(Compares), path, Some(quote!(#side, #limit)))
            }
            Test::Length(path, min, max) => at(quote!(Length), path, Some(bounds(*min, *max))),
            Test::Ordered(path, tests) => at(quote!(Ordered), path, Some(list(tests))),
            Test::Count(path, min, max) => at(quote!(Count), path, Some(bounds(*min, *max))),
            Test::Matches(path, pattern) => at(quote!(Matches), path, self.reference(*pattern)),
            Test::Passes(path, check) => {
                let check = variant(check);
                at(quote!(Passes), path, Some(quote!(Check::#check)))
            }
            Test::Member(path, list) => at(quote!(Member), path, self.reference(*list)),
            Test::Unique(path) => at(quote!(Unique), path, None),
            Test::Same(path) => at(quote!(Same), path, None),
            Test::Is(template) => call(quote!(is), self.reference(template.get())),
            Test::Typed(model) => call(quote!(typed), self.reference(model.get())),
            Test::Conforms(template) => call(quote!(conforms), self.reference(template.get())),
            Test::Named(names) => quote!(Named(&[#(#names),*])),
            Test::RefersTo(names) => quote!(RefersTo(&[#(#names),*])),
            Test::Not(test) => {
                let test = self.test(test);
                quote!(Not(&#test))
            }
            Test::All(tests) => call(quote!(All), Some(list(tests))),
            Test::Any(tests) => call(quote!(Any), Some(list(tests))),
            Test::Either(tests) => call(quote!(Either), Some(list(*tests))),
            Test::Holds(expression) => {
                let expression = self.expression(expression);
                quote!(Holds(&#expression))
            }
        }
    }

    fn expression(&self, expression: &'static Expression) -> TokenStream {
        match expression {
            Expression::Find(path) => {
                let path = self.path(path);
                quote!(Find(#path))
            }
            Expression::Then(input, path) => {
                let (input, path) = (self.expression(input), self.path(path));
                quote!(Then(&#input, #path))
            }
            Expression::Truth(test) => {
                let test = self.test(test);
                quote!(Truth(&#test))
            }
            Expression::Literal(text) => quote!(Literal(#text)),
            Expression::Numeral(digits) => quote!(Numeral(#digits)),
            Expression::Amount(digits, unit) => quote!(Amount(#digits, #unit)),
            Expression::Variable(name) => quote!(Variable(#name)),
            Expression::Call(function, operands) => {
                let (function, operands) =
                    (variant(function), operands.iter().map(|own| self.expression(own)));
                quote!(Call(F::#function, &[#(#operands),*]))
            }
            Expression::Once(inner) => {
                let inner = self.expression(inner);
                quote!(Once(&#inner))
            }
        }
    }

    pub fn path(&self, path: Path) -> TokenStream {
        let steps = path.iter().map(|step| match step {
            Step::Child(name) => quote!(Child(#name)),
            Step::FirstChild(name) => quote!(FirstChild(#name)),
            Step::Choice(name) => quote!(Choice(#name)),
            Step::AnyChild => quote!(AnyChild),
            Step::Descendant(name) => quote!(Descendant(#name)),
            Step::Attribute(name) => quote!(Attribute(#name)),
            Step::Text => quote!(Text),
            Step::Parent => quote!(Parent),
            Step::Root => quote!(Root),
            Step::Resolve => quote!(Resolve),
            Step::Nearest(test) => {
                let test = self.test(test);
                quote!(Nearest(&#test))
            }
            Step::Content => quote!(Content),
            Step::Node => quote!(Node),
            Step::Filter(test) => {
                let test = self.test(test);
                quote!(Filter(&#test))
            }
        });
        quote!(&[#(#steps),*])
    }

    /// The strength and the list, as two arguments. `names` are for a long list of the owner's own.
    pub fn binding(&self, Binding { strength, list }: Binding, names: &[&str]) -> TokenStream {
        let list = self.reference(list).unwrap_or_else(|| {
            let codes = list.members.iter().map(|member| member.code).collect::<Vec<_>>();
            self.named(
                quote!(codes![#(#codes),*]),
                "CodeList",
                Label::new(names, &codes.join(" "), "VALUES"),
                None,
            )
        });
        let strength = variant(strength);
        quote!(#strength, #list)
    }
}
