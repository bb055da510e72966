//! Whatever orders arrive, the sim stays sound, and asking about one changes nothing.

use std::sync::LazyLock;

use ic_protocol::{
    Alert, BotLevel, CELL, EntityId, Event, KindId, PlayerId, PlayerOrder, QueueKind, QueuedAction,
    Stance, StartingArmy, View, WorldPos,
};
use ic_sim::{Bot, Simulation};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::*;

/// Two human seats with a base and one of every unit each.
static MIDGAME: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut setup = setup(built_in("crossing"), 1, &[HUMAN, HUMAN]);
    (setup.starting_credits, setup.starting_army) = (100_000, StartingArmy::Heavy);
    let mut simulation = Simulation::new(&setup).unwrap();
    let seats = [PlayerId(0), PlayerId(1)];
    let mut bots = seats.map(|seat| Bot::new(BotLevel::Hard, seat, 1));
    for _ in 0..4 * TICKS_PER_MINUTE {
        let mut tick = Vec::new();
        for (bot, seat) in bots.iter_mut().zip(seats) {
            let mut orders = Vec::new();
            bot.think(&simulation, &mut orders);
            orders.retain(|order| !matches!(order, PlayerOrder::AttackMove { .. }));
            tick.extend(orders.into_iter().map(|order| stamped(seat, order)));
        }
        simulation.apply_tick(&tick);
    }
    let kinds = simulation.info().catalogue.iter().map(|(kind, _)| kind);
    let orders = kinds
        .flat_map(|kind| seats.map(|seat| stamped(seat, PlayerOrder::Produce { kind, count: 1 })));
    simulation.apply_tick(&orders.collect::<Vec<_>>());
    run(&mut simulation, TICKS_PER_MINUTE);
    simulation.snapshot()
});

/// The makings of an order. Most name things that exist, so that they get past validation.
#[derive(Clone, Debug)]
struct Whim {
    seat: u8,
    variant: u8,
    units: Vec<Index>,
    target: Index,
    offset: (i32, i32),
    number: u8,
    flag: bool,
    pause_ticks: u32,
}

prop_compose! {
    fn whim()(
        seat in prop_oneof![30 => 0..2_u8, 1 => any::<u8>()],
        variant in prop_oneof![300 => 0..20_u8, 1 => Just(20)],
        units in prop::collection::vec(any::<Index>(), 0..60),
        target in any::<Index>(),
        offset in prop_oneof![9 => (-9 * CELL..9 * CELL, -9 * CELL..9 * CELL), 1 => any::<(i32, i32)>()],
        number in prop_oneof![9 => 0..25_u8, 1 => any::<u8>()],
        flag in any::<bool>(),
        pause_ticks in 0..20_u32,
    ) -> Whim {
        Whim { seat, variant, units, target, offset, number, flag, pause_ticks }
    }
}

