//! What the interface's pictures show, and what they keep back.

use ic_protocol::{COLOURS, Colour, Fog, View};

use super::*;
use crate::fixtures::{self, SIDE, entity};
use crate::palette::VOID;

/// The colour in the middle of a cell of the fixture's map.
fn colour_at(picture: &Picture, x: u32, y: u32) -> [u8; 3] {
    let middle = |cell: u32| (cell * 2 + 1) * picture.width / u32::from(SIDE * 2);
    let first = (middle(y) * picture.width + middle(x)) as usize * 4;
    [0, 1, 2].map(|channel| picture.rgba[first + channel])
}

#[test]
fn every_type_has_its_own_portrait_on_a_clear_background() {
    let mut outlines = Vec::new();
    for kind in fixtures::catalogue().kinds {
        let picture = portrait(&kind, COLOURS[0], 72, 54);
        let alphas: Vec<u8> = picture.rgba.iter().skip(3).step_by(4).copied().collect();
        assert_eq!((alphas.len(), alphas[0]), (72 * 54, 0), "{}", kind.key);
        assert!(alphas.iter().filter(|&&alpha| alpha == 255).count() > 400, "{}", kind.key);
        assert!(alphas.iter().any(|alpha| (1..255).contains(alpha)), "{} is jagged", kind.key);
        assert!(!outlines.contains(&alphas), "{} shares its outline", kind.key);
        let is_tinted = picture != portrait(&kind, COLOURS[1], 72, 54);
        assert_eq!(is_tinted, kind.key != "crate", "{}", kind.key);
        outlines.push(alphas);
    }
}

#[test]
fn a_portrait_may_have_no_pixels() {
    assert!(portrait(&fixtures::catalogue().kinds[0], Colour::NEUTRAL, 0, 9).rgba.is_empty());
}

#[test]
fn a_preview_shows_water_grass_and_ore() {
    let picture = map_preview(&fixtures::info().map);
    assert_eq!((picture.width, picture.height), (256, 256));
    let strongest = |x, y| (0..3).max_by_key(|&channel| colour_at(&picture, x, y)[channel]);
    assert_eq!([strongest(50, 50), strongest(40, 40), strongest(1, 40)], [0, 1, 2].map(Some));
}

#[test]
fn the_minimap_shows_enemy_units_only_with_a_radar() {
    let own = entity(1, "light_tank", 0, 30, 30);
    let enemies = [entity(2, "light_tank", 1, 40, 30), entity(3, "factory", 1, 50, 30)];
    let mut view = fixtures::view(Fog::Visible, [&[own][..], &enemies].concat());
    let mut minimap = Minimap::new(&fixtures::info());
    let mut shown = |view: &View| {
        let picture = minimap.paint(view);
        [(30, 0), (40, 1), (50, 1)].map(|(x, seat)| colour_at(picture, x, 30) == COLOURS[seat].rgb)
    };
    assert_eq!(shown(&view), [true, false, true]);
    view.economy.has_radar = true;
    assert_eq!(shown(&view), [true, true, true]);
}

#[test]
fn the_minimap_dims_fog_and_hides_the_shroud() {
    let mut minimap = Minimap::new(&fixtures::info());
    let [shrouded, explored, visible] = [Fog::Shrouded, Fog::Explored, Fog::Visible]
        .map(|fog| colour_at(minimap.paint(&fixtures::view(fog, Vec::new())), 40, 40));
    assert_eq!(shrouded, VOID);
    assert!(shrouded[1] < explored[1] && explored[1] < visible[1]);
}

#[test]
fn the_minimap_keeps_nothing_of_an_earlier_view() {
    let mut minimap = Minimap::new(&fixtures::info());
    for (x, fog) in (10..).zip([Fog::Explored, Fog::Shrouded, Fog::Visible, Fog::Explored]) {
        let view = fixtures::view(fog, vec![entity(1, "light_tank", 0, x, 30)]);
        assert!(minimap.paint(&view) == Minimap::new(&fixtures::info()).paint(&view), "{fog:?}");
    }
}
