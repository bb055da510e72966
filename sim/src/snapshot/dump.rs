//! A snapshot's sections as JSON, so that two states can be compared field by field.

use std::collections::BTreeMap;

use ic_protocol::snapshot::split_sections;
use ic_protocol::{Annals, EntityId, MatchSetup};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::SnapshotError;
use super::sections::Section;
use crate::ai::Mind;
use crate::fog::{Memory, RadiusFog};
use crate::navigation::Search;
use crate::rules::Rules;
use crate::state::{Clock, Entities, Player, Projectile, Task};
use crate::world::SetupError;

/// An object with each of `sections` under its name, and the names of the types under `kinds`.
pub(crate) fn dump(sections: &[u8]) -> Result<Vec<u8>, SnapshotError> {
    let catalogue = Rules::get().map_err(SetupError::Rules)?.catalogue();
    let kinds: Vec<_> = catalogue.kinds.into_iter().map(|kind| kind.key).collect();
    let mut json = br#"{"kinds":"#.to_vec();
    write(&kinds, &mut json);
    for frame in split_sections(sections).map_err(|_| SnapshotError::NotASnapshot)? {
        let section = Section::ALL.into_iter().find(|&section| section as u8 == frame[0]);
        let section = section.ok_or(SnapshotError::NotASnapshot)?;
        json.extend(format!(r#","{}":"#, section.name()).bytes());
        let convert = match section {
            Section::Setup => convert::<MatchSetup>,
            Section::Clock => convert::<Clock>,
            Section::Players => convert::<Vec<Player>>,
            Section::Entities => convert::<Entities>,
            Section::Plans => convert::<BTreeMap<EntityId, Vec<Task>>>,
            Section::Projectiles => convert::<Vec<Projectile>>,
            Section::Ore => convert::<Vec<u8>>,
            Section::Fog => convert::<RadiusFog>,
            Section::Memories => convert::<Vec<Memory>>,
            Section::Bots => convert::<Vec<Mind>>,
            Section::Searches => convert::<Vec<Search>>,
            Section::Council => convert::<crate::council::State>,
            Section::Annals => convert::<Annals>,
        };
        convert(section, frame, &mut json)?;
    }
    json.push(b'}');
    Ok(json)
}

fn convert<T: Serialize + DeserializeOwned>(
    section: Section,
    frame: &[u8],
    json: &mut Vec<u8>,
) -> Result<(), SnapshotError> {
    section.decode(frame).map(|value: T| write(&value, json))
}

fn write(value: &impl Serialize, json: &mut Vec<u8>) {
    serde_json::to_writer(json, value).expect("every key of the state is a string or a number");
}
