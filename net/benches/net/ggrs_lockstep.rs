//! The same match in GGRS's lockstep mode. It reads the real clock, so this runs in real time.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::{Duration, Instant};

use ggrs::{
    GgrsRequest, Message, NonBlockingSocket, P2PSession, PlayerType, PredictDefault,
    SessionBuilder, SessionState,
};
use ic_net::{Conditions, Wire};

use crate::world::{SECOND_US, TICK_US};
use crate::{Figures, PLAYERS, click_gap_us, is_healthy};

/// Its peers begin at different moments, and need a while to fall into step.
const WARM_UP_US: u64 = 10 * SECOND_US;
const MEASURED_US: u64 = 30 * SECOND_US;

struct Config;

impl ggrs::Config for Config {
    /// A count of clicks, and room for one order's type and target. Its inputs have a fixed size,
    /// so it is not asked to carry the lists of units that this game's orders have.
    type Input = [u32; 4];
    type InputPredictor = PredictDefault;
    type State = ();
    type Address = usize;
}

/// A path is the sender's link and then the receiver's.
struct Network {
    began: Instant,
    up: [Wire; PLAYERS],
    down: [Wire; PLAYERS],
    down_bytes: [usize; PLAYERS],
}

impl Network {
    fn now_us(&self) -> u64 {
        self.began.elapsed().as_micros() as u64
    }
}

struct Socket(u8, Rc<RefCell<Network>>);

impl NonBlockingSocket<usize> for Socket {
    fn send_to(&mut self, message: &Message, to: &usize) {
        let network = &mut *self.1.borrow_mut();
        let packet = [vec![self.0, *to as u8], bincode::serialize(message).unwrap()].concat();
        let now_us = network.now_us();
        network.up[usize::from(self.0)].send(&packet, now_us);
    }

    fn receive_all_messages(&mut self) -> Vec<(usize, Message)> {
        let network = &mut *self.1.borrow_mut();
        let now_us = network.now_us();
        for wire in &mut network.up {
            while let Some(at_us) = wire.next_arrival_us().filter(|&at_us| at_us <= now_us) {
                let packet = wire.receive(at_us).unwrap();
                network.down[usize::from(packet[1])].send(&packet, at_us);
                network.down_bytes[usize::from(packet[1])] += packet.len() - 2;
            }
        }
        let packets = std::iter::from_fn(|| network.down[usize::from(self.0)].receive(now_us));
        packets
            .map(|packet| (packet[0].into(), bincode::deserialize(&packet[2..]).unwrap()))
            .collect()
    }
}

struct Player {
    session: P2PSession<Config>,
    /// The input of the frame that it is trying to run.
    input: Option<[u32; 4]>,
    next_frame_us: Option<u64>,
    next_click_us: u64,
    clicks_us: VecDeque<u64>,
    frames_us: Vec<u64>,
    latencies_us: Vec<u64>,
}

impl Player {
    fn poll(&mut self, handle: usize, random: &mut fastrand::Rng, now_us: u64) {
        self.session.poll_remote_clients();
        self.session.events().for_each(drop);
        if self.session.current_state() != SessionState::Running
            || now_us < *self.next_frame_us.get_or_insert(now_us)
        {
            return;
        }
        let input = *self.input.get_or_insert_with(|| {
            let mut input = [0; 4];
            while self.next_click_us <= now_us {
                self.clicks_us.push_back(self.next_click_us);
                self.next_click_us += click_gap_us(random);
                input =
                    [input[0] + 1, random.u32(..19), random.u32(..131_072), random.u32(..131_072)];
            }
            input
        });
        self.session.add_local_input(handle, input).unwrap();
        for request in self.session.advance_frame().unwrap() {
            let GgrsRequest::AdvanceFrame { inputs } = request else { continue };
            let clicks_us = self.clicks_us.drain(..inputs[handle].0[0] as usize);
            self.latencies_us
                .extend(clicks_us.filter(|&at_us| at_us > WARM_UP_US).map(|at_us| now_us - at_us));
            self.frames_us.extend((now_us > WARM_UP_US).then_some(now_us));
            self.input = None;
            // A frame that had to wait moves the schedule, which is how a peer that is ahead
            // comes into step.
            let due_us = self.next_frame_us.filter(|due_us| now_us - due_us < TICK_US / 4);
            self.next_frame_us = Some(due_us.unwrap_or(now_us) + TICK_US);
        }
    }
}

fn run(links: [Conditions; PLAYERS], input_delay: usize) -> Figures {
    let mut random = fastrand::Rng::with_seed(input_delay as u64);
    let [up, down] = [(); 2].map(|()| links.map(|link| Wire::new(link, random.u64(..))));
    let network = Rc::new(RefCell::new(Network {
        began: Instant::now(),
        up,
        down,
        down_bytes: [0; PLAYERS],
    }));
    let mut players: [_; PLAYERS] = std::array::from_fn(|own| {
        let builder = SessionBuilder::<Config>::new().with_num_players(PLAYERS).unwrap();
        let builder = builder.with_max_prediction_window(0).with_input_delay(input_delay);
        let builder = (0..PLAYERS).fold(builder.with_fps(30).unwrap(), |builder, other| {
            let kind = if other == own { PlayerType::Local } else { PlayerType::Remote(other) };
            builder.add_player(kind, other).unwrap()
        });
        Player {
            session: builder.start_p2p_session(Socket(own as u8, network.clone())).unwrap(),
            input: None,
            next_frame_us: None,
            next_click_us: click_gap_us(&mut random),
            clicks_us: VecDeque::new(),
            frames_us: Vec::new(),
            latencies_us: Vec::new(),
        }
    });
    let now_us = || network.borrow().now_us();
    while now_us() < WARM_UP_US + MEASURED_US {
        if now_us() < WARM_UP_US {
            network.borrow_mut().down_bytes.fill(0);
        }
        players
            .iter_mut()
            .enumerate()
            .for_each(|(handle, it)| it.poll(handle, &mut random, now_us()));
        std::thread::sleep(Duration::from_millis(1));
    }

    let down_bytes_per_s = network.borrow().down_bytes[0] as f64 * 1e6 / MEASURED_US as f64;
    let mut figures = Figures { down_bytes_per_s, ..Figures::default() };
    for (player, _) in players.into_iter().zip(links).filter(|&(_, link)| is_healthy(link)) {
        let stalls = player.frames_us.windows(2).filter(|pair| pair[1] - pair[0] > TICK_US * 3 / 2);
        let stall_share = stalls.count() as f64 / (player.frames_us.len() as f64 - 1.0);
        figures.stall_share =
            figures.stall_share.max(if player.frames_us.len() > 1 { stall_share } else { 1.0 });
        figures.latencies_us.extend(player.latencies_us);
    }
    figures
}

/// The smallest of `delays` that keeps stalls under 1%, and its figures.
pub(crate) fn best(
    links: [Conditions; PLAYERS],
    delays: RangeInclusive<usize>,
) -> (usize, Figures) {
    let runs: Vec<_> = delays
        .clone()
        .map(|delay| std::thread::spawn(move || (delay, run(links, delay))))
        .collect();
    let runs: Vec<_> = runs.into_iter().map(|run| run.join().unwrap()).collect();
    let best = runs.into_iter().find(|(_, figures)| figures.stall_share < 0.01);
    best.filter(|(delay, _)| delay != delays.start()).expect("the best delay lies inside the range")
}
