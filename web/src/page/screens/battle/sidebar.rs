//! Credits, power and production.

use ic_client::play::{BuildItem, Production, Tool};
use ic_client::screens::Icon;
use ic_client::screens::battle::{
    BATCH, LONG_PRESS_S, Tile, price_text, production_state, tab_icon,
};
use ic_protocol::{KindId, KindInfo, QueueKind};
use leptos::prelude::*;
use web_sys::{MouseEvent, PointerEvent};

use super::{commands, input, play};
use crate::page::app::App;
use crate::page::stage;
use crate::page::widgets::icon;

pub(super) fn sidebar(app: App) -> AnyView {
    let items = app.hud_part(|hud| hud.items.clone());
    let production = app.hud_part(|hud| hud.production);
    let described = RwSignal::new(None);
    let item = move |item: BuildItem| picture(app, item.kind, (items, production), described);
    view! {
        <section class="sidebar" aria-label="Production">
            <div class="economy">
                {economy(app)}
                {Tile::ECONOMY.map(|tile| commands::tile(app, tile)).collect_view()}
            </div>
            <div class="tabs">{QueueKind::ALL.map(|queue| tab(app, queue)).collect_view()}</div>
            <div class="items"><For each=move || items.get() key=|item| item.kind.0 children=item /></div>
            {progress(app, production)}
            {move || described.get().and_then(|kind| tooltip(app, kind, items))}
        </section>
    }
    .into_any()
}

pub(super) fn kind_info(app: App, kind: KindId) -> Option<KindInfo> {
    app.with_game(|info, _| info.catalogue.get(kind).cloned())
}

pub(super) fn economy(app: App) -> AnyView {
    let economy = app.hud_part(|hud| hud.economy);
    let power = Memo::new(move |_| economy.with(|it| (it.power_drawn, it.power_supplied)));
    let load = move || {
        let (drawn, supplied) = power.get();
        format!("--load:{}%", (u64::from(drawn) * 100 / u64::from(supplied.max(1))).min(100))
    };
    view! {
        <div class="figures">
            <p class="credits" title="Credits"><span class="unseen">"Credits: "</span>{move || economy.get().credits}</p>
            <p class="power" title="Power used, of power supplied" class:short=move || { power.get().0 > power.get().1 } style=load>
                {icon(Icon::Power)}
                <span class="unseen">"Power used: "</span>
                {move || format!("{} / {}", power.get().0, power.get().1)}
            </p>
        </div>
    }
    .into_any()
}

fn tab(app: App, queue: QueueKind) -> AnyView {
    let tab = Memo::new(move |_| app.hud.with(|hud| hud.tabs.get(queue as usize).copied()));
    let picture = Memo::new(move |_| tab.get().map_or(Icon::of_queue(queue), tab_icon));
    view! {
        <button
            type="button"
            class="tab"
            class:idle=move || !tab.get().is_some_and(|tab| tab.is_usable)
            class:ready=move || tab.get().is_some_and(|tab| tab.is_ready)
            style=move || format!("--done:{}%", tab.get().and_then(|tab| tab.percent).unwrap_or(0))
            aria-label=queue.name()
            aria-pressed=move || tab.get().is_some_and(|tab| tab.is_open).to_string()
            on:click=move |_| play(|play, _| play.open_tab(queue))
        >
            {move || icon(picture.get())}
            <span>{queue.name()}</span>
        </button>
    }
    .into_any()
}

