//! Seeded one-step edits of resources in JSON. They know no profile, so they share none of our readings.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

const TEXTS: [&str; 8] =
    ["zzz", "two words", "", " ", "2019-02-30", "1900-01-01", "2150-06-01T10:00:00Z", "#"];

/// A value in a resource.
struct Site<'a> {
    pointer: String,
    /// Its path from the nearest resource, without positions.
    path: String,
    value: &'a Value,
}

fn sites(resource: &Value) -> Vec<Site<'_>> {
    fn add<'a>(pointer: String, path: &str, value: &'a Value, all: &mut Vec<Site<'a>>) {
        let path = value["resourceType"].as_str().unwrap_or(path);
        for (key, member) in value.as_object().into_iter().flatten().filter(|own| own.0 != "resourceType") {
            add(format!("{pointer}/{key}"), &format!("{path}.{key}"), member, all);
        }
        for (index, item) in value.as_array().into_iter().flatten().enumerate() {
            add(format!("{pointer}/{index}"), &format!("{path}[]"), item, all);
        }
        all.push(Site { pointer, path: path.to_owned(), value });
    }
    let mut all = Vec::new();
    add(String::new(), "", resource, &mut all);
    all
}

/// What the examples have at each path. Edits draw on it, so that many are plausible.
pub struct Stock<'a>(BTreeMap<String, Vec<&'a Value>>);

impl<'a> Stock<'a> {
    pub fn of(examples: impl Iterator<Item = &'a Value>) -> Self {
        let mut values = BTreeMap::<_, Vec<_>>::new();
        examples.flat_map(sites).for_each(|site| values.entry(site.path).or_default().push(site.value));
        Self(values)
    }

    /// An edited copy of one of the examples, and the edit in words.
    pub fn edit(&self, example: &Value, random: &mut Rng) -> (Value, String) {
        let sites = sites(example);
        loop {
            let (site, mut edited) = (&sites[random.usize(..sites.len())], example.clone());
            if let Some(words) = self.change(&mut edited, site, random).filter(|_| edited != *example) {
                return (edited, format!("{} ({}): {words}", site.pointer, site.path));
            }
        }
    }

    /// Gives nothing if the edit that it drew does not suit the site.
    fn change(&self, root: &mut Value, site: &Site, random: &mut Rng) -> Option<String> {
        let other = *random.choice(&self.0[&site.path])?;
        let new = match (random.u8(..20), site.value) {
            (0..6, _) => return remove(root, &site.pointer).map(|()| "remove".to_owned()),
            (6..9, Value::Object(_)) => {
                let (key, value) = random.choice(other.as_object()?)?;
                let members = root.pointer_mut(&site.pointer)?.as_object_mut()?;
                return members.insert(key.clone(), value.clone()).is_none().then(|| format!("add {key}"));
            }
            (6..12, Value::Array(_)) => return rearrange(root.pointer_mut(&site.pointer)?, other, random),
            (6..10, Value::String(_)) => json!(random.choice(TEXTS)?),
            (10..12, Value::String(text)) => {
                let cut = text.char_indices().next_back()?.0;
                json!(random.choice([format!("{text}x"), text.to_uppercase(), text[..cut].to_owned()])?)
            }
            (6..12, Value::Number(_)) => {
                random.choice([json!(-1), json!(0), json!(1.5), json!(1_u64 << 31)])?
            }
            (6..12, Value::Bool(flag)) => json!(!flag),
            (12..18, _) if !site.pointer.is_empty() => other.clone(),
            (18, _) => return retype(root, &site.pointer, random),
            (19, own) if !site.pointer.is_empty() => {
                random.choice([json!([own]), json!({}), json!(7), json!("7")])?
            }
            _ => return None,
        };
        let words = format!("set to {:.120}", new.to_string());
        *root.pointer_mut(&site.pointer)? = new;
        Some(words)
    }
}

/// Takes with it whatever would be left empty.
fn remove(root: &mut Value, pointer: &str) -> Option<()> {
    let (outer, key) = pointer.rsplit_once('/')?;
    match root.pointer_mut(outer)? {
        Value::Object(members) if members.len() > 1 => members.remove(key).map(drop),
        Value::Array(items) if items.len() > 1 => key.parse().ok().map(|index| drop(items.remove(index))),
        _ => remove(root, outer),
    }
}

fn rearrange(list: &mut Value, other: &Value, random: &mut Rng) -> Option<String> {
    let items = list.as_array_mut().filter(|items| !items.is_empty())?;
    let (one, another) = (random.usize(..items.len()), random.usize(..items.len()));
    let (item, words) = match random.u8(..3) {
        0 => (items[one].clone(), format!("repeat item {one}")),
        1 => (random.choice(other.as_array()?)?.clone(), "add an item".to_owned()),
        _ => (items.remove(one), format!("move item {one}")),
    };
    items.insert(another, item);
    Some(format!("{words} at {another}"))
}

/// Gives a member whose name ends in a type another type, and any other a name that no type has.
fn retype(root: &mut Value, pointer: &str, random: &mut Rng) -> Option<String> {
    let (outer, key) = pointer.rsplit_once('/')?;
    let (ending, value) = random.choice([
        ("String", json!("text")),
        ("Boolean", json!(true)),
        ("DateTime", json!("2020-01-01")),
        ("CodeableConcept", json!({"text": "text"})),
    ])?;
    let members = root.pointer_mut(outer)?.as_object_mut()?;
    let name = format!("{}{ending}", key.split(char::is_uppercase).next()?);
    members.remove(key);
    members.insert(name.clone(), value);
    Some(format!("replace with {name}"))
}
