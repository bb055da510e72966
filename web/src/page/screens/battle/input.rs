//! Passes the browser's pointer and key events to the match.

use std::cell::Cell;
use std::rc::Rc;

use ic_client::play::{Button, Modifiers, Pointer};
use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{
    AddEventListenerOptions, BeforeUnloadEvent, Element, Event, EventTarget, HtmlElement,
    KeyboardEvent, MouseEvent, PointerEvent, WheelEvent,
};

use super::play;
use crate::page::app::{App, Dialog};
use crate::page::{browser, stage};

const EDGE_PX: f64 = 8.0;

/// Listens until the match's screen is taken down.
pub(super) fn listen(
    app: App,
    battlefield: &HtmlElement,
    minimap: &HtmlElement,
    chat_box: NodeRef<html::Input>,
) {
    listen_to_battlefield(battlefield);
    listen_to_minimap(minimap);
    let window = window();
    on(&window, "keydown", move |event: KeyboardEvent| key_down(app, &event, chat_box));
    on(&window, "keyup", |event: KeyboardEvent| play(|play, _| play.key_up(&event.code())));
    on(&window, "blur", |_: Event| play(|play, _| play.release_input()));
    on(&window, "pointermove", move |event: PointerEvent| {
        let may_scroll = event.pointer_type() == "mouse"
            && app.dialog.read_untracked().is_none()
            && app.panels.read_untracked().sheet.is_none();
        play(|play, _| play.set_mouse_edge(if may_scroll { edge(&event) } else { [0; 2] }));
    });
    // On its way to another monitor or to the browser's tabs, the mouse must not drag the map off.
    on(&window, "mouseout", |event: MouseEvent| {
        if event.related_target().is_none() {
            play(|play, _| play.set_mouse_edge([0; 2]));
        }
    });
    // A clicked button must not keep the focus, or Space and Enter would press it again.
    on(&window, "mousedown", |event: MouseEvent| {
        if is_inside(&event, ".battle button") && !is_inside(&event, "dialog") {
            event.prevent_default();
        }
    });
    on(&window, "contextmenu", |event: Event| {
        if !is_inside(&event, "input, dialog") {
            event.prevent_default();
        }
    });
    on(&window, "beforeunload", |event: BeforeUnloadEvent| {
        if stage::with_play(|play, _| play.is_playing()) == Some(true) {
            event.prevent_default();
        }
    });
}

fn listen_to_battlefield(battlefield: &HtmlElement) {
    let element = battlefield.clone();
    on(battlefield, "pointerdown", move |event: PointerEvent| {
        // The middle button would start the browser's own scrolling.
        event.prevent_default();
        let focused = document().active_element().and_then(|it| it.dyn_into::<HtmlElement>().ok());
        focused.map(|focused| focused.blur());
        element.set_pointer_capture(event.pointer_id()).ok();
        play(|play, _| play.pointer_down(pointer(&event), time_s(&event)));
    });
    on(battlefield, "pointermove", |event: PointerEvent| {
        play(|play, _| play.pointer_move(pointer(&event), time_s(&event)));
    });
    on(battlefield, "pointerup", |event: PointerEvent| {
        play(|play, _| play.pointer_up(pointer(&event), time_s(&event)));
    });
    on(battlefield, "pointercancel", |_: Event| play(|play, _| play.release_input()));
    on(battlefield, "pointerleave", |_: Event| play(|play, _| play.mouse_left()));
    on(battlefield, "wheel", |event: WheelEvent| {
        event.prevent_default();
        let per_notch = match event.delta_mode() {
            // A touchpad's pinch comes as a wheel with Control held, in far smaller steps.
            WheelEvent::DOM_DELTA_PIXEL if event.ctrl_key() => 20.0,
            WheelEvent::DOM_DELTA_PIXEL => 100.0,
            _ => 3.0,
        };
        play(|play, _| play.wheel((event.delta_y() / per_notch) as f32, place(&event).0));
    });
}

fn listen_to_minimap(minimap: &HtmlElement) {
    let share = |event: &PointerEvent| {
        let ([x, y], [width, height]) = place(event);
        [x / width, y / height]
    };
    let is_steering = Rc::new(Cell::new(false));
    let (element, steers) = (minimap.clone(), is_steering.clone());
    on(minimap, "pointerdown", move |event: PointerEvent| {
        element.set_pointer_capture(event.pointer_id()).ok();
        let Pointer { button, modifiers, .. } = pointer(&event);
        let has_looked = stage::with_play(|play, now_s| {
            play.click_minimap(share(&event), button, modifiers, now_s)
        });
        steers.set(has_looked == Some(true));
    });
    on(minimap, "pointermove", move |event: PointerEvent| {
        is_steering.set(is_steering.get() && event.buttons() != 0);
        if is_steering.get() {
            play(|play, _| play.steer_by_minimap(share(&event)));
        }
    });
}