impl Whim {
    fn order(&self, world: &View) -> PlayerOrder {
        let pick = |index: &Index| world.entities.get(index.index(world.entities.len() + 2));
        let id = |index: &Index| {
            pick(index).map_or(EntityId(self.offset.0.cast_unsigned()), |entity| entity.id)
        };
        let (units, entity) = (self.units.iter().map(id).collect(), id(&self.target));
        let near = pick(&self.target).map(|entity| entity.position).unwrap_or_default();
        let target = WorldPos {
            x: near.x.wrapping_add(self.offset.0),
            y: near.y.wrapping_add(self.offset.1),
        };
        let (kind, count, queued) = (KindId(self.number), self.units.len() as u8, self.flag);
        let cell = target.cell();
        let stances = [Stance::Aggressive, Stance::Defensive, Stance::HoldFire];
        match self.variant {
            0 => PlayerOrder::Move { units, target, queued },
            1 => PlayerOrder::AttackMove { units, target, queued },
            2 => PlayerOrder::Attack { units, target: entity, queued },
            3 => PlayerOrder::Guard { units, target: entity, queued },
            4 => PlayerOrder::Harvest { units, target, queued },
            5 => PlayerOrder::Enter { units, target: entity, queued },
            6 => PlayerOrder::Stop { units },
            7 => PlayerOrder::Hold { units },
            8 => PlayerOrder::SetStance { units, stance: *self.target.get(&stances) },
            9 => PlayerOrder::Unload { units },
            10 => PlayerOrder::Deploy { units },
            11 => PlayerOrder::Produce { kind, count },
            12 => PlayerOrder::HoldProduction {
                queue: *self.target.get(&QueueKind::ALL),
                held: queued,
            },
            13 => PlayerOrder::CancelProduction { kind, count },
            14 => {
                let ready = world.queues.iter().find(|queue| queue.ready && queued);
                PlayerOrder::Build { kind: ready.map_or(kind, |queue| queue.items[0].kind), cell }
            }
            15 => PlayerOrder::SetRallyPoint { building: entity, target },
            16 => PlayerOrder::Sell { building: entity },
            17 => PlayerOrder::Repair { building: entity, enabled: queued },
            18 => {
                let action = QueuedAction::SetStance(*self.target.get(&stances));
                PlayerOrder::Queued { units, action }
            }
            19 => {
                use QueuedAction::{Deploy, Hold, Stop, Unload};
                PlayerOrder::Queued {
                    units,
                    action: *self.target.get(&[Stop, Hold, Unload, Deploy]),
                }
            }
            _ => PlayerOrder::Surrender,
        }
    }
}

proptest! {
    #![proptest_config(cases(50))]

    #[test]
    fn any_orders_leave_a_state_that_restores_and_refused_ones_leave_no_trace(
        whims in prop::collection::vec(whim(), 1..200),
    ) {
        let mut asked = Simulation::restore(&MIDGAME).unwrap();
        // It is never asked about an order, gets only the valid ones, and is restored now and then.
        let mut spared = Simulation::restore(&MIDGAME).unwrap();
        for whim in whims {
            let seat = PlayerId(whim.seat);
            let order = whim.order(&{
let mut made = view(&asked, PlayerId::NEUTRAL);
made.queues = view(&asked, seat).queues;
made
});
            let verdict = asked.validate(seat, &order);
            let orders = [stamped(seat, order)];
            let is_heard = whim.seat < 2 && asked.outcome().is_none();
            asked.apply_tick(&orders);
            spared.apply_tick(if verdict.is_ok() { &orders } else { &[] });
            let refusal = view(&asked, seat).events.into_iter().find_map(|event| match event {
                Event::Alert { alert: Alert::Refused(error), .. } => Some(error),
                _ => None,
            });
            prop_assert_eq!(refusal, verdict.err().filter(|_| is_heard));
            if whim.pause_ticks == 0 {
                spared = Simulation::restore(&spared.snapshot()).unwrap();
            }
            run(&mut asked, whim.pause_ticks);
            run(&mut spared, whim.pause_ticks);
            prop_assert_eq!(asked.sync_hash(), spared.sync_hash());
        }
        prop_assert!(asked.snapshot() == spared.snapshot());
    }
}

#[test]
fn a_starting_army_razes_an_idle_players_base_within_three_minutes() {
    for seed in 0..4 {
        let mut simulation = crossing(seed, [HUMAN, HUMAN]);
        let own = view(&simulation, PlayerId(0))
            .entities
            .into_iter()
            .filter(|entity| entity.owner == PlayerId(0));
        let (units, target) =
            (own.map(|entity| entity.id).collect(), simulation.info().homes[1].centre());
        simulation.apply_tick(&[stamped(
            PlayerId(0),
            PlayerOrder::AttackMove { units, target, queued: false },
        )]);
        run(&mut simulation, 3 * TICKS_PER_MINUTE);
        assert_eq!(simulation.outcome().unwrap().winners, [PlayerId(0)]);
    }
}
