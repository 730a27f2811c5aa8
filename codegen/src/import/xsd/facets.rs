//! The facets of a restriction as patterns, each of which says exactly what its facets do.

use super::pattern::translate;

/// What the values of a simple type are, as far as that decides what a facet means.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Sort {
    Text,
    Integer,
    Decimal,
    Double,
    /// Its length counts items, and its pattern is for them all together.
    List,
    #[default]
    Other,
}

impl Sort {
    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal | Self::Double)
    }
}

const FRACTION: &str = r"\+?(0*\.[0-9]+|0+\.?|0*1(\.0*)?)|-[0.]+";
/// It takes every number from 0 to 1, and some others with an exponent.
const DOUBLE_FRACTION: &str =
    r"\+?((0*\.[0-9]+|0+\.?)([eE].*)?|0*1(\.0*)?([eE]\+?0+)?|[0-9.]+[eE]-.*)|-[0.]+([eE].*)?";

const BOUNDS: [&str; 6] =
    ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive", "totalDigits", "fractionDigits"];
const LENGTHS: [&str; 3] = ["length", "minLength", "maxLength"];

/// The patterns that a value must all match, each with a name, and what none of them says.
#[derive(Default)]
pub(super) struct Facets {
    pub patterns: Vec<(&'static str, String)>,
    pub unchecked: Vec<String>,
}

pub(super) fn read(sort: Sort, facets: &[(String, String)]) -> Facets {
    let value = |facet: &str| facets.iter().find(|(kind, _)| kind == facet).map(|(_, value)| value.trim());
    let (mut read, mut covered) = (Facets::default(), vec!["enumeration", "whiteSpace"]);
    let [shortest, longest] = ["minLength", "maxLength"]
        .map(|own| value("length").or(value(own)).map(|own| own.trim_start_matches('+')));
    let is_fraction = [("minInclusive", 0.0), ("maxInclusive", 1.0)]
        .iter()
        .all(|(own, bound)| value(own).and_then(|own| own.parse().ok()) == Some(*bound));
    match sort {
        Sort::Text if shortest.or(longest).is_some() => {
            let count = match (shortest, longest) {
                (Some("1"), None) => "+".to_owned(),
                _ => format!("{{{},{}}}", shortest.unwrap_or("0"), longest.unwrap_or_default()),
            };
            read.patterns.push(("length", format!(r"[\s\S]{count}")));
            covered.extend(LENGTHS);
        }
        Sort::Integer if let Some(range) = integer_range(&value) => {
            read.patterns.extend((range != (None, None)).then(|| ("range", integers(range.0, range.1))));
            covered.extend(BOUNDS);
        }
        Sort::Decimal | Sort::Double if is_fraction => {
            read.patterns
                .push(("range", if sort == Sort::Decimal { FRACTION } else { DOUBLE_FRACTION }.to_owned()));
            read.unchecked.extend(
                (sort == Sort::Double).then(|| "a number with an exponent may be above 1".to_owned()),
            );
            covered.extend(["minInclusive", "maxInclusive"]);
        }
        _ => {}
    }
    let patterns: Result<Vec<_>, _> =
        facets.iter().filter(|own| own.0 == "pattern").map(|own| translate(&own.1)).collect();
    match patterns {
        _ if sort == Sort::List => {}
        Ok(patterns) => {
            read.patterns.extend((!patterns.is_empty()).then(|| ("pattern", patterns.join("|"))));
            covered.push("pattern");
        }
        Err(cause) => {
            read.unchecked.push(format!("its pattern is left out: {cause}"));
            covered.push("pattern");
        }
    }
    let left: Vec<_> = facets.iter().map(|facet| &*facet.0).filter(|kind| !covered.contains(kind)).collect();
    read.unchecked.extend((!left.is_empty()).then(|| format!("no pattern expresses {}", left.join(" and "))));
    read
}

/// The least and the greatest value that some facets allow, if they can all be read.
fn integer_range<'a>(value: &impl Fn(&str) -> Option<&'a str>) -> Option<(Option<i128>, Option<i128>)> {
    let bound = |facet: &str, step: i128| {
        value(facet).map_or(Some(None), |own| own.parse::<i128>().ok()?.checked_add(step).map(Some))
    };
    let widest = bound("totalDigits", 0)?
        .map_or(Some(None), |digits| Some(Some(10_i128.checked_pow(digits.try_into().ok()?)? - 1)))?;
    let least = [bound("minInclusive", 0)?, bound("minExclusive", 1)?, widest.map(|own| -own)];
    let greatest = [bound("maxInclusive", 0)?, bound("maxExclusive", -1)?, widest];
    Some((least.into_iter().flatten().max(), greatest.into_iter().flatten().min()))
}

