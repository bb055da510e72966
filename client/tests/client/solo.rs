//! A solo match, and the viewer of its replay.

use ic_client::session::{Command, Failure, Health, Session, Update};
use ic_net::MemoryTransport;
use ic_protocol::{
    BotLevel, GameSpeed, LobbyRequest, MapChoice, MatchSetup, PlayerId, PlayerOrder, Secret, View,
};

use crate::{recording, verify};

#[derive(Default)]
struct Tab {
    now_us: u64,
    file: Vec<u8>,
    view: View,
    health: Health,
    failure: Option<Failure>,
    setup: Option<MatchSetup>,
}

impl Tab {
    fn run(&mut self, session: &mut Session<MemoryTransport>, commands: Vec<Command>, ms: u64) {
        commands.into_iter().for_each(|command| session.handle(command, self.now_us));
        for _ in 0..=ms / 10 {
            session.advance(&|| self.now_us);
            while let Some(update) = session.next_update() {
                match update {
                    Update::Load(info, _) => {
                        self.setup = Some(info.setup);
                        session.handle(Command::Loaded, self.now_us);
                    }
                    Update::Recorded(bytes, _) => self.file.extend(bytes),
                    Update::Failed(failure) => self.failure = Some(failure),
                    _ => {}
                }
            }
            session.take_view(&mut self.view).into_iter().for_each(|it| self.health = it);
            self.now_us += 10_000;
        }
    }
}

/// Fifty seconds, with an order in the first of them.
fn played() -> Tab {
    let (mut tab, session) = (Tab::default(), &mut Session::solo("Ada", 1, recording()));
    let start = [LobbyRequest::SetReady(true), LobbyRequest::Start].map(Command::Lobby);
    tab.run(session, start.into(), 500);
    let kind = ic_sim::Simulation::new(&ic_sim::brawl_setup(8))
        .unwrap()
        .info()
        .catalogue
        .find("power_plant");
    let order = PlayerOrder::Produce { kind: kind.unwrap(), count: 1 };
    tab.run(session, vec![Command::Order(order)], 49_500);
    tab
}

#[test]
fn a_solo_match_goes_on_after_a_reload_and_leaves_one_replay() {
    let mut tab = played();
    let before = std::mem::take(&mut tab.view);
    let session = &mut Session::resume_solo(tab.file.clone(), &recording().secret);
    tab.run(session, Vec::new(), 0);
    assert!((before.tick - 30..=before.tick).contains(&tab.view.tick));
    assert_eq!(tab.view.economy, before.economy);
    tab.run(session, vec![Command::Order(PlayerOrder::Surrender)], 500);
    let verified = verify(&tab.file).unwrap();
    assert_eq!((verified.orders, verified.hash), (2, tab.health.hashes.last().unwrap().1));
    tab.run(&mut Session::resume_solo(tab.file.clone(), &recording().secret), Vec::new(), 0);
    assert_eq!(tab.failure, Some(Failure::AlreadyFinished));
}

#[test]
fn another_key_cannot_go_on_with_it() {
    let mut tab = played();
    tab.run(&mut Session::resume_solo(tab.file.clone(), &Secret([1; 32])), Vec::new(), 0);
    assert_eq!(tab.failure, Some(Failure::OtherIdentity));
}

#[test]
fn the_viewer_seeks_both_ways_at_any_speed_and_from_any_seat() {
    let played = played();
    let (mut tab, session) = (Tab::default(), &mut Session::replay(played.file, |_| panic!()));
    tab.run(session, vec![Command::Pause(true)], 0);
    for &(tick, hash) in [12, 2, 9, 0].map(|place| &played.health.hashes[place]) {
        tab.run(session, vec![Command::Seek(tick)], 0);
        assert_eq!(tab.health.hashes, [(tick, hash)]);
    }
    for (quarters, ticks) in [(1, 15), (4, 60), (64, 960)] {
        tab.run(
            session,
            vec![Command::Seek(0), Command::Speed(quarters), Command::Pause(false)],
            2_000,
        );
        assert!(tab.view.tick.abs_diff(ticks) <= 1, "{quarters} quarters: {}", tab.view.tick);
    }
    let owners = [PlayerId(0), PlayerId(1), PlayerId::NEUTRAL].map(|seat| {
        tab.run(session, vec![Command::Seek(5), Command::Follow(seat)], 0);
        [0, 1].map(|owner| tab.view.entities.iter().any(|it| it.owner == PlayerId(owner)))
    });
    assert_eq!(owners, [[true, false], [false, true], [true, true]]);
}

#[test]
fn playing_again_keeps_the_map_the_settings_and_the_seats() {
    let play = |commands: Vec<Command>| {
        let start = [LobbyRequest::SetReady(true), LobbyRequest::Start].map(Command::Lobby);
        let mut tab = Tab::default();
        tab.run(&mut Session::solo("Ada", 1, recording()), [commands, start.into()].concat(), 10);
        tab.setup.unwrap()
    };
    let mut settings = ic_protocol::LobbySettings::default();
    settings.map = MapChoice::Generated { seed: 5, seats: 4 };
    settings.map_seats = 4;
    settings.speed = GameSpeed::Fastest;
    settings.starting_credits = 20_000;
    let [own, first_bot, second_bot] = [1, 2, 3].map(ic_protocol::SeatId);
    let choices = [
        LobbyRequest::Configure(settings),
        LobbyRequest::AddBot(BotLevel::Hard),
        LobbyRequest::SetTeam { seat: own, team: Some(1) },
        LobbyRequest::SetTeam { seat: second_bot, team: Some(1) },
        LobbyRequest::SetColour { seat: first_bot, colour: 7 },
        LobbyRequest::SetColour { seat: own, colour: 1 },
    ];
    let first = play(choices.map(Command::Lobby).into());
    assert_eq!(play(vec![Command::Recreate(Box::new(first.clone()))]), first);
    assert_ne!(play(Vec::new()), first);
}
