//! FHIRPath's steps to elements, with what is known of the elements that they find.

use bluelight_runtime::tables::is_of_choice;

use super::notation::Code;
use super::syntax::Expression;
use super::{Focus, Outcome, Term, Translator};
use crate::import::fhir::base::Member;
use crate::import::fhir::types::CONTAINER;
use crate::import::fhir::{any_of, distinct, quoted};

const ABSTRACT: [&str; 4] = ["Resource", "DomainResource", "Element", "BackboneElement"];
const COMPUTED: [&str; 8] =
    ["Boolean", "Integer", "Decimal", "String", "Date", "DateTime", "Time", "Quantity"];

/// The way up by a number of steps.
fn up(steps: usize) -> Code {
    Code::atom(if steps == 0 { ".".to_owned() } else { vec![".."; steps].join("/") })
}

impl Term {
    /// One step further down.
    fn then(&self, step: &str, members: Vec<Member>, is_single: bool) -> Self {
        Self {
            code: self.code.step(step),
            path: self.path.as_ref().map(|path| path.step(step)),
            members,
            is_single: self.is_single && is_single,
            depth: self.depth.map(|depth| depth + 1),
        }
    }

    pub(super) fn filtered(&self, test: &Code, is_plain: bool) -> Self {
        let path = self.path.as_ref().filter(|_| is_plain).map(|path| path.filtered(test));
        Self { code: self.code.filtered(test), path, ..self.clone() }
    }

    /// Those of its elements that have some names, where its last step takes any of several.
    fn narrowed(&self, last: &str, members: Vec<Member>, names: &[&str]) -> Self {
        let narrow = |code: &Code| {
            let filtered = || code.filtered(format!("named({})", quoted(names)));
            code.with_last(last, &any_of(names.iter().copied())).unwrap_or_else(filtered)
        };
        Self { code: narrow(&self.code), path: self.path.as_ref().map(narrow), members, ..*self }
    }
}

impl Translator<'_, '_> {
    pub(super) fn variable(&self, name: &str, at: &Focus) -> Outcome<Term> {
        let base = self.from.base;
        let is_resource =
            !self.context.is_empty() && self.context.iter().all(|own| base.is_a(own, "Resource"));
        let element = |code: &str, members| Term { members, is_single: true, ..Code::atom(code).into() };
        let context = Code::atom(if at.is_on_parent { "%context/.." } else { "%context" });
        Ok(match name {
            "%context" | "%resource" if name == "%context" || is_resource => Term {
                code: context,
                path: at.depth.map(up),
                depth: Some(0),
                ..element("", self.context.to_vec())
            },
            "%resource" => element(name, vec![Member::of_type(self.resource.unwrap_or("Resource"))]),
            "%rootResource" => element(name, vec![Member::of_type("Resource")]),
            "%extension" if at.is_on_parent => element("%context", vec![Member::of_type("Extension")]),
            "$index" | "$total" => Code::atom(name.replace('$', "%")).into(),
            _ if at.variables.iter().any(|own| *own == name[1..]) => Code::atom(name).into(),
            _ => return Err(format!("the variable `{name}` has no value here")),
        })
    }

