//! Call signs for players who have not named themselves.

const FIRST: [&str; 24] = [
    "Amber", "Arctic", "Bold", "Brass", "Cobalt", "Copper", "Dusty", "Flint", "Frost", "Granite",
    "Hasty", "Iron", "Lucky", "Midnight", "Nimble", "Quiet", "Rapid", "Rusty", "Silver", "Sly",
    "Steady", "Stormy", "Tundra", "Wild",
];
const SECOND: [&str; 24] = [
    "Badger", "Bear", "Bison", "Boar", "Condor", "Crane", "Elk", "Falcon", "Fox", "Hare", "Heron",
    "Hornet", "Ibex", "Jackal", "Lynx", "Marten", "Otter", "Owl", "Pike", "Raven", "Sable",
    "Viper", "Walrus", "Wolf",
];

/// A name such as "Copper Lynx", chosen by `random`.
pub fn generate_name(random: u32) -> String {
    let random = random as usize;
    format!("{} {}", FIRST[random % FIRST.len()], SECOND[random / FIRST.len() % SECOND.len()])
}
