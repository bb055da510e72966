//! A link for spectators, or to the replay on the screen.

use ic_client::screens::battle::{REPLAY_LINK, SPECTATOR_LINK};
use ic_client::screens::{Destination, Viewpoint};
use ic_replay::RecordedBy;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::app::{App, Shown};
use crate::page::widgets::{button, link_box};
use crate::page::{library, stage};

pub(super) fn share(app: App) -> AnyView {
    let (destination, title, text) = match (app.invite.get_untracked(), app.destination()) {
        (Some(invite), _) => (Destination::Watch(invite), "Link for spectators", SPECTATOR_LINK),
        (None, Destination::Replay(id, _)) => {
            let viewpoint = stage::read_play(Viewpoint::of).unwrap_or_default();
            let moment = Destination::Moment(id, app.tick.get_untracked(), viewpoint);
            (moment, "Share this replay", REPLAY_LINK)
        }
        (None, _) => return ().into_any(),
    };
    // The library names a file that was opened after its bytes, and not after its match.
    let is_hosted = match (&destination, app.replay.get_value()) {
        (Destination::Moment(id, ..), Some(Shown { summary, .. })) => {
            (summary.header.match_id, summary.header.recorded_by) == (*id, RecordedBy::Server)
        }
        _ => true,
    };
    // Once it is known: the link, if there can be one.
    let link = RwSignal::new(None);
    spawn_local(async move {
        let base = match destination {
            Destination::Moment(id, ..) if let Some(server) = library::server_of(id).await => {
                server
            }
            _ => app.link_base().await,
        };
        link.try_set(Some(is_hosted.then(|| destination.link(&base))));
    });
    let ways = move |link: Option<String>| {
        match link {
        Some(link) => view! { <p>{text}</p>{link_box("Link to share", Memo::new(move |_| link.clone()))} }.into_any(),
        None => view! {
            <p>"Only this browser has it, so send the file. Your friend opens that under Replays."</p>
            {button("primary", "Download", move || app.download_replay())}
        }
        .into_any(),
    }
    };
    view! {
        <h2>{title}</h2>
        {move || link.get().map(ways)}
        {button("", "Done", move || app.dialog.set(None))}
    }
    .into_any()
}
