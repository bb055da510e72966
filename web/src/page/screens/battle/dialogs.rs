//! The game menu, its confirmations, and the result.

use ic_client::play::Verdict;
use ic_client::profile::Action;
use ic_client::screens::Destination;
use ic_client::screens::battle;
use ic_protocol::{Colour, PlayerId};
use leptos::prelude::*;

use super::play;
use crate::page::app::{App, Dialog};
use crate::page::widgets::{button, cards, colour_style, dialog, guarded_button};

pub(super) fn dialogs(app: App) -> AnyView {
    let verdict = app.hud_part(|hud| hud.verdict);
    Effect::new(move |_| match verdict.get() {
        // In a replay it would cover the seek bar.
        Some(_) if app.is_replay() => {}
        Some(_) => app.dialog.set(Some(Dialog::Result)),
        // A repair or a rewind has taken the end back.
        None => app.dialog.update(|open| _ = open.take_if(|open| *open == Dialog::Result)),
    });
    Effect::new(move |_| app.dialog.get().map(|_| play(|play, _| play.release_input())));
    view! {
        {dialog(app, Dialog::GameMenu, "Menu", game_menu)}
        {dialog(app, Dialog::Result, "Result", result)}
    }
    .into_any()
}

fn game_menu(app: App) -> AnyView {
    let go = move |class, label, dialog| button(class, label, move || app.dialog.set(dialog));
    let is_playing = app.hud.with_untracked(|hud| hud.verdict.is_none()) && !app.is_watching();
    let has_audience = app.invite.with_untracked(Option::is_some)
        && app.roster.with_untracked(|it| it.allows_spectators());
    let offers = app.panel(|panels| panels.menu.clone());
    let state = app.hud_part(battle::menu_text);
    let toggle_network = move || {
        play(|play, now_s| play.act(Action::Network, now_s));
        app.dialog.set(None);
    };
    let toggle_full_screen = move || {
        match (document().fullscreen_element(), document().document_element()) {
            (None, Some(page)) => _ = page.request_fullscreen(),
            _ => document().exit_fullscreen(),
        }
        app.dialog.set(None);
    };
    view! {
        <h2>"Menu"</h2>
        {(!app.is_replay()).then(|| view! { <p>{state}</p> })}
        {go("primary", "Back to the match", None)}
        <div class="offers menu">
        {go("", "Settings", Some(Dialog::Settings))}
        {go("", "How to play", Some(Dialog::Help))}
        {(!app.is_replay()).then(|| button("", "Network overlay", toggle_network))}
        {has_audience.then(|| go("", "Link for spectators", Some(Dialog::Share)))}
        {document().fullscreen_enabled().then(|| button("", "Full screen", toggle_full_screen))}
        </div>
        <div class="offers menu">{move || cards::offers(app, offers.get())}</div>
        {if is_playing { go("", "Leave the match", Some(Dialog::Leave)) } else { menu_button(app) }}
    }
    .into_any()
}

fn menu_button(app: App) -> AnyView {
    button("", "Back to menu", move || app.go_to_menu_politely())
}

fn result(app: App) -> AnyView {
    let verdict = app.hud_part(|hud| hud.verdict);
    let heading = Memo::new(move |_| battle::result_heading(verdict.get(), &app.panels.read()));
    let length = move || app.hud.with(battle::length_text);
    let is_solo = app.invite.with_untracked(Option::is_none) && !app.is_watching();
    let replay_buttons = move |(id, _)| {
        view! {
            <div class="row">
                {guarded_button("", "Watch the replay", move || app.open(Destination::Replay(id, 0)))}
                {button("", "Download the replay", move || app.download_replay())}
            </div>
        }
    };
    view! {
        <h2 class="verdict" class:won=move || heading.get().1>{move || heading.get().0}</h2>
        <p class="length">{length}</p>
        {move || verdict.get().filter(|&verdict| verdict != Verdict::Eliminated).map(|_| scores(app))}
        {cards::blocks(app, app.panel(|panels| panels.result.clone()).into())}
        <div class="row">
            {guarded_button("", "View the battlefield", move || app.dialog.set(None))}
            {is_solo.then(|| guarded_button("", "Play again", move || app.play_again()))}
            {guarded_button("primary", "Back to menu", move || app.go_to_menu_politely())}
        </div>
        {move || app.recording.get().filter(|&(_, is_ready)| is_ready).map(replay_buttons)}
    }
    .into_any()
}

fn scores(app: App) -> AnyView {
    let (hud, is_void) = (app.hud.get_untracked(), app.panel(|panels| panels.is_void));
    let players = app.with_game(|info, _| info.setup.players.clone());
    let rows =
        (0..).map(PlayerId).zip(players).zip(hud.standings).map(|((seat, player), totals)| {
            let has_won = hud.winners.contains(&seat);
            let figures = battle::scores(&totals);
            view! {
                <tr style=colour_style(Colour::at(player.colour))>
                    <th scope="row">
                        <bdi class="speaker">{player.name}</bdi>
                        {move || (has_won && !is_void.get()).then(|| view! { <small>"Winner"</small> })}
                    </th>
                    {figures.map(|figure| view! { <td>{figure}</td> }).collect_view()}
                </tr>
            }
        });
    let headings = battle::SCORE_HEADINGS;
    view! {
        <table class="scores">
            <thead><tr>{headings.map(|text| view! { <th scope="col">{text}</th> }).collect_view()}</tr></thead>
            <tbody>{rows.collect_view()}</tbody>
        </table>
    }
    .into_any()
}
