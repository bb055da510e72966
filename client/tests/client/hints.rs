//! The hints of a first match, which here starts with a heavy army.

use ic_client::profile::Settings;
use ic_protocol::QueueKind;

use crate::screen::Screen;

#[track_caller]
fn assert_hint(screen: &Screen, part: &str) {
    let hint = screen.play.hud().hint.expect("there is no hint");
    assert!(hint.contains(part), "{hint}");
}

#[test]
fn hints_lead_through_each_first_structure_and_both_kinds_of_unit() {
    let mut screen = Screen::new(Settings::default());
    screen.key("KeyQ");
    for (key, name) in [
        ("power_plant", "Power plant"),
        ("refinery", "Refinery"),
        ("barracks", "Barracks"),
        ("factory", "Factory"),
    ] {
        assert_hint(&screen, &format!("Click {name} in the Base tab"));
        screen.build(key);
    }
    for (key, name) in [("light_tank", "Light tank"), ("rifleman", "Rifleman")] {
        assert_hint(&screen, &format!("Click {name} a few times"));
        screen.produce(key);
    }
    assert_hint(&screen, "To win");
}

#[test]
fn a_hint_says_what_holds_up_the_queue() {
    let mut screen = Screen::new(Settings::default());
    screen.build("power_plant");
    for key in ["barracks", "refinery"] {
        screen.play.press_item(screen.kind(key), 1, screen.now_s);
    }
    screen.run(5);
    assert_hint(&screen, "While it builds");
    screen.play.hold_production(QueueKind::Structures, true, screen.now_s);
    screen.run(1);
    assert_hint(&screen, "Barracks is on hold");
    screen.produce("barracks");
    assert_hint(&screen, "Barracks is ready, and holds up the queue");
}
