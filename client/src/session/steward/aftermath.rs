//! What follows a match: how it ended, its graphs, and the ways on.

use ic_protocol::ladder::RankedRequest;
use ic_protocol::record::Ending;
use ic_protocol::{Career, EndReason, LobbyRequest};

use super::{Shared, Table};
use crate::screens::acts::reason_text;
use crate::screens::cards::{Block, Card, Chart, Deed, Look, Offer, Row, Sheet, Statistic};
use crate::screens::{Destination, clock_text};

impl Shared {
    pub(super) fn result_blocks(&self) -> Vec<Block> {
        let Some((table, outcome)) =
            self.table().and_then(|table| Some((table, table.game.sim().outcome()?)))
        else {
            return Vec::new();
        };
        let reason = outcome
            .reason
            .filter(|&it| it != EndReason::Elimination || !outcome.winners.is_empty());
        let mut blocks =
            Vec::from_iter(reason.map(|it| Block::Text(reason_text(it, &|seat| table.name(seat)))));
        let mut offers = vec![
            Offer::showing("Statistics", Sheet::Statistics(Statistic::Economy)),
            Offer::new("Last 30 seconds", Deed::Encore(true)),
        ];
        offers.extend(self.steward.has_room.then(|| Offer::showing("Players", Sheet::Players)));
        blocks.extend(self.rating_blocks());
        blocks.push(Block::Offers(offers));
        blocks.extend(self.ways_on());
        blocks.extend((self.steward.has_room).then_some(Block::Chat));
        blocks
    }

    /// For a match that has no result to show.
    pub(super) fn stopped_card(&self, table: Table<'_>) -> Option<Card> {
        let result = self.steward.result.as_ref()?;
        let (title, text) = match (result.reason, result.ending) {
            (Some(EndReason::NotLoaded(player)), _) if player == table.own => (
                "The match was cancelled",
                "Your game did not load within two minutes. Check your installation and your connection. It counts for nobody.".into(),
            ),
            (Some(reason), _) => ("The match was cancelled", reason_text(reason, &|seat| table.name(seat))),
            (_, Ending::DesyncTerminated) => ("The match was stopped", "The players' games differed, and could not be repaired.".into()),
            _ => ("The match was stopped", "It ended with nothing decided: its players left, or it ran for twelve hours.".into()),
        };
        let menu = Block::Offers(vec![Offer::new("Back to menu", Deed::Open(None))]);
        Some(Card::new(title, [vec![Block::Text(text)], self.ways_on(), vec![menu]].concat()))
    }

    pub(super) fn statistics(&self, page: Statistic) -> Option<Card> {
        let table = self.table().filter(|table| table.game.sim().outcome().is_some())?;
        let pages = [
            ("Economy", Statistic::Economy),
            ("Army", Statistic::Army),
            ("Production", Statistic::Production),
        ];
        let tabs = pages.map(|(label, it)| {
            Offer::showing(label, Sheet::Statistics(it)).looking(Look::Choice(it == page))
        });
        let mut blocks = vec![Block::Offers(tabs.into())];
        let column = usize::from(page == Statistic::Army);
        if page != Statistic::Production {
            blocks.push(Block::Chart(chart(
                table,
                ["Credits earned", "Value of the army"][column],
                column,
            )));
        }
        for (player, career) in table.setup.players.iter().zip(&table.game.sim().annals().players) {
            let row =
                Row { colour: Some(player.colour), label: player.name.clone(), ..Row::default() };
            let peak = career.samples.iter().map(|sample| sample[column]).max().unwrap_or(0);
            blocks.push(Block::Row(match page {
                Statistic::Production => Row { detail: timeline(table, career), ..row },
                _ => Row { figure: format!("up to {peak}"), ..row },
            }));
        }
        Some(Card::new("Statistics", blocks))
    }

    fn ways_on(&self) -> Vec<Block> {
        let steward = &self.steward;
        let own = steward.seat.and_then(|seat| steward.roster.seat(seat));
        let Some(own) = own.filter(|_| steward.has_room && steward.result.is_some()) else {
            let afresh = Offer::new("Queue again", Deed::Open(Some(Destination::Ranked)));
            let is_offered = steward.is_ranked() && own.is_some() && !steward.has_room;
            return Vec::from_iter(is_offered.then(|| Block::Offers(vec![afresh])));
        };
        let people = steward.roster.seats.iter().filter(|seat| seat.is_human() && seat.connected);
        let names = |wants: bool| {
            let names: Vec<_> = people
                .clone()
                .filter(|it| it.wants_rematch == wants)
                .map(|it| it.player.name.as_str())
                .collect();
            names.join(", ")
        };
        let offer = |label, request| {
            Block::Offers(vec![Offer::requesting(label, request).looking(Look::Primary)])
        };
        match names(true) {
            _ if steward.is_ranked() => {
                vec![offer("Queue again", LobbyRequest::Ranked(RankedRequest::QueueAgain))]
            }
            _ if own.wants_rematch => {
                vec![Block::Text(format!("The rematch waits for {}.", names(false)))]
            }
            eager if eager.is_empty() => vec![offer("Rematch", LobbyRequest::Rematch)],
            eager => vec![
                Block::Headline(format!("{eager} would play again.")),
                offer("Rematch", LobbyRequest::Rematch),
            ],
        }
    }
}

fn chart(table: Table<'_>, name: &str, column: usize) -> Chart {
    let annals = table.game.sim().annals();
    let samples = || annals.players.iter().flat_map(|career| &career.samples);
    let top = samples()
        .map(|sample| sample[column])
        .max()
        .unwrap_or(0)
        .max(1)
        .div_ceil(1_000)
        .saturating_mul(1_000);
    let sim = table.game.sim();
    let end_tick = sim.outcome().map_or(0, |it| it.tick.saturating_sub(table.council.paused_ticks));
    let line = |career: &Career| {
        let point = |(place, sample): (usize, &[u32; 2])| {
            // The last sample is of the final tick, which seldom ends an interval.
            let tick = (place as u64 * u64::from(annals.interval_ticks)).min(end_tick.into());
            [
                tick * 1_000 / u64::from(end_tick.max(1)),
                u64::from(sample[column]) * 1_000 / u64::from(top),
            ]
            .map(|it| it as u16)
        };
        career.samples.iter().enumerate().map(point).collect()
    };
    Chart {
        name: name.into(),
        top: top.to_string(),
        // Rounded down, like the match's clock.
        end: clock_text(
            (u64::from(end_tick) * u64::from(table.setup.speed.tick_us()) / 1_000_000) as u32,
        ),
        lines: table
            .setup
            .players
            .iter()
            .zip(&annals.players)
            .map(|(player, career)| (player.colour, line(career)))
            .collect(),
    }
}

fn timeline(table: Table<'_>, career: &Career) -> String {
    let made = career.production.iter().filter_map(|&(tick, kind)| {
        let name = table.game.sim().info().catalogue.get(kind)?.name.replace(' ', "\u{a0}");
        Some(format!("{}\u{a0}{name}", clock_text(table.setup.speed.seconds_in(tick))))
    });
    Some(made.collect::<Vec<_>>().join(" · "))
        .filter(|text| !text.is_empty())
        .unwrap_or("Nothing".into())
}
