//! Lays out what the session writes.

use ic_client::screens::Destination;
use ic_client::screens::cards::{Block, Card, Chart, Deed, Look, Offer, Row};
use ic_client::session::Command;
use ic_protocol::limits::MAX_PASSWORD_CHARS;
use ic_protocol::{Colour, wire};
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{MouseEvent, SubmitEvent};

use super::guard::Guard;
use super::{chat, colour_style, link_box};
use crate::page::app::{App, Dialog};
use crate::page::browser::address;
use crate::page::link;

/// Cards one after another. Each keeps its elements for as long as there is one in its place.
pub(in crate::page) fn cards(app: App, class: &'static str, cards: Signal<Vec<Card>>) -> AnyView {
    let section = move |place: usize| {
        let card = Signal::derive(move || cards.with(|cards| cards.get(place).cloned()));
        let title = move || card.get().map(|card| card.title);
        view! { <section class=class aria-label=title aria-live="off">{contents(app, card)}</section> }
    };
    view! { <For each=move || 0..cards.with(Vec::len) key=|&place| place children=section /> }
        .into_any()
}

pub(in crate::page) fn contents(app: App, card: Signal<Option<Card>>) -> AnyView {
    let parts = Signal::derive(move || card.get().map(|card| card.blocks).unwrap_or_default());
    view! { <h2>{move || card.get().map(|card| card.title)}</h2> {blocks(app, parts)} }.into_any()
}

/// A block that has not changed keeps its elements, or a timer beside a button would eat clicks.
pub(in crate::page) fn blocks(app: App, blocks: Signal<Vec<Block>>) -> AnyView {
    let keyed = move || {
        let blocks = blocks.get();
        let key = |(place, block): (usize, &Block)| {
            let twins = blocks[..place].iter().filter(|earlier| *earlier == block).count();
            (wire::encode(&(twins, block)), block.clone())
        };
        blocks.iter().enumerate().map(key).collect::<Vec<_>>()
    };
    view! { <For each=keyed key=|(key, _)| key.clone() children=move |(_, it)| block(app, it) /> }
        .into_any()
}

pub(in crate::page) fn offers(app: App, offers: Vec<Offer>) -> AnyView {
    offers.into_iter().map(|it| offer(app, it)).collect_view().into_any()
}

fn block(app: App, block: Block) -> AnyView {
    let group =
        |class: &'static str, all| view! { <div class=class>{offers(app, all)}</div> }.into_any();
    let paragraph =
        |class: &'static str, text: String| view! { <p class=class>{text}</p> }.into_any();
    match block {
        Block::Text(text) => paragraph("text", text),
        Block::Headline(text) => paragraph("headline", text),
        Block::Row(it) => row(app, it),
        Block::Offers(all) => group("offers", all),
        Block::Wheel(all) => group("wheel", all),
        Block::Field { label, button } => field(label, button),
        Block::Invite => invite(app),
        Block::Chat => chat(app, NodeRef::new(), false),
        Block::Chart(it) => chart(it),
        _ => ().into_any(),
    }
}

fn offer(app: App, offer: Offer) -> AnyView {
    let guard = offer.is_guarded().then(Guard::begin);
    let Offer { label, name, hotkey, look, deed, .. } = offer;
    let (class, pressed) = match look {
        Look::Primary => ("primary", None),
        Look::Danger => ("danger", None),
        Look::Choice(is_chosen) => ("choice", Some(is_chosen.to_string())),
        _ => ("", None),
    };
    let key = hotkey.map(|action| app.settings.with_untracked(|it| it.keys.key(action).label));
    let name = Some(name).filter(|name| *name != label);
    let press = move |click: MouseEvent| {
        if guard.is_some_and(|guard| !guard.admits(&click)) {
            return;
        }
        app.dialog.update(|open| _ = open.take_if(|open| *open == Dialog::GameMenu));
        link::command(Command::Deed(deed.clone()));
    };
    view! {
        <button type="button" class=class aria-label=name aria-pressed=pressed aria-disabled=move || guard?.attribute() on:click=press>
            {label}{key.map(|key| view! { <kbd aria-hidden="true">{key}</kbd> })}
        </button>
    }
    .into_any()
}

fn row(app: App, row: Row) -> AnyView {
    let Row { colour, label, detail, figure, percent, offers: all, is_own, .. } = row;
    let style = format!(
        "{};--done:{}%",
        colour_style(Colour::at(colour.unwrap_or(u8::MAX))),
        percent.unwrap_or(0)
    );
    view! {
        <div class="entry" class:filling=percent.is_some() aria-current=is_own.then_some("true") style=style>
            <p><bdi class:speaker=colour.is_some()>{label}</bdi><small>{detail}</small></p>
            <span>{figure}</span>
            <div class="offers">{offers(app, all)}</div>
        </div>
    }
    .into_any()
}

fn field(label: String, button: String) -> AnyView {
    let text_box = NodeRef::<html::Input>::new();
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        if let Some(text_box) = text_box.get_untracked() {
            link::command(Command::Deed(Deed::Submit(text_box.value())));
            text_box.set_value("");
        }
    };
    view! {
        <form class="asking" on:submit=on_submit>
            <label class="field">
                <span>{label}</span>
                <input type="text" autocomplete="off" autocapitalize="none" spellcheck="false" maxlength=MAX_PASSWORD_CHARS node_ref=text_box />
            </label>
            <button type="submit">{button}</button>
        </form>
    }
    .into_any()
}

fn invite(app: App) -> AnyView {
    let base = RwSignal::new(address::base_url());
    spawn_local(async move { _ = base.try_set(app.link_base().await) });
    link_box(
        "Invite link",
        Memo::new(move |_| Destination::Room(app.invite.get()).link(&base.get())),
    )
}

fn chart(Chart { name, top, end, lines, .. }: Chart) -> AnyView {
    let line = |(colour, points): (u8, Vec<[u16; 2]>)| {
        let points: String =
            points.iter().map(|[x, y]| format!("{x},{} ", 1_000 - y.min(&1_000))).collect();
        view! { <polyline points=points style=colour_style(Colour::at(colour)) /> }
    };
    view! {
        <figure class="chart">
            <figcaption>{format!("{name}, from 0 to {top}")}</figcaption>
            <svg viewBox="0 0 1000 1000" preserveAspectRatio="none" aria-hidden="true">{lines.into_iter().map(line).collect_view()}</svg>
            <p><span>"0:00"</span><span>{end}</span></p>
        </figure>
    }
    .into_any()
}
