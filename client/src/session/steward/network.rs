//! The dialog that says who will run the match, and lets the host choose.

use ic_protocol::fog::{NetworkKind, Networking};
use ic_protocol::{LobbyRequest, MatchType};

use super::Shared;
use crate::screens::cards::{Block, Card, Look, Offer, Row};

const KINDS: [(NetworkKind, &str); 2] = [
    (
        NetworkKind::Lockstep,
        "Every computer runs the whole match. It needs little bandwidth, but a modified game could see through the fog.",
    ),
    (
        NetworkKind::FogAuthoritative,
        "Only the server runs the match, and sends you just what you can see. A large battle takes up to 4 MB a minute.",
    ),
];

impl Shared {
    /// It is made of the room's settings, which no player can write.
    pub(super) fn network_label(&self) -> String {
        format!("Network: {}", self.settings.networking.kind.name())
    }

    pub(super) fn network_sheet(&self) -> Card {
        let (chosen, is_host) = (self.settings.networking, self.steward.is_host());
        let choice = |label: &str, networking: Networking| {
            Offer::requesting(label, LobbyRequest::Network(networking))
                .looking(Look::Choice(networking == chosen))
        };
        let row = |(kind, detail): (NetworkKind, &str)| {
            let label = if kind == chosen.kind { "Chosen" } else { "Choose" };
            let mut networking = chosen;
            networking.kind = kind;
            let offer = choice(label, networking).about(kind.name());
            Block::Row(Row {
                label: kind.name().into(),
                detail: detail.into(),
                figure: if kind == chosen.kind && !is_host { label } else { "" }.into(),
                offers: Vec::from_iter(is_host.then_some(offer)),
                ..Row::default()
            })
        };
        let mut blocks = Vec::from(KINDS.map(row));
        let sights = [("What the players see", false), ("The whole map", true)];
        let mut spectators = Row { label: "Spectators get".into(), ..Row::default() };
        match is_host && self.rules().kind == MatchType::Tournament {
            true => {
                spectators.offers = sights
                    .map(|(label, shows_whole_map)| {
                        let mut networking = chosen;
                        networking.shows_whole_map = shows_whole_map;
                        choice(label, networking)
                    })
                    .into()
            }
            false => spectators.figure = sights[usize::from(chosen.shows_whole_map)].0.into(),
        }
        blocks.extend(chosen.is_fog().then_some(Block::Row(spectators)));
        Card::new("Network", blocks)
    }
}
