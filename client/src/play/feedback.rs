//! Markers, notices and sounds: how the game answers the player and tells its news.

use std::collections::VecDeque;

use ic_protocol::{
    Act, Alert, Class, Event, Marker, MarkerKind, Munition, OrderError, PlayerId, Presence,
    WorldPos,
};

use super::camera::to_cells;
use super::world::World;
use crate::screens::{acts, refusals};
use crate::sound::{Cue, Sound};

const MARKER_S: f64 = 0.6;
const NOTICE_S: f64 = 4.5;
const ALERT_PING_S: f64 = 5.0;
const MAX_MARKERS: usize = 16;
const MAX_NOTICES: usize = 4;
const MAX_CUES: usize = 32;
/// A battle is a din as it is, and the same sound twice at once is only louder.
const MIN_REPEAT_S: f64 = 0.07;

/// A line of news that shows for a few seconds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// Tells it from every other notice of the match.
    pub id: u32,
    /// What it says.
    pub text: String,
    /// It is bad news.
    pub is_warning: bool,
}

#[derive(Default)]
pub(super) struct Feedback {
    markers: VecDeque<(WorldPos, MarkerKind, f64)>,
    notices: VecDeque<(Notice, f64)>,
    notices_given: u32,
    cues: Vec<Cue>,
    quiet_until_s: [f64; Sound::COUNT],
    last_alert: Option<(WorldPos, f64)>,
}

impl Feedback {
    pub(super) fn mark(&mut self, position: WorldPos, kind: MarkerKind, now_s: f64) {
        self.markers.truncate(MAX_MARKERS - 1);
        self.markers.push_front((position, kind, now_s));
    }

    /// It becomes the last alert, so that one key looks there.
    pub(super) fn point_at(&mut self, position: WorldPos, now_s: f64) {
        self.mark(position, MarkerKind::Attack, now_s);
        self.last_alert = Some((position, now_s));
        self.play(Sound::Ready.into(), now_s);
    }

    pub(super) fn notify(&mut self, text: String, is_warning: bool, now_s: f64) {
        self.notices.retain(|(notice, _)| notice.text != text);
        self.notices.truncate(MAX_NOTICES - 1);
        self.notices_given += 1;
        self.notices.push_front((Notice { id: self.notices_given, text, is_warning }, now_s));
    }

    pub(super) fn play(&mut self, cue: Cue, now_s: f64) {
        let quiet_until_s = &mut self.quiet_until_s[cue.sound as usize];
        if now_s >= *quiet_until_s && self.cues.len() < MAX_CUES {
            *quiet_until_s = now_s + MIN_REPEAT_S;
            self.cues.push(cue);
        }
    }

    pub(super) fn expire(&mut self, now_s: f64) {
        self.markers.retain(|&(.., since_s)| now_s - since_s < MARKER_S);
        self.notices.retain(|&(_, since_s)| now_s - since_s < NOTICE_S);
    }

    pub(super) fn markers(&self, now_s: f64) -> impl Iterator<Item = Marker> {
        self.markers.iter().map(move |&(position, kind, since_s)| Marker {
            position,
            kind,
            age: ((now_s - since_s) / MARKER_S * 255.0) as u8,
        })
    }

    /// Oldest first.
    pub(super) fn notices(&self) -> Vec<Notice> {
        self.notices.iter().rev().map(|(notice, _)| notice.clone()).collect()
    }

    pub(super) fn take_cues(&mut self) -> Vec<Cue> {
        std::mem::take(&mut self.cues)
    }

    pub(super) fn last_alert(&self) -> Option<WorldPos> {
        self.last_alert.map(|(position, _)| position)
    }

    pub(super) fn recent_alert(&self, now_s: f64) -> Option<WorldPos> {
        let recent = self.last_alert.filter(|(_, since_s)| now_s - since_s < ALERT_PING_S);
        recent.map(|(position, _)| position)
    }

    pub(super) fn witness(&mut self, world: &World, had_ended: bool, now_s: f64) {
        for event in &world.view().events {
            match *event {
                Event::Alert { alert, position } => self.raise(world, alert, position, now_s),
                Event::Defeated { player } => {
                    if let Some(seat) = world.info.setup.players.get(player.index()) {
                        self.notify(format!("{} is out", seat.name), player == world.player, now_s);
                    }
                }
                Event::Presence { player, presence } => {
                    let news = match presence {
                        Presence::Away => continue,
                        Presence::Back => "is back",
                        Presence::Gone => "has left",
                    };
                    let seat = world.info.setup.players.get(player.index());
                    if let Some(seat) = seat.filter(|_| player != world.player) {
                        self.notify(format!("{} {news}", seat.name), false, now_s);
                    }
                }
                // The prompts and the line above say these.
                Event::Act(Act::Abandoned { .. } | Act::Voted { .. } | Act::Resumed { .. }) => {}
                Event::Act(Act::Paused { .. } | Act::Proposed { .. }) => {
                    self.play(Sound::Ready.into(), now_s)
                }
                Event::Act(act) => {
                    self.notify(
                        acts::act_text(act, &|it| acts::name_in(&world.info.setup, it)),
                        false,
                        now_s,
                    );
                }
                event => {
                    let noise = noise_of(world, event);
                    if let Some(cue) = noise.and_then(|(sound, at)| heard(world, sound, at)) {
                        self.play(cue, now_s);
                    }
                }
            }
        }
        if let (Some(outcome), false) = (&world.view().outcome, had_ended) {
            let has_won =
                outcome.winners.contains(&world.player) || world.player == PlayerId::NEUTRAL;
            self.play(if has_won { Sound::Victory } else { Sound::Defeat }.into(), now_s);
        }
    }

