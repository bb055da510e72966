use ic_client::play::{Button, Modifiers, Pointer, Tool};
use ic_client::profile::Settings;
use ic_client::sound::Sound;
use ic_protocol::{Activity, Ghost, PlayerOrder, QueuedAction, Stance};

use crate::screen::Screen;

const PLAIN: Modifiers = Modifiers { shift: false, control: false, alt: false };
const SHIFT: Modifiers = Modifiers { shift: true, ..PLAIN };
const OPEN_GROUND_PX: [f32; 2] = [150.0, 100.0];

#[test]
fn a_click_selects_one_and_a_double_click_its_type() {
    let mut screen = Screen::new(Settings::default());
    let tanks = screen.own("light_tank");
    screen.click_on(tanks[0]);
    assert_eq!(screen.selected(), [tanks[0].id]);
    screen.click_on(tanks[0]);
    assert_eq!(screen.selected(), tanks.iter().map(|tank| tank.id).collect::<Vec<_>>());
    screen.click(Button::Left, OPEN_GROUND_PX, PLAIN);
    assert_eq!(screen.selected(), []);
}

#[test]
fn an_order_shows_and_sounds_before_any_tick_has_run() {
    let mut screen = Screen::new(Settings::default());
    screen.key("KeyQ");
    screen.run(30);
    screen.play.take_cues();
    let before = screen.play.frame(screen.now_s).entities.to_vec();
    screen.click(Button::Right, OPEN_GROUND_PX, PLAIN);

    assert_eq!(screen.play.take_cues()[0].sound, Sound::Move);
    let scene = screen.play.frame(screen.now_s);
    assert_eq!(scene.overlay.markers.len(), 1);
    assert!(scene.entities.iter().zip(before).any(|(now, before)| now.facing != before.facing));
}

#[test]
fn shift_queues_waypoints_and_keeps_attack_move_in_hand() {
    let mut screen = Screen::new(Settings::default());
    screen.click_on(screen.own("heavy_tank")[0]);
    screen.key("KeyA");
    for east_px in [150.0, 1_000.0] {
        screen.click(Button::Left, [east_px, 100.0], SHIFT);
    }
    assert_eq!(screen.play.hud().tool, Some(Tool::AttackMove));
    screen.click(Button::Right, OPEN_GROUND_PX, PLAIN);
    assert_eq!(screen.play.hud().tool, None);

    let orders = screen.run(2);
    assert!(
        orders.iter().all(|order| matches!(order, PlayerOrder::AttackMove { queued: true, .. }))
    );
    assert_eq!((orders.len(), screen.play.frame(screen.now_s).overlay.lines.len()), (2, 2));
}

#[test]
fn the_classic_mouse_orders_with_the_left_button() {
    let mut settings = Settings::default();
    settings.classic_mouse = true;
    let mut screen = Screen::new(settings);
    screen.key("KeyQ");
    screen.click(Button::Left, OPEN_GROUND_PX, PLAIN);
    screen.click(Button::Right, OPEN_GROUND_PX, PLAIN);
    assert!(matches!(screen.run(1)[..], [PlayerOrder::Move { .. }]));
    assert_eq!(screen.selected(), []);
}

#[test]
fn losing_the_focus_stops_a_scroll_whose_key_never_comes_up() {
    let mut screen = Screen::new(Settings::default());
    let outline_after_a_while = |screen: &mut Screen| {
        screen.run(3);
        screen.play.frame(screen.now_s).outline
    };
    let home = outline_after_a_while(&mut screen);
    screen.play.key_down("ArrowUp", PLAIN, false, screen.now_s);
    let scrolled = outline_after_a_while(&mut screen);
    screen.play.release_input();
    assert_ne!(scrolled, home);
    assert_eq!(outline_after_a_while(&mut screen), scrolled);
}

#[test]
fn the_ghost_is_valid_exactly_where_the_sim_would_build() {
    let mut screen = Screen::new(Settings::default());
    screen.play.press_item(screen.kind("power_plant"), 1, screen.now_s);
    screen.run(400);
    screen.key("KeyF");
    let mut valid_places = 0;
    for step in 0..40 * 27 {
        let at_px = [(step % 40 * 30) as f32, (step / 40 * 30) as f32];
        let pointer = Pointer { button: Button::Left, at_px, modifiers: PLAIN };
        screen.play.pointer_move(pointer, screen.now_s);
        let Ghost { kind, cell, valid } = screen.play.frame(screen.now_s).overlay.ghost.unwrap();
        assert_eq!(valid, screen.would_accept(&PlayerOrder::Build { kind, cell }), "{cell:?}");
        valid_places += u32::from(valid);
    }
    assert!((50..1_000).contains(&valid_places), "{valid_places}");
}

