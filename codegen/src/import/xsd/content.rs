//! What a complex type holds, with its groups and bases spelled out.

use std::collections::BTreeSet;

use super::load::{Schema, defined, within_depth};
use super::syntax::*;
use crate::fault::{Fault, Place};
use crate::limits::{PARTICLES, Tally};

#[derive(Clone, Debug)]
pub(super) struct Attribute {
    pub declaration: Declaration,
    pub min: u32,
    pub max: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Content {
    pub attributes: Vec<Attribute>,
    /// The children as a sequence.
    pub children: Vec<Particle>,
    pub has_text: bool,
}

impl Schema {
    /// What the type itself declares.
    pub(super) fn own_content(&self, complex: &ComplexType) -> Result<Content, Fault> {
        let mut content = Content { has_text: complex.mixed, ..Content::default() };
        // Groups that hold each other twice over double at each step.
        let mut tally = (Tally::new(PARTICLES), &complex.place);
        self.add_attributes(&complex.attributes, &mut content.attributes, 0, &mut tally)?;
        if let Some(particle) = &complex.particle {
            add_to_sequence(&mut content.children, self.simplify(particle, 0, &mut tally)?);
        }
        Ok(content)
    }

    /// What an instance may hold.
    pub(super) fn whole_content(&self, complex: &ComplexType, depth: usize) -> Result<Content, Fault> {
        let own = self.own_content(complex)?;
        let Some(base) = &complex.base else { return Ok(own) };
        let Some(base) = self.complex_types.get(base) else { return Ok(Content { has_text: true, ..own }) };
        let mut whole = self.whole_content(base, within_depth(depth, &complex.place)?)?;
        let is_replaced =
            |old: &Attribute| own.attributes.iter().any(|new| new.declaration.name == old.declaration.name);
        whole.attributes.retain(|old| !is_replaced(old));
        whole.attributes.extend(own.attributes.into_iter().filter(|attribute| attribute.max > 0));
        if complex.restricts {
            whole.children.clear();
            whole.has_text = false;
        }
        whole.children.extend(own.children);
        whole.has_text |= own.has_text;
        Ok(whole)
    }

    fn add_attributes(
        &self,
        uses: &[AttributeUse],
        to: &mut Vec<Attribute>,
        depth: usize,
        tally: &mut (Tally, &Place),
    ) -> Result<(), Fault> {
        tally.0.add(uses.len(), tally.1)?;
        for attribute in uses {
            match attribute {
                AttributeUse::One { declaration, min, max } => {
                    let mut declaration = declaration.clone();
                    if declaration.is_reference && declaration.name.namespace != roxmltree::NS_XML_URI {
                        let global = defined(&self.attributes, &declaration.name, &declaration.place)?;
                        declaration.type_use = global.type_use.clone();
                        declaration.fixed = declaration.fixed.or(global.fixed.clone());
                    }
                    to.push(Attribute { declaration, min: *min, max: *max });
                }
                AttributeUse::Group(name, place) => {
                    let group = defined(&self.attribute_groups, name, place)?;
                    self.add_attributes(group, to, within_depth(depth, place)?, tally)?;
                }
            }
        }
        Ok(())
    }

