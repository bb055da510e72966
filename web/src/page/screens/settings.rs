//! The settings dialog. Each change takes effect and is stored at once.

use ic_client::profile::{Action, Graphics, Key, Keys, SWITCHES, Settings};
use ic_client::screens::Language;
use ic_client::sound::Sound;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, MouseEvent};

use crate::page::app::App;
use crate::page::browser::{audio, device};
use crate::page::widgets::{button, field, labelled};

pub(super) fn settings(app: App) -> AnyView {
    let volume = move || app.settings.with(|settings| settings.volume);
    let set_volume = move |event| {
        let volume = event_target_value(&event).parse().unwrap_or(0);
        app.settings.write().volume = volume;
        audio::play(Sound::UnitReady.into(), volume);
    };
    let slider = view! { <input type="range" min="0" max="100" step="5" prop:value=volume on:change=set_volume /> };
    let graphics = field(
        app,
        "Graphics",
        (&Graphics::ALL, |graphics| graphics.name().into()),
        move || app.settings.with(|settings| settings.graphics),
        false.into(),
        move |graphics| app.settings.write().graphics = graphics,
    );
    let language = field(
        app,
        "Phrases",
        (&Language::ALL, |language| language.name().into()),
        move || app.settings.with(|settings| settings.language),
        false.into(),
        move |language| app.settings.write().language = language,
    );
    let waiting_for = RwSignal::new(None);
    view! {
        <h2>"Settings"</h2>
        <div class="fields">{labelled("Volume", slider.into_any())}{graphics}{language}</div>
        {device::is_ios().then(|| view! { <p>{device::SILENT_MODE}"."</p> })}
        {SWITCHES.map(|(label, flag)| switch(app, label, flag)).collect_view()}
        {switch(app, "Always draw with WebGL2", |settings| &mut settings.force_webgl2)}
        <details>
            <summary>"Hotkeys"</summary>
            <div class="hotkeys">
                {Action::all().map(|action| hotkey(app, action, waiting_for)).collect_view()}
            </div>
            {button("quiet", "Reset hotkeys", move || app.settings.write().keys = Keys::default())}
        </details>
        {super::identity::identity(app)}
        {button("primary", "Done", move || app.dialog.set(None))}
    }
    .into_any()
}

fn switch(app: App, label: &'static str, flag: fn(&mut Settings) -> &mut bool) -> AnyView {
    let is_on = move || *flag(&mut app.settings.get());
    let on_change = move |event| *flag(&mut app.settings.write()) = event_target_checked(&event);
    view! { <label class="switch"><input type="checkbox" prop:checked=is_on on:change=on_change />{label}</label> }
        .into_any()
}

fn hotkey(app: App, action: Action, waiting_for: RwSignal<Option<Action>>) -> AnyView {
    let label = move || match waiting_for.get() {
        Some(waiting) if waiting == action => "Press a key".to_owned(),
        _ => app.settings.with(|settings| settings.keys.key(action).label),
    };
    let on_key = move |event: KeyboardEvent| {
        let code = event.code();
        if waiting_for.get_untracked() != Some(action) || code == "Tab" {
            return;
        }
        event.prevent_default();
        if Keys::is_bindable(&code) {
            app.settings.write().keys.bind(action, Key::new(&code, &event.key()));
        }
        waiting_for.set(None);
    };
    let on_click = move |event: MouseEvent| {
        // Safari gives no focus to a clicked button, and the key must come here.
        event_target::<web_sys::HtmlElement>(&event).focus().ok();
        waiting_for.set(Some(action));
    };
    view! {
        <button type="button" on:click=on_click on:keydown=on_key on:blur=move |_| waiting_for.set(None)>
            {action.name()}" "<kbd>{label}</kbd>
        </button>
    }
    .into_any()
}
