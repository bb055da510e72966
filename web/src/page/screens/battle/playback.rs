//! The seek bar of a replay, and its buttons.

use ic_client::screens::Icon;
use ic_client::screens::battle::{self, REWIND_US};
use ic_client::session::{Command, Playback};
use leptos::prelude::*;

use crate::page::app::{App, Shown};
use crate::page::widgets::{choice, icon};
use crate::page::{link, stage};

pub(super) fn playback(app: App) -> AnyView {
    let Some(shown) = app.replay.get_value() else { return ().into_any() };
    let (last_tick, tick_us) = (shown.summary.ticks, shown.summary.header.tick_us);
    let state = Memo::new(move |_| app.health.with(|health| health.playback));
    // Views from before a seek are still on their way, and must not pull the handle back.
    let grabbed = RwSignal::new(None);
    let place = Memo::new(move |_| {
        grabbed.get().or_else(|| state.get()?.target_tick).unwrap_or_else(|| app.tick.get())
    });
    let summary = shown.summary.clone();
    let time = Memo::new(move |_| battle::position_text(place.get(), &summary));
    let on_drag = move |event| {
        let tick = event_target_value(&event).parse().unwrap_or(0);
        grabbed.set(Some(tick));
        stage::seek(tick);
    };
    let rewind = move |_| stage::seek(place.get_untracked().saturating_sub(REWIND_US / tick_us));
    let is_paused = Memo::new(move |_| state.get().is_some_and(|state| state.is_paused));
    view! {
        <div class="playback" role="group" aria-label="Playback">
            <button
                type="button"
                class="square"
                aria-label=move || if is_paused.get() { "Play" } else { "Pause" }
                on:click=move |_| link::command(Command::Pause(!is_paused.get_untracked()))
            >
                {move || icon(if is_paused.get() { Icon::Resume } else { Icon::Pause })}
            </button>
            <button type="button" class="square" aria-label="Back 10 seconds" on:click=rewind>{icon(Icon::Rewind)}</button>
            <div class="track">
                <input
                    type="range"
                    aria-label="Position"
                    aria-valuetext=time
                    min="0"
                    max=last_tick
                    prop:value=place
                    on:input=on_drag
                    on:change=move |_| grabbed.set(None)
                    on:lostpointercapture=move |_| grabbed.set(None)
                    on:pointerup=move |_| grabbed.set(None)
                />
                {marks(&shown)}
            </div>
            <span class="time">{time}</span>
            {speed(app, state)}
        </div>
    }
    .into_any()
}

fn speed(app: App, state: Memo<Option<Playback>>) -> AnyView {
    let speeds = Playback::SPEEDS_QUARTERS;
    let names = speeds.map(battle::speed_text);
    let chosen = Memo::new(move |_| {
        let quarters = state.get().map_or(4, |state| state.speed_quarters);
        speeds.iter().position(|&it| it == quarters).unwrap_or(0)
    });
    choice(app, "Speed".to_owned(), names.to_vec(), chosen, false, move |index| {
        speeds.get(index).into_iter().for_each(|&quarters| link::command(Command::Speed(quarters)));
    })
}

fn marks(Shown { summary, notes }: &Shown) -> AnyView {
    let mark = |(place, title)| view! { <i title=title style=format!("--x:{place}")></i> };
    let marks = battle::marks(summary, notes).into_iter().map(mark);
    view! { <div class="marks">{marks.collect_view()}</div> }.into_any()
}
