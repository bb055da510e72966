//! What a finished click or tap does.

use glam::Vec2;
use ic_protocol::{Class, EntityId};

use super::{Button, Modifiers};
use crate::play::intent::{self, Intent};
use crate::play::{Cursor, Play, Tool};

const MOUSE_REACH_PX: f32 = 10.0;
const FINGER_REACH_PX: f32 = 22.0;

impl Play {
    /// `button` went down on the minimap, at these shares of the map's size. The button that gives
    /// orders on the battlefield gives them here too, and any other moves the camera. Says whether
    /// the camera moved, in which case a drag should [steer](Self::steer_by_minimap) it.
    pub fn click_minimap(
        &mut self,
        share: [f32; 2],
        button: Button,
        modifiers: Modifiers,
        now_s: f64,
    ) -> bool {
        let orders = match button {
            Button::Right if self.tool.is_some() => {
                self.cancel();
                return false;
            }
            Button::Right => !self.settings.classic_mouse,
            Button::Left if self.settings.classic_mouse && self.tool.is_none() => {
                let aim = self.aim(Vec2::from(share) * self.world.camera.map_cells(), None, false);
                intent::natural(&self.world, &self.selection, aim).is_some()
            }
            Button::Left | Button::Finger(_) => false,
            Button::Middle => {
                self.steer_by_minimap(share);
                return true;
            }
        };
        self.press_minimap(share, orders, modifiers, now_s)
    }

    /// Moves the camera to these shares of the map's size.
    pub fn steer_by_minimap(&mut self, share: [f32; 2]) {
        self.world.camera.look_at(Vec2::from(share) * self.world.camera.map_cells());
    }

    /// A press on the minimap, at these shares of the map's size. With `orders`, or a tool in hand,
    /// it gives an order there; otherwise the camera goes there. Says whether the camera did.
    pub fn press_minimap(
        &mut self,
        share: [f32; 2],
        orders: bool,
        modifiers: Modifiers,
        now_s: f64,
    ) -> bool {
        let point = Vec2::from(share) * self.world.camera.map_cells();
        if self.tool == Some(Tool::Ping) {
            self.ping(point);
            return false;
        }
        let aim = self.aim(point, None, modifiers.queues());
        let intent = match self.tool {
            Some(Tool::AttackMove) => {
                intent::with_tool(&self.world, &self.selection, Tool::AttackMove, aim)
            }
            _ if orders => intent::natural(&self.world, &self.selection, aim),
            _ => {
                self.world.camera.look_at(point);
                return true;
            }
        };
        self.use_up(intent, modifiers, now_s);
        false
    }

    /// The left button, or a tap.
    pub(super) fn main_click(&mut self, at_px: Vec2, modifiers: Modifiers, now_s: f64) {
        match self.tool {
            Some(Tool::Place(_)) => return self.confirm_placement(now_s),
            Some(Tool::Ping) => return self.ping(self.world.camera.ground(at_px)),
            _ => {}
        }
        let is_double = self.input.repeats_click(at_px, now_s);
        let picked = self.world.pick(at_px, self.reach_px());
        if is_double && self.tool.is_none() && picked.is_some_and(|thing| self.world.owns(thing)) {
            if let Some(thing) = picked.filter(|_| !modifiers.shift) {
                self.selection.click(&self.world, thing, false);
            }
            return self.selection.widen_to_type(&self.world);
        }
        match (self.main_intent(at_px, modifiers), self.tool, picked) {
            (intent @ Some(_), ..) => self.use_up(intent, modifiers, now_s),
            (None, Some(Tool::Guard), _) => self.refuse("Choose a friend to guard", now_s),
            (None, Some(Tool::Sell), _) => {
                self.refuse("Choose one of your structures to sell", now_s)
            }
            (None, Some(_), _) => {
                self.refuse("Choose a damaged structure of yours to repair", now_s)
            }
            (None, None, Some(thing)) => {
                self.selection.click(&self.world, thing, modifiers.shift);
                self.announce_selection(now_s);
            }
            (None, None, None) if modifiers.shift => {}
            (None, None, None) => self.selection.clear(),
        }
    }

    /// The right button.
    pub(super) fn second_click(&mut self, at_px: Vec2, modifiers: Modifiers, now_s: f64) {
        if self.tool.is_some() || self.settings.classic_mouse {
            self.cancel();
        } else if let Some(intent) = self.natural_intent(at_px, modifiers) {
            self.carry_out(intent, now_s);
        }
    }

    pub(super) fn finish_box(&mut self, corners_px: [Vec2; 2], adding: bool, now_s: f64) {
        self.selection.select_box(&self.world, corners_px, adding);
        self.announce_selection(now_s);
    }

    pub(in crate::play) fn hover(&self) -> (Cursor, Option<EntityId>) {
        let mouse = &self.input.mouse;
        let Some(at_px) = mouse.at_px.filter(|_| mouse.selection_box().is_none()) else {
            return (Cursor::Point, None);
        };
        if mouse.is_panning() {
            return (Cursor::Drag, None);
        }
        let picked = self.world.pick(at_px, MOUSE_REACH_PX);
        let intent = match self.tool {
            None if !self.settings.classic_mouse => {
                self.natural_intent(at_px, Modifiers::default())
            }
            _ => self.main_intent(at_px, Modifiers::default()),
        };
        let cursor = match (intent, self.tool) {
            (Some(intent), _) if intent.cursor != Cursor::Move || picked.is_none() => intent.cursor,
            (None, Some(Tool::Guard | Tool::Sell | Tool::Repair)) => Cursor::Refuse,
            (None, Some(Tool::Ping)) => Cursor::Guard,
            _ => Cursor::Point,
        };
        (cursor, picked.map(|thing| thing.entity.id))
    }

    /// The order that the main button gives, if it does not select.
    fn main_intent(&self, at_px: Vec2, modifiers: Modifiers) -> Option<Intent> {
        let (world, selection) = (&self.world, &self.selection);
        let point = world.camera.ground(at_px);
        let aim = self.aim(point, Some((at_px, self.reach_px())), modifiers.queues());
        match (self.tool, aim.thing) {
            (Some(tool), _) => intent::with_tool(world, selection, tool, aim),
            _ if !self.settings.classic_mouse && !self.input.uses_touch => None,
            (None, Some(thing)) if thing.kind.class != Class::Crate => {
                intent::on_thing(world, selection, aim)
            }
            (None, _) => intent::natural(world, selection, aim),
        }
    }

    fn natural_intent(&self, at_px: Vec2, modifiers: Modifiers) -> Option<Intent> {
        let point = self.world.camera.ground(at_px);
        let aim = self.aim(point, Some((at_px, self.reach_px())), modifiers.queues());
        intent::natural(&self.world, &self.selection, aim)
    }

    /// Gives the order, and puts the tool down unless the player is queueing. The Queue button is
    /// about orders to units, so only a held key keeps Sell or Repair in hand.
    fn use_up(&mut self, intent: Option<Intent>, modifiers: Modifiers, now_s: f64) {
        let Some(intent) = intent else { return };
        self.carry_out(intent, now_s);
        let is_for_units = matches!(self.tool, Some(Tool::AttackMove | Tool::Guard));
        let keeps_tool = modifiers.queues() || (self.is_queueing && is_for_units);
        if !keeps_tool {
            self.tool = None;
        }
    }

    fn reach_px(&self) -> f32 {
        if self.input.uses_touch { FINGER_REACH_PX } else { MOUSE_REACH_PX }
    }
}
