//! The match: the battlefield, and the panels around and over it.

mod commands;
mod dialogs;
mod input;
mod network;
mod news;
mod playback;
mod sidebar;
mod watching;

use ic_client::play::Play;
use ic_client::profile::Action;
use ic_client::screens::cards::Sign;
use ic_client::screens::{Icon, clock_text};
use leptos::prelude::*;
use leptos::{html, svg};

use crate::page::app::{App, Dialog};
use crate::page::stage::{self, Elements};
use crate::page::widgets::{self, cards, colour_style, icon};

pub(super) fn battle(app: App) -> AnyView {
    let (battlefield, minimap) = (NodeRef::<html::Div>::new(), NodeRef::<html::Div>::new());
    let (selection_box, alert) = (NodeRef::<html::Div>::new(), NodeRef::<html::Div>::new());
    let (picture, outline) = (NodeRef::<html::Canvas>::new(), NodeRef::<svg::Polygon>::new());
    let chat_box = NodeRef::<html::Input>::new();
    Effect::new(move |_| {
        let elements = Elements {
            battlefield: battlefield.get()?.into(),
            selection_box: selection_box.get()?.into(),
            minimap: picture.get()?,
            outline: outline.get()?.into(),
            alert: alert.get()?.into(),
        };
        input::listen(app, &elements.battlefield, &minimap.get()?.into(), chat_box);
        untrack(|| stage::show_in(app, elements));
        Some(())
    });
    let style = app.with_game(|info, own| {
        let terrain = &info.map.terrain;
        format!(
            "{};--aspect:{}/{}",
            colour_style(info.setup.colour(own)),
            terrain.width,
            terrain.height
        )
    });
    let (is_online, signs) =
        (app.invite.with_untracked(Option::is_some), app.panel(|it| it.signs.clone()));
    let (is_watching, is_replay) = (app.is_watching(), app.is_replay());
    let uses_touch = app.hud_part(|hud| hud.uses_touch);
    let is_confined = move || app.settings.with(|it| it.confine_mouse) && !uses_touch.get();
    view! {
        <main class="battle" class:touch=uses_touch class:confined=is_confined style=style>
            <h1 class="unseen">"Iron Curtain: the match"</h1>
            <div class="battlefield" role="application" aria-label="Battlefield" node_ref=battlefield>
                <div class="selection-box" node_ref=selection_box></div>
            </div>
            <div class="over">
                {top_bar(app, is_online.then_some(chat_box))}
                {news::news(app)}
                {network::network(app)}
                <div class="voices">
                    {cards::cards(app, "prompt", app.panel(|panels| Vec::from_iter(panels.poll.clone())).into())}
                    {widgets::chat(app, chat_box, true)}
                </div>
                {(!is_watching).then(|| commands::commands(app))}
                {is_replay.then(|| playback::playback(app))}
            </div>
            <div class="radar">
                <div class="minimap" role="img" aria-label="Minimap" node_ref=minimap>
                    <canvas node_ref=picture></canvas>
                    <svg viewBox="0 0 1000 1000" preserveAspectRatio="none"><polygon node_ref=outline /></svg>
                    <div class="ping" node_ref=alert></div>
                    {move || signs.get().into_iter().map(sign).collect_view()}
                </div>
            </div>
            {if is_watching { watching::watching(app) } else { sidebar::sidebar(app) }}
            {widgets::reconnecting(app)}
            {dialogs::dialogs(app)}
        </main>
    }
    .into_any()
}

fn sign(Sign { at: [x, y], agrees, .. }: Sign) -> AnyView {
    let picture = icon(if agrees { Icon::Tick } else { Icon::Close });
    view! { <span class="sign" class:agrees=agrees style=format!("--x:{x};--y:{y}")>{picture}</span> }.into_any()
}

fn top_bar(app: App, chat_box: Option<NodeRef<html::Input>>) -> AnyView {
    let elapsed_s = app.hud_part(|hud| hud.elapsed_s);
    let chat_button = chat_box.map(|chat_box| {
        let focus = move |_| _ = chat_box.get_untracked().map(|text_box| text_box.focus());
        view! { <button type="button" class="square" aria-label="Write a message" on:click=focus>{icon(Icon::Chat)}</button> }
    });
    let has_team = app.panel(|panels| panels.channel.is_some());
    let wheel_button = || {
        let open = |_| play(|play, now_s| play.act(Action::Wheel, now_s));
        view! { <button type="button" class="square" aria-label="Signal to your team" on:click=open>{icon(Icon::Wheel)}</button> }
    };
    let verdict = app.hud_part(|hud| hud.verdict);
    let result_button =
        move || widgets::button("primary", "Result", move || app.dialog.set(Some(Dialog::Result)));
    view! {
        <div class="top-bar">
            <button type="button" class="square" aria-label="Menu" on:click=move |_| app.dialog.set(Some(Dialog::GameMenu))>
                {icon(Icon::Menu)}
            </button>
            {chat_button}
            {move || has_team.get().then(wheel_button)}
            <span class="clock">{move || clock_text(elapsed_s.get())}</span>
            {move || verdict.get().map(|_| result_button())}
        </div>
    }
    .into_any()
}

/// Does something to the match, for a control that needs no answer.
fn play(act: impl FnOnce(&mut Play, f64)) {
    stage::with_play(act);
}
