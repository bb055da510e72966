//! A match's screen through a slip and a reload.

use ic_client::play::{Modifiers, Play};
use ic_client::profile::{SavedMatches, Settings};
use ic_client::screens::cards::{Deed, Sheet};
use ic_protocol::{PlayerId, PlayerOrder};

use crate::screen::Screen;

fn sell(screen: &mut Screen, key: &str) {
    screen.key("KeyZ");
    screen.click_on(screen.own(key)[0]);
}

fn first_structure(screen: &Screen) -> String {
    let (view, catalogue) = (screen.play.view(), &screen.play.info().catalogue);
    let own = view.entities.iter().filter(|entity| entity.owner == PlayerId(0));
    let mut kinds = own.filter_map(|entity| catalogue.get(entity.kind));
    kinds.find(|kind| kind.abilities.is_vital).unwrap().key.clone()
}

#[test]
fn selling_the_last_structure_asks_even_while_another_sale_is_on_its_way() {
    let mut screen = Screen::new(Settings::default());
    let headquarters = first_structure(&screen);
    let question = Deed::Show(Some(Sheet::SellLast(screen.own(&headquarters)[0].id)));
    sell(&mut screen, &headquarters);
    assert_eq!((screen.run(30), screen.play.take_deeds()), (vec![], vec![question.clone()]));

    screen.build("power_plant");
    sell(&mut screen, "power_plant");
    screen.now_s += 1.0;
    sell(&mut screen, &headquarters);
    assert!(matches!(screen.run(30)[..], [PlayerOrder::Sell { .. }]));
    assert_eq!(screen.play.take_deeds(), [question]);
    assert_eq!(screen.play.hud().verdict, None);
}

#[test]
fn groups_hints_and_the_camera_come_back_after_a_reload() {
    let mut screen = Screen::new(Settings::default());
    screen.key("KeyQ");
    let control = Modifiers { shift: false, control: true, alt: false };
    screen.play.key_down("Digit3", control, false, screen.now_s);
    screen.key("KeyA");
    screen.play.press_minimap([0.5, 0.5], false, Modifiers::default(), screen.now_s);
    screen.play.press_minimap([0.4, 0.6], false, Modifiers::default(), screen.now_s);
    screen.run(2);
    let mut saved = SavedMatches::default();
    let mut entry = saved.open("solo".into(), None, 1, PlayerId(0));
    entry.screen = Some(screen.play.screen_state());
    saved.keep(entry);

    let saved = SavedMatches::from_text(&saved.to_text()).unwrap();
    let info = screen.play.info().clone();
    let mut reloaded = Play::new(info, PlayerId(0), Settings::default(), [1200.0, 800.0]);
    assert_ne!(reloaded.camera_place(), screen.play.camera_place());
    reloaded.restore(saved.open("solo".into(), None, 1, PlayerId(0)).screen.unwrap());
    reloaded.receive_view(screen.play.view().clone(), screen.now_s);
    assert!(matches!(reloaded.hud().groups[..], [(3, 2..)]));
    assert_eq!(reloaded.screen_state(), screen.play.screen_state());
    assert!(saved.to_text().contains(r#""has_attacked":true"#));
}
