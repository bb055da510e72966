//! A bot's handling of units in a fight.

use ic_protocol::{Activity, PlayerOrder};

use super::briefing::{Briefing, Known};
use crate::orders::Outbox;

/// A weapon that does less than this share of its damage is left to find a better target.
const WORTHWHILE_PERCENT: u32 = 70;

/// Turns enough guns on the enemy that is the most value for the least work to finish it off.
pub(super) fn focus_fire(briefing: &Briefing<'_>, outbox: &mut Outbox) {
    let firing = briefing.fighters.iter().filter(|known| known.activity == Activity::Attacking);
    let hit_points =
        |enemy: &Known| u32::from(enemy.kind.health) * u32::from(enemy.health) / 255 + 1;
    let armed = briefing.enemy_units.iter().filter(|enemy| enemy.kind.weapon.is_some());
    let outnumbered =
        armed.filter(|enemy| firing.clone().filter(|own| damage(own, enemy) > 0).nth(1).is_some());
    let Some(enemy) =
        outnumbered.min_by_key(|enemy| hit_points(enemy) * 1000 / enemy.kind.cost.max(1))
    else {
        return;
    };
    let mut dealt = 0;
    let guns = firing.filter(|own| damage(own, enemy) > 0).take_while(|own| {
        let is_needed = dealt < hit_points(enemy);
        dealt += damage(own, enemy);
        is_needed
    });
    outbox.command(guns.map(|own| own.id), |units| PlayerOrder::Attack {
        units,
        target: enemy.id,
        queued: false,
    });
}

/// What one shot from where `own` stands would do, or zero if it is not worth taking.
fn damage(own: &Known, enemy: &Known) -> u32 {
    let weapon =
        own.kind.weapon.as_ref().filter(|weapon| weapon.reaches(enemy.position - own.position));
    weapon.map_or(0, |weapon| match weapon.percent_against(enemy.kind) {
        percent if percent >= WORTHWHILE_PERCENT => weapon.damage * percent / 100,
        _ => 0,
    })
}
