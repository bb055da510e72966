//! Compares two states field by field.

use ic_protocol::abi::{Call, Machine};
use ic_protocol::clean_text;
use serde::Serialize;
use serde_json::Value;

use crate::ReplayError;

/// One change spreads fast, and the first few say the most.
const MAX_DIFFERENCES: usize = 40;
const MAX_TEXT_CHARS: usize = 120;
/// 25 for each entity of the largest state. Each takes hundreds of bytes once parsed.
const MAX_OBJECTS: usize = 500_000;

/// One field that two states disagree on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The section of the snapshot, which is a leaf of its Merkle tree.
    pub section: String,
    /// The entity or projectile that the field belongs to, if any.
    pub entity: Option<u64>,
    /// That entity's type.
    pub kind: Option<String>,
    /// Its path from the entity, or else from the section.
    pub field: String,
    /// Its value in the right state, as JSON.
    pub right: String,
    /// Its value in the other.
    pub odd: String,
}

/// The fields of some snapshot sections.
pub(crate) fn dump(machine: &mut dyn Machine, sections: &[u8]) -> Result<Value, ReplayError> {
    let json = machine.call(Call::Dump, 0, sections).map_err(ReplayError::Sim)?;
    if json.iter().filter(|&&byte| byte == b'{' || byte == b'[').count() > MAX_OBJECTS {
        return Err(ReplayError::Sim("its dump is too large".into()));
    }
    serde_json::from_slice(&json).map_err(|_| ReplayError::Sim("its dump is not JSON".into()))
}

/// The first differences in the sections that both dumps have, those of entities first.
pub(crate) fn compare(right: &Value, odd: &Value) -> Vec<Difference> {
    let mut sections: Vec<_> = odd.as_object().into_iter().flatten().collect();
    sections.sort_by_key(|(name, _)| *name != "entities");
    let mut walk = Walk { kinds: &right["kinds"], section: "", found: Vec::new() };
    for (section, odd) in sections {
        walk.section = section;
        right.get(section).into_iter().for_each(|right| walk.descend(right, odd, "", None));
    }
    walk.found
}

struct Walk<'a> {
    kinds: &'a Value,
    section: &'a str,
    found: Vec<Difference>,
}

impl Walk<'_> {
    fn descend(&mut self, right: &Value, odd: &Value, path: &str, entity: Option<&Value>) {
        if right == odd || self.found.len() == MAX_DIFFERENCES {
            return;
        }
        let (path, entity) = if right["id"].is_u64() { ("", Some(right)) } else { (path, entity) };
        match (right, odd) {
            (Value::Object(rights), Value::Object(odds)) => {
                for key in rights.keys().chain(odds.keys().filter(|key| !rights.contains_key(*key)))
                {
                    let dot = if path.is_empty() { "" } else { "." };
                    let path = format!("{path:.MAX_TEXT_CHARS$}{dot}{key:.MAX_TEXT_CHARS$}");
                    self.descend(&right[key], &odd[key], &path, entity);
                }
            }
            (Value::Array(rights), Value::Array(odds)) => {
                for place in 0..rights.len().max(odds.len()) {
                    if right[place] != odd[place] {
                        self.descend(
                            &right[place],
                            &odd[place],
                            &format!("{path}[{place}]"),
                            entity,
                        );
                    }
                }
            }
            _ => {
                let entity = entity.or(odd["id"].is_u64().then_some(odd));
                let kind = entity.and_then(|it| self.kinds[it["kind"].as_u64()? as usize].as_str());
                let text = |text: &str| clean_text(text, MAX_TEXT_CHARS);
                self.found.push(Difference {
                    section: text(self.section),
                    entity: entity.and_then(|entity| entity["id"].as_u64()),
                    kind: kind.map(text),
                    field: text(path),
                    right: text(&right.to_string()),
                    odd: text(&odd.to_string()),
                });
            }
        }
    }
}
