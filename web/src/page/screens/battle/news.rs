//! What the match has to say: its state, the hint, and recent notices.

use ic_client::play::Notice;
use leptos::prelude::*;

use crate::page::app::App;
use crate::page::widgets::{button, clock_text};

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
    if let Some(percent) = health.catch_up_percent {
        return Some(format!("Catching up with the match: {percent}%"));
    }
    if let Some(playback) = health.playback {
        return playback.target_tick.map(|_| "Seeking…".into());
    }
    if tick == 0 && app.code.with(Option::is_some) {
        return Some("Waiting for everyone to load…".into());
    }
    let hud = app.hud.read();
    let playing = hud.standings.iter().enumerate().filter(|(_, it)| !it.defeated && !hud.is_over());
    let mut away = playing.filter_map(|(seat, standing)| Some((seat, standing.away_since_tick?)));
    let hold_s = u32::from(app.lobby.with(|settings| settings.seat_hold_s));
    app.with_game(|info, own| {
        let (seat, since_tick) = away.find(|&(seat, _)| seat != own.index())?;
        let away_us =
            u64::from(tick.saturating_sub(since_tick)) * u64::from(info.setup.speed.tick_us());
        let name = &info.setup.players.get(seat)?.name;
        // A server that restarts holds the seat anew, for longer than the ticks say.
        Some(match hold_s.saturating_sub((away_us / 1_000_000) as u32) {
            0 => format!("{name} has lost the connection."),
            left_s => format!(
                "{name} has lost the connection, and has {} to come back.",
                clock_text(left_s)
            ),
        })
    })
}
