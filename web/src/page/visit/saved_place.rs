//! Saves what the player has set up in a match or a replay, so that a reload brings it back.

use std::time::Duration;

use ic_client::screens::{Destination, Viewpoint};
use ic_protocol::{MatchInfo, PlayerId};
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::browser::{address, storage};
use crate::page::stage;

/// Safari lets a page change its address about three times a second.
const SAVE_INTERVAL: Duration = Duration::from_millis(500);

pub(in crate::page) fn save_place_regularly(app: App) {
    set_interval(move || app.save_place(), SAVE_INTERVAL);
    for name in ["pagehide", "visibilitychange"] {
        window_event_listener_untyped(name, move |_| app.save_match());
    }
}

impl App {
    /// Call it once the match is on the stage.
    pub(super) fn restore_place(self, info: &MatchInfo, player: PlayerId) {
        if self.is_replay() {
            let viewpoint = self.viewpoint.get_value();
            stage::with_play(|play, _| viewpoint.map(|it| it.place_camera(play)));
            return;
        }
        let replay = self.recording.get_untracked().map(|(id, _)| id);
        let replay = replay.filter(|_| self.invite.with_untracked(Option::is_some));
        let fragment = self.destination().fragment();
        let saved = storage::saved_matches().open(fragment, replay, info.setup.seed, player);
        stage::with_play(|play, _| saved.screen.clone().map(|screen| play.restore(screen)));
        self.saved_match.set_value(Some(saved));
        self.save_match();
    }

    pub(super) fn save_match(self) {
        let Some(mut saved) = self.saved_match.get_value() else { return };
        let screen = stage::read_play(|play| play.screen_state());
        if screen.is_some() && screen != saved.screen {
            saved.screen = screen;
            storage::save_match(saved.clone());
            self.saved_match.set_value(Some(saved));
        }
    }

    fn save_place(self) {
        self.save_match();
        let playback = self.health.with_untracked(|health| health.playback);
        let viewpoint = stage::read_play(Viewpoint::of);
        if let (Destination::Replay(id, _), Some(playback), Some(viewpoint)) =
            (self.destination(), playback, viewpoint)
        {
            let tick = playback.target_tick.unwrap_or(self.tick.get_untracked());
            let fragment = Destination::Moment(id, tick, viewpoint.moving_as(playback)).fragment();
            // Any other address is one that the player has just gone to, and that is about to open.
            let shown = address::fragment();
            if fragment != shown && self.replay_fragment.get_value() == shown {
                address::set_fragment(&fragment);
                self.replay_fragment.set_value(fragment);
            }
        }
    }
}
