//! What buttons, hotkeys and clicks do, whichever device they came from.

use glam::Vec2;
use ic_protocol::talk::Talk;
use ic_protocol::{
    Ghost, KindId, MarkerKind, OrderError, PlayerOrder, QueueKind, QueuedAction, Stance,
};

use super::camera::to_cells;
use super::intent::{self, Aim, Intent, for_units, is_unit, untargeted};
use super::world::Thing;
use super::{Cursor, Modifiers, Play, Tool};
use crate::profile::Action;
use crate::screens::battle::stance_name;
use crate::screens::cards::{Deed, Sheet};
use crate::screens::refusals;
use crate::sound::Sound;

impl Play {
    /// Does what a hotkey or its button stands for.
    pub fn act(&mut self, action: Action, now_s: f64) {
        self.act_with(action, Modifiers::default(), now_s);
    }

    /// The same, with the keys that are held. Shift or Alt queues an order.
    pub(crate) fn act_with(&mut self, action: Action, modifiers: Modifiers, now_s: f64) {
        let (world, selection) = (&self.world, &self.selection);
        let (commands, queued) = (self.commands(), modifiers.queues() || self.is_queueing);
        let takes_orders = |thing: &Thing<'_>| is_unit(thing) || thing.is_armed();
        match action {
            Action::AttackMove if commands.can_move => self.toggle_tool(Tool::AttackMove),
            Action::Guard if commands.stance.is_some() => self.toggle_tool(Tool::Guard),
            Action::Repair => self.toggle_tool(Tool::Repair),
            Action::Sell => self.toggle_tool(Tool::Sell),
            Action::Stop => {
                let stop = |units| untargeted(units, QueuedAction::Stop, queued);
                self.give(for_units(world, selection, takes_orders, stop), Sound::Move, now_s);
            }
            Action::Hold => {
                let hold = |units| untargeted(units, QueuedAction::Hold, queued);
                self.give(for_units(world, selection, is_unit, hold), Sound::Move, now_s);
            }
            Action::Deploy => {
                let orders = intent::deploy(world, selection, queued);
                if orders.is_empty() && commands.can_move {
                    self.refuse("Nothing that is selected can deploy or unload", now_s);
                }
                self.give(orders, Sound::Move, now_s);
            }
            Action::Stance => self.change_stance(queued, now_s),
            Action::SelectArmy => {
                self.selection.select_army(&self.world);
                self.announce_selection(now_s);
            }
            Action::SelectType => self.selection.widen_to_type(&self.world),
            Action::NextQueue => {
                let later = QueueKind::ALL.into_iter().cycle().skip(self.open_tab as usize + 1);
                let next = later.take(QueueKind::ALL.len()).find(|&queue| self.can_use(queue));
                self.open_tab = next.unwrap_or(self.open_tab);
            }
            Action::Place => {
                let ready = world.ready_structures().next();
                ready.into_iter().for_each(|kind| self.toggle_tool(Tool::Place(kind)));
            }
            Action::Network => self.shows_network = !self.shows_network,
            Action::Ping => self.toggle_tool(Tool::Ping),
            Action::Wheel => self.deeds.push(Deed::Show(Some(Sheet::Wheel(false)))),
            Action::Pause => self.deeds.push(Deed::TogglePause),
            Action::VoteYes | Action::VoteNo => {
                self.deeds.push(Deed::Ballot(action == Action::VoteYes))
            }
            Action::GoToBase => self.go_to_base(),
            Action::GoToAlert => {
                if let Some(position) = self.feedback.last_alert() {
                    self.world.camera.look_at(to_cells(position));
                }
            }
            _ => {}
        }
        self.drop_hidden_modes();
    }

    fn change_stance(&mut self, queued: bool, now_s: f64) {
        // The view does not show a queued stance, so a second press goes on from the first.
        let planned =
            self.queued_stance.take().filter(|(ids, _)| queued && ids == self.selection.ids());
        let stance = match planned.map(|(_, stance)| stance).or(self.stance()) {
            Some(Stance::Defensive) => Stance::Aggressive,
            Some(Stance::Aggressive) => Stance::HoldFire,
            Some(_) => Stance::Defensive,
            None => return,
        };
        let set = |units| untargeted(units, QueuedAction::SetStance(stance), queued);
        let orders = for_units(&self.world, &self.selection, |thing| thing.is_fighter(), set);
        self.give(orders, Sound::Click, now_s);
        if queued {
            self.queued_stance = Some((self.selection.ids().to_vec(), stance));
            self.feedback.notify(format!("Stance queued: {}", stance_name(stance)), false, now_s);
        }
    }

