//! What the module in an old replay gives out, and the orders beside it, must be read the same for
//! ever. A list here may only grow at its end.

use ic_protocol::codec::{NativeCodec, OrderCodec, StampedOrder};
use ic_protocol::record::{Ending, Note};
use ic_protocol::wire::ServerMessage;
use ic_protocol::*;
use serde::de::value::{Error, StrDeserializer};

/// Serde names every variant, in order, when it is given one that it does not know.
fn variants<T: serde::de::DeserializeOwned>() -> String {
    let error = T::deserialize(StrDeserializer::<Error>::new("?")).err().unwrap().to_string();
    error.split('`').skip(3).step_by(2).map(|name| format!("{name} ")).collect()
}

#[test]
fn every_variant_keeps_its_name_and_its_number() {
    let lists = [
        (
            variants::<Activity>(),
            "Idle Moving Attacking Holding Harvesting Unloading Repairing Unpowered ",
        ),
        (
            variants::<Alert>(),
            "StructureReady UnitReady BaseAttacked HarvesterAttacked UnitsAttacked LowPower \
            NoCredits Captured LostToCapture Promoted CrateCredits CrateRepair Refused ItemRefused \
            DeployFailed ProductionCancelled NoExit AtUnitLimit TooManyOrders NoRoute TargetLost \
            CarrierFull NoPassengers HarvesterRetreating NoSafeOre NoRefinery ",
        ),
        (variants::<BotLevel>(), "Easy Normal Hard "),
        (variants::<Class>(), "Structure Infantry Vehicle Aircraft Crate "),
        (variants::<Controller>(), "Human Bot "),
        (variants::<Ending>(), "completed draw abandoned desync-terminated remade "),
        (
            variants::<Event>(),
            "Fired Impact Destroyed Placed Sold CrateTaken Defeated Alert Presence Act ",
        ),
        (variants::<GameSpeed>(), "Slowest Slower Slow Normal Fast Fastest "),
        (variants::<MapChoice>(), "BuiltIn Generated Custom "),
        (variants::<Mode>(), "Conquest Brawl "),
        (variants::<Munition>(), "Bullet Shell Rocket Artillery "),
        (variants::<Note>(), "chat presence repaired restarted act "),
        (
            variants::<OrderError>(),
            "NotPlaying NoAbleUnit TooManyUnits NoSuchTarget WrongTarget OffMap \
            NotAvailable QueueFull NotInProduction NotReady Obstructed TooFarFromBase UnitLimit \
            Paused NotPaused NoPauseLeft TooEarly TooLate NotInRules VoteInProgress NoProposalLeft NoTeam \
            NotATeammate NoReason LastPlayer TooValuable TooFewVoters NotAway NoSuchVote AlreadyVoted ",
        ),
        (variants::<Act>(), "paused resumed proposed voted resolved abandoned kicked "),
        (variants::<Effect>(), "surrender kick remake draw ai_takeover "),
        (
            variants::<EndReason>(),
            "elimination surrender team_surrender departure agreement remake not_loaded ",
        ),
        (variants::<KickReason>(), "afk griefing abuse other "),
        (variants::<Motion>(), "Pause Unpause Propose Cast Cancel "),
        (variants::<Resolution>(), "passed rejected expired cancelled proposer_left moot "),
        (variants::<Presence>(), "Away Back Gone "),
        (variants::<QueueKind>(), "Structures Defences Infantry Vehicles Aircraft "),
        (variants::<Stance>(), "Aggressive Defensive HoldFire "),
        (variants::<StartingArmy>(), "None Light Heavy "),
        (variants::<Tile>(), "Grass Sand Road Bridge Water Cliff Trees "),
        (variants::<Waypoint>(), "Move Attack Work Rally "),
    ];
    for (today, frozen) in lists {
        assert!(today.starts_with(frozen), "{today}");
    }
}

#[test]
fn every_speed_keeps_its_length() {
    let lengths_us = GameSpeed::ALL.map(GameSpeed::tick_us);
    assert!(lengths_us.starts_with(&[80_000, 67_000, 50_000, 33_333, 25_000, 20_000]));
}

/// Players' signatures cover these very bytes.
#[test]
fn every_type_of_order_keeps_its_bytes() {
    let (place, entity): (&[u8], &[u8]) = (&[2, 4, 1], &[7, 1]);
    let data: [&[u8]; 21] = [
        place,
        place,
        entity,
        entity,
        place,
        entity,
        &[],
        &[],
        &[2],
        &[],
        &[],
        &[3, 5],
        &[4, 1],
        &[3, 5],
        &[2, 4, 3],
        &[7, 2, 4],
        &[7],
        entity,
        &[],
        &[2],
        &[2, 1, 1, 4, 1, 0],
    ];
    for (kind, data) in (0..).zip(data) {
        let kind_field = if kind > 0 { vec![b'T', kind] } else { Vec::new() };
        let most_units = [&b"U\x80\x04"[..], &[2; 512]].concat();
        let units_field = if kind <= 10 { most_units } else { Vec::new() };
        let bytes = [&kind_field, &units_field, &[b'D', data.len() as u8][..], data].concat();
        assert_eq!(NativeCodec.encode_batch(&NativeCodec.decode_batch(&bytes).unwrap()), bytes);
    }
}

#[test]
fn a_queued_action_travels_as_a_move_that_version_1_reads_and_refuses() {
    let stances = [Stance::Aggressive, Stance::Defensive, Stance::HoldFire];
    let actions =
        [QueuedAction::Stop, QueuedAction::Hold, QueuedAction::Unload, QueuedAction::Deploy];
    let batch = |order| [StampedOrder { stamp_us: 0, order }];
    for (action, y) in actions.into_iter().chain(stances.map(QueuedAction::SetStance)).zip(0..) {
        let (units, target) = (vec![EntityId(7)], WorldPos { x: i32::MIN, y });
        let queued = batch(PlayerOrder::Queued { units: units.clone(), action });
        let bytes =
            NativeCodec.encode_batch(&batch(PlayerOrder::Move { units, target, queued: true }));
        assert_eq!(NativeCodec.encode_batch(&queued), bytes);
        assert_eq!(NativeCodec.decode_batch(&bytes).unwrap(), queued);
    }
}

#[test]
fn a_version_1_client_witnesses_only_the_alerts_that_it_knows() {
    let alert = |alert| Event::Alert { alert, position: None };
    let error = OrderError::QueueFull;
    let [old, new] = [Alert::Refused(error), Alert::ItemRefused(KindId(1), error)].map(alert);
    let message = ServerMessage::Witnessed(vec![old, new, alert(Alert::NoRefinery)]);
    assert_eq!(*message.for_version(1).unwrap(), ServerMessage::Witnessed(vec![old]));
    assert_eq!(*message.for_version(2).unwrap(), message);
}