    fn raise(&mut self, world: &World, alert: Alert, position: Option<WorldPos>, now_s: f64) {
        let about = |kind, news| format!("{} {news}", world.name_of(kind));
        let (text, sound) = match alert {
            Alert::StructureReady(kind) => (about(kind, "ready to place"), Sound::Ready),
            Alert::UnitReady(kind) => (about(kind, "ready"), Sound::UnitReady),
            Alert::BaseAttacked => ("Your base is under attack".into(), Sound::Alarm),
            Alert::HarvesterAttacked => ("A harvester is under attack".into(), Sound::Alarm),
            // Nobody needs telling of a fight that they are looking at.
            Alert::UnitsAttacked if position.is_some_and(|at| world.camera.shows(to_cells(at))) => {
                return;
            }
            Alert::UnitsAttacked => ("Your units are under attack".into(), Sound::Alarm),
            Alert::LowPower => ("Low power: build a power plant".into(), Sound::PowerDown),
            Alert::NoCredits => ("Out of credits".into(), Sound::Refused),
            Alert::Captured(kind) => (about(kind, "captured"), Sound::Promotion),
            Alert::LostToCapture(kind) => (about(kind, "taken by the enemy"), Sound::Alarm),
            Alert::Promoted(kind) => (about(kind, "promoted"), Sound::Promotion),
            Alert::CrateCredits(credits) => (format!("Crate: {credits} credits"), Sound::Coins),
            Alert::CrateRepair => ("Crate: field repairs".into(), Sound::Promotion),
            Alert::Refused(error) if has_named_subject(world, error) => return,
            Alert::Refused(error) => (error.to_string(), Sound::Refused),
            _ => match failure_text(world, alert) {
                Some(text) => (text, Sound::Refused),
                None => return,
            },
        };
        if let (Some(position), Sound::Alarm | Sound::Refused) = (position, sound) {
            self.last_alert = Some((position, now_s));
        }
        self.notify(text, matches!(sound, Sound::Alarm | Sound::PowerDown | Sound::Refused), now_s);
        self.play(sound.into(), now_s);
    }
}

/// Whether another alert of this view gives the same refusal, and says what was refused.
fn has_named_subject(world: &World, error: OrderError) -> bool {
    world.view().events.iter().any(|event| match *event {
        Event::Alert {
            alert: Alert::ItemRefused(_, cause) | Alert::DeployFailed(_, cause),
            ..
        } => cause == error,
        _ => false,
    })
}

/// For an alert about something that was ordered, and has failed or has to wait.
fn failure_text(world: &World, alert: Alert) -> Option<String> {
    let about = |kind, news: &str| format!("{} {news}", world.name_of(kind));
    let in_a_sentence = |kind| world.name_of(kind).to_lowercase();
    Some(match alert {
        Alert::ItemRefused(kind, error) => {
            refusals::item_text(world.info.catalogue.get(kind)?, error)
        }
        Alert::DeployFailed(kind, error) => refusals::deploy_text(world.name_of(kind), error),
        Alert::ProductionCancelled { kind, missing } => {
            about(kind, &format!("cancelled and refunded: you have no {}", in_a_sentence(missing)))
        }
        Alert::NoExit { kind, producer } => about(
            kind,
            &format!("is waiting: every way out of the {} is blocked", in_a_sentence(producer)),
        ),
        Alert::AtUnitLimit(kind) => about(kind, "is waiting: you have reached the unit limit"),
        Alert::TooManyOrders(kind) => about(kind, "cannot queue any more orders"),
        Alert::NoRoute(kind) => about(kind, "has no way to get there"),
        Alert::TargetLost(kind) => about(kind, "has stopped: its target is gone or taken"),
        Alert::CarrierFull(kind) => about(kind, "cannot board: the carrier is full"),
        Alert::NoPassengers(kind) => about(kind, "has nobody to unload"),
        Alert::HarvesterRetreating => "A harvester has turned back from the enemy".into(),
        Alert::NoSafeOre => "No safe ore is left: harvesters wait for it to grow back".into(),
        Alert::NoRefinery => "A harvester has no refinery that it can reach".into(),
        _ => return None,
    })
}

fn noise_of(world: &World, event: Event) -> Option<(Sound, WorldPos)> {
    match event {
        Event::Fired { munition, from, .. } => {
            let sound = match munition {
                Munition::Bullet => Sound::Rifle,
                Munition::Shell => Sound::Cannon,
                Munition::Rocket => Sound::Rocket,
                Munition::Artillery => Sound::Howitzer,
                _ => Sound::Cannon,
            };
            Some((sound, from))
        }
        Event::Impact { munition, position, .. } if munition != Munition::Bullet => {
            Some((Sound::Impact, position))
        }
        Event::Destroyed { kind, position, .. } => match world.info.catalogue.get(kind)?.class {
            Class::Structure => Some((Sound::Collapse, position)),
            Class::Vehicle | Class::Aircraft => Some((Sound::Explosion, position)),
            _ => None,
        },
        Event::Placed { position, .. } => Some((Sound::Placed, position)),
        Event::Sold { position, .. } => Some((Sound::Coins, position)),
        _ => None,
    }
}

/// A noise fades towards the screen's edge, and is gone a little beyond it.
fn heard(world: &World, sound: Sound, position: WorldPos) -> Option<Cue> {
    let at_px = world.camera.project(to_cells(position).extend(0.0));
    let offset = at_px / world.camera.viewport_px() * 2.0 - 1.0;
    let gain = 0.7 * (1.0 - offset.length() / 2.2);
    (gain > 0.05).then(|| Cue { sound, gain, pan: (offset.x * 0.7).clamp(-1.0, 1.0) })
}
