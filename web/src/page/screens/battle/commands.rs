//! The bar under the battlefield: the selection, its orders and the control groups.

use ic_client::play::{Selected, Tool};
use ic_client::screens::battle::{Tile, free_group};
use leptos::prelude::*;

use super::{input, play};
use crate::page::app::App;
use crate::page::stage;
use crate::page::widgets::icon;

pub(super) fn commands(app: App) -> AnyView {
    let tiles = app.hud_part(Tile::for_selection);
    let buttons = move || tiles.get().into_iter().map(|it| tile(app, it)).collect_view();
    let is_placing_by_mouse =
        app.hud_part(|hud| !hud.uses_touch && matches!(hud.tool, Some(Tool::Place(_))));
    let is_playing = app.hud_part(|hud| hud.verdict.is_none());
    view! {
        <div class="command-bar" hidden=move || is_placing_by_mouse.get() || !is_playing.get()>
            <div class="chips">{selection(app)}{groups(app)}</div>
            <div class="orders" role="toolbar" aria-label="Orders">{buttons}</div>
        </div>
    }
    .into_any()
}

pub(super) fn tile(app: App, tile: Tile) -> AnyView {
    let key =
        move |action| Signal::derive(move || app.settings.with(|it| it.keys.key(action).label));
    let hotkey = tile.action().map(|action| (key(action), action.name()));
    let is_down = Memo::new(move |_| app.hud.with(|hud| tile.is_down(hud)));
    view! {
        <button
            type="button"
            class="tile"
            class:wide=move || hotkey.is_some_and(|(key, _)| key.with(|key| key.chars().count() > 2))
            title=hotkey.map(|(_, meaning)| meaning)
            aria-pressed=move || is_down.get().map(|is_down| is_down.to_string())
            on:click=move |event| play(|play, now_s| tile.press_with(play, input::modifiers(&event), now_s))
        >
            {icon(tile.icon)}
            <span>{tile.label}</span>
            {hotkey.map(|(key, _)| view! { <kbd aria-hidden="true">{key}</kbd> })}
        </button>
    }
    .into_any()
}

fn selection(app: App) -> AnyView {
    let selected = app.hud_part(|hud| hud.selected.clone());
    let chip = move |Selected { kind, owner, .. }| {
        let figures = Memo::new(move |_| {
            let now = selected.with(|all| all.iter().find(|it| it.kind == kind).copied());
            now.map_or((0, 0), |now| (now.count, now.health_percent))
        });
        let name = app.with_game(|info, _| info.catalogue.get(kind).map(|it| it.name.clone()));
        let name = StoredValue::new(name.unwrap_or_default());
        view! {
            <button
                type="button"
                class="chip"
                title=name.get_value()
                aria-label=move || format!("Selected: {} {}", figures.get().0, name.get_value())
                style=move || format!("--health:{}%", figures.get().1)
                on:click=move |_| play(|play, _| play.narrow_selection(kind))
            >
                <img alt="" src=stage::portrait_url(kind, owner) />
                <b>{move || match (figures.get().0, selected.with(Vec::len)) {
                    (1, 1) => name.get_value(),
                    (count, _) => count.to_string(),
                }}</b>
            </button>
        }
    };
    view! { <For each=move || selected.get() key=|it| (it.kind.0, it.owner.0) children=chip /> }
        .into_any()
}

fn groups(app: App) -> AnyView {
    let groups = app.hud_part(|hud| hud.groups.clone());
    let group = |(key, size): (u8, usize)| {
        let recall = move |_| play(|play, now_s| play.recall_group(key, now_s));
        view! {
            <button type="button" class="group" aria-label=format!("Group {key}, {size} strong") on:click=recall>
                <b>{key}</b><small>{size}</small>
            </button>
        }
    };
    let free_key = app.hud_part(free_group);
    let store_button = |key| {
        let store = move |_| play(|play, now_s| play.store_group(key, now_s));
        let label = "Store as a group";
        view! { <button type="button" class="group" title=label aria-label=label on:click=store><b>"+"</b></button> }
    };
    view! {
        <For each=move || groups.get() key=|group| *group children=group />
        {move || free_key.get().map(store_button)}
    }
    .into_any()
}
