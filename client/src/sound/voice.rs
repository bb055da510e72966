//! A tiny synthesiser: gliding waves that die away.

use std::f32::consts::TAU;

use super::SAMPLE_RATE_HZ;

const RATE: f32 = SAMPLE_RATE_HZ as f32;
/// Anything quicker clicks.
const ATTACK_S: f32 = 0.003;

#[derive(Clone, Copy)]
pub(super) enum Wave {
    Sine,
    Bell,
    Reed,
    /// Its pitch is the cut-off of a low-pass filter.
    Noise,
}

#[derive(Clone, Copy)]
pub(super) struct Voice {
    wave: Wave,
    from_hz: f32,
    to_hz: f32,
    delay_s: f32,
    length_s: f32,
    gain: f32,
}

impl Voice {
    pub(super) fn new(wave: Wave, from_hz: f32, to_hz: f32, length_s: f32, gain: f32) -> Self {
        Self { wave, from_hz, to_hz, delay_s: 0.0, length_s, gain }
    }

    pub(super) fn after(self, delay_s: f32) -> Self {
        Self { delay_s, ..self }
    }

    fn add_to(&self, samples: &mut Vec<f32>) {
        let (start, length) = ((self.delay_s * RATE) as usize, (self.length_s * RATE) as usize);
        samples.resize(samples.len().max(start + length), 0.0);
        let glide = (self.to_hz / self.from_hz).powf(1.0 / length as f32);
        let (mut hz, mut phase, mut filtered) = (self.from_hz, 0.0_f32, [0.0_f32; 2]);
        let mut random = 0x9e37_79b9_u32 ^ start as u32;
        for (step, sample) in samples[start..start + length].iter_mut().enumerate() {
            hz *= glide;
            phase = (phase + TAU * hz / RATE) % TAU;
            let remaining = 1.0 - step as f32 / length as f32;
            let partial = |multiple: f32, level: f32| (phase * multiple).sin() * level;
            let value = match self.wave {
                Wave::Sine => phase.sin(),
                Wave::Bell => partial(1.0, 0.8) + partial(3.0, 0.3 * remaining * remaining),
                Wave::Reed => partial(1.0, 0.7) + partial(2.0, 0.3) + partial(3.0, 0.2),
                Wave::Noise => {
                    random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                    let white = random.cast_signed() as f32 / i32::MAX as f32;
                    let openness = 1.0 - (-TAU * hz / RATE).exp();
                    filtered[0] += (white - filtered[0]) * openness;
                    filtered[1] += (filtered[0] - filtered[1]) * openness;
                    // A narrow filter passes little, so a rumble needs more gain than a hiss.
                    filtered[1] / openness.sqrt()
                }
            };
            let attack = (step as f32 / (ATTACK_S * RATE)).min(1.0);
            *sample += value * self.gain * attack * remaining.powi(3);
        }
    }
}

pub(super) fn mix(voices: &[Voice]) -> Vec<f32> {
    let mut samples = Vec::new();
    for voice in voices {
        voice.add_to(&mut samples);
    }
    samples.into_iter().map(f32::tanh).collect()
}
