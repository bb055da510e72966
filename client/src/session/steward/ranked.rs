//! The screens of ranked play: a party, the choice of the map, and what a match did to a rating.

use ic_protocol::ladder::{
    PLACEMENT_MATCHES, PastMatch, Profile, Queue, RankedRequest, Rated, Search, Veto,
};
use ic_protocol::limits::MAX_NAME_CHARS;
use ic_protocol::record::Ending;
use ic_protocol::{LobbyRequest, MapChoice, PublicKey, Purpose, clean_text};

use super::Shared;
use crate::screens::cards::{Block, Card, Deed, Look, Offer, Row, Sheet};
use crate::screens::{Destination, Stake, clock_text};

fn offer(label: impl Into<String>, request: RankedRequest) -> Offer {
    Offer::requesting(label, LobbyRequest::Ranked(request))
}

impl Shared {
    pub(super) fn ranked_screen(&self) -> Vec<Vec<Card>> {
        let steward = &self.steward;
        match (steward.roster.purpose, &steward.veto) {
            _ if self.game.is_some() => Vec::new(),
            (Purpose::Ranked(queue), Some(veto)) => vec![vec![self.veto_card(queue, veto)]],
            (Purpose::Party, _) => {
                let mut columns = vec![vec![self.queue_card(), self.party_card()]];
                columns.extend(steward.profile.iter().flat_map(|it| {
                    let boards = Queue::ALL.map(|queue| board(it, queue, steward.own_key));
                    [boards.into(), vec![history(it)]]
                }));
                columns
            }
            (Purpose::Custom, _) if !steward.gathers => Vec::new(),
            _ => vec![vec![Card::new("Ranked", vec![Block::Text("One moment…".into())])]],
        }
    }

    pub(super) fn stake(&self) -> Option<Stake> {
        let steward = &self.steward;
        if let Search::Found { .. } = steward.search {
            return Some(Stake::MatchFound);
        }
        if !steward.is_ranked() || steward.seat.is_none() {
            return None;
        }
        match self.table() {
            Some(table) => (table.is_playing() && !table.is_over).then_some(Stake::RankedMatch),
            None if steward.veto.as_ref().is_some_and(|veto| veto.is_called_off) => None,
            None => Some(Stake::RankedBans),
        }
    }

    pub(super) fn rating_blocks(&self) -> Vec<Block> {
        let Some(Rated { before, record, cooldown_s }) = &self.steward.rated else {
            let is_awaited =
                self.steward.is_ranked() && self.steward.seat.is_some() && self.steward.has_room;
            return Vec::from_iter(
                is_awaited.then(|| Block::Text("The server is checking the result…".into())),
            );
        };
        let mut blocks = vec![match record.as_ref().map(|signed| signed.record.rating) {
            Some(after) => Block::Row(Row {
                label: if before.tier() == after.tier() || before.matches < PLACEMENT_MATCHES {
                    after.tier()
                } else {
                    format!("{} → {}", before.tier(), after.tier())
                },
                detail: format!(
                    "Rating {} ({:+})",
                    after.points,
                    i64::from(after.points) - i64::from(before.points)
                ),
                offers: vec![Offer::new("Save the record", Deed::SaveRating)],
                ..Row::default()
            }),
            None => Block::Text(format!("{}Your rating is unchanged.", self.void_reason())),
        }];
        blocks.extend(record.as_ref().map(|_| export_row()));
        blocks.extend((*cooldown_s > 0).then(|| {
            Block::Text(format!("For leaving, you wait {} min to queue.", cooldown_s.div_ceil(60)))
        }));
        blocks
    }