    /// The same language with the least nesting. Nothing at all is an empty sequence.
    fn simplify(
        &self,
        particle: &Particle,
        depth: usize,
        tally: &mut (Tally, &Place),
    ) -> Result<Particle, Fault> {
        tally.0.add(1, tally.1)?;
        let Particle { mut min, max, .. } = *particle;
        let term = match &particle.term {
            _ if max == 0 => Term::Sequence(Vec::new()),
            Term::Element(element) if element.is_reference => {
                let global = defined(&self.elements, &element.name, &element.place)?;
                Term::Element(Box::new(Declaration { is_reference: true, ..global.clone() }))
            }
            Term::Element(_) | Term::Any { .. } => particle.term.clone(),
            Term::Group(name, place) => {
                let mut group =
                    self.simplify(defined(&self.groups, name, place)?, within_depth(depth, place)?, tally)?;
                if let Term::Choice(_, label) = &mut group.term {
                    *label = Some(name.local.clone());
                }
                Term::Sequence(if is_nothing(&group) { Vec::new() } else { vec![group] })
            }
            Term::Sequence(parts) => {
                let mut sequence = Vec::new();
                for part in parts {
                    add_to_sequence(&mut sequence, self.simplify(part, depth, tally)?);
                }
                Term::Sequence(sequence)
            }
            Term::Choice(parts, label) => {
                let mut options = Vec::new();
                for part in parts.iter().filter(|part| part.max > 0) {
                    let mut option = self.simplify(part, depth, tally)?;
                    if option.min == 0 || is_nothing(&option) {
                        (min, option.min) = (0, 1);
                    }
                    if max == UNBOUNDED && option.min == 1 {
                        option.max = 1;
                    }
                    match option.term {
                        _ if is_nothing(&option) => {}
                        Term::Choice(inner, _) if (option.min, option.max) == (1, 1) => options.extend(inner),
                        _ => options.push(option),
                    }
                }
                if options.len() > 1 { Term::Choice(options, label.clone()) } else { Term::Sequence(options) }
            }
        };
        Ok(match term {
            Term::Sequence(mut parts) if parts.len() == 1 && (parts[0].min <= 1 || (min, max) == (1, 1)) => {
                let only = parts.remove(0);
                Particle {
                    min: min.saturating_mul(only.min),
                    max: max.saturating_mul(only.max),
                    term: only.term,
                }
            }
            term => Particle { min, max, term },
        })
    }

    /// Whether a child of a type may hold a `code` element.
    pub fn has_coded_part(&self, type_name: &str) -> bool {
        let children =
            |complex| self.whole_content(complex, 0).map(|content| content.children).unwrap_or_default();
        let holds_code = |part: &Particle| {
            let Term::Element(element) = &part.term else { return false };
            let complex = match &element.type_use {
                TypeUse::Complex(complex) => Some(&**complex),
                TypeUse::Named(name) => self.complex_types.get(name),
                _ => None,
            };
            let inner = complex.and_then(|own| self.whole_content(own, 0).ok()).unwrap_or_default().children;
            leaves(&inner).into_iter().any(|leaf| self.leaf_step(leaf).is_some_and(|step| step == "code"))
        };
        self.find(type_name)
            .is_some_and(|name| leaves(&children(&self.complex_types[name])).into_iter().any(holds_code))
    }

    /// The step of an element or wildcard.
    pub(super) fn leaf_step(&self, particle: &Particle) -> Option<String> {
        match &particle.term {
            Term::Element(element) => Some(self.step(&element.name, false)),
            Term::Any { other_namespace, .. } => {
                Some(if *other_namespace { "*other" } else { "*" }.to_owned())
            }
            _ => None,
        }
    }

    /// Whether rows and choice rows say exactly what this sequence says.
    pub(super) fn fits_rows(&self, sequence: &[Particle]) -> bool {
        let is_single = |option: &Particle| parts(option).is_empty() && (option.min, option.max) == (1, 1);
        let fits = |part: &Particle| match &part.term {
            Term::Choice(options, _) => options.iter().all(is_single),
            _ => parts(part).is_empty(),
        };
        sequence.iter().all(fits) && self.writing_order(sequence).len() == leaves(sequence).len()
    }