    pub(super) fn child(&self, parent: &Term, name: &str) -> Outcome<Term> {
        let base = self.from.base;
        // An expression may start with the name of a type.
        if name.starts_with(char::is_uppercase) {
            return self.of_type(parent, &Expression::Child(Expression::This.into(), name.to_owned()));
        }
        // The few resources that are no DomainResource have nothing else by the names of its elements.
        let named = |own: &Member| match own.code() {
            "Resource" => base.named(&Member::of_type("DomainResource"), name),
            _ => base.named(own, name),
        };
        let each: Vec<_> = parent.members.iter().map(named).collect();
        let is_open = |own: &Member| {
            ABSTRACT.contains(&own.code()) || base.model(own.code()).is_none() && !own.is_attribute()
        };
        let is_unknown =
            parent.members.iter().zip(&each).any(|(own, found)| found.is_empty() && is_open(own));
        let by_name = || Ok(parent.code.call("child", &[Code::string(name)]).into());
        let members = each.concat();
        let is_single = parent.members.iter().zip(&each).all(|(own, found)| {
            let is_one = |member: &Member| {
                member.choice().is_none_or(|choice| base.card_of_choice(own, choice).ends_with("..1"))
            };
            found.iter().all(|member| member.max() == "1" && is_one(member))
        });
        let steps =
            distinct(members.iter().map(|own| if own.choice() == Some(name) { "[x]" } else { own.name() }));
        let holds_resource = |own: &Member| own.type_name == CONTAINER;
        match steps[..] {
            _ if is_unknown || parent.members.is_empty() => by_name(),
            // An invariant on a choice may speak of what only another of its types has.
            [] if parent.members.iter().any(|own| own.choice().is_some()) && parent.depth == Some(0) => {
                by_name()
            }
            [] => Err(format!("{} has no element `{name}`", parent.members[0].code())),
            ["@value"] => by_name(),
            ["[x]"] => {
                let siblings = parent.members.iter().flat_map(|own| base.members(own));
                match siblings
                    .into_iter()
                    .all(|own| own.choice() == Some(name) || !is_of_choice(own.name(), name))
                {
                    true => Ok(parent.then(&format!("{name}[x]"), members, is_single)),
                    false => by_name(),
                }
            }
            [step] if members.iter().all(holds_resource) => Ok(parent
                .then(step, Vec::new(), is_single)
                .then("*", vec![Member::of_type("Resource")], true)),
            [step] if !members.iter().any(holds_resource) => {
                Ok(parent.then(step, members.clone(), is_single))
            }
            _ => by_name(),
        }
    }

    pub(super) fn extension(&self, parent: &Term, url: &Expression) -> Outcome<Term> {
        let url = url.string().ok_or("the URL of an extension is computed")?;
        let test = Code::atom("@url").compared("=", &Code::atom(crate::import::fhir::literal(&url)?));
        Ok(parent.then("extension", vec![Member::of_type("Extension")], false).filtered(&test, true))
    }

    /// A type's name as the rule language writes it.
    pub(super) fn type_name(&self, specifier: &Expression) -> Outcome<String> {
        let (model, name) = match specifier {
            Expression::Child(on, name) if let Expression::Child(_, model) = &**on => (&**model, name),
            Expression::Child(_, name) => ("", name),
            _ => return Err("a type is computed".to_owned()),
        };
        let base = self.from.base;
        let primitive = name[..1].to_lowercase() + &name[1..];
        // The list of all resources is in a rule, as only some may have tables.
        let rules = base.packs().iter().take(1).flat_map(|pack| &pack.imported_rules.rows);
        let is_listed =
            rules.filter(|rule| rule.model == CONTAINER).any(|rule| rule.test.contains(&quoted([name])));
        Ok(match model {
            "" | "FHIR" if base.is_type(name) => name.clone(),
            "" | "FHIR" if is_listed => quoted([name]),
            // The core definitions write `Boolean` for FHIR's own `boolean`.
            "" if self.is_core && base.is_type(&primitive) => primitive,
            "" | "System" if COMPUTED.contains(&&**name) => format!("System.{name}"),
            _ => return Err(format!("the type `{name}` is not at hand")),
        })
    }

    pub(super) fn of_type(&self, input: &Term, specifier: &Expression) -> Outcome<Term> {
        let (base, name) = (self.from.base, self.type_name(specifier)?);
        let name_alone = name.trim_matches('\'');
        let is_it = |own: &Member| match own.is_primitive() {
            true => own.code() == name || name == "Element",
            false => base.lineage(own).any(|table| table.name == name),
        };
        let are_all =
            |test: &dyn Fn(&Member) -> bool| !input.members.is_empty() && input.members.iter().all(test);
        let kept: Vec<_> = input.members.iter().filter(|own| is_it(own)).cloned().collect();
        let typed = Vec::from_iter(base.is_type(&name).then(|| Member::of_type(&name)));
        Ok(if are_all(&|own| is_it(own) && !own.is_attribute()) {
            input.clone()
        } else if are_all(&|own| own.code() == "Resource") && (base.is_resource(&name) || name != name_alone)
        {
            input.narrowed("*", typed, &[name_alone])
        } else if are_all(&|own| own.choice().is_some())
            && let [first, ..] = &kept[..]
        {
            let last = format!("{}[x]", first.choice().unwrap_or_default());
            input.narrowed(&last, kept.clone(), &distinct(kept.iter().map(Member::name)))
        } else {
            Term { members: typed, ..input.picked("ofType", &[Code::atom(name)]) }
        })
    }
}
