//! A link for spectators, or to the replay on the screen.

use eframe::egui::Ui;
use ic_client::screens::battle::{REPLAY_LINK, SPECTATOR_LINK};
use ic_client::screens::{Destination, Viewpoint};
use ic_replay::RecordedBy;

use super::dialogs::done_button;
use super::lobby;
use crate::app::App;
use crate::look::widgets::{self, PLAIN};
use crate::look::{BODY, FAINT, HEADING};

pub(super) fn share(app: &mut App, ui: &mut Ui) {
    let visit = &app.visit;
    if let Some(invite) = visit.invite.clone() {
        HEADING.label(ui, "Link for spectators");
        BODY.coloured(FAINT).label(ui, SPECTATOR_LINK);
        widgets::link_box(ui, "Link to share", &lobby::link(app, &Destination::Watch(invite)));
    } else if let (Some((summary, _)), Some(stage)) = (&visit.replay, &visit.stage) {
        HEADING.label(ui, "Share this replay");
        let (id, tick) = (summary.header.match_id, stage.play.view().tick);
        let is_hosted = summary.header.recorded_by == RecordedBy::Server;
        match visit.invite_bases.first().filter(|_| is_hosted) {
            Some(server) => {
                BODY.coloured(FAINT).label(ui, REPLAY_LINK);
                let moment = Destination::Moment(id, tick, Viewpoint::of(&stage.play));
                widgets::link_box(ui, "Link to share", &moment.link(server));
            }
            None => {
                BODY.coloured(FAINT)
                    .label(ui, "Send the file. Your friend opens that under Replays.");
                if app.profile.library.path(id).exists() && PLAIN.show(ui, "Save a copy") {
                    app.save_replay(id);
                }
            }
        }
    }
    done_button(app, ui);
}
