//! The game browser.

use std::time::Duration;

use ic_client::screens::games::{
    DirectoryRow, Errand, GameBrowser, GameRow, NARROWINGS, Narrowing, read_answer,
};
use ic_protocol::directory::MAX_ANSWER_BYTES;
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use web_sys::SubmitEvent;

use crate::page::app::App;
use crate::page::browser::{address, shelves};
use crate::page::widgets::button;

const POLL_INTERVAL: Duration = Duration::from_millis(250);

type Browser = RwSignal<GameBrowser>;

#[wasm_bindgen(raw_module = "./servers.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = pingMs)]
    async fn ping_ms(url: &str) -> Result<JsValue, JsValue>;
}

pub(super) fn games(app: App) -> AnyView {
    let home = address::base_url().parse().ok();
    let browser =
        RwSignal::new(app.settings.with_untracked(|it| GameBrowser::new(home, &it.directories)));
    poll(browser);
    // A row is built anew only when the list has changed, or a button would lose its focus.
    let (rows, directories) = (
        Memo::new(move |_| browser.with(GameBrowser::rows)),
        Memo::new(move |_| browser.with(GameBrowser::directories)),
    );
    let empty_text = Memo::new(move |_| browser.with(GameBrowser::empty_text));
    let search =
        move |event| browser.update(|it| it.filter.text = Some(event_target_value(&event)));
    view! {
        <main class="backdrop">
            <div class="card library games">
                <h1>"Games"</h1>
                <div class="filters">
                    <input type="text" aria-label="Search" placeholder="A player, a map or a region" maxlength="64" on:input=search />
                    {Vec::from(NARROWINGS.map(|it| narrowing(browser, it)))}
                </div>
                {move || match rows.get() {
                    rows if rows.is_empty() => view! { <p class="none">{empty_text}</p> }.into_any(),
                    rows => view! { <ul aria-label="Games">{Vec::from_iter(rows.into_iter().map(|it| row(app, it)))}</ul> }.into_any(),
                }}
                <h2>"Directories"</h2>
                {move || Vec::from_iter(directories.get().into_iter().map(|it| directory(app, browser, it)))}
                {add_form(app, browser)}
                {button("", "Back to menu", move || app.go_to_menu())}
            </div>
        </main>
    }
    .into_any()
}

/// Goes on until the screen has gone.
fn poll(browser: Browser) {
    let now_s = || js_sys::Date::now() / 1_000.0;
    let Some(errands) = browser.try_update_untracked(|it| it.take_due(now_s())) else { return };
    for errand in errands {
        spawn_local(async move {
            match errand {
                Errand::Browse(address) => {
                    let url = format!("{address}/games");
                    let body = shelves::fetch_answer(&url, MAX_ANSWER_BYTES).await;
                    let answer = body.and_then(|body| read_answer(&body));
                    browser.try_update(|it| it.take_answer(&address, answer, now_s()));
                }
                Errand::Ping(server) => {
                    if let Some(ms) =
                        ping_ms(&format!("{server}/healthz")).await.ok().and_then(|it| it.as_f64())
                    {
                        browser.try_update(|it| it.take_ping(&server, ms as u32));
                    }
                }
                _ => {}
            }
        });
    }
    set_timeout(move || poll(browser), POLL_INTERVAL);
}

fn narrowing(browser: Browser, (label, _, set): Narrowing) -> AnyView {
    let change =
        move |event| browser.update(|it| set(&mut it.filter, event_target_checked(&event)));
    view! { <label class="switch"><input type="checkbox" on:change=change />{label}</label> }
        .into_any()
}

fn row(
    app: App,
    GameRow { engine, title, detail, origin, is_unverified, server, ways, link, .. }: GameRow,
) -> AnyView {
    let way = |(label, destination): (&'static str, ic_client::screens::Destination)| {
        let query = address::query_for(&server);
        button(if label == "Join" { "primary" } else { "" }, label, move || {
            app.open_on(&query, destination.clone())
        })
    };
    let ways = Vec::from_iter(ways.into_iter().map(way));
    view! {
        <li>
            <p><span class="engine" data-engine=engine>{engine}</span><bdi>{title}</bdi><small>{detail}</small><small class={if is_unverified { "unverified" } else { "" }}>{origin}</small></p>
            <div class="actions">{ways}{link.map(|(label, link)| view! { <a href=link>{label}</a> })}</div>
        </li>
    }
    .into_any()
}

fn directory(
    app: App,
    browser: Browser,
    DirectoryRow { address, state, is_added, .. }: DirectoryRow,
) -> AnyView {
    let name = address.to_string();
    let remove =
        move || app.settings.update(|it| browser.write().remove(&address, &mut it.directories));
    view! { <div class="directory"><span>{name}</span><small>{state}</small>{is_added.then(|| button("quiet", "Remove", remove))}</div> }.into_any()
}

fn add_form(app: App, browser: Browser) -> AnyView {
    let (text_box, complaint) = (NodeRef::<html::Input>::new(), RwSignal::new(None::<String>));
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        let Some(text_box) = text_box.get_untracked() else { return };
        let added = browser.write().add(&text_box.value(), &mut app.settings.write().directories);
        complaint.set(added.map(|()| text_box.set_value("")).err().map(|it| it.to_string()));
    };
    view! {
        <form class="row" on:submit=on_submit>
            <input type="text" aria-label="Directory" placeholder="https://play.example.org" spellcheck="false" autocapitalize="off" node_ref=text_box />
            <button type="submit">"Add"</button>
        </form>
        {move || complaint.get().map(|text| view! { <p class="complaint" role="alert">{text}</p> })}
    }
    .into_any()
}
