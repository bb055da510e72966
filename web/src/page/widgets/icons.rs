//! Draws an icon.

use ic_client::screens::Icon;
use leptos::prelude::*;

pub(in crate::page) fn icon(icon: Icon) -> AnyView {
    let path = icon.path();
    view! { <svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=path /></svg> }
        .into_any()
}