/// Every spelling of the whole numbers in a range.
pub(super) fn integers(least: Option<i128>, greatest: Option<i128>) -> String {
    let side = |sign: &str, near: Option<i128>, far: Option<i128>| {
        let near = near.unwrap_or(0).max(0);
        far.is_none_or(|far| far >= near).then(|| format!("{sign}0*{}", sizes(near, far)))
    };
    let [lowest, highest] = [least, greatest].map(|own| own.map(i128::saturating_neg));
    let sides: Vec<_> =
        [side(r"\+?", least, greatest), side("-", highest, lowest)].into_iter().flatten().collect();
    if sides.is_empty() { r"[^\s\S]".to_owned() } else { sides.join("|") }
}

/// Without a sign or leading zeros.
fn sizes(least: i128, greatest: Option<i128>) -> String {
    let (low, high) = (least.to_string(), greatest.map(|own| own.to_string()));
    let nines = "9".repeat(low.len());
    let options = match high {
        None if least == 0 => return "[0-9]+".to_owned(),
        None if least == 1 => return "[1-9][0-9]*".to_owned(),
        None => vec![between(&low, &nines), format!("[1-9][0-9]{{{},}}", low.len())],
        Some(high) if high.len() == low.len() => vec![between(&low, &high)],
        Some(high) => {
            let middle = (high.len() > low.len() + 1)
                .then(|| format!("[1-9][0-9]{{{},{}}}", low.len(), high.len() - 2));
            let last = between(&format!("1{}", "0".repeat(high.len() - 1)), &high);
            [between(&low, &nines)].into_iter().chain(middle).chain([last]).collect()
        }
    };
    format!("({})", options.join("|"))
}

/// The runs of digits from one to another of the same length.
fn between(low: &str, high: &str) -> String {
    if low == high {
        return low.to_owned();
    }
    let ((first, low), (last, high)) = (low.split_at(1), high.split_at(1));
    if first == last {
        return format!("{first}({})", between(low, high));
    }
    let (zeros, nines) = ("0".repeat(low.len()), "9".repeat(low.len()));
    let (from, to) =
        (first.as_bytes()[0] + u8::from(low != zeros), last.as_bytes()[0] - u8::from(high != nines));
    let rest = if low.is_empty() { String::new() } else { format!("[0-9]{{{}}}", low.len()) };
    let options = [
        (low != zeros).then(|| format!("{first}({})", between(low, &nines))),
        (from <= to).then(|| format!("[{}-{}]{rest}", char::from(from), char::from(to))),
        (high != nines).then(|| format!("{last}({})", between(&zeros, high))),
    ];
    options.into_iter().flatten().collect::<Vec<_>>().join("|")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_range_takes_just_its_numbers() {
        let bounds = [
            None,
            Some(-1204),
            Some(-10),
            Some(-1),
            Some(0),
            Some(1),
            Some(9),
            Some(37),
            Some(100),
            Some(1099),
        ];
        for (least, greatest) in bounds.into_iter().flat_map(|least| bounds.map(|greatest| (least, greatest)))
        {
            let pattern = regex::Regex::new(&format!("^(?:{})$", super::integers(least, greatest))).unwrap();
            for number in -1300..1300 {
                let is_within =
                    least.is_none_or(|own| own <= number) && greatest.is_none_or(|own| number <= own);
                let spellings = [number.to_string(), format!("{number:+06}")];
                assert_eq!(
                    spellings.map(|own| pattern.is_match(&own)),
                    [is_within; 2],
                    "{number} in {pattern}"
                );
            }
        }
    }
}
