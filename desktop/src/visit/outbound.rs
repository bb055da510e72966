//! What the window has to tell its session, and the network.

use eframe::egui::Event;
use ic_client::session::Command;

use crate::app::App;
use crate::network::LanGame;

impl App {
    /// A computer that has slept or changed its network has usually lost the focus meanwhile.
    pub(super) fn probe_on_return(&self) {
        if self.context.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.visit.command(Command::Probe);
        }
    }

    pub(super) fn pass_on_settings(&mut self) {
        let settings = &self.profile.settings;
        let preferred = (settings.language, settings.allow_spectators, settings.muted.clone());
        if self.visit.runner.is_some() && self.visit.preferred.as_ref() != Some(&preferred) {
            self.visit.preferred = Some(preferred);
            self.visit
                .command(Command::prefer(settings, &sys_locale::get_locale().unwrap_or_default()));
            self.visit.command(Command::Mute(settings.muted.clone()));
        }
    }

    /// Sends the match's orders, and plays its sounds.
    pub(crate) fn pass_on_play(&mut self) {
        let Some(stage) = &mut self.visit.stage else { return };
        let (orders, cues) = (stage.play.take_orders(), stage.play.take_cues());
        let commands = orders
            .into_iter()
            .map(Command::Order)
            .chain(stage.play.take_deeds().into_iter().map(Command::Deed));
        commands.for_each(|command| self.visit.command(command));
        cues.into_iter().for_each(|cue| self.speaker.play(cue, self.profile.settings.volume));
    }

    pub(super) fn lan_game(&self) -> Option<(LanGame, u16)> {
        let visit = &self.visit;
        let game = LanGame {
            code: visit.lan.as_ref().and(visit.invite.as_ref())?.code.clone(),
            host_name: visit.roster.seat(visit.seat)?.player.name.clone(),
            players: visit.roster.seats.len() as u8,
            seats: visit.lobby.map_seats,
            has_started: visit.stage.is_some(),
            is_same_version: true,
        };
        Some((game, visit.lan.as_ref()?.port))
    }
}
