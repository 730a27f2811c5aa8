//! Turns simple types into patterns, named checks and value sets.

use std::collections::BTreeMap;

use super::load::{Schema, defined, within_depth};
use super::syntax::*;
use crate::fault::{Fault, Place};
use crate::limits::{PARTICLES, Tally};
use crate::spec::{CodeRow, CoverageRow, ModelRow, Pack, SimpleTypeRow, ValueSetTable};

const DECIMAL: &str = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";
const DOUBLE: &str = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?|-?INF|NaN";
const NATURAL: &str = r"\+?[0-9]+";
const POSITIVE: &str = r"\+?0*[1-9][0-9]*";
const FRACTION: &str = r"\+?(0*\.[0-9]+|0+\.?|0*1(\.0*)?|[0-9]?(\.[0-9]*)?[eE]-0*[1-9][0-9]*)";
const NAME: &str = r"([A-Za-z_]|[^\x00-\x7F])([\w.-]|[^\x00-\x7F])*";
const BASE64: &str =
    r"(([A-Za-z0-9+/]\s*){4})*(([A-Za-z0-9+/]\s*){2}[AEIMQUYcgkosw048]\s*=|[A-Za-z0-9+/]\s*[AQgw]\s*=\s*=)?";

/// The built-in types: name, form, pattern and check.
const BUILT_IN: &[(&str, &str, &str, &str)] = &[
    ("string", "string", "", ""),
    ("anySimpleType", "string", "", ""),
    ("normalizedString", "string", "", ""),
    ("token", "token", "", ""),
    ("boolean", "token", "true|false|1|0", ""),
    ("decimal", "token", DECIMAL, ""),
    ("double", "token", DOUBLE, ""),
    ("float", "token", DOUBLE, ""),
    ("integer", "token", "[+-]?[0-9]+", ""),
    ("int", "token", "[+-]?0*[0-9]{1,10}", ""),
    ("long", "token", "[+-]?0*[0-9]{1,19}", ""),
    ("nonNegativeInteger", "token", NATURAL, ""),
    ("positiveInteger", "token", POSITIVE, ""),
    ("anyURI", "token", "", "uri"),
    ("base64Binary", "token", BASE64, ""),
    ("hexBinary", "token", "([0-9A-Fa-f]{2})*", ""),
    ("date", "token", "", "date"),
    ("dateTime", "token", "", "date"),
    ("language", "token", "[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*", ""),
    ("NMTOKEN", "token", r"([\w.:-]|[^\x00-\x7F])+", ""),
    ("NMTOKENS", "token", r"([\w.:\s-]|[^\x00-\x7F])+", ""),
    ("NCName", "token", NAME, ""),
    ("ID", "token", NAME, "id"),
    ("IDREF", "token", NAME, "id-reference"),
    ("IDREFS", "list", NAME, "id-reference"),
];

/// A simple type with its unions and chains of enumerations flattened.
#[derive(Clone, Default)]
struct Flat {
    /// Without a name or a binding.
    row: SimpleTypeRow,
    /// Every value, if they are listed.
    codes: Option<Vec<String>>,
}

pub(super) struct SimpleTypes<'a> {
    schema: &'a Schema,
    rows: BTreeMap<String, SimpleTypeRow>,
    value_sets: BTreeMap<String, Vec<String>>,
    unchecked: BTreeMap<String, String>,
    /// The members of the unions in the type that is being described.
    members: Tally,
}

