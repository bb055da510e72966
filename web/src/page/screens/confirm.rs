//! The questions before something that cannot be undone.

use ic_client::screens::battle::Confirmation;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::button;

pub(super) fn leave(app: App) -> AnyView {
    confirm(app, Confirmation::leave(untrack(|| app.holds_others())), move || app.go_to_menu())
}

pub(super) fn confirm(app: App, words: Confirmation, go_ahead: impl Fn() + 'static) -> AnyView {
    view! {
        <h2>{words.question}</h2>
        <p>{words.consequence}</p>
        {button("primary", words.no, move || app.dialog.set(None))}
        {button("danger", words.yes, go_ahead)}
    }
    .into_any()
}