fn key_down(app: App, event: &KeyboardEvent, chat_box: NodeRef<html::Input>) {
    let code = event.code();
    let works_a_button = matches!(code.as_str(), "Enter" | "Space") && is_inside(event, "button");
    // A vote does not wait for a line of chat to be finished.
    let is_typed = is_inside(event, "input") && !matches!(code.as_str(), "F1" | "F2");
    let has_dialog =
        app.dialog.read_untracked().is_some() || app.panels.read_untracked().sheet.is_some();
    let is_for_others = has_dialog || is_typed || is_inside(event, "dialog");
    if is_for_others || works_a_button || browser::is_composing(event) {
        return;
    }
    let held = Modifiers {
        shift: event.shift_key(),
        control: event.ctrl_key() || event.meta_key(),
        alt: event.alt_key(),
    };
    match code.as_str() {
        "Enter" | "NumpadEnter" => _ = chat_box.get_untracked().map(|text_box| text_box.focus()),
        "Escape" if stage::with_play(|play, _| play.cancel()) == Some(true) => {}
        "Escape" => app.dialog.set(Some(Dialog::GameMenu)),
        // Alone, it would open the browser's menu bar after a queued order.
        "AltLeft" => {}
        _ if stage::with_play(|play, now_s| play.key_down(&code, held, event.repeat(), now_s))
            == Some(true) => {}
        _ => return,
    }
    event.prevent_default();
}

/// Calls `handle` for each event, until the present reactive owner is cleaned up.
pub(super) fn on<E: JsCast>(
    target: &EventTarget,
    name: &'static str,
    handle: impl Fn(E) + 'static,
) {
    add_listener(target, name, Box::new(move |event| handle(event.unchecked_into())));
}

fn add_listener(target: &EventTarget, name: &'static str, handle: Box<dyn Fn(Event)>) {
    struct Listener(EventTarget, &'static str, Closure<dyn Fn(Event)>);
    impl Drop for Listener {
        fn drop(&mut self) {
            self.0
                .remove_event_listener_with_callback(self.1, self.2.as_ref().unchecked_ref())
                .ok();
        }
    }
    let callback = Closure::wrap(handle);
    let options = AddEventListenerOptions::new();
    options.set_passive(false);
    let function = callback.as_ref().unchecked_ref();
    target
        .add_event_listener_with_callback_and_add_event_listener_options(name, function, &options)
        .ok();
    StoredValue::new_local(Listener(target.clone(), name, callback));
}

fn is_inside(event: &Event, selector: &str) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    target.is_some_and(|target| matches!(target.closest(selector), Ok(Some(_))))
}

/// When it happened, which on a busy page is well before it is handled.
pub(super) fn time_s(event: &Event) -> f64 {
    event.time_stamp() / 1_000.0
}

/// Where the event is within the element that listens for it, and that element's size.
fn place(event: &MouseEvent) -> ([f32; 2], [f32; 2]) {
    let Some(element) = event.current_target() else { return ([0.0; 2], [1.0; 2]) };
    let frame = element.unchecked_into::<Element>().get_bounding_client_rect();
    let at = [f64::from(event.client_x()) - frame.x(), f64::from(event.client_y()) - frame.y()];
    (at.map(|it| it as f32), [frame.width(), frame.height()].map(|it| it.max(1.0) as f32))
}

fn pointer(event: &PointerEvent) -> Pointer {
    let button = match event.button() {
        _ if event.pointer_type() == "touch" => Button::Finger(event.pointer_id()),
        1 => Button::Middle,
        2 => Button::Right,
        // A Mac's second click.
        _ if event.ctrl_key() => Button::Right,
        _ => Button::Left,
    };
    Pointer { button, at_px: place(event).0, modifiers: modifiers(event) }
}

pub(super) fn modifiers(event: &MouseEvent) -> Modifiers {
    Modifiers { shift: event.shift_key(), control: event.ctrl_key(), alt: event.alt_key() }
}

fn edge(event: &MouseEvent) -> [i8; 2] {
    let along = |at: i32, size: Result<JsValue, JsValue>| {
        let (at, size) = (f64::from(at), size.ok().and_then(|size| size.as_f64()).unwrap_or(0.0));
        i8::from(at >= size - EDGE_PX) - i8::from(at < EDGE_PX)
    };
    [
        along(event.client_x(), window().inner_width()),
        along(event.client_y(), window().inner_height()),
    ]
}
