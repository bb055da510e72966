//! The bar under the battlefield: the selection, its orders and the control groups.

use ic_client::play::{Commands, Selected, Tool};
use ic_client::profile::Action;
use ic_protocol::Stance;
use leptos::prelude::*;

use super::play;
use crate::page::app::App;
use crate::page::stage;
use crate::page::widgets::{Icon, icon};

pub(super) fn commands(app: App) -> AnyView {
    let state = app.hud_part(|hud| {
        (hud.commands, !hud.selected.is_empty(), matches!(hud.tool, Some(Tool::Place(_))))
    });
    let buttons = move || match state.get() {
        (_, _, true) => vec![
            plain(Icon::Tick, "Place", || play(|play, now_s| play.confirm_placement(now_s))),
            plain(Icon::Close, "Cancel", || play(|play, _| _ = play.cancel())),
        ],
        (commands, has_selection, false) => orders(app, commands, has_selection),
    };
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

fn orders(app: App, commands: Commands, has_selection: bool) -> Vec<AnyView> {
    let mut buttons = vec![order(app, Icon::Army, "Army", Action::SelectArmy, None)];
    if commands.can_move {
        buttons.push(order(
            app,
            Icon::Attack,
            "Attack",
            Action::AttackMove,
            Some(Tool::AttackMove),
        ));
        buttons.push(order(app, Icon::Stop, "Stop", Action::Stop, None));
        buttons.push(order(app, Icon::Hold, "Hold", Action::Hold, None));
    } else {
        buttons.push(order(app, Icon::Base, "Home", Action::GoToBase, None));
        buttons.push(order(app, Icon::Alert, "Alert", Action::GoToAlert, None));
    }
    if let Some(stance) = commands.stance {
        let name = match stance {
            Stance::Aggressive => "Hunt",
            Stance::Defensive => "Defend",
            Stance::HoldFire => "No fire",
        };
        buttons.push(order(app, Icon::Guard, "Guard", Action::Guard, Some(Tool::Guard)));
        buttons.push(order(app, Icon::Stance, name, Action::Stance, None));
    }
    if commands.can_deploy || commands.can_unload {
        let name = if commands.can_deploy { "Deploy" } else { "Unload" };
        buttons.push(order(app, Icon::Deploy, name, Action::Deploy, None));
    }
    if commands.can_move {
        let is_on = app.hud_part(|hud| hud.is_queueing);
        let toggle = Box::new(|| play(|play, _| play.toggle_queueing()));
        buttons.push(tile(Icon::Queue, "Queue", None, Some(is_on.into()), toggle));
    }
    if has_selection {
        buttons.push(plain(Icon::Close, "Deselect", || play(|play, _| _ = play.cancel())));
    }
    buttons
}

/// The button of a hotkey's action. With a `tool`, it stays down while that is in hand.
pub(super) fn order(
    app: App,
    picture: Icon,
    label: &'static str,
    action: Action,
    tool: Option<Tool>,
) -> AnyView {
    let key = Signal::derive(move || app.settings.with(|settings| settings.keys.key(action).label));
    let is_down = tool.map(|_| Memo::new(move |_| app.hud.with(|hud| hud.tool == tool)).into());
    let press = Box::new(move || play(|play, now_s| play.act(action, now_s)));
    tile(picture, label, Some((key, action.name())), is_down, press)
}

fn plain(picture: Icon, label: &'static str, press: fn()) -> AnyView {
    tile(picture, label, None, None, Box::new(press))
}

fn tile(
    picture: Icon,
    label: &'static str,
    hotkey: Option<(Signal<String>, &'static str)>,
    is_down: Option<Signal<bool>>,
    press: Box<dyn Fn()>,
) -> AnyView {
    view! {
        <button
            type="button"
            class="tile"
            class:wide=move || hotkey.is_some_and(|(key, _)| key.with(|key| key.chars().count() > 2))
            title=hotkey.map(|(_, meaning)| meaning)
            aria-pressed=move || is_down.map(|is_down| is_down.get().to_string())
            on:click=move |_| press()
        >
            {icon(picture)}
            <span>{label}</span>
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
    let can_store = app.hud_part(|hud| hud.commands.can_move);
    let group = |(key, size): (u8, usize)| {
        let recall = move |_| play(|play, now_s| play.recall_group(key, now_s));
        view! {
            <button type="button" class="group" aria-label=format!("Group {key}, {size} strong") on:click=recall>
                <b>{key}</b><small>{size}</small>
            </button>
        }
    };
    let free_key = move || {
        let is_free = |key: &u8| groups.with(|groups| groups.iter().all(|(used, _)| used != key));
        (1..=9).find(is_free).filter(|_| can_store.get())
    };
    let store_button = |key| {
        let store = move |_| play(|play, now_s| play.store_group(key, now_s));
        let label = "Store as a group";
        view! { <button type="button" class="group" title=label aria-label=label on:click=store><b>"+"</b></button> }
    };
    view! {
        <For each=move || groups.get() key=|group| *group children=group />
        {move || free_key().map(store_button)}
    }
    .into_any()
}