    /// Turns off each mode whose button is no longer shown, so that none is on and invisible.
    pub(super) fn drop_hidden_modes(&mut self) {
        if self.tool.is_none() && !self.is_queueing {
            return;
        }
        let (commands, is_playing) = (self.commands(), self.is_playing());
        self.tool = self.tool.filter(|&tool| {
            is_playing
                && match tool {
                    Tool::Place(kind) => self.world.ready_structures().any(|ready| ready == kind),
                    Tool::AttackMove => commands.can_move,
                    Tool::Guard => commands.stance.is_some(),
                    Tool::Sell | Tool::Repair | Tool::Ping => true,
                }
        });
        let has_own_buttons = matches!(self.tool, Some(Tool::Place(_) | Tool::Ping));
        self.is_queueing &= is_playing && commands.can_move && !has_own_buttons;
    }

    /// Puts the tool down, or else drops the selection. False when there was neither.
    pub fn cancel(&mut self) -> bool {
        let had_selection = !self.selection.ids().is_empty();
        let had_tool = self.tool.take().is_some();
        if !had_tool {
            self.selection.clear();
        }
        self.drop_hidden_modes();
        had_tool || had_selection
    }

    /// Turns queued orders on or off, for those who have no Shift key.
    pub(crate) fn toggle_queueing(&mut self) {
        self.is_queueing = !self.is_queueing;
        self.drop_hidden_modes();
    }

    /// Keeps only this type in the selection.
    pub fn narrow_selection(&mut self, kind: KindId) {
        self.selection.narrow_to(&self.world, kind);
        self.drop_hidden_modes();
    }

    /// Makes the selection control group `group`, from 0 to 9.
    pub fn store_group(&mut self, group: u8, now_s: f64) {
        self.selection.store_group(&self.world, usize::from(group % 10));
        self.feedback.play(Sound::Click.into(), now_s);
    }

    /// Selects a control group; a second time in a row, looks at it.
    pub fn recall_group(&mut self, group: u8, now_s: f64) {
        let before = self.selection.ids().to_vec();
        if self.selection.recall_group(&self.world, usize::from(group % 10)) {
            let is_repeat =
                self.input.repeats_group(group, now_s) && before == self.selection.ids();
            match self.selection.centre(&self.world) {
                Some(centre) if is_repeat => self.world.camera.look_at(centre),
                _ => self.announce_selection(now_s),
            }
            self.drop_hidden_modes();
        }
    }

    /// Shows one queue's page of the sidebar.
    pub fn open_tab(&mut self, queue: QueueKind) {
        self.open_tab = queue;
    }

    /// A press on a sidebar picture: places it if it is ready, resumes it if it is held, and
    /// otherwise orders `count` more.
    pub fn press_item(&mut self, kind: KindId, count: u8, now_s: f64) {
        let order = match self.leading_queue(kind) {
            Some((_, true, _)) => return self.toggle_tool(Tool::Place(kind)),
            Some((queue, _, true)) => PlayerOrder::HoldProduction { queue, held: false },
            _ if self.is_available(kind) => PlayerOrder::Produce { kind, count },
            _ => {
                let requirement = self.requirement(kind).to_lowercase();
                return self.refuse(&format!("{}: {requirement}", self.world.name_of(kind)), now_s);
            }
        };
        self.give(vec![order], Sound::Click, now_s);
    }

    /// The other button on a sidebar picture: holds it if it is being made, and otherwise cancels.
    pub fn unpress_item(&mut self, kind: KindId, count: u8, now_s: f64) {
        match self.leading_queue(kind) {
            Some((queue, false, false)) => self.hold_production(queue, true, now_s),
            _ => self.cancel_production(kind, count, now_s),
        }
    }

    /// Pauses or resumes a queue.
    pub fn hold_production(&mut self, queue: QueueKind, held: bool, now_s: f64) {
        self.give(vec![PlayerOrder::HoldProduction { queue, held }], Sound::Click, now_s);
    }

    /// Takes `count` of `kind` off its queue, if any are on it.
    pub fn cancel_production(&mut self, kind: KindId, count: u8, now_s: f64) {
        if self.queued_count(kind) > 0 {
            self.give(vec![PlayerOrder::CancelProduction { kind, count }], Sound::Click, now_s);
        }
    }

