//! One seed draws a match and its faults. Then the network heals, and everything has to converge.

mod checks;

use ic_client::session::{Command, Failure};
use ic_net::RoomEvent;
use ic_protocol::{
    BotLevel, EntityId, GameSpeed, LobbyRequest, LobbySettings, MapChoice, PlayerOrder,
    StartingArmy, WorldPos,
};

use crate::table::{Bug, Path, Person, SECOND_US, Table, Truth, foggy, profile};

/// An order that a person gave, which no other is equal to.
struct Given {
    person: usize,
    at_us: u64,
    order: PlayerOrder,
}

/// What a seed put its match through.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) orders: usize,
    pub(crate) outages: usize,
    pub(crate) reloads: usize,
    pub(crate) restarts: usize,
    /// Each follows a restart, and has another in it.
    pub(crate) rematches: usize,
    pub(crate) desyncs: usize,
    pub(crate) spectators: usize,
    pub(crate) fog_rooms: usize,
}

struct Soak {
    table: Table,
    players: usize,
    has_referee: bool,
    is_fog: bool,
    given: Vec<Given>,
    /// The tabs that were reloaded: whose, when, and all that they had seen.
    closed: Vec<(usize, u64, Person)>,
    /// For each person, when their outage ends.
    healing_us: Vec<u64>,
    restart_us: u64,
    tally: Tally,
}

/// Panics with the cause if anything is wrong.
pub(crate) fn soak(seed: u64, bug: Option<Bug>) -> Tally {
    // Nothing restarts a room that a player hosts, and it has no referee.
    let has_referee = !seed.is_multiple_of(5);
    let is_fog = seed % 5 == 3;
    let mut table = Table::new(
        seed,
        match (has_referee, is_fog) {
            (false, _) => |it| it.has_referee = false,
            (_, true) => foggy,
            _ => |_| {},
        },
    );
    table.host.bug = bug;
    let players = [1, 2, 2, 2, 3, 4][table.random.usize(..6)];
    let (given, closed, healing_us) = (Vec::new(), Vec::new(), vec![0; players + 2]);
    let tally = Tally::default();
    let mut soak = Soak {
        table,
        players,
        has_referee,
        is_fog,
        given,
        closed,
        healing_us,
        restart_us: 0,
        tally,
    };
    soak.set_up();
    soak.stir_for(25..70);
    soak.heal();
    soak.end();
    checks::check(&soak);
    if soak.tally.restarts > 0 {
        soak.rematch();
        soak.stir_for(5..20);
        soak.kill_server();
        soak.heal();
        soak.end();
        checks::check(&soak);
    }
    Tally { fog_rooms: is_fog.into(), ..soak.tally }
}

impl Soak {
    fn draw_path(&mut self) -> Path {
        let names = ["broadband", "broadband", "wifi", "bad", "hostile"];
        names.get(self.table.random.usize(..7)).map_or(Path::Socket, |name| profile(name))
    }

    fn set_up(&mut self) {
        let random = &mut self.table.random;
        let bots = random.usize(usize::from(self.players == 1)..2);
        let seats = (self.players + bots) as u8;
        let mut settings = LobbySettings::default();
        settings.map = MapChoice::Generated { seed: random.u32(..), seats };
        settings.map_seats = seats;
        settings.speed = GameSpeed::ALL[random.usize(2..6)];
        settings.starting_army = StartingArmy::Heavy;
        settings.seat_hold_s = 600;
        for person in 0..self.players {
            self.table.seat(Path::Socket, None);
            if person == 0 {
                self.table.ask(0, LobbyRequest::Configure(settings.clone()));
            }
        }
        if bots > 0 {
            self.table.ask(0, LobbyRequest::AddBot(BotLevel::Hard));
            self.table.wait_s(1);
        }
        if bots > 0 && self.players > 1 {
            // With the bot on the first person's side, the others' surrender ends the match.
            let seats = self.table.people[0].roster.seats.clone();
            for seat in [&seats[0], &seats[self.players]] {
                self.table.ask(0, LobbyRequest::SetTeam { seat: seat.id, team: Some(0) });
            }
        }
        self.table.wait_s(1);
        for person in 0..self.players {
            let path = self.draw_path();
            self.table.people[person].path.replace(Some(path));
            self.table.reload(person);
            self.table.wait_until(120, |table| table.people[person].seat.is_some());
        }
        self.table.start();
        self.table.wait_until(60, |table| !table.host.events.is_empty());
    }

    /// Starts a second match in the same room, and forgets the first.
    fn rematch(&mut self) {
        (0..self.players).for_each(|person| self.table.ask(person, LobbyRequest::Rematch));
        self.table.wait_until(20, |table| table.host.events.contains(&RoomEvent::Reopened));
        self.table.wait_s(4);
        for person in &mut self.table.people {
            person.result = None;
            person.view = Default::default();
            person.ticks.clear();
        }
        self.given.clear();
        self.closed.clear();
        self.table.start();
        self.table.wait_until(60, |table| !table.host.journal.is_empty());
        self.tally.rematches += 1;
    }

    fn stir_for(&mut self, seconds: std::ops::Range<u64>) {
        let until_us = self.table.now_us + self.table.random.u64(seconds) * SECOND_US;
        while self.table.now_us < until_us {
            self.stir();
        }
    }

