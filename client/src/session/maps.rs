//! The lobby's questions about maps, which only the sim can answer.

use ic_protocol::{LobbyRequest, LobbySettings, MapChoice};
use ic_sim::MapError;

use super::{MapListing, Update};

pub(super) fn listings() -> Vec<MapListing> {
    let listing = |map: &ic_sim::BuiltInMap| MapListing {
        key: map.key.into(),
        name: map.name.into(),
        seats: map.seats,
    };
    ic_sim::built_in_maps().iter().map(listing).collect()
}

pub(super) fn settings_update(settings: &LobbySettings) -> Update {
    let map = ic_sim::load_map(&settings.map).map_err(|error| error.to_string());
    Update::Settings(settings.clone(), map)
}

pub(super) fn request(settings: &LobbySettings, map: MapChoice) -> Result<LobbyRequest, MapError> {
    let map_seats = ic_sim::load_map(&map)?.starts.len() as u8;
    let mut settings = settings.clone();
    settings.map = map;
    settings.map_seats = map_seats;
    Ok(LobbyRequest::Configure(settings))
}

/// The map as a file, named after it.
pub(super) fn export(map: &MapChoice) -> Result<Update, MapError> {
    let name = ic_sim::load_map(map)?.name.to_lowercase();
    let words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let stem = if words.is_empty() { "map".into() } else { words.join("-") };
    Ok(Update::File(format!("{stem}.icmap"), ic_sim::map_text(map)?.into()))
}
