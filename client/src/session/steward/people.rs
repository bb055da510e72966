//! The dialogs about the people in a room: muting, reporting, and what a host may do.

use ic_protocol::{KickReason, LobbyRequest, PlayerId, PublicKey, Purpose, Seat, SeatId};

use super::Shared;
use crate::screens::cards::{Block, Card, Deed, Look, Offer, Row, Sheet};

const PARTY_NAMES: [&str; 3] = ["A", "B", "C"];
/// With fewer, nobody could be outvoted.
const MIN_PEOPLE_FOR_PARTIES: usize = 3;

impl Shared {
    pub(super) fn players_sheet(&self) -> Card {
        let (steward, roster) = (&self.steward, &self.steward.roster);
        let others = roster
            .seats
            .iter()
            .zip(0..)
            .filter(|(seat, _)| seat.is_human() && Some(seat.id) != steward.seat);
        let mut blocks: Vec<_> =
            others.map(|(seat, player)| self.person_row(seat, PlayerId(player))).collect();
        if blocks.is_empty() {
            blocks.push(Block::Text("Nobody else has a seat.".into()));
        }
        blocks.extend(self.spectator_rows());
        blocks.extend(steward.people.kicked.iter().map(kicked_row));
        if !self.leads_lobby() && !steward.is_ranked() {
            let facts = [
                (roster.is_locked, "The room is locked, so nobody new gets a seat."),
                (roster.has_password, "Anybody new needs the host's password."),
            ];
            let facts = facts.into_iter().filter(|(is_true, _)| *is_true);
            blocks.extend(facts.map(|(_, text)| Block::Text(text.into())));
        }
        if self.leads_lobby() {
            blocks.extend(self.listing_row());
            let (label, is_locked) = ("Lock the room".to_owned(), roster.is_locked);
            let lock = |text, locks| {
                Offer::requesting(text, LobbyRequest::Lock(locks))
                    .looking(Look::Choice(locks == is_locked))
            };
            let offers = vec![lock("Open", false), lock("Locked", true)];
            blocks.push(Block::Row(Row {
                label,
                detail: "Nobody new gets a seat".into(),
                offers,
                ..Row::default()
            }));
            blocks.push(match roster.has_password {
                true => Block::Row(Row {
                    label: "A password is set".into(),
                    offers: vec![
                        Offer::requesting("Clear", LobbyRequest::Password(String::new()))
                            .about("password"),
                    ],
                    ..Row::default()
                }),
                false => Block::Field { label: "Password".into(), button: "Set".into() },
            });
        }
        let people = roster.seats.iter().filter(|seat| seat.is_human()).count();
        if self.game.is_none()
            && roster.purpose == Purpose::Custom
            && people >= MIN_PEOPLE_FOR_PARTIES
        {
            blocks.push(Block::Offers(vec![Offer::showing("Parties", Sheet::Parties)]));
        }
        Card::new(if self.game.is_some() { "Players" } else { "The room" }, blocks)
    }

    /// The lobby's button, which says who can find the room.
    pub(super) fn listing_offer(&self) -> Option<Offer> {
        let roster = &self.steward.roster;
        let label = if roster.is_listed { "Listed: Public" } else { "Listed: Private" };
        (roster.has_directory && roster.purpose == Purpose::Custom)
            .then(|| Offer::showing(label, Sheet::Players))
    }

    fn listing_row(&self) -> Option<Block> {
        let choice = |(label, is_listed)| {
            Offer::requesting(label, LobbyRequest::List(is_listed))
                .looking(Look::Choice(is_listed == self.steward.roster.is_listed))
        };
        self.listing_offer().map(|_| {
            Block::Row(Row {
                label: "Game browser".into(),
                detail: "Anybody can find a public room, and see its players' names".into(),
                offers: [("Private", false), ("Public", true)].map(choice).into(),
                ..Row::default()
            })
        })
    }

    pub(super) fn parties_sheet(&self) -> Card {
        let row = |seat: &Seat| {
            let parties =
                [("None", None)].into_iter().chain(PARTY_NAMES.into_iter().zip((0..).map(Some)));
            let offer = |(label, party)| {
                Offer::requesting(label, LobbyRequest::SetParty { seat: seat.id, party })
                    .looking(Look::Choice(party == seat.player.party))
                    .about(&seat.player.name)
            };
            let mut row = Row {
                colour: Some(seat.player.colour),
                label: seat.player.name.clone(),
                ..Row::default()
            };
            match self.leads_lobby() {
                true => row.offers = parties.map(offer).collect(),
                false => {
                    row.figure =
                        parties.filter(|it| it.1 == seat.player.party).map(|it| it.0).collect()
                }
            }
            Block::Row(row)
        };
        let text = "The host marks who came together. A party that is most of a team has one vote in a kick, so it cannot remove a stranger by itself.";
        let people = self.steward.roster.seats.iter().filter(|seat| seat.is_human());
        Card::new(
            "Parties",
            std::iter::once(Block::Text(text.into())).chain(people.map(row)).collect(),
        )
    }