    /// Why the ladder has not counted a match. A vote to void it is explained where it ends.
    fn void_reason(&self) -> &'static str {
        match &self.steward.result {
            Some(result) if result.ending == Ending::Remade => "",
            Some(result) if result.ending == Ending::DesyncTerminated => {
                "It counts for nobody, because the players' games differed. "
            }
            Some(result) if result.reason.is_none() => {
                "It counts for nobody, because everybody was away at once. "
            }
            _ => {
                "It counts for nobody, because a player left in the first two minutes, when it \
                  had hardly begun. "
            }
        }
    }

    fn queue_card(&self) -> Card {
        let steward = &self.steward;
        let mut card = match steward.search {
            Search::Idle => {
                let row = |queue: Queue| {
                    let rating =
                        steward.profile.iter().flat_map(|it| &it.ratings).find(|it| it.0 == queue);
                    let detail = rating.map_or("No matches yet".into(), |(_, it)| {
                        format!("{} · {}", it.tier(), it.points)
                    });
                    let fits = steward.is_host() && steward.roster.seats.len() <= queue.team_size();
                    let find = offer("Find a match", RankedRequest::Search(Some(queue)))
                        .looking(Look::Primary)
                        .about(queue.name());
                    Block::Row(Row {
                        label: queue.name().into(),
                        detail,
                        offers: Vec::from_iter(fits.then_some(find)),
                        ..Row::default()
                    })
                };
                let waiting = (!steward.is_host())
                    .then(|| Block::Text("The party's host starts the search.".into()));
                let is_rated = steward.profile.as_ref().is_some_and(|it| !it.ratings.is_empty());
                let rows = Queue::ALL.map(row).into_iter().chain(waiting);
                Card::new("Play ranked", rows.chain(is_rated.then(export_row)).collect())
            }
            Search::Waiting { queue, waited_s, range } => Card::new(
                format!("Looking for a {}", queue.name()),
                vec![
                    Block::Headline(clock_text(waited_s)),
                    Block::Text(format!(
                        "Within {range} points of your rating. That widens every 30 seconds."
                    )),
                    Block::Offers(vec![offer("Stop looking", RankedRequest::Search(None))]),
                ],
            ),
            Search::Found { queue, left_s, accepted, has_accepted } => {
                let answers = vec![
                    offer("Accept", RankedRequest::Answer(true)).looking(Look::Primary),
                    offer("Decline", RankedRequest::Answer(false)),
                ];
                let mut card = Card::new(
                    "Match found",
                    vec![
                        Block::Headline(format!("{left_s} s")),
                        Block::Text(format!(
                            "{accepted} of {} have accepted.",
                            2 * queue.team_size()
                        )),
                    ],
                );
                card.blocks.extend(match has_accepted {
                    true => vec![Block::Text("Waiting for the others.".into())],
                    false => vec![
                        Block::Offers(answers),
                        Block::Text(
                            "Unless you accept, the queue is closed to you for a minute or more."
                                .into(),
                        ),
                    ],
                });
                card
            }
            _ => Card::new("Ranked play", Vec::new()),
        };
        card.blocks.extend(steward.complaint.clone().map(Block::Headline));
        card
    }

    fn party_card(&self) -> Card {
        let roster = &self.steward.roster;
        let row = |seat: &ic_protocol::Seat| {
            let figure = if !seat.connected {
                "Away"
            } else if seat.id == roster.host {
                "Host"
            } else {
                ""
            };
            Block::Row(Row {
                colour: Some(seat.player.colour),
                label: seat.player.name.clone(),
                figure: figure.into(),
                ..Row::default()
            })
        };
        let mut blocks: Vec<_> = roster.seats.iter().map(row).collect();
        let field = Block::Field { label: "Your name".into(), button: "Change".into() };
        blocks.extend((self.steward.search == Search::Idle).then_some(field));
        match roster.seats.len() {
            1 => blocks.extend([
                Block::Text("To play 2v2 with a friend, send them this link.".into()),
                Block::Invite,
            ]),
            _ => blocks.extend([
                Block::Offers(vec![Offer::showing("Manage the party", Sheet::Players)]),
                Block::Chat,
            ]),
        }
        Card::new("Your party", blocks)
    }

    fn veto_card(&self, queue: Queue, veto: &Veto) -> Card {
        let steward = &self.steward;
        if veto.is_called_off {
            let text = Block::Text(
                "Somebody left before it began. That counts against them alone.".into(),
            );
            let again = offer("Queue again", RankedRequest::QueueAgain).looking(Look::Primary);
            return Card::new("The match is off", vec![text, Block::Offers(vec![again])]);
        }
        let own_team = steward.seat.and_then(|seat| steward.roster.seat(seat)?.player.team);
        let is_complete =
            veto.turn.is_some() && steward.roster.seats.iter().all(|seat| seat.connected);
        let has_turn = is_complete && veto.turn == own_team;
        let mut blocks = vec![
            Block::Headline(match is_complete {
                true => format!("{} · {} s", if has_turn { "Your turn" } else { "Their turn" }, veto.left_s),
                false => "Waiting for everyone to be here".into(),
            }),
            Block::Text("The sides take turns to ban a map, and the last is played. Leaving now counts as a loss.".into()),
        ];
        blocks.extend(self.settings.networking.is_fog().then(|| Block::Text(self.network_label())));
        for ((map, is_in), place) in veto.pool.iter().zip(0..) {
            let (label, detail) = describe(map);
            let ban =
                (has_turn && *is_in).then(|| offer("Ban", RankedRequest::Ban(place)).about(&label));
            let figure = if *is_in { "" } else { "Banned" }.into();
            blocks.push(Block::Row(Row {
                label,
                detail,
                figure,
                offers: Vec::from_iter(ban),
                ..Row::default()
            }));
        }
        Card::new(format!("Ranked {}: choose the map", queue.name()), blocks)
    }
}

