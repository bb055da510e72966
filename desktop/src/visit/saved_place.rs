//! Saves what the player has set up in a match, so that it is there after the game has closed.

use ic_protocol::PlayerId;

use crate::app::App;

const SAVE_INTERVAL_S: f64 = 1.0;

impl App {
    /// Call it once the match is on the stage.
    pub(super) fn restore_place(&mut self, player: PlayerId) {
        let visit = &mut self.visit;
        let Some(stage) = &mut visit.stage else { return };
        if let Some(viewpoint) = visit.viewpoint {
            viewpoint.place_camera(&mut stage.play);
        }
        let Some(place) = visit.place.as_ref().filter(|_| visit.replay.is_none()) else { return };
        // Only a server names a match's replay before it loads.
        let is_on_server = visit.invite.as_ref().is_some_and(|invite| invite.pin.is_none());
        let replay = visit.recording.map(|(id, _)| id).filter(|_| is_on_server);
        let (fragment, seed) = (place.destination.fragment(), stage.play.info().setup.seed);
        let saved = self.profile.saved_matches().open(fragment, replay, seed, player);
        if let Some(screen) = saved.screen.clone() {
            stage.play.restore(screen);
        }
        visit.saved_match = Some((saved, 0.0));
    }

    pub(super) fn save_match_when_due(&mut self) {
        let now_s = self.now_s();
        if let Some((_, due_s)) = self.visit.saved_match.as_mut().filter(|it| now_s >= it.1) {
            *due_s = now_s + SAVE_INTERVAL_S;
            self.save_match();
        }
    }

    pub(super) fn save_match(&mut self) {
        let visit = &mut self.visit;
        let (Some((saved, _)), Some(stage)) = (&mut visit.saved_match, &visit.stage) else {
            return;
        };
        let screen = Some(stage.play.screen_state());
        if screen != saved.screen {
            saved.screen = screen;
            self.profile.save_match(saved.clone());
        }
    }
}