    /// Places the structure where its ghost stands.
    pub(crate) fn confirm_placement(&mut self, now_s: f64) {
        let Some(Ghost { kind, cell, valid }) = self.ghost() else { return };
        if valid {
            self.tool = None;
            self.give(vec![PlayerOrder::Build { kind, cell }], Sound::Click, now_s);
        } else if let Some(kind) = self.world.info.catalogue.get(kind) {
            let is_near = self.world.cell(cell).is_near_base();
            let error = if is_near { OrderError::Obstructed } else { OrderError::TooFarFromBase };
            self.refuse(&refusals::item_text(kind, error), now_s);
        }
    }

    pub(super) fn ghost(&self) -> Option<Ghost> {
        let Some(Tool::Place(kind)) = self.tool else { return None };
        Some(self.world.ghost(kind, self.input.ghost_point(&self.world.camera)))
    }

    pub(super) fn aim(
        &self,
        point: Vec2,
        thing_at_px: Option<(Vec2, f32)>,
        queued: bool,
    ) -> Aim<'_> {
        Aim {
            position: self.world.camera.world_position(point),
            thing: thing_at_px.and_then(|(at_px, reach_px)| self.world.pick(at_px, reach_px)),
            queued: queued || self.is_queueing,
        }
    }

    /// Sends an intent's orders. Its marker, turn and sound do not wait for the network.
    pub(super) fn carry_out(&mut self, intent: Intent, now_s: f64) {
        if self.view().council.pause.is_some() {
            return self.refuse(&OrderError::Paused.to_string(), now_s);
        }
        let (marker, sound) = match intent.cursor {
            Cursor::Move => (MarkerKind::Move, Sound::Move),
            Cursor::Attack => (MarkerKind::Attack, Sound::Attack),
            _ => (MarkerKind::Work, Sound::Move),
        };
        self.has_attacked |= intent.cursor == Cursor::Attack;
        self.feedback.mark(intent.position, marker, now_s);
        if intent.turns_units {
            let units: Vec<_> =
                intent.orders.iter().flat_map(PlayerOrder::units).copied().collect();
            self.world.timeline.preview_turn(&units, intent.position, now_s);
        }
        self.give(intent.orders, sound, now_s);
    }

    pub(super) fn ping(&mut self, point: Vec2) {
        self.tool = None;
        self.deeds.push(Deed::Talk(Talk::Ping(self.world.camera.world_position(point))));
    }

    pub(super) fn announce_selection(&mut self, now_s: f64) {
        if !self.selection.ids().is_empty() {
            self.feedback.play(Sound::Select.into(), now_s);
        }
    }

    pub(super) fn go_to_base(&mut self) {
        // Somebody who watches has no base, and goes to that of the seat which they follow.
        let seats = [self.world.player, self.view().seat, ic_protocol::PlayerId(0)];
        let home = seats.iter().find_map(|seat| self.world.info.homes.get(seat.index()));
        let home = home.map(|cell| to_cells(cell.centre()));
        // The first base may have fallen, so the structure nearest to it stands in.
        let places = self.world.own_things().filter(Thing::is_structure).map(|thing| thing.place());
        let distance = |place: &Vec2| place.distance(home.unwrap_or_default());
        if let Some(place) = places.min_by(|a, b| distance(a).total_cmp(&distance(b))).or(home) {
            self.world.camera.look_at(place);
        }
    }

    pub(super) fn refuse(&mut self, reason: &str, now_s: f64) {
        self.feedback.notify(reason.to_owned(), true, now_s);
        self.feedback.play(Sound::Refused.into(), now_s);
    }

    fn give(&mut self, orders: Vec<PlayerOrder>, sound: Sound, now_s: f64) {
        if let [PlayerOrder::Sell { building }] = orders[..]
            && self.recent_sales.is_last(building, &self.world, now_s)
        {
            return self.deeds.push(Deed::Show(Some(Sheet::SellLast(building))));
        }
        if !orders.is_empty() && self.is_playing() {
            self.orders.extend(orders);
            self.queued_stance = None;
            self.feedback.play(sound.into(), now_s);
        }
    }

    fn toggle_tool(&mut self, tool: Tool) {
        self.tool = (self.tool != Some(tool) && self.is_playing()).then_some(tool);
        self.input.forget_ghost_point();
        self.drop_hidden_modes();
    }

    /// The queue that `kind` is first in, and whether it is ready and whether it is held.
    fn leading_queue(&self, kind: KindId) -> Option<(QueueKind, bool, bool)> {
        let mut queues = self.view().queues.iter();
        let queue =
            queues.find(|queue| queue.items.first().is_some_and(|item| item.kind == kind))?;
        Some((queue.queue, queue.ready, queue.held))
    }
}
