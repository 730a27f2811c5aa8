//! Turns simple types into patterns, named checks and value sets.

use std::collections::{BTreeMap, BTreeSet};

use super::facets::{self, Sort};
use super::load::{Schema, defined, within_depth};
use super::pattern::quoted;
use super::syntax::*;
use crate::fault::{Fault, Place};
use crate::limits::{PARTICLES, Tally};
use crate::model::pattern::Pattern;
use crate::spec::{CodeRow, CoverageRow, ModelRow, Pack, SimpleTypeRow, ValueSetTable};

const DECIMAL: &str = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";
const DOUBLE: &str = r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?|-?INF|NaN";
const NAME: &str = r"[\i--:][\c--:]*";
const DATE: &str =
    r"-?([1-9][0-9]{3,}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
const TIME: &str = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)";
const ZONE: &str = r"(Z|[+-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";
const BASE64: &str =
    r"(([A-Za-z0-9+/]\s*){4})*(([A-Za-z0-9+/]\s*){2}[AEIMQUYcgkosw048]\s*=|[A-Za-z0-9+/]\s*[AQgw]\s*=\s*=)?";

/// The built-in types but for whole numbers: name, sort, form, the parts of the pattern, and check.
const BUILT_IN: &[(&str, Sort, &str, &[&str], &str)] = &[
    ("string", Sort::Text, "string", &[], ""),
    ("anySimpleType", Sort::Text, "string", &[], ""),
    ("normalizedString", Sort::Text, "normalized", &[], ""),
    ("token", Sort::Text, "collapsed", &[], ""),
    ("boolean", Sort::Other, "token", &["true|false|1|0"], ""),
    ("decimal", Sort::Decimal, "token", &[DECIMAL], ""),
    ("double", Sort::Double, "token", &[DOUBLE], ""),
    ("float", Sort::Double, "token", &[DOUBLE], ""),
    ("integer", Sort::Integer, "token", &["[+-]?[0-9]+"], ""),
    ("anyURI", Sort::Text, "collapsed", &[], "uri"),
    ("base64Binary", Sort::Other, "token", &[BASE64], ""),
    ("hexBinary", Sort::Other, "token", &["([0-9A-Fa-f]{2})*"], ""),
    ("date", Sort::Other, "token", &[DATE, ZONE], "date"),
    ("dateTime", Sort::Other, "token", &[DATE, "T", TIME, ZONE], "date"),
    ("time", Sort::Other, "token", &[TIME, ZONE], ""),
    ("language", Sort::Text, "token", &["[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*"], ""),
    ("NMTOKEN", Sort::Text, "token", &[r"\c+"], ""),
    ("NMTOKENS", Sort::List, "token", &[r"[\c\s]+"], ""),
    ("Name", Sort::Text, "token", &[r"\i\c*"], ""),
    ("NCName", Sort::Text, "token", &[NAME], ""),
    ("ID", Sort::Text, "token", &[NAME], "id"),
    ("IDREF", Sort::Text, "token", &[NAME], "id-reference"),
    ("IDREFS", Sort::List, "list", &[NAME], "id-reference"),
];

/// The built-in ranges of whole numbers.
const INTEGERS: &[(&str, Option<i128>, Option<i128>)] = &[
    ("nonNegativeInteger", Some(0), None),
    ("positiveInteger", Some(1), None),
    ("nonPositiveInteger", None, Some(0)),
    ("negativeInteger", None, Some(-1)),
    ("long", Some(i64::MIN as i128), Some(i64::MAX as i128)),
    ("int", Some(i32::MIN as i128), Some(i32::MAX as i128)),
    ("short", Some(i16::MIN as i128), Some(i16::MAX as i128)),
    ("byte", Some(i8::MIN as i128), Some(i8::MAX as i128)),
    ("unsignedLong", Some(0), Some(u64::MAX as i128)),
    ("unsignedInt", Some(0), Some(u32::MAX as i128)),
    ("unsignedShort", Some(0), Some(u16::MAX as i128)),
    ("unsignedByte", Some(0), Some(u8::MAX as i128)),
];

