//! Plays the client's sounds. Without a sound device, the game is silent and otherwise the same.

use std::num::NonZero;

use ic_client::sound::{Cue, SAMPLE_RATE_HZ, Sound};
use rodio::buffer::SamplesBuffer;
use rodio::mixer::Mixer;
use rodio::source::{LimitSettings, Zero};
use rodio::{DeviceSinkBuilder, MixerDeviceSink, Source};

const STEREO: NonZero<u16> = NonZero::new(2).unwrap();
const RATE_HZ: NonZero<u32> = NonZero::new(SAMPLE_RATE_HZ).unwrap();

pub(crate) struct Speaker {
    output: Option<(MixerDeviceSink, Mixer)>,
    /// Each is synthesised when it is first needed.
    samples: [Option<Vec<f32>>; Sound::COUNT],
}

impl Speaker {
    pub(crate) fn open(warnings: &mut Vec<String>) -> Self {
        let output = DeviceSinkBuilder::open_default_sink().ok().map(|mut sink| {
            sink.log_on_drop(false);
            let (mixer, mixed) = rodio::mixer::mixer(STEREO, RATE_HZ);
            // A mixer ends once it has nothing to play.
            mixer.add(Zero::new(STEREO, RATE_HZ));
            // This keeps a large battle from clipping.
            sink.mixer().add(mixed.limit(LimitSettings::default()));
            (sink, mixer)
        });
        if output.is_none() {
            warnings.push("No sound device works, so the game is silent.".into());
        }
        Self { output, samples: Default::default() }
    }

    /// `volume` runs from 0 to 100.
    pub(crate) fn play(&mut self, cue: Cue, volume: u8) {
        let (Some((_, mixer)), 1..) = (&self.output, volume) else { return };
        let mono = self.samples[cue.sound as usize].get_or_insert_with(|| cue.sound.samples());
        let (right, left) = ((cue.pan + 1.0) * std::f32::consts::FRAC_PI_4).sin_cos();
        let gain = cue.loudness(volume);
        let stereo: Vec<_> =
            mono.iter().flat_map(|it| [it * gain * left, it * gain * right]).collect();
        let pitch = cue.pitch(f32::from(crate::random::<1>()[0]) / 256.0);
        let rate_hz = NonZero::new((SAMPLE_RATE_HZ as f32 * pitch) as u32).unwrap_or(RATE_HZ);
        mixer.add(SamplesBuffer::new(STEREO, rate_hz, stereo));
    }
}
