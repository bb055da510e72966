//! A bot that sees only a `View`: it builds a factory, and sends waves of tanks at the easy AI.
//!
//!     cargo run --release --package ic-client --example rusher
//!
//! With `Session::online`, a transport and a real clock, the same loop plays in a room.

use ic_client::replays::Recording;
use ic_client::session::{Command, Session, Update};
use ic_net::MemoryTransport;
use ic_protocol::{
    Activity, BotLevel, CellPos, LobbyRequest, MatchId, MatchInfo, PlayerOrder, Secret, View,
};

const BASE: [&str; 6] =
    ["power_plant", "refinery", "refinery", "power_plant", "refinery", "factory"];
const WAVE: usize = 12;
const STEP_US: u64 = 100_000;
const LONGEST_US: u64 = 3_600_000_000;

fn main() {
    let view = play();
    let has_won = view.outcome.is_some_and(|it| it.winners.contains(&view.seat));
    println!("{} at tick {}.", if has_won { "Won" } else { "Did not win" }, view.tick);
}

/// Gives the last view.
fn play() -> View {
    let recording = Recording::new(Secret([1; 32]), MatchId::default(), 0, Vec::new());
    let mut session = Session::<MemoryTransport>::solo("Rusher", 1, recording);
    let (mut info, mut view, mut now_us) = (None, View::default(), 0);
    while view.outcome.is_none() && now_us < LONGEST_US {
        let mut commands = Vec::new();
        session.advance(&|| now_us);
        while let Some(update) = session.next_update() {
            match update {
                Update::Roster(roster) if now_us == 0 => {
                    let easy = LobbyRequest::SetBotLevel {
                        seat: roster.seats[1].id,
                        level: BotLevel::Easy,
                    };
                    commands = Vec::from(
                        [easy, LobbyRequest::SetReady(true), LobbyRequest::Start]
                            .map(Command::Lobby),
                    );
                }
                Update::Load(loaded, _) => {
                    info = Some(loaded);
                    commands.push(Command::Loaded);
                }
                _ => {}
            }
        }
        if let (Some(info), Some(_)) = (&info, session.take_view(&mut view)) {
            commands.extend(
                [build(info, &view), attack(info, &view)].into_iter().flatten().map(Command::Order),
            );
        }
        commands.into_iter().for_each(|command| session.handle(command, now_us));
        now_us += STEP_US;
    }
    view
}

/// The next structure that the base lacks, and after those a tank.
fn build(info: &MatchInfo, view: &View) -> Option<PlayerOrder> {
    let owned = |key| {
        view.entities
            .iter()
            .filter(move |it| it.owner == view.seat && Some(it.kind) == info.catalogue.find(key))
    };
    let is_lacking = |&(place, key): &(usize, _)| {
        owned(key).count() <= BASE[..place].iter().filter(|it| **it == key).count()
    };
    let key = BASE.into_iter().enumerate().find(is_lacking).map_or("light_tank", |(_, key)| key);
    let kind = info.catalogue.find(key)?;
    match view.queues.iter().find(|queue| queue.items.iter().any(|it| it.kind == kind)) {
        None => Some(PlayerOrder::Produce { kind, count: 1 }),
        // The sim refuses a bad place, so any search will do.
        Some(queue) if queue.ready => {
            let (home, turn) = (info.homes[view.seat.index()], (view.tick % 169) as i16);
            Some(PlayerOrder::Build {
                kind,
                cell: CellPos { x: home.x - 7 + turn % 13, y: home.y - 7 + turn / 13 },
            })
        }
        Some(_) => None,
    }
}

/// Sends the idle tanks to an enemy that is known of, or else to where the enemy began.
fn attack(info: &MatchInfo, view: &View) -> Option<PlayerOrder> {
    let (tank, enemy) = (info.catalogue.find("light_tank")?, 1 - view.seat.index());
    let idle = view
        .entities
        .iter()
        .filter(|it| (it.owner, it.kind, it.activity) == (view.seat, tank, Activity::Idle));
    let units: Vec<_> = idle.map(|it| it.id).collect();
    let known = view.entities.iter().find(|it| it.owner.index() == enemy);
    let target = known.map_or(info.homes[enemy].centre(), |it| it.position);
    (units.len() >= WAVE).then_some(PlayerOrder::AttackMove { units, target, queued: false })
}

#[test]
fn it_builds_an_army_and_fights_to_the_end() {
    let view = play();
    let own = view.standings[view.seat.index()];
    assert!(view.outcome.is_some() && own.built > WAVE as u32 && own.destroyed > 0, "{own:?}");
}
