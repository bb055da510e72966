//! The whole game in one dialog.

use ic_client::screens::help;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::browser;
use crate::page::widgets::button;

pub(super) fn help(app: App) -> AnyView {
    let rows = app.settings.with_untracked(|it| help::controls(it, browser::has_touch_screen()));
    let row = |(what, how)| view! { <dt>{what}</dt><dd>{how}</dd> };
    view! {
        <h2>"How to play"</h2>
        <p>{help::AIM}</p>
        <dl class="controls">{rows.into_iter().map(row).collect_view()}</dl>
        {button("primary", "Done", move || app.dialog.set(None))}
    }
    .into_any()
}
