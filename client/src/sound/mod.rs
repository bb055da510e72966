//! Every sound in the game, synthesised. A front end only has to play the samples.

mod voice;

use voice::{Voice, Wave};

/// Samples in a second.
pub const SAMPLE_RATE_HZ: u32 = 22_050;

/// One effect or alert.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say what each one is for")]
#[non_exhaustive]
pub enum Sound {
    Select,
    Move,
    Attack,
    Click,
    Refused,
    Rifle,
    Cannon,
    Rocket,
    Howitzer,
    Impact,
    Explosion,
    Collapse,
    Placed,
    Coins,
    Ready,
    UnitReady,
    Alarm,
    PowerDown,
    Promotion,
    Chat,
    Victory,
    Defeat,
}

/// A sound to play now.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cue {
    /// Which one.
    pub sound: Sound,
    /// From 0 to 1.
    pub gain: f32,
    /// From -1, left, to 1, right.
    pub pan: f32,
}

impl Cue {
    /// Its gain at a volume from 0 to 100. Ears hear ratios, so that scale is curved.
    pub fn loudness(self, volume: u8) -> f32 {
        self.gain * (f32::from(volume.min(100)) / 100.0).powi(2)
    }

    /// Its speed, from `random` between 0 and 1. The noises of battle vary a little, or twenty tanks
    /// would sound like one.
    pub fn pitch(self, random: f32) -> f32 {
        if self.gain < 1.0 { 0.9 + 0.2 * random } else { 1.0 }
    }
}

impl From<Sound> for Cue {
    fn from(sound: Sound) -> Self {
        Self { sound, gain: 1.0, pan: 0.0 }
    }
}

impl Sound {
    /// How many sounds there are. Each one's discriminant is below this.
    pub const COUNT: usize = Self::Defeat as usize + 1;

    /// The sound as mono samples between -1 and 1.
    pub fn samples(self) -> Vec<f32> {
        voice::mix(&self.voices())
    }

    fn voices(self) -> Vec<Voice> {
        let noise =
            |from_hz, to_hz, seconds, gain| Voice::new(Wave::Noise, from_hz, to_hz, seconds, gain);
        let thump =
            |from_hz, to_hz, seconds, gain| Voice::new(Wave::Sine, from_hz, to_hz, seconds, gain);
        match self {
            Self::Select => tune(Wave::Sine, &[880.0], 0.0, 0.07, 0.25),
            Self::Move => tune(Wave::Reed, &[620.0, 830.0], 0.05, 0.08, 0.18),
            Self::Attack => tune(Wave::Reed, &[520.0, 390.0, 520.0], 0.045, 0.08, 0.2),
            Self::Click => {
                vec![noise(5_000.0, 2_000.0, 0.03, 0.25), thump(700.0, 500.0, 0.04, 0.2)]
            }
            Self::Refused => tune(Wave::Reed, &[170.0, 140.0], 0.1, 0.16, 0.3),
            Self::Rifle => (0..3_u8)
                .map(|shot| noise(6_000.0, 900.0, 0.07, 0.3).after(f32::from(shot) * 0.06))
                .collect(),
            Self::Cannon => vec![noise(3_500.0, 200.0, 0.35, 0.6), thump(150.0, 45.0, 0.25, 0.55)],
            Self::Rocket => vec![noise(700.0, 4_500.0, 0.5, 0.4), thump(220.0, 90.0, 0.1, 0.25)],
            Self::Howitzer => vec![noise(1_800.0, 90.0, 0.8, 0.8), thump(95.0, 30.0, 0.6, 0.7)],
            Self::Impact => vec![noise(1_800.0, 150.0, 0.28, 0.5), thump(110.0, 50.0, 0.15, 0.3)],
            Self::Explosion => vec![noise(2_600.0, 70.0, 1.1, 1.0), thump(90.0, 28.0, 0.7, 0.7)],
            Self::Collapse => vec![
                noise(2_200.0, 50.0, 2.0, 1.0),
                thump(70.0, 24.0, 1.4, 0.8),
                noise(1_200.0, 60.0, 1.2, 0.8).after(0.28),
            ],
            Self::Placed => vec![
                thump(130.0, 50.0, 0.3, 0.7),
                noise(900.0, 150.0, 0.3, 0.5),
                noise(4_000.0, 1_500.0, 0.06, 0.25).after(0.2),
            ],
            Self::Coins => tune(Wave::Sine, &[1_568.0, 2_093.0, 1_760.0, 2_349.0], 0.05, 0.2, 0.16),
            Self::Ready => tune(Wave::Bell, &[523.3, 659.3, 784.0], 0.09, 0.5, 0.26),
            Self::UnitReady => tune(Wave::Bell, &[587.3, 880.0], 0.08, 0.3, 0.2),
            Self::Alarm => tune(Wave::Reed, &[740.0, 554.4, 740.0, 554.4], 0.17, 0.3, 0.3),
            Self::PowerDown => vec![Voice::new(Wave::Reed, 420.0, 70.0, 1.0, 0.35)],
            Self::Promotion => tune(Wave::Bell, &[784.0, 987.8, 1_174.7, 1_568.0], 0.06, 0.3, 0.16),
            Self::Chat => tune(Wave::Sine, &[988.0, 1_319.0], 0.06, 0.14, 0.16),
            Self::Victory => tune(Wave::Reed, &[293.7, 370.0, 440.0, 587.3, 740.0], 0.16, 1.6, 0.2),
            Self::Defeat => tune(Wave::Reed, &[293.7, 261.6, 233.1, 146.8], 0.34, 1.6, 0.22),
        }
    }
}

fn tune(wave: Wave, notes_hz: &[f32], step_s: f32, note_s: f32, gain: f32) -> Vec<Voice> {
    let note = |(beat, &hz): (u8, &f32)| {
        Voice::new(wave, hz, hz, note_s, gain).after(f32::from(beat) * step_s)
    };
    (0..).zip(notes_hz).map(note).collect()
}

#[cfg(test)]
mod tests {
    use super::Sound::*;

    #[test]
    fn sounds_are_audible_unclipped_and_end_in_silence() {
        let all: [_; super::Sound::COUNT] = [
            Select, Move, Attack, Click, Refused, Rifle, Cannon, Rocket, Howitzer, Impact,
            Explosion, Collapse, Placed, Coins, Ready, UnitReady, Alarm, PowerDown, Promotion,
            Chat, Victory, Defeat,
        ];
        for sound in all {
            let samples = sound.samples();
            let peak = samples.iter().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
            assert!((0.1..1.0).contains(&peak), "{sound:?} peaks at {peak}");
            assert!(samples.last().unwrap().abs() < 0.005, "{sound:?} ends in a click");
        }
    }
}