#[test]
fn selling_takes_a_click_on_an_own_structure() {
    let mut screen = Screen::new(Settings::default());
    screen.build("power_plant");
    screen.key("KeyZ");
    screen.click_on(screen.own("heavy_tank")[0]);
    assert_eq!(screen.play.hud().notices[0].text, "Choose one of your structures to sell");
    let headquarters = screen.own("headquarters")[0];
    screen.click_on(headquarters);
    assert_eq!(screen.run(1), [PlayerOrder::Sell { building: headquarters.id }]);
}

#[test]
fn shift_and_the_queue_button_make_a_deploy_wait_for_the_move() {
    for uses_button in [false, true] {
        let mut screen = Screen::new(Settings::default());
        for key in ["power_plant", "refinery", "factory", "radar"] {
            screen.build(key);
        }
        screen.produce("mobile_headquarters");
        screen.click_on(screen.own("mobile_headquarters")[0]);
        screen.play.click_minimap([0.5, 0.5], Button::Right, PLAIN, screen.now_s);
        if uses_button {
            screen.press("Queue");
            screen.press("Deploy");
        } else {
            screen.key_with("KeyD", SHIFT);
        }
        let orders = screen.run(30);
        assert!(matches!(orders[1], PlayerOrder::Queued { action: QueuedAction::Deploy, .. }));
        assert_eq!(screen.own("mobile_headquarters")[0].activity, Activity::Moving);
        assert_eq!(screen.play.frame(screen.now_s).overlay.lines.len(), 2);

        // The middle of this map is a bridge.
        while screen.own("mobile_headquarters")[0].activity == Activity::Moving {
            screen.run(3);
        }
        screen.run(3);
        let notice = "Mobile headquarters cannot deploy there: something is in the way";
        assert_eq!(screen.last_notice(), notice);
    }
}

#[test]
fn shift_queues_a_stop_a_hold_and_each_next_stance() {
    let mut screen = Screen::new(Settings::default());
    screen.click_on(screen.own("heavy_tank")[0]);
    screen.click(Button::Right, OPEN_GROUND_PX, PLAIN);
    for code in ["KeyS", "KeyX", "KeyX", "KeyH"] {
        screen.key_with(code, SHIFT);
    }
    screen.run(10);
    assert_eq!(screen.own("heavy_tank")[0].activity, Activity::Moving);
    screen.run(900);
    let tank = screen.own("heavy_tank")[0];
    assert_eq!((tank.activity, tank.stance), (Activity::Holding, Stance::HoldFire));
}

#[test]
fn the_button_that_orders_on_the_battlefield_orders_on_the_minimap() {
    for (is_classic, button, has_selection, orders) in [
        (false, Button::Right, true, true),
        (false, Button::Left, true, false),
        (true, Button::Left, true, true),
        (true, Button::Left, false, false),
        (true, Button::Right, true, false),
        (true, Button::Finger(1), true, false),
    ] {
        let mut settings = Settings::default();
        settings.classic_mouse = is_classic;
        let mut screen = Screen::new(settings);
        if has_selection {
            screen.key("KeyQ");
        }
        let outline = screen.play.frame(screen.now_s).outline;
        let steers = screen.play.click_minimap([0.5, 0.5], button, PLAIN, screen.now_s);
        let has_looked = screen.play.frame(screen.now_s).outline != outline;
        let has_ordered = matches!(screen.run(1)[..], [PlayerOrder::Move { .. }]);
        assert_eq!([has_ordered, has_looked, steers], [orders, !orders, !orders], "{button:?}");
    }
}

#[test]
fn a_refusal_and_a_cancellation_name_what_was_ordered() {
    let mut screen = Screen::new(Settings::default());
    screen.play.press_item(screen.kind("refinery"), 1, screen.now_s);
    assert_eq!(screen.last_notice(), "Refinery: needs power plant");
    screen.build("power_plant");
    screen.produce("refinery");
    screen.key("KeyZ");
    screen.click_on(screen.own("power_plant")[0]);
    screen.run(1);
    assert_eq!(screen.last_notice(), "Refinery cancelled and refunded: you have no power plant");

    screen.run(200);
    for _ in 0..2 {
        screen.play.press_item(screen.kind("wall"), 50, screen.now_s);
    }
    screen.run(1);
    let notices = Vec::from_iter(screen.play.hud().notices.into_iter().map(|it| it.text));
    assert_eq!(notices, ["Wall not added: the production queue is full"]);
}
