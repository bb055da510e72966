//! No mode is on while its button is hidden.

use ic_client::play::{Button, Modifiers, Tool};
use ic_client::profile::Settings;
use ic_client::screens::Icon;
use ic_client::screens::battle::{Tile, tab_icon};
use ic_protocol::{PlayerOrder, QueueKind};

use crate::screen::Screen;

#[test]
fn one_press_of_sell_sells_one_structure_whatever_queue_was_left_at() {
    for deselects in [true, false] {
        let mut screen = Screen::new(Settings::default());
        screen.build("power_plant");
        screen.press("Army");
        screen.press("Queue");
        if deselects {
            screen.press("Deselect");
        }
        assert_eq!(screen.play.hud().is_queueing, !deselects);
        screen.press("Sell");
        let plant = screen.own("power_plant")[0];
        screen.tap(plant);
        screen.tap(screen.own("headquarters")[0]);
        assert_eq!(screen.run(1), [PlayerOrder::Sell { building: plant.id }]);
    }
}

#[test]
fn after_any_input_each_mode_that_is_on_has_a_button_that_is_down() {
    let mut screen = Screen::new(Settings::default());
    screen.build("power_plant");
    screen.produce("wall");
    screen.click_on(screen.own("headquarters")[0]);
    screen.play.store_group(1, screen.now_s);
    let keys = ["KeyA", "KeyG", "KeyQ", "KeyC", "KeyF", "KeyR", "KeyZ", "Digit1"];
    let tiles =
        |screen: &Screen| [Tile::for_selection(&screen.play.hud()), Tile::ECONOMY.into()].concat();
    let (mut rng, mut modes_seen) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3_000 {
        match rng.u8(..8) {
            0..3 => screen.key(keys[rng.usize(..keys.len())]),
            3 => screen.tap(screen.own("power_plant")[0]),
            4 => screen.click(Button::Left, [150.0, 100.0], Modifiers::default()),
            _ => {
                let tiles = tiles(&screen);
                tiles[rng.usize(..tiles.len())].press(&mut screen.play, screen.now_s);
            }
        }
        let hud = screen.play.hud();
        // A structure that is being placed shows as its ghost.
        let has_tool = hud.tool.is_some_and(|tool| !matches!(tool, Tool::Place(_)));
        let modes = usize::from(has_tool) + usize::from(hud.is_queueing);
        let down = tiles(&screen).into_iter().filter(|tile| tile.is_down(&hud) == Some(true));
        assert_eq!(down.count(), modes, "{:?}, {}", hud.tool, hud.is_queueing);
        modes_seen += usize::from(hud.is_queueing);
    }
    assert!(modes_seen > 10, "{modes_seen}");
}

#[test]
fn a_queue_on_hold_shows_on_its_tab_while_another_is_open() {
    let mut screen = Screen::new(Settings::default());
    screen.play.press_item(screen.kind("power_plant"), 1, screen.now_s);
    screen.run(5);
    assert_eq!(tab_icon(screen.play.hud().tabs[0]), Icon::Base);
    screen.play.hold_production(QueueKind::Structures, true, screen.now_s);
    screen.play.open_tab(QueueKind::Defences);
    screen.run(1);
    assert_eq!(tab_icon(screen.play.hud().tabs[0]), Icon::Pause);
}