    pub(super) fn remove_sheet(&self, id: SeatId) -> Option<Card> {
        let seat = self.steward.roster.seat(id).filter(|_| self.leads_lobby())?;
        Some(kick_question(&seat.player.name, LobbyRequest::Remove(id)))
    }

    pub(super) fn remove_spectator_sheet(&self, key: PublicKey) -> Option<Card> {
        let (_, name) = self.steward.people.spectators.iter().find(|(other, _)| *other == key)?;
        Some(kick_question(name, LobbyRequest::RemoveSpectator(key)))
    }

    pub(super) fn report_sheet(&self, player: PlayerId) -> Option<Card> {
        let reason =
            |it: KickReason| Offer::requesting(it.name(), LobbyRequest::Report(player, it));
        let text =
            Block::Text("The server's operator gets the report, and can watch the replay.".into());
        Some(Card::new(
            format!("Report {}", self.table()?.name(player)),
            vec![text, Block::Offers(KickReason::ALL.map(reason).into())],
        ))
    }

    fn leads_lobby(&self) -> bool {
        self.steward.is_host() && self.game.is_none() && !self.steward.is_ranked()
    }

    fn mute_offer(&self, key: Option<PublicKey>, name: &str) -> Offer {
        let is_muted = key.is_some_and(|key| self.steward.mutes.contains(key));
        Offer::new("Mute", Deed::ToggleMute(name.into())).looking(Look::Choice(is_muted))
    }

    fn spectator_rows(&self) -> Vec<Block> {
        let steward = &self.steward;
        let row = |(key, name): &(PublicKey, String)| {
            let mut offers = vec![self.mute_offer(Some(*key), name).about(name)];
            if steward.is_host() && !steward.is_ranked() {
                offers.push(Offer::showing("Kick", Sheet::RemoveSpectator(*key)).about(name));
            }
            Block::Row(Row {
                label: name.clone(),
                detail: "Spectator".into(),
                offers,
                ..Row::default()
            })
        };
        let spectators = steward.people.spectators.iter();
        spectators.filter(|(key, _)| Some(*key) != steward.own_key).map(row).collect()
    }

    fn person_row(&self, seat: &Seat, player: PlayerId) -> Block {
        let (steward, name) = (&self.steward, &seat.player.name);
        let key = steward.key_of(seat.id);
        let is_reported = steward.reported.contains(&player);
        let may_report = steward.roster.has_ladder
            && steward.seat.is_some()
            && self.game.is_some()
            && !is_reported;
        let offers = [
            (key.is_some(), self.mute_offer(key, name)),
            (may_report, Offer::showing("Report", Sheet::Report(player))),
            (
                self.leads_lobby() && seat.connected,
                Offer::requesting("Make host", LobbyRequest::HandOver(seat.id)),
            ),
            (self.leads_lobby(), Offer::showing("Kick", Sheet::Remove(seat.id))),
        ];
        Block::Row(Row {
            colour: Some(seat.player.colour),
            label: name.clone(),
            detail: if is_reported {
                "Reported"
            } else if seat.connected {
                ""
            } else {
                "Away"
            }
            .into(),
            offers: offers
                .into_iter()
                .filter(|(is_shown, _)| *is_shown)
                .map(|(_, it)| it.about(name))
                .collect(),
            ..Row::default()
        })
    }
}

fn kick_question(name: &str, request: LobbyRequest) -> Card {
    Card::question(
        format!("Kick {name}?"),
        "They cannot come back into this room, unless you let them back in.",
        Offer::showing("Cancel", Sheet::Players),
        Offer::requesting("Yes, kick", request),
    )
}

fn kicked_row((key, name): &(PublicKey, String)) -> Block {
    let offers = vec![Offer::requesting("Let back in", LobbyRequest::Readmit(*key)).about(name)];
    Block::Row(Row { label: name.clone(), detail: "Kicked".into(), offers, ..Row::default() })
}
