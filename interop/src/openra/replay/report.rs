//! What a replay says of its match.

use std::io::{Read, Seek};
use std::rc::Rc;

use ic_protocol::{BridgeDiagnostics, Catalogue, NetworkModel, clean_text};

use super::tally::{Deeds, Tally};
use super::{Damage, Packet, Payload, Recording, ReplayError, Sizes};
use crate::counts::Counts;
use crate::openra::miniyaml::Node;
use crate::openra::{Layout, NetcodeBridgeModel, OpenRACodec, Order, OrderTable, ProtocolAdapter};

const MAX_PLAYERS: usize = 256;
const MAX_TEXT_CHARS: usize = 100;
/// A packet's length, client and frame.
const PACKET_HEAD_BYTES: u64 = 12;
const TICKS_MS: [(&str, u32); 6] = [
    ("slowest", 80),
    ("slower", 50),
    ("default", 40),
    ("fast", 35),
    ("faster", 30),
    ("fastest", 20),
];

/// A replay in brief. It has no chat, address or password, and its text is fit for a terminal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The mod, such as `ra`.
    pub mod_id: String,
    /// The version that recorded it.
    pub version: String,
    /// How its orders are laid out.
    pub layout: Layout,
    /// The map's title, which only the trailer has.
    pub map: String,
    /// The last frame that any packet is for.
    pub last_frame: u32,
    /// How long a frame lasts.
    pub frame_ms: u32,
    /// In the sequence of their seats.
    pub players: Vec<Player>,
    /// Every order, the lobby's included, by name. The commonest come first.
    pub by_name: Vec<(String, u64)>,
    /// The orders that do not encode to the bytes that they were read from.
    pub reencode_differences: u64,
    /// What the bridge made of the game's orders.
    pub bridge: BridgeDiagnostics,
    /// How long those that it translated are.
    pub sizes: Sizes,
    /// Empty if the file is sound.
    pub damage: Vec<Damage>,
}

/// One player of a replay.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Player {
    /// A bot's may be a key for translation.
    pub name: String,
    /// Whether OpenRA's AI played.
    pub is_bot: bool,
    /// The faction's id.
    pub faction: String,
    /// 0 for none.
    pub team: u32,
    /// `Won` or `Lost`, if the trailer says.
    pub outcome: Option<String>,
    /// Clicks that gave orders, however many units each was for. `None` for a bot.
    pub actions: Option<u64>,
    /// The frame at which they left, if they did before the end.
    pub left_frame: Option<u32>,
    /// Their orders came mixed with a bot's or a host's, and only those that are surely theirs count.
    pub is_partial: bool,
    /// The first 200 things that they started or placed.
    pub build_order: Vec<BuildStep>,
}

/// One line of a build order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildStep {
    /// When.
    pub frame: u32,
    /// A finished structure was placed. Otherwise production was started.
    pub is_placement: bool,
    /// The mod's name for the type.
    pub kind: String,
    /// How many.
    pub count: u32,
}

/// The parts of the lobby, as they last were before the game.
#[derive(Default)]
struct Lobby {
    clients: Rc<Node>,
    slots: Rc<Node>,
    settings: Rc<Node>,
    has_started: bool,
}

/// Reads a replay through, in memory that does not grow with it. Types are translated to `catalogue`'s.
///
/// # Errors
/// When nothing can be read from it.
pub fn inspect(file: impl Read + Seek, catalogue: &Catalogue) -> Result<Report, ReplayError> {
    let mut recording = Recording::new(file);
    let (mut lobby, mut tally, mut names) = (Lobby::default(), Tally::default(), Counts::default());
    let (mut bridge, mut sizes, mut last_frame) = (None, Sizes::default(), 0);
    while let Some(packet) = recording.next_packet()? {
        last_frame = last_frame.max(packet.frame);
        if let Packet { client, frame, payload: Payload::Orders(orders) } = &packet {
            orders.iter().for_each(|order| names.add(&order.name));
            if *frame == 0 {
                orders.iter().for_each(|order| lobby.note(order));
            } else {
                tally.add(*client, *frame, orders);
                sizes.openra_stream += PACKET_HEAD_BYTES;
            }
        }
        if packet.frame > 0 {
            if let Payload::Departure(client) = packet.payload {
                tally.note_departure(client, packet.frame);
            }
            let bridge = match &mut bridge {
                Some(bridge) => bridge,
                none => {
                    let codec = OpenRACodec::new(
                        recording.layout()?,
                        OrderTable::new(recording.mod_id(), catalogue),
                    );
                    none.insert(NetcodeBridgeModel::new(ProtocolAdapter::new(codec), 0, 0))
                }
            };
            bridge.adapter_mut().receive(&packet);
            std::iter::from_fn(|| bridge.poll_tick(0)).for_each(|tick| sizes.add_tick(tick));
        }
    }
    if let Some(bridge) = &mut bridge {
        bridge.adapter_mut().end();
        std::iter::from_fn(|| bridge.poll_tick(0)).for_each(|tick| sizes.add_tick(tick));
        sizes.openra_orders = bridge.adapter_mut().translated_bytes;
        sizes.openra_stream += sizes.openra_orders;
    }
    // Whatever its handshake says, a file that claims to be too old is not to be trusted.
    if let Err(old @ crate::openra::LayoutError::TooOld(..)) =
        Layout::of(recording.in_trailer("Version"), None)
    {
        return Err(old.into());
    }
    Ok(Report {
        mod_id: tidy(recording.mod_id()),
        version: tidy(recording.version()),
        layout: recording.layout()?,
        map: tidy(recording.in_trailer("MapTitle")),
        last_frame,
        frame_ms: lobby.frame_ms(),
        players: lobby.players(recording.trailer.as_ref(), &tally),
        by_name: names.sorted(),
        reencode_differences: recording.reencode_differences,
        bridge: bridge.and_then(|it| it.diagnostics().bridge).map(|it| *it).unwrap_or_default(),
        sizes,
        damage: recording.damage,
    })
}