/// A simple type with its unions and chains of enumerations flattened.
#[derive(Clone, Default)]
struct Flat {
    /// Without a name or a binding.
    row: SimpleTypeRow,
    /// Every value, if they are listed.
    codes: Option<Vec<String>>,
    sort: Sort,
}

pub(super) struct SimpleTypes<'a> {
    schema: &'a Schema,
    rows: BTreeMap<String, SimpleTypeRow>,
    value_sets: BTreeMap<String, Vec<String>>,
    /// What the tables do not check, by table, item and reason.
    pub unchecked: BTreeSet<(String, String, String)>,
    /// The members of the unions in the type that is being described.
    members: Tally,
}

impl<'a> SimpleTypes<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            rows: BTreeMap::new(),
            value_sets: BTreeMap::new(),
            unchecked: BTreeSet::new(),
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
        if !row.fixed.is_empty() && flat.sort.is_number() {
            self.note(name, "its fixed value is compared as text, so no other spelling of the number passes");
        }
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
        pack.coverage.rows.extend(self.unchecked.into_iter().map(|(table, name, reason)| CoverageRow {
            source: "schema".to_owned(),
            item: name.clone(),
            table,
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
        let Flat { mut row, codes, .. } = self.flatten(used, &name, place, depth)?;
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
                (flat.row.form, flat.sort) = ("list".to_owned(), Sort::List);
                flat.row.base = self.register(item, &inner, place, depth)?;
            }
            SimpleType::Restriction { base, facets } => {
                let of_base = self.flatten(base, &inner, place, depth)?;
                let listed =
                    facets.iter().filter(|facet| facet.0 == "enumeration").map(|facet| facet.1.clone());
                let mut codes = Some(listed.collect::<Vec<_>>()).filter(|codes| !codes.is_empty());
                let facets::Facets { mut patterns, unchecked } = facets::read(of_base.sort, facets);
                unchecked.iter().for_each(|reason| self.note(name, reason));
                if of_base.sort == Sort::List && codes.take().is_some() {
                    self.note(name, "no value set expresses a choice of whole lists");
                } else if of_base.sort.is_number() && codes.is_some() {
                    self.note(
                        name,
                        "its values are compared as text, so no other spelling of a number passes",
                    );
                }
                if let Some(codes) = &mut codes {
                    for pattern in patterns.drain(..).filter_map(|own| Pattern::compile(&own.1, &own.1).ok())
                    {
                        codes.retain(|code| pattern.matches(code));
                    }
                }
                if of_base.codes.is_some() && (codes.is_some() || facets.is_empty()) {
                    return Ok(Flat { codes: codes.or(of_base.codes), ..of_base });
                }
                (flat.codes, flat.sort) = (codes, of_base.sort);
                flat.row.base = self.register(base, &inner, place, depth)?;
                flat.row.form =
                    match facets.iter().find(|facet| facet.0 == "whiteSpace").map(|facet| &*facet.1) {
                        Some("replace") if flat.sort == Sort::Text => "normalized",
                        Some("collapse") if flat.sort == Sort::Text => "collapsed",
                        _ => "",
                    }
                    .to_owned();
                flat.row.pattern = patterns.pop().unwrap_or_default().1;
                // A row has one pattern, so each other gets a base of its own.
                for (facet, pattern) in patterns {
                    let name = format!("{name}.{facet}");
                    let base = std::mem::replace(&mut flat.row.base, name.clone());
                    self.rows.insert(
                        name.clone(),
                        SimpleTypeRow { name, base, pattern, ..SimpleTypeRow::default() },
                    );
                }
            }
            SimpleType::Union(members) => {
                self.members.add(members.len(), place)?;
                let members = members.iter().map(|member| self.flatten(member, &inner, place, depth));
                let members = members.collect::<Result<Vec<_>, _>>()?;
                flat = self.union(name, members);
            }
        }
        Ok(flat)
    }

    fn note(&mut self, name: &str, reason: &str) {
        self.unchecked.insert(("simple-types".to_owned(), name.to_owned(), reason.to_owned()));
    }

    fn built_in(&mut self, name: &str) -> Flat {
        let known =
            BUILT_IN.iter().find(|known| known.0 == name).map(|own| (own.1, own.2, own.3.concat(), own.4));
        let range = || {
            INTEGERS
                .iter()
                .find(|known| known.0 == name)
                .map(|own| (Sort::Integer, "token", facets::integers(own.1, own.2), ""))
        };
        let (sort, form, pattern, check) = known.or_else(range).unwrap_or_else(|| {
            self.note(&format!("xs.{name}"), "the built-in type is read as any token");
            (Sort::Other, "token", String::new(), "")
        });
        let (form, check) = (form.to_owned(), check.to_owned());
        Flat { row: SimpleTypeRow { form, pattern, check, ..SimpleTypeRow::default() }, codes: None, sort }
    }

    fn union(&mut self, name: &str, members: Vec<Flat>) -> Flat {
        let base = members.first().map(|member| member.row.base.clone()).unwrap_or_default();
        let is_plain = |member: &Flat| {
            !base.is_empty() && member.row == SimpleTypeRow { base: base.clone(), ..SimpleTypeRow::default() }
        };
        if !members.is_empty() && members.iter().all(is_plain) {
            let mut codes: Option<Vec<String>> = members
                .iter()
                .map(|member| member.codes.clone())
                .collect::<Option<Vec<_>>>()
                .map(|all| all.concat());
            let mut seen = std::collections::BTreeSet::new();
            codes.iter_mut().for_each(|codes| codes.retain(|code| seen.insert(code.clone())));
            return Flat {
                row: SimpleTypeRow { base, ..SimpleTypeRow::default() },
                codes,
                sort: members[0].sort,
            };
        }
        let forms: Vec<_> =
            members.iter().map(|member| self.inherited(&member.row, |row| &row.form)).collect();
        let is_trimmed = |form: &str| !["string", "normalized"].contains(&form);
        let form = match &forms[..] {
            [first, others @ ..] if first != "list" && others.iter().all(|own| own == first) => first,
            _ if forms.iter().all(|own| is_trimmed(own)) => "collapsed",
            _ => "string",
        };
        let pattern = |(member, own): (&Flat, &String)| {
            let pattern = match &member.codes {
                Some(codes) => codes.iter().map(|code| quoted(code)).collect::<Vec<_>>().join("|"),
                None => {
                    Some(self.inherited(&member.row, |row| &row.pattern)).filter(|own| !own.is_empty())?
                }
            };
            Some(match &**own {
                "list" => format!(r"\s*(({pattern})(\s+({pattern}))*)?\s*"),
                own if is_trimmed(own) && !is_trimmed(form) => format!(r"\s*({pattern})\s*"),
                _ => pattern,
            })
        };
        let pattern =
            members.iter().zip(&forms).map(pattern).collect::<Option<Vec<_>>>().unwrap_or_default().join("|");
        let row = SimpleTypeRow { form: form.to_owned(), pattern, ..SimpleTypeRow::default() };
        if !members.iter().all(|member| member.codes.is_some() || self.is_one_pattern(&member.row)) {
            self.note(name, "of each member of the union only its last pattern is checked");
        }
        Flat { row, codes: None, sort: Sort::Other }
    }

    fn chain<'r>(&'r self, row: &'r SimpleTypeRow) -> impl Iterator<Item = &'r SimpleTypeRow> {
        std::iter::successors(Some(row), |row| self.rows.get(&row.base)).take(self.rows.len() + 1)
    }

    /// The nearest cell that is filled, in a row or its bases.
    fn inherited(&self, row: &SimpleTypeRow, cell: fn(&SimpleTypeRow) -> &String) -> String {
        self.chain(row).map(cell).find(|cell| !cell.is_empty()).cloned().unwrap_or_default()
    }

    /// Whether the nearest pattern says all that a row and its bases do.
    fn is_one_pattern(&self, row: &SimpleTypeRow) -> bool {
        let patterns = self.chain(row).map(|row| &row.pattern).filter(|own| !own.is_empty());
        let patterns: Result<Vec<_>, _> = patterns.map(|own| Pattern::compile(own, own)).collect();
        self.chain(row).all(|row| row.check.is_empty() && row.binding.is_empty())
            && patterns.is_ok_and(|all| all.iter().skip(1).all(|base| base.takes_all_of(&all[0])))
    }
}
