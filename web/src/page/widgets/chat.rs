//! The room's chat.

use ic_client::session::Command;
use ic_protocol::Colour;
use ic_protocol::limits::MAX_CHAT_CHARS;
use leptos::html;
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::{cards, colour_style};
use crate::page::app::{App, Said};
use crate::page::{browser, link};

/// The log and its text box. In a match the box lets the focus go after each line, so that the
/// hotkeys work again.
pub(in crate::page) fn chat(app: App, text_box: NodeRef<html::Input>, in_match: bool) -> AnyView {
    let log = NodeRef::<html::Div>::new();
    Effect::new(move |_| {
        app.chat.track();
        let scroll = move |log: web_sys::HtmlDivElement| log.set_scroll_top(log.scroll_height());
        log.get().map(|log| request_animation_frame(move || scroll(log)))
    });
    let (completions, channel) =
        (app.panel(|it| it.completions.clone()), app.panel(|it| it.channel.clone()));
    let fill = move |line: &str| {
        text_box.get_untracked().inspect(|text_box| text_box.set_value(line)).map(|it| it.focus());
        link::command(Command::Typing(line.into()));
    };
    let on_key = move |event: KeyboardEvent| {
        let Some(text_box) = text_box.get_untracked().filter(|_| !browser::is_composing(&event))
        else {
            return;
        };
        match event.key().as_str() {
            "Enter" if app.is_reconnecting.get_untracked() => return,
            "Enter" => {
                link::command(Command::Chat(text_box.value()));
                text_box.set_value("");
            }
            "Tab" if let Some(line) = completions.get_untracked().first() => {
                event.prevent_default();
                return fill(line);
            }
            "Escape" => {}
            _ => return,
        }
        if in_match {
            text_box.blur().ok();
        }
    };
    let row = |Said { line, .. }| {
        view! {
            <p style=colour_style(Colour::at(line.colour))>
                {(!line.name.is_empty()).then(|| view! { <bdi class="speaker">{line.name}</bdi> })}
                {line.is_for_team.then(|| view! { <small class="team">" (team)"</small> })}
                {line.is_spectator.then(|| view! { <small>" (spectator)"</small> })}
                " "<bdi>{line.text}</bdi>
            </p>
        }
    };
    let completion = move |line: String| {
        view! { <button type="button" class="quiet" on:click=move |_| fill(&line)>{line.clone()}</button> }
    };
    view! {
        <div class="chat">
            <div class="log" role="log" aria-label="Messages" tabindex="0" node_ref=log>
                <For each=move || app.chat.get() key=|said| said.id children=row />
            </div>
            <div class="completions">{move || completions.get().into_iter().map(completion).collect_view()}</div>
            <div class="typing">
            {move || cards::offers(app, Vec::from_iter(channel.get()))}
            <input
                type="text"
                aria-label="Chat"
                placeholder="Say something, then Enter"
                autocomplete="off"
                enterkeyhint="send"
                hidden=app.is_replay()
                maxlength=MAX_CHAT_CHARS
                node_ref=text_box
                on:keydown=on_key
                on:input=|event| link::command(Command::Typing(event_target_value(&event)))
            />
            </div>
        </div>
    }
    .into_any()
}
