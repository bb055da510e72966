//! What the match has to say: its state, the hint, and recent notices.

use ic_client::play::Notice;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::button;

pub(super) fn news(app: App) -> AnyView {
    let state = Memo::new(move |_| state_text(app));
    let (hint, notices) =
        (app.hud_part(|hud| hud.hint.clone()), app.hud_part(|hud| hud.notices.clone()));
    let has_hint = Memo::new(move |_| hint.with(Option::is_some) && state.with(Option::is_none));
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
            {move || state.get().map(|text| view! { <p class="state">{text}</p> })}
            {move || has_hint.get().then(hint_box)}
            <For each=move || notices.get() key=|notice| notice.id children=notice />
        </div>
    }
    .into_any()
}

fn state_text(app: App) -> Option<String> {
    let (health, tick) = (app.health.read(), app.tick.get());
    if let Some(tick) = health.desync_tick() {
        return Some(format!(
            "The players' games have differed since tick {tick}. Reload the page to replay yours from the start."
        ));
    }
    if health.is_catching_up() {
        let total = u64::from(tick) + u64::from(health.diagnostics.ticks_behind);
        return Some(format!("Catching up with the match: {}%", u64::from(tick) * 100 / total));
    }
    if tick == 0 {
        return Some("Waiting for everyone to load…".into());
    }
    let (roster, hud) = (app.roster.read(), app.hud.read());
    let mut playing =
        roster.seats.iter().zip(&hud.standings).filter(|(_, standing)| !standing.defeated);
    let (away, _) = playing.find(|(seat, _)| !seat.connected && !hud.is_over())?;
    Some(format!("{} has lost the connection, and has a minute to come back.", away.player.name))
}
