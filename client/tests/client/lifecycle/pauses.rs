//! A match is listed with the time on its own clock.

use ic_client::replays::{describe_state, summarize};
use ic_client::screens::battle::position_text;
use ic_client::screens::clock_text;
use ic_protocol::GameSpeed;

use super::*;
use crate::table::foggy;

#[test]
fn a_replays_length_leaves_out_its_pauses() {
    let rooms = [(GameSpeed::Normal, (|_| {}) as fn(&mut RoomConfig)), (GameSpeed::Slower, foggy)];
    for (speed, configure) in rooms {
        let mut settings = LobbySettings::default();
        settings.speed = speed;
        let mut table = Table::new(1, configure).playing(settings, &[None; 2]);
        for person in 0..2 {
            table.wait_s(35);
            table.enter(person, "/pause");
            table.wait_s(20);
            // The match ends during the second pause.
            if person == 0 {
                table.press(0, "Resume");
            }
        }
        table.finish();
        let (view, summary) =
            (&table.people[0].view, summarize(table.host.replay.clone()).unwrap());
        let game_ticks = u64::from(summary.ticks - view.council.paused_ticks);
        let clock_s = (game_ticks * u64::from(speed.tick_us()) / 1_000_000) as u32;
        assert!(summary.length_s() > clock_s + 40, "{} s", summary.length_s());
        assert_eq!(summary.game_time_s(), clock_s);
        let clock = clock_text(clock_s);
        assert!(describe_state(&summary).starts_with(&clock));
        assert_eq!(position_text(summary.ticks, &summary), format!("{clock} / {clock}"));
    }
}