fn picture(
    app: App,
    kind: KindId,
    (items, production): (Memo<Vec<BuildItem>>, Memo<Option<Production>>),
    described: RwSignal<Option<KindId>>,
) -> Option<AnyView> {
    let KindInfo { name, cost, .. } = kind_info(app, kind)?;
    let item =
        Memo::new(move |_| items.with(|items| items.iter().find(|it| it.kind == kind).cloned()));
    let making = Memo::new(move |_| production.get().filter(|production| production.kind == kind));
    let is_placing = Memo::new(move |_| app.hud.with(|hud| hud.tool == Some(Tool::Place(kind))));
    let is_locked =
        move || item.with(|item| item.as_ref().is_some_and(|it| it.locked_because.is_some()));
    let queued =
        move || item.with(|item| item.as_ref().map(|it| it.queued).filter(|&count| count > 0));
    let state = move || production_state(making.get()?);
    let count = |event: &MouseEvent| if event.shift_key() { BATCH } else { 1 };
    // When the latest press began, if it was a finger's or a pen's, and whether that has rested.
    let touched_s = StoredValue::new(None);
    let has_rested = StoredValue::new(false);
    let on_pointer_down = move |event: PointerEvent| {
        touched_s.set_value((event.pointer_type() != "mouse").then(|| input::time_s(&event)));
    };
    let on_pointer_up = move |event: PointerEvent| {
        let held_s = touched_s.get_value().map_or(0.0, |since_s| input::time_s(&event) - since_s);
        has_rested.set_value(held_s >= LONG_PRESS_S);
    };
    let on_click = move |event: MouseEvent| {
        // Browsers send a click after a finger that only rested to read the description.
        let is_by_key = event.detail() == 0;
        if is_by_key || !has_rested.get_value() {
            play(|play, now_s| play.press_item(kind, count(&event), now_s));
        }
    };
    let on_other_button = move |event: MouseEvent| {
        // A resting finger sends this too.
        if touched_s.get_value().is_none() {
            play(|play, now_s| play.unpress_item(kind, count(&event), now_s));
        }
    };
    on_cleanup(move || _ = described.try_update(|shown| shown.take_if(|shown| *shown == kind)));
    let view = view! {
        <button
            type="button"
            class="item"
            class:locked=is_locked
            class:ready=move || state() == Some("Ready")
            class:placing=is_placing
            style=move || format!("--done:{}%", making.get().map_or(100, |making| making.percent))
            on:pointerdown=on_pointer_down
            on:pointerup=on_pointer_up
            on:click=on_click
            on:contextmenu=on_other_button
            on:pointerenter=move |_| described.set(Some(kind))
            on:pointerleave=move |_| described.set(None)
            on:focus=move |_| described.set(Some(kind))
            on:blur=move |_| described.set(None)
        >
            <img alt="" draggable="false" src=stage::portrait_url(kind, app.with_game(|_, own| own)) />
            <span class="name">{name}</span>
            <span class="cost">{cost}</span>
            {move || queued().map(|count| view! { <b class="count">{count}</b> })}
            {move || state().map(|state| view! { <strong>{state}</strong> })}
        </button>
    };
    Some(view.into_any())
}

fn progress(app: App, production: Memo<Option<Production>>) -> AnyView {
    let head = Memo::new(move |_| production.get().map(|it| (it.queue, it.kind, it.is_held)));
    let strip = move |(queue, kind, is_held): (QueueKind, KindId, bool)| {
        let (picture, label) =
            if is_held { (Icon::Resume, "Resume") } else { (Icon::Pause, "Pause") };
        let percent = move || production.get().map_or(0, |production| production.percent);
        let hold = move |_| play(|play, now_s| play.hold_production(queue, !is_held, now_s));
        let cancel = move |_| play(|play, now_s| play.cancel_production(kind, 1, now_s));
        view! {
            <p style=move || format!("--done:{}%", percent())>{kind_info(app, kind).map(|it| it.name)}</p>
            <button type="button" class="square" aria-label=label on:click=hold>{icon(picture)}</button>
            <button type="button" class="square" aria-label="Cancel one" on:click=cancel>{icon(Icon::Close)}</button>
        }
    };
    view! { <div class="progress">{move || head.get().map(strip)}</div> }.into_any()
}

fn tooltip(app: App, kind: KindId, items: Memo<Vec<BuildItem>>) -> Option<AnyView> {
    let info = kind_info(app, kind)?;
    let price = app.with_game(|game, _| price_text(&info, &game.setup));
    let line = |class: &'static str, lead: &str, text: String| {
        (!text.is_empty()).then(|| view! { <p class=class>{format!("{lead}{text}")}</p> })
    };
    let lock =
        move || items.with(|items| items.iter().find(|it| it.kind == kind)?.locked_because.clone());
    let view = view! {
        <div class="tooltip" role="tooltip">
            <h2>{info.name}</h2>
            <p class="price">{price}</p>
            <p>{info.description}</p>
            {line("strong", "Strong against: ", info.strong_against)}
            {line("weak", "Weak against: ", info.weak_against)}
            {move || line("complaint", "", lock().unwrap_or_default())}
        </div>
    };
    Some(view.into_any())
}
