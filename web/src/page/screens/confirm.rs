//! The questions before what cannot be undone.

use ic_client::screens::battle::Confirmation;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::guarded_button;

pub(super) fn leave(app: App) -> AnyView {
    let words = match app.panels.read_untracked().stake {
        Some(stake) => Confirmation::leave_ranked(stake),
        None => Confirmation::leave(untrack(|| app.holds_others())),
    };
    question(words, move || app.dialog.set(None), move || app.go_to_menu())
}

pub(super) fn question(
    words: Confirmation,
    no: impl Fn() + 'static,
    yes: impl Fn() + 'static,
) -> AnyView {
    view! {
        <h2>{words.question}</h2>
        <p>{words.consequence}</p>
        {guarded_button("primary", words.no, no)}
        {guarded_button("danger", words.yes, yes)}
    }
    .into_any()
}