impl Report {
    /// How many orders it has, the lobby's included.
    pub fn orders(&self) -> u64 {
        self.by_name.iter().map(|(_, count)| count).sum()
    }

    /// The time from the start to `frame`, pauses included.
    pub fn time_ms(&self, frame: u32) -> u64 {
        u64::from(frame) * u64::from(self.frame_ms)
    }

    /// Until they left or the recording ended, to the nearest whole one.
    pub fn actions_per_minute(&self, player: &Player) -> Option<u64> {
        let length_ms = self.time_ms(player.left_frame.unwrap_or(self.last_frame));
        (player.actions? * 60_000 + length_ms / 2).checked_div(length_ms)
    }
}

impl Lobby {
    fn note(&mut self, order: &Order) {
        self.has_started |= order.name == "StartGame";
        let parts: &mut [&mut Rc<Node>] = match order.name.as_str() {
            _ if self.has_started => return,
            "SyncInfo" => &mut [&mut self.clients, &mut self.slots, &mut self.settings],
            "SyncLobbyClients" => &mut [&mut self.clients],
            "SyncLobbySlots" => &mut [&mut self.slots],
            "SyncLobbyGlobalSettings" => &mut [&mut self.settings],
            _ => return,
        };
        if let Some(text) = order.text.as_deref().filter(|it| !it.trim().is_empty()) {
            let node = Rc::new(Node::parse(text));
            parts.iter_mut().for_each(|part| **part = node.clone());
        }
    }

    fn frame_ms(&self) -> u32 {
        let settings = self.settings.child("GlobalSettings").unwrap_or(&self.settings);
        let speed = settings
            .child("Options")
            .and_then(|it| it.child("gamespeed"))
            .map(|it| it.text("Value"));
        let by_speed =
            TICKS_MS.iter().find(|(name, _)| Some(*name) == speed).map_or(40, |(_, ms)| *ms);
        let number = |key| settings.number(key).filter(|it| (1..=1_000).contains(it));
        number("Timestep").unwrap_or(by_speed) * number("NetFrameInterval").unwrap_or(3)
    }

    /// Only the trailer knows the outcomes and what a random faction became, but it may be missing.
    fn players(&self, trailer: Option<&Node>, tally: &Tally) -> Vec<Player> {
        let clients: Vec<_> = self.clients.all("Client").take(MAX_PLAYERS).collect();
        let seated = self.slots.all("Slot").take(MAX_PLAYERS).filter_map(|slot| {
            clients.iter().find(|it| it.text("Slot") == slot.text("PlayerReference"))
        });
        let (nodes, index_key, faction_key): (Vec<&Node>, _, _) = match trailer {
            Some(trailer) => {
                (trailer.all("Player").take(MAX_PLAYERS).collect(), "ClientIndex", "FactionId")
            }
            None => (seated.copied().take(MAX_PLAYERS).collect(), "Index", "Faction"),
        };
        let indexes: Vec<i32> = nodes.iter().map(|it| it.number(index_key).unwrap_or(-1)).collect();
        let first_actor = tally.first_actor(&indexes);
        let player = |(seat, (node, index)): (u32, (&&Node, &i32))| {
            let is_bot = node.is_true("IsBot") || !node.text("Bot").is_empty();
            let is_run = |it: &&Node| {
                !it.text("Bot").is_empty() && it.number("BotControllerClientIndex") == Some(*index)
            };
            let is_partial = is_bot || clients.iter().any(is_run);
            let deeds = match is_partial {
                true => {
                    first_actor.and_then(|it| it.checked_add(seat)).map(|it| tally.of_actor(it))
                }
                false => Some(tally.of_client(*index)),
            };
            Player {
                name: tidy(node.text("Name")),
                is_bot,
                faction: tidy(node.text(faction_key)),
                team: node.number("Team").unwrap_or(0),
                outcome: Some(node.text("Outcome"))
                    .filter(|it| ["Won", "Lost"].contains(it))
                    .map(String::from),
                actions: deeds.as_ref().filter(|_| !is_bot).map(|it| it.actions),
                left_frame: tally.left_frame(*index),
                is_partial,
                build_order: deeds.map(|Deeds { steps, .. }| steps).unwrap_or_default(),
            }
        };
        (0..).zip(nodes.iter().zip(&indexes)).map(player).collect()
    }
}

fn tidy(text: &str) -> String {
    clean_text(text, MAX_TEXT_CHARS)
}
