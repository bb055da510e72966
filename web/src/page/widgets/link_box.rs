//! A link to pass on, and the button that copies it.

use std::time::Duration;

use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::page::browser::files;

pub(in crate::page) fn link_box(label: &'static str, link: Memo<String>) -> AnyView {
    let text_box = NodeRef::<html::Input>::new();
    let copy_label = RwSignal::new("Copy link");
    let copy = move |_| {
        let Some(text_box) = text_box.get_untracked() else { return };
        spawn_local(async move {
            let is_copied = files::copy(text_box).await;
            copy_label.try_set(if is_copied { "Copied" } else { "Selected: copy it by hand" });
            set_timeout(move || _ = copy_label.try_set("Copy link"), Duration::from_secs(3));
        });
    };
    view! {
        <input
            type="text"
            aria-label=label
            readonly
            value=link
            node_ref=text_box
            on:focus=move |_| text_box.get_untracked().iter().for_each(|text_box| text_box.select())
        />
        <button type="button" class="primary" aria-live="polite" on:click=copy>{copy_label}</button>
    }
    .into_any()
}
