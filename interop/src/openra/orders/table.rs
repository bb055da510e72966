//! Which of this game's types each of an OpenRA mod's is most like.

use ic_protocol::{Catalogue, KindId, QueueKind};

/// This game's key, and the names in Red Alert and in Tiberian Dawn. The first name is the one written.
const KINDS: [(&str, &[&str], &[&str]); 21] = [
    ("rifleman", &["e1"], &["e1"]),
    ("rocketeer", &["e3"], &["e3"]),
    ("engineer", &["e6"], &["e6"]),
    ("harvester", &["harv"], &["harv"]),
    ("scout_car", &["jeep"], &["jeep", "bggy"]),
    ("troop_carrier", &["apc"], &["apc"]),
    ("light_tank", &["1tnk", "2tnk"], &["ltnk", "mtnk"]),
    ("heavy_tank", &["3tnk", "4tnk"], &["htnk"]),
    ("artillery", &["arty", "v2rl"], &["arty", "msam"]),
    ("gunship", &["heli", "hind", "mh60"], &["heli", "orca"]),
    ("mobile_headquarters", &["mcv"], &["mcv"]),
    ("power_plant", &["powr", "apwr"], &["nuke", "nuk2"]),
    ("refinery", &["proc"], &["proc"]),
    ("barracks", &["barr", "tent"], &["pyle", "hand"]),
    ("factory", &["weap"], &["weap", "afld"]),
    ("radar", &["dome"], &["hq"]),
    ("tech_centre", &["stek", "atek"], &["eye", "tmpl"]),
    ("airfield", &["hpad", "afld"], &["hpad"]),
    ("gun_turret", &["gun", "pbox", "ftur"], &["gun", "gtwr"]),
    ("missile_tower", &["sam", "agun"], &["sam", "atwr"]),
    ("wall", &["brik", "sbag", "fenc"], &["brik", "sbag", "cycl"]),
];

/// The types that both games can produce. An order that names any other is not translated.
#[derive(Clone, Debug, Default)]
pub struct OrderTable(Vec<Row>);

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) kind: KindId,
    pub(super) queue: QueueKind,
    pub(super) is_wall: bool,
    pub(super) name: &'static str,
}

impl OrderTable {
    /// The table between `catalogue` and the mod `ra` or `cnc`. For any other mod it is empty, and only
    /// orders that name no type are translated.
    pub fn new(mod_id: &str, catalogue: &Catalogue) -> Self {
        let mut rows = Vec::new();
        for (key, red_alert, tiberian_dawn) in KINDS {
            let names = match mod_id {
                "ra" => red_alert,
                "cnc" => tiberian_dawn,
                _ => &[],
            };
            let found =
                catalogue.find(key).and_then(|kind| Some((kind, catalogue.get(kind)?.queue?)));
            if let Some((kind, queue)) = found {
                rows.extend(names.iter().map(|name| Row {
                    kind,
                    queue,
                    is_wall: key == "wall",
                    name,
                }));
            }
        }
        Self(rows)
    }

    pub(super) fn by_name(&self, name: &str) -> Option<&Row> {
        self.0.iter().find(|row| row.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn by_kind(&self, kind: KindId) -> Option<&Row> {
        self.0.iter().find(|row| row.kind == kind)
    }

    pub(super) fn in_queue(&self, queue: QueueKind) -> impl Iterator<Item = &Row> {
        self.0.iter().filter(move |row| row.queue == queue)
    }
}