fn describe(map: &MapChoice) -> (String, String) {
    let built_in = ic_sim::built_in_maps()
        .iter()
        .find(|it| matches!(map, MapChoice::BuiltIn(key) if key == it.key));
    built_in.map_or(("Generated map".into(), "New to both sides".into()), |map| {
        (map.name.into(), String::new())
    })
}

/// A browser may clear its storage, and Safari does after seven days without a visit.
fn export_row() -> Block {
    Block::Row(Row {
        label: "Keep your rating safe".into(),
        detail: "It belongs to a key that this device could lose. Save a copy.".into(),
        offers: vec![Offer::new("Export", Deed::ExportIdentity)],
        ..Row::default()
    })
}

fn board(profile: &Profile, queue: Queue, own_key: Option<PublicKey>) -> Card {
    let leaders = profile.leaders.iter().filter(|leader| leader.queue == queue).zip(1..);
    let mut blocks = Vec::from_iter(leaders.map(|(leader, place)| {
        let rating = leader.rating;
        let is_own = Some(leader.key) == own_key;
        let mark = if is_own { " (you)" } else { "" };
        Block::Row(Row {
            label: format!("{place}. {}{mark}", clean_text(&leader.name, MAX_NAME_CHARS)),
            is_own,
            detail: format!("{} · won {} of {}", rating.tier(), rating.wins, rating.matches),
            figure: rating.points.to_string(),
            ..Row::default()
        })
    }));
    blocks.extend(blocks.is_empty().then(|| Block::Text("Nobody has played yet.".into())));
    Card::new(format!("{} leaderboard", queue.name()), blocks)
}

fn history(profile: &Profile) -> Card {
    let row = |past: &PastMatch| {
        let verb = match past.outcome.as_str() {
            "won" => "Won",
            "lost" => "Lost",
            "drew" => "Drew",
            "left" => "Left",
            _ => "Void",
        };
        let detail = clean_text(&format!("Against {}", past.opponents.join(" and ")), 80);
        let replay = past.replay.map(|id| {
            Offer::new("Replay", Deed::Open(Some(Destination::Replay(id, 0)))).about(&detail)
        });
        let (label, figure) =
            (format!("{verb} · {}", past.queue.name()), format!("{:+}", past.change));
        Block::Row(Row { label, detail, figure, offers: Vec::from_iter(replay), ..Row::default() })
    };
    let mut blocks: Vec<_> = profile.history.iter().map(row).collect();
    blocks.extend(blocks.is_empty().then(|| Block::Text("None yet.".into())));
    Card::new("Your matches", blocks)
}
