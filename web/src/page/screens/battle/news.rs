//! What the match has to say: its state, the hint, and recent notices.

use ic_client::play::Notice;
use ic_client::screens::battle;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::{button, cards};

pub(super) fn news(app: App) -> AnyView {
    let state = Memo::new(move |_| state_text(app));
    let (hint, notices) =
        (app.hud_part(|hud| hud.hint.clone()), app.hud_part(|hud| hud.notices.clone()));
    let prompts = app.panel(|panels| panels.prompts.clone());
    let has_hint = Memo::new(move |_| {
        hint.with(Option::is_some) && state.with(Option::is_none) && prompts.with(Vec::is_empty)
    });
    let hint_box = move || {
        view! {
            <div class="hint">
                <p>{hint}</p>
                {button("quiet", "Hide hints", move || app.settings.write().hints = false)}
            </div>
        }
    };
    let notice = |it: Notice| view! { <p class="notice" class:warning=it.is_warning>{it.text}</p> };
    view! {
        <div class="news" role="status">
            {cards::cards(app, "prompt", prompts.into())}
            {move || state.get().map(|text| view! { <p class="state">{text}</p> })}
            {move || has_hint.get().then(hint_box)}
            <For each=move || notices.get() key=|notice| notice.id children=notice />
        </div>
    }
    .into_any()
}

fn state_text(app: App) -> Option<String> {
    let (hud, health, tick) = (app.hud.read(), app.health.read(), app.tick.get());
    let hold_s = app.invite.with(Option::is_some).then(|| app.lobby.with(|it| it.seat_hold_s));
    app.with_game(|info, own| battle::state_text((&info.setup, own), (&hud, &health, tick), hold_s))
}