impl<'a> SimpleTypes<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            rows: BTreeMap::new(),
            value_sets: BTreeMap::new(),
            unchecked: BTreeMap::new(),
            members: Tally::new(PARTICLES),
        }
    }

    /// Fills in a row's type, and its binding or fixed value. An anonymous type may take `name`.
    pub fn describe(
        &mut self,
        used: &TypeUse,
        name: &str,
        row: &mut ModelRow,
        place: &Place,
    ) -> Result<(), Fault> {
        self.members = Tally::new(PARTICLES);
        let flat = self.flatten(used, name, place, 0)?;
        let is_anonymous = matches!(used, TypeUse::Simple(_));
        let fits_a_cell = |code: &String| !code.is_empty() && !code.contains([',', '{', '}', ' ']);
        row.type_name = match flat.codes.as_deref() {
            // The other members of a vocabulary do not matter beside a fixed value.
            Some(_) if !row.fixed.is_empty() && flat.row.form.is_empty() => flat.row.base,
            Some([only]) if is_anonymous && flat.row.form.is_empty() && !only.is_empty() => {
                row.fixed = only.clone();
                flat.row.base
            }
            Some(codes) if is_anonymous && flat.row.form.is_empty() && codes.iter().all(fits_a_cell) => {
                row.binding = format!("CNE {{{}}}", codes.join(", "));
                flat.row.base
            }
            _ => self.register(used, name, place, 0)?,
        };
        Ok(())
    }

    pub fn finish(self, pack: &mut Pack) {
        pack.simple_types.rows.extend(self.rows.into_values());
        for (name, codes) in self.value_sets {
            let mut set = ValueSetTable::new(name);
            set.rows = codes.into_iter().map(|code| CodeRow { code, ..CodeRow::default() }).collect();
            pack.value_sets.push(set);
        }
        pack.coverage.rows.extend(self.unchecked.into_iter().map(|(name, reason)| CoverageRow {
            source: "schema".to_owned(),
            item: name.clone(),
            table: "simple-types".to_owned(),
            row: name,
            status: "not checkable".to_owned(),
            reason,
            ..CoverageRow::default()
        }));
    }

    /// Gives the type a row, and returns the row's name.
    fn register(&mut self, used: &TypeUse, name: &str, place: &Place, depth: usize) -> Result<String, Fault> {
        let name = match used {
            TypeUse::Named(named) if named.namespace == XS => format!("xs.{}", named.local),
            TypeUse::Named(named) => named.local.clone(),
            TypeUse::Unstated => "xs.string".to_owned(),
            _ => name.to_owned(),
        };
        if self.rows.contains_key(&name) {
            return Ok(name);
        }
        let Flat { mut row, codes } = self.flatten(used, &name, place, depth)?;
        let adds_nothing = row == SimpleTypeRow { base: row.base.clone(), ..SimpleTypeRow::default() };
        if matches!(used, TypeUse::Simple(_)) && adds_nothing && codes.is_none() {
            return Ok(row.base);
        }
        if let Some(codes) = codes {
            row.binding = format!("CNE {name}");
            self.value_sets.insert(name.clone(), codes);
        }
        // HL7's pattern for a time lets 31 February through.
        if name == "ts" {
            row.check = "time".to_owned();
        }
        self.rows.insert(name.clone(), SimpleTypeRow { name: name.clone(), ..row });
        Ok(name)
    }

    fn flatten(&mut self, used: &TypeUse, name: &str, place: &Place, depth: usize) -> Result<Flat, Fault> {
        let depth = within_depth(depth, place)?;
        let (simple, name) = match used {
            TypeUse::Named(named) if named.namespace == XS => return Ok(self.built_in(&named.local)),
            TypeUse::Named(named) => (defined(&self.schema.simple_types, named, place)?, &*named.local),
            TypeUse::Simple(simple) => (&**simple, name),
            TypeUse::Unstated => return Ok(self.built_in("string")),
            TypeUse::Complex(_) => return Err(place.fault("a simple type is needed here")),
        };
        let inner = format!("{name}.base");
        let mut flat = Flat::default();
        match simple {
            SimpleType::List(item) => {
                flat.row.form = "list".to_owned();
                flat.row.base = self.register(item, &inner, place, depth)?;
            }
            SimpleType::Restriction { base, facets } => {
                let values = |facet: &str| -> Vec<_> {
                    facets.iter().filter(|(kind, _)| kind == facet).map(|(_, value)| value.clone()).collect()
                };
                let of_base = self.flatten(base, &inner, place, depth)?;
                flat.codes = Some(values("enumeration")).filter(|codes| !codes.is_empty());
                if of_base.codes.is_some() && (flat.codes.is_some() || facets.is_empty()) {
                    return Ok(Flat { codes: flat.codes.or(of_base.codes), row: of_base.row });
                }
                flat.row.base = self.register(base, &inner, place, depth)?;
                if flat.codes.is_none() {
                    flat.row.pattern = self.facet_pattern(name, &flat.row.base, facets);
                }
            }
            SimpleType::Union(members) => {
                self.members.add(members.len(), place)?;
                let members = members.iter().map(|member| self.flatten(member, &inner, place, depth));
                let members = members.collect::<Result<Vec<_>, _>>()?;
                flat = self.union(members);
            }
        }
        Ok(flat)
    }

    fn built_in(&mut self, name: &str) -> Flat {
        let known = BUILT_IN.iter().find(|known| known.0 == name);
        if known.is_none() {
            self.unchecked.insert(format!("xs.{name}"), "the built-in type is read as any token".to_owned());
        }
        let (_, form, pattern, check) = known.copied().unwrap_or(("", "token", "", ""));
        let (form, pattern, check) = (form.to_owned(), pattern.to_owned(), check.to_owned());
        Flat { row: SimpleTypeRow { form, pattern, check, ..SimpleTypeRow::default() }, codes: None }
    }

    fn union(&self, members: Vec<Flat>) -> Flat {
        let base = members.first().map(|member| member.row.base.clone()).unwrap_or_default();
        let is_plain = |member: &Flat| {
            !base.is_empty() && member.row == SimpleTypeRow { base: base.clone(), ..SimpleTypeRow::default() }
        };
        if members.iter().all(is_plain) {
            let mut codes: Option<Vec<String>> = members
                .iter()
                .map(|member| member.codes.clone())
                .collect::<Option<Vec<_>>>()
                .map(|all| all.concat());
            let mut seen = std::collections::BTreeSet::new();
            codes.iter_mut().for_each(|codes| codes.retain(|code| seen.insert(code.clone())));
            return Flat { row: SimpleTypeRow { base, ..SimpleTypeRow::default() }, codes };
        }
        let pattern = |member: &Flat| match &member.codes {
            Some(codes) => Some(codes.iter().map(|code| regex::escape(code)).collect::<Vec<_>>().join("|")),
            None => self.inherited(&member.row, |row| &row.pattern),
        };
        let is_token =
            |member: &Flat| self.inherited(&member.row, |row| &row.form).is_some_and(|form| form != "string");
        let row = SimpleTypeRow {
            form: if members.iter().all(is_token) { "token" } else { "string" }.to_owned(),
            pattern: members.iter().map(pattern).collect::<Option<Vec<_>>>().unwrap_or_default().join("|"),
            ..SimpleTypeRow::default()
        };
        Flat { row, codes: None }
    }

    /// The nearest cell that is filled, in a row or its bases.
    fn inherited(&self, row: &SimpleTypeRow, cell: fn(&SimpleTypeRow) -> &String) -> Option<String> {
        let chain = std::iter::successors(Some(row), |row| self.rows.get(&row.base));
        chain.take(self.rows.len() + 1).map(cell).find(|cell| !cell.is_empty()).cloned()
    }

    fn facet_pattern(&mut self, name: &str, base: &str, facets: &[(String, String)]) -> String {
        let value = |facet: &str| facets.iter().find(|(kind, _)| kind == facet).map(|(_, value)| &**value);
        let number = |facet: &str| value(facet).and_then(|value| value.parse::<f64>().ok());
        let of_base = self.rows.get(base).and_then(|row| self.inherited(row, |row| &row.pattern));
        let is_integer = of_base.is_some_and(|pattern| !pattern.contains('.'));
        let patterns: Vec<_> =
            facets.iter().filter(|facet| facet.0 == "pattern").map(|facet| translate(&facet.1)).collect();
        let (shortest, longest) =
            (value("length").or(value("minLength")), value("length").or(value("maxLength")));
        let (pattern, covered): (String, &[&str]) = match (number("minInclusive"), number("maxInclusive")) {
            _ if !patterns.is_empty() => (patterns.join("|"), &["pattern"]),
            (Some(0.0), None) if is_integer => (NATURAL.to_owned(), &["minInclusive"]),
            (Some(1.0), None) if is_integer => (POSITIVE.to_owned(), &["minInclusive"]),
            (Some(0.0), Some(1.0)) => (FRACTION.to_owned(), &["minInclusive", "maxInclusive"]),
            _ if (shortest, longest) == (Some("1"), None) => (r"[\s\S]+".to_owned(), &["minLength"]),
            _ if shortest.or(longest).is_some() => (
                format!(r"[\s\S]{{{},{}}}", shortest.unwrap_or("0"), longest.unwrap_or_default()),
                &["length", "minLength", "maxLength"],
            ),
            _ => (String::new(), &[]),
        };
        let left: Vec<_> =
            facets.iter().map(|facet| &*facet.0).filter(|kind| !covered.contains(kind)).collect();
        if !left.is_empty() {
            self.unchecked.insert(name.to_owned(), format!("no pattern expresses {}", left.join(" and ")));
        }
        pattern
    }
}

/// A schema's regular expression has no anchors, and has classes of its own for names.
fn translate(pattern: &str) -> String {
    let mut translated = String::new();
    let mut in_class = false;
    let mut chars = pattern.chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' => match chars.next() {
                Some('i') => translated += "[A-Za-z_:]",
                Some('c') => translated += r"[\w.:-]",
                escaped => translated.extend(std::iter::once('\\').chain(escaped)),
            },
            '^' | '$' if !in_class => translated.extend(['\\', c]),
            _ => {
                in_class = c == '[' || (in_class && c != ']');
                translated.push(c);
            }
        }
    }
    translated
}