    fn kill_server(&mut self) {
        if self.restart_us == 0 {
            self.table.host.kill();
            self.restart_us = self.table.now_us + self.table.random.u64(SECOND_US..8 * SECOND_US);
            self.tally.restarts += 1;
        }
    }

    /// A moment of play, with perhaps a fault in it.
    fn stir(&mut self) {
        let (now_us, person) =
            (self.table.now_us, self.table.random.usize(..self.table.people.len()));
        let has_begun = !self.table.host.journal.is_empty();
        let may_desync = self.has_referee && !self.is_fog
            || !self.has_referee && self.players > 1 && self.tally.desyncs < 2;
        match self.table.random.u32(..250) {
            0..3 => {
                self.table.people[person].path.replace(None);
                self.healing_us[person] = now_us + self.table.random.u64(..25 * SECOND_US);
                self.tally.outages += 1;
            }
            3..6 => self.reload(person),
            6 => (0..self.players).for_each(|person| self.reload(person)),
            7 | 8 if self.has_referee && has_begun && self.restart_us == 0 => self.kill_server(),
            9..12 if may_desync && self.table.people[person].view.tick > 0 => {
                // If everybody spoiled the same entity they would agree, and no hash could tell.
                let place = self.table.random.u32(..) % 4 * 6 + person as u32;
                self.table.tell(person, Command::InjectDesync(place));
                self.tally.desyncs += 1;
            }
            12 | 13 if self.tally.spectators < 2 => {
                let path = self.draw_path();
                self.table.arrive(path, |visitor| visitor.guest.only_watches = true);
                self.tally.spectators += 1;
            }
            14 => self.table.tell(person, Command::Probe),
            _ if person < self.players => self.give_order(person),
            _ => {}
        }
        let pause_us = self.table.random.u64(..400_000);
        self.table.wait_us(pause_us);
        self.mend(self.table.now_us);
    }

    fn give_order(&mut self, person: usize) {
        let (view, random) = (&self.table.people[person].view, &mut self.table.random);
        let own = view.entities.iter().filter(|it| it.owner == view.seat && random.bool());
        let units: Vec<EntityId> = own.map(|entity| entity.id).collect();
        let target = WorldPos { x: random.i32(0..60) * 1_024, y: 20_000 + self.given.len() as i32 };
        if view.tick > 0 && view.outcome.is_none() {
            let order = PlayerOrder::AttackMove { units, target, queued: false };
            self.given.push(Given { person, at_us: self.table.now_us, order: order.clone() });
            self.table.tell(person, Command::Order(order));
            self.tally.orders += 1;
        }
    }

    fn reload(&mut self, person: usize) {
        self.closed.push((person, self.table.now_us, self.table.reload(person)));
        self.tally.reloads += 1;
    }

    /// Ends the faults that are due to end by `now_us`.
    fn mend(&mut self, now_us: u64) {
        if (1..=now_us).contains(&self.restart_us) {
            self.table.host.restart(self.table.now_us);
            self.restart_us = 0;
        }
        for person in 0..self.table.people.len() {
            if self.table.people[person].path.borrow().is_none()
                && now_us >= self.healing_us[person]
            {
                let path = self.draw_path();
                self.table.people[person].path.replace(Some(path));
            }
            // A page that opens during an outage says so, and its player presses Try again.
            if self.table.people[person].failure == Some(Failure::Unreachable) {
                self.closed.push((person, self.table.now_us, self.table.reload(person)));
            }
        }
    }

    fn heal(&mut self) {
        self.mend(u64::MAX);
        assert!(self.table.host.is_up());
        for person in &self.table.people {
            person.path.replace(Some(profile("broadband")));
        }
        // Long enough for an attempt that began during an outage to time out.
        for _ in 0..14 {
            self.table.wait_s(1);
            self.mend(u64::MAX);
        }
        let tick = self.table.people.iter().map(|person| person.view.tick).max().unwrap_or(0);
        // Some matches are decided in the middle of their faults.
        let has_gone_on = |it: &Person| it.view.tick > tick + 150 || it.result.is_some();
        self.table.wait_until(60, |table| table.people.iter().all(has_gone_on));
        // In lockstep, a player who is out sees everything.
        let is_comparable = |it: &&Person| {
            it.health.diagnostics.fog.is_some() && !it.view.standings[it.view.seat.index()].defeated
        };
        for place in 0..self.players {
            // Jitter can make one datagram miss its tick, and then a later one mends that.
            for is_last_try in [false, true] {
                let (host, person) = (&self.table.host, &self.table.people[place]);
                let flaw = is_comparable(&person).then(|| Truth::of(host).flaw(host, person));
                let Some(flaw) = flaw.flatten() else { break };
                assert!(!is_last_try, "{flaw}");
                self.table.wait_us(100_000);
            }
        }
    }

    fn end(&mut self) {
        for person in usize::from(self.players > 1)..self.players {
            self.table.tell(person, Command::Order(PlayerOrder::Surrender));
        }
        self.table
            .wait_until(60, |table| table.people.iter().all(|person| person.result.is_some()));
        // Whoever was wrong at the very end is still put right.
        self.table.wait_s(if self.tally.desyncs > 0 { 12 } else { 2 });
    }
}
