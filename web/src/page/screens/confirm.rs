//! The question before leaving.

use ic_client::screens::battle::Confirmation;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::button;

pub(super) fn leave(app: App) -> AnyView {
    let words = Confirmation::leave(untrack(|| app.holds_others()));
    view! {
        <h2>{words.question}</h2>
        <p>{words.consequence}</p>
        {button("primary", words.no, move || app.dialog.set(None))}
        {button("danger", words.yes, move || app.go_to_menu())}
    }
    .into_any()
}
