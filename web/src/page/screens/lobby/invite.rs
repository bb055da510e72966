//! The three ways to bring a friend in: link, QR code and short code.

use ic_client::screens::{Destination, lobby};
use ic_protocol::Invite;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::app::App;
use crate::page::browser::{address, device, pictures};
use crate::page::widgets::{choice, labelled, link_box};

pub(super) fn invite(app: App, invite: Invite) -> AnyView {
    let bases = RwSignal::new(None);
    spawn_local(async move {
        bases.try_set(Some(address::invite_bases().await));
    });
    let shown_code = invite.code.to_string();
    let (host, meaning) = lobby::trust(invite.pin.is_some(), app.is_hosting.get_untracked());
    let room = Destination::Room(Some(invite));
    view! {
        <section class="card invite" aria-labelledby="invite-title">
            <h2 id="invite-title">"Invite a friend"</h2>
            {move || bases.get().map(|bases| ways(app, room.clone(), bases))}
            <p class="code">"Code "<strong>{shown_code}</strong></p>
            <p class="trust"><b>{host}</b>" "{meaning}</p>
            {(app.is_hosting.get_untracked() && device::is_ios()).then(|| view! { <p class="complaint">{device::HOSTING_ON_IOS}</p> })}
            {move || (!app.is_reachable.get()).then(|| view! { <p class="complaint" role="alert">{lobby::UNREACHABLE}</p> })}
        </section>
    }
    .into_any()
}

fn ways(app: App, room: Destination, bases: Vec<String>) -> AnyView {
    let chosen = app.chosen_base;
    chosen.update(|it| *it = (*it).min(bases.len().saturating_sub(1)));
    let is_reachable = !bases.is_empty();
    let picker = (bases.len() > 1).then(|| {
        let label = "This computer's address";
        labelled(
            label,
            choice(app, label.to_owned(), bases.clone(), chosen, false, move |it| chosen.set(it)),
        )
    });
    let link =
        Memo::new(move |_| room.link(bases.get(chosen.get()).unwrap_or(&address::base_url())));
    let qr_code = if is_reachable {
        let url = move || link.with(|link| pictures::qr_code_url(link));
        view! { <img class="qr" alt="Invite QR code" src=url /> }.into_any()
    } else {
        let warning = "This link works only on this computer, because the server has no network \
            address. For other devices, connect to a network and start it without --bind.";
        view! { <p class="complaint">{warning}</p> }.into_any()
    };

    view! { {qr_code} {link_box("Invite link", link)} {picker} }.into_any()
}
