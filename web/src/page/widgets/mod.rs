//! Controls that several screens use. All text goes in as text nodes, never as markup.

pub(super) mod cards;
mod chat;
mod guard;
mod icons;
mod link_box;

use ic_client::screens::cards::Deed;
use ic_client::screens::reconnecting_text;
use ic_client::session::Command;
use ic_protocol::Colour;
use leptos::html;
use leptos::prelude::*;

use super::app::{App, Dialog};
use super::{link, stage};
pub(super) use chat::chat;
pub(super) use guard::guarded_button;
pub(super) use icons::icon;
pub(super) use link_box::link_box;

/// A drop-down list. It always shows `chosen`, so a choice that is turned down springs back.
pub(super) fn choice(
    app: App,
    label: impl Into<Signal<String>>,
    options: impl Into<Signal<Vec<String>>>,
    chosen: impl Into<Signal<usize>>,
    is_locked: impl Into<Signal<bool>>,
    choose: impl Fn(usize) + 'static,
) -> AnyView {
    choice_of_signals(
        app,
        label.into(),
        options.into(),
        chosen.into(),
        is_locked.into(),
        Box::new(choose),
    )
}

fn choice_of_signals(
    app: App,
    label: Signal<String>,
    options: Signal<Vec<String>>,
    chosen: Signal<usize>,
    is_locked: Signal<bool>,
    choose: Box<dyn Fn(usize)>,
) -> AnyView {
    let option = move |(index, text): (usize, String)| {
        let is_chosen = move || {
            app.rejection.track();
            chosen.get() == index
        };
        view! { <option value=index prop:selected=is_chosen>{text}</option> }
    };
    let on_change = move |event| event_target_value(&event).parse().into_iter().for_each(&choose);
    view! {
        <select aria-label=label disabled=is_locked on:change=on_change>
            {move || options.get().into_iter().enumerate().map(option).collect_view()}
        </select>
    }
    .into_any()
}

/// A labelled drop-down list of fixed `values`.
pub(super) fn field<T: Copy + PartialEq + Send + Sync + 'static>(
    app: App,
    label: &'static str,
    (values, name): (&'static [T], fn(T) -> String),
    current: impl Fn() -> T + Send + Sync + 'static,
    is_locked: Signal<bool>,
    choose: impl Fn(T) + 'static,
) -> AnyView {
    let options: Vec<_> = values.iter().map(|&value| name(value)).collect();
    let chosen = Signal::derive(move || values.iter().position(|&it| it == current()).unwrap_or(0));
    let choose = move |index: usize| values.get(index).copied().into_iter().for_each(&choose);
    labelled(label, choice(app, label.to_owned(), options, chosen, is_locked, choose))
}

pub(super) fn labelled(label: &'static str, control: AnyView) -> AnyView {
    view! { <label class="field"><span>{label}</span>{control}</label> }.into_any()
}

pub(super) fn button(
    class: &'static str,
    label: &'static str,
    press: impl Fn() + 'static,
) -> AnyView {
    let press: Box<dyn Fn()> = Box::new(press);
    view! { <button type="button" class=class on:click=move |_| press()>{label}</button> }
        .into_any()
}

/// A modal dialog that is open while `app.dialog` is `which`. The browser traps the focus in it.
pub(super) fn dialog(
    app: App,
    which: Dialog,
    label: &'static str,
    content: fn(App) -> AnyView,
) -> AnyView {
    let is_open = Memo::new(move |_| app.dialog.get() == Some(which));
    let on_close = move || app.dialog.update(|open| _ = open.take_if(|open| *open == which));
    (move || is_open.get().then(|| modal(label, untrack(|| content(app)), on_close))).into_any()
}

/// A modal dialog that is open for as long as it is in the page. Escape calls `on_close`.
pub(super) fn modal(
    label: &'static str,
    content: AnyView,
    on_close: impl Fn() + 'static,
) -> AnyView {
    let (node, on_close): (_, Box<dyn Fn()>) = (NodeRef::<html::Dialog>::new(), Box::new(on_close));
    Effect::new(move |_| node.get().map(|dialog| dialog.show_modal()));
    view! { <dialog class="card" aria-label=label node_ref=node on:close=move |_| on_close()>{content}</dialog> }
        .into_any()
}

/// The session's dialog, which lies over any other.
pub(super) fn sheet(app: App) -> AnyView {
    let card = app.panel(|panels| panels.sheet.clone());
    let is_open = Memo::new(move |_| card.with(Option::is_some));
    let open = move || {
        let node = NodeRef::<html::Dialog>::new();
        Effect::new(move |_| {
            stage::with_play(|play, _| play.release_input());
            node.get().map(|dialog| dialog.show_modal())
        });
        let (title, on_close) = (
            move || card.get().map(|card| card.title),
            |_| link::command(Command::Deed(Deed::Show(None))),
        );
        view! { <dialog class="card sheet" aria-label=title node_ref=node on:close=on_close>{cards::contents(app, card.into())}</dialog> }
    };
    (move || is_open.get().then(open)).into_any()
}

/// A button that asks for a file.
pub(super) fn file_button(
    (class, label): (&'static str, &'static str),
    picker_label: &'static str,
    take: impl Fn(web_sys::File) + 'static,
) -> AnyView {
    let picker = NodeRef::<html::Input>::new();
    let take: Box<dyn Fn(web_sys::File)> = Box::new(take);
    let on_pick = move |event| {
        let picker: web_sys::HtmlInputElement = event_target(&event);
        picker.files().and_then(|files| files.get(0)).into_iter().for_each(&take);
        // Picking the same file again, once it is mended, must count as a change.
        picker.set_value("");
    };
    view! {
        <input type="file" hidden aria-label=picker_label node_ref=picker on:change=on_pick />
        {button(class, label, move || picker.get_untracked().iter().for_each(|picker| picker.click()))}
    }
    .into_any()
}

/// Sets the `--player` colour for an element and what it holds.
pub(super) fn colour_style(colour: Colour) -> String {
    let [red, green, blue] = colour.rgb;
    format!("--player:rgb({red} {green} {blue})")
}

/// The banner for a connection that is being mended.
pub(super) fn reconnecting(app: App) -> AnyView {
    let banner = move || {
        view! {
            <div class="banner" role="alert">
                <span>{reconnecting_text(untrack(|| app.is_player_hosted()))}</span>
                {button("", "Back to menu", move || app.go_to_menu())}
            </div>
        }
    };
    (move || app.is_reconnecting.get().then(banner)).into_any()
}