    /// Each child once, and after every child that some sequence puts before it.
    pub(super) fn writing_order<'a>(&self, sequence: &'a [Particle]) -> Vec<&'a Particle> {
        let (mut steps, all) = (BTreeSet::new(), leaves(sequence));
        let mut waiting: Vec<_> =
            all.iter().copied().filter(|leaf| steps.insert(self.leaf_step(leaf))).collect();
        if waiting.len() == all.len() {
            return waiting;
        }
        let mut earlier: Vec<_> = waiting.iter().map(|leaf| self.steps_before(sequence, leaf)).collect();
        let mut order = Vec::new();
        while !waiting.is_empty() {
            let next = earlier.iter().position(BTreeSet::is_empty).unwrap_or(0);
            let (leaf, _) = (waiting.remove(next), earlier.remove(next));
            let step = self.leaf_step(leaf);
            earlier.iter_mut().for_each(|steps| _ = steps.remove(&step));
            order.push(leaf);
        }
        order
    }

    /// The other children that some sequence puts before a child.
    fn steps_before(&self, sequence: &[Particle], leaf: &Particle) -> BTreeSet<Option<String>> {
        let last = sequence.chunks(1).rposition(|part| self.most(part, leaf) > 0).unwrap_or(0);
        let mut steps: BTreeSet<_> =
            leaves(&sequence[..last]).into_iter().map(|own| self.leaf_step(own)).collect();
        match sequence.get(last).map(|part| &part.term) {
            Some(Term::Sequence(inner)) => steps.extend(self.steps_before(inner, leaf)),
            Some(Term::Choice(options, _)) => {
                steps.extend(options.chunks(1).flat_map(|own| self.steps_before(own, leaf)))
            }
            _ => {}
        }
        steps.remove(&self.leaf_step(leaf));
        steps
    }

    /// How often a child can occur.
    pub(super) fn most(&self, sequence: &[Particle], leaf: &Particle) -> u32 {
        let within = |part: &Particle| match &part.term {
            Term::Sequence(inner) => self.most(inner, leaf),
            Term::Choice(options, _) => {
                options.chunks(1).map(|option| self.most(option, leaf)).max().unwrap_or(0)
            }
            _ => u32::from(self.leaf_step(part) == self.leaf_step(leaf)),
        };
        sequence.iter().map(|part| within(part).saturating_mul(part.max)).fold(0, u32::saturating_add)
    }

    /// The value of the `Content` property.
    pub(super) fn expression(&self, particles: &[Particle], separator: &str) -> String {
        let one = |particle: &Particle| {
            let term = match &particle.term {
                Term::Sequence(inner) => format!("({})", self.expression(inner, ", ")),
                Term::Choice(options, _) => format!("({})", self.expression(options, " | ")),
                _ => self.leaf_step(particle).unwrap_or_default(),
            };
            match (particle.min, particle.max) {
                (1, 1) => term,
                (0, 1) => term + "?",
                (0, UNBOUNDED) => term + "*",
                (1, UNBOUNDED) => term + "+",
                (min, max) => {
                    let mut copies = vec![term.clone(); min as usize];
                    match max {
                        UNBOUNDED => copies.push(term + "*"),
                        _ => copies.extend((min..max).map(|_| format!("{term}?"))),
                    }
                    format!("({})", copies.join(", "))
                }
            }
        };
        particles.iter().map(one).collect::<Vec<_>>().join(separator)
    }
}

/// How many children an expression names, in which each count is spelled out as copies.
pub(super) fn spelled_size(particles: &[Particle]) -> usize {
    let size = |own: &Particle| {
        let copies = if own.max == UNBOUNDED { own.min.max(1) } else { own.max };
        spelled_size(parts(own)).max(1).saturating_mul(copies as usize)
    };
    particles.iter().map(size).fold(0, usize::saturating_add)
}

fn is_nothing(particle: &Particle) -> bool {
    matches!(&particle.term, Term::Sequence(parts) if parts.is_empty())
}

fn add_to_sequence(sequence: &mut Vec<Particle>, part: Particle) {
    match part.term {
        Term::Sequence(inner) if inner.is_empty() || (part.min, part.max) == (1, 1) => sequence.extend(inner),
        _ => sequence.push(part),
    }
}

pub(super) fn parts(particle: &Particle) -> &[Particle] {
    match &particle.term {
        Term::Sequence(parts) | Term::Choice(parts, _) => parts,
        _ => &[],
    }
}

fn leaves(particles: &[Particle]) -> Vec<&Particle> {
    let within = |particle| if parts(particle).is_empty() { vec![particle] } else { leaves(parts(particle)) };
    particles.iter().flat_map(within).collect()
}
