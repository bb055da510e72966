//! Everything around the battlefield, as plain data for a front end to lay out.

mod hints;
mod sidebar;

use ic_protocol::{Economy, EndReason, KindId, Pause, PlayerId, QueueKind, Stance, Standing};

use super::intent::{can_unload, is_unit};
use super::world::Thing;
use super::{Notice, Play, Tool};
pub use sidebar::{BuildItem, BuildTab, Production};

/// What the panels show.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hud {
    /// Credits and power.
    pub economy: Economy,
    /// Real time since the first tick, less the pauses.
    pub elapsed_s: u32,
    /// Set while game time stands still.
    pub pause: Option<Pause>,
    /// One for each queue.
    pub tabs: Vec<BuildTab>,
    /// The open tab's pictures.
    pub items: Vec<BuildItem>,
    /// What the open tab's queue is making.
    pub production: Option<Production>,
    /// What every queue is making.
    pub making: Vec<Production>,
    /// The seat that the economy and the queues are of.
    pub seat: PlayerId,
    /// The selection, by type.
    pub selected: Vec<Selected>,
    /// What the selection can be told.
    pub commands: Commands,
    /// The control groups that have members, and how many.
    pub groups: Vec<(u8, usize)>,
    /// The tool in hand.
    pub tool: Option<Tool>,
    /// Orders queue up without Shift.
    pub is_queueing: bool,
    /// The network overlay is on.
    pub shows_network: bool,
    /// The player's last pointer was a finger.
    pub uses_touch: bool,
    /// Recent news, oldest first.
    pub notices: Vec<Notice>,
    /// What a new player should do next.
    pub hint: Option<String>,
    /// Set once this player has nothing more to do.
    pub verdict: Option<Verdict>,
    /// How each seat is doing.
    pub standings: Vec<Standing>,
    /// The winning side, once there is one.
    pub winners: Vec<PlayerId>,
}

impl Hud {
    /// Whether the match has ended for everybody.
    pub fn is_over(&self) -> bool {
        self.verdict.is_some_and(|verdict| verdict != Verdict::Eliminated)
    }
}

/// The selected entities of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selected {
    /// Their type.
    pub kind: KindId,
    /// Their owner.
    pub owner: PlayerId,
    /// How many there are.
    pub count: u32,
    /// Their mean health.
    pub health_percent: u8,
}

/// The orders that the selection takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Commands {
    /// It has units.
    pub can_move: bool,
    /// It has something that deploys.
    pub can_deploy: bool,
    /// It has a carrier with passengers, or any carrier while orders queue up.
    pub can_unload: bool,
    /// The stance of its first fighter.
    pub stance: Option<Stance>,
}

/// How the match ended for this player.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Their side won.
    Victory,
    /// Another side won.
    Defeat,
    /// Nobody won.
    Draw,
    /// It does not count.
    Void,
    /// They are out, and the others play on.
    Eliminated,
    /// They only watched, and a side has won.
    Decided,
}

impl Play {
    /// What the panels show now.
    pub fn hud(&self) -> Hud {
        let view = self.view();
        let verdict = self.verdict();
        let groups = (1..=10).map(|key| key % 10);
        let groups = groups.map(|key| (key, self.selection.group_size(&self.world, key.into())));
        let game_tick = view.tick.saturating_sub(view.council.paused_ticks);
        let elapsed_us = u64::from(game_tick) * u64::from(self.info().setup.speed.tick_us());
        Hud {
            economy: view.economy,
            elapsed_s: (elapsed_us / 1_000_000) as u32,
            pause: view.council.pause,
            tabs: self.tabs(),
            items: self.items(),
            production: self.production(),
            making: QueueKind::ALL.into_iter().filter_map(|it| self.production_of(it)).collect(),
            seat: view.seat,
            selected: self.selected(),
            commands: self.commands(),
            groups: groups.filter(|&(_, size)| size > 0).collect(),
            tool: self.tool,
            is_queueing: self.is_queueing,
            shows_network: self.shows_network,
            uses_touch: self.input.uses_touch,
            notices: self.feedback.notices(),
            hint: match self.tool {
                Some(Tool::Ping) => {
                    Some("Choose a place to show your team, on the minimap too.".into())
                }
                _ => (self.settings.hints && self.is_playing() && view.tick > 0)
                    .then(|| self.hint())
                    .flatten(),
            },
            verdict,
            standings: view.standings.clone(),
            winners: view.outcome.as_ref().map(|end| end.winners.clone()).unwrap_or_default(),
        }
    }

    /// Whether this player still has a part in the match.
    pub fn is_playing(&self) -> bool {
        self.verdict().is_none() && self.world.player.index() < self.view().standings.len()
    }

    pub(super) fn commands(&self) -> Commands {
        let own = || self.selection.own(&self.world);
        Commands {
            can_move: own().any(|thing| is_unit(&thing)),
            can_deploy: own().any(|thing| thing.kind.abilities.deploys),
            can_unload: own().any(|thing| can_unload(&thing, self.is_queueing)),
            stance: self.stance(),
        }
    }

    pub(super) fn stance(&self) -> Option<Stance> {
        self.selection.own(&self.world).find(Thing::is_fighter).map(|thing| thing.entity.stance)
    }

    fn verdict(&self) -> Option<Verdict> {
        let player = self.world.player;
        match &self.view().outcome {
            Some(outcome) if outcome.reason == Some(EndReason::Remake) => Some(Verdict::Void),
            Some(outcome) if outcome.winners.is_empty() => Some(Verdict::Draw),
            Some(outcome) if outcome.winners.contains(&player) => Some(Verdict::Victory),
            Some(_) if player == PlayerId::NEUTRAL => Some(Verdict::Decided),
            Some(_) => Some(Verdict::Defeat),
            None => {
                self.view().standings.get(player.index())?.defeated.then_some(Verdict::Eliminated)
            }
        }
    }

    fn selected(&self) -> Vec<Selected> {
        let mut entities: Vec<_> = self.selection.things(&self.world).map(|it| it.entity).collect();
        entities.sort_by_key(|entity| entity.kind);
        let summary = entities.chunk_by(|first, second| first.kind == second.kind).map(|alike| {
            let count = alike.len() as u32;
            let health: u32 = alike.iter().map(|entity| u32::from(entity.health)).sum();
            let health_percent = (health * 100).div_ceil(count * 255) as u8;
            Selected { kind: alike[0].kind, owner: alike[0].owner, count, health_percent }
        });
        summary.collect()
    }
}
