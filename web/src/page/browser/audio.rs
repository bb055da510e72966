//! Plays the client's sounds. Without a sound device, the game is silent and otherwise the same.

use std::cell::RefCell;

use ic_client::sound::{Cue, SAMPLE_RATE_HZ, Sound};
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    AudioBuffer, AudioContext, AudioContextState, AudioParam, DynamicsCompressorNode, GainNode,
};

/// More sounds at once than this are left out.
const MAX_VOICES: usize = 96;
/// A sound may start this long after the time that the context gave.
const START_SLACK_S: f64 = 0.05;

thread_local! {
    static SPEAKER: RefCell<Option<Speaker>> = const { RefCell::new(None) };
}

struct Speaker {
    context: AudioContext,
    /// Keeps a large battle from clipping.
    output: DynamicsCompressorNode,
    /// Each is synthesised when it is first needed.
    buffers: [Option<AudioBuffer>; Sound::COUNT],
    voices: Vec<Voice>,
}

/// The way of one sound to the output. Making these anew for every shot is most of a sound's cost.
struct Voice {
    input: GainNode,
    loudness: AudioParam,
    pan: AudioParam,
    /// On the context's clock.
    busy_until_s: f64,
}

/// Call this in a click or a key press: browsers let sound begin at no other time.
pub(in crate::page) fn unlock() {
    SPEAKER.with_borrow_mut(|speaker| match speaker {
        Some(speaker) if speaker.context.state() == AudioContextState::Running => {}
        Some(speaker) => speaker.resume(),
        None => *speaker = Speaker::open().ok(),
    });
}

/// `volume` runs from 0 to 100.
pub(in crate::page) fn play(cue: Cue, volume: u8) {
    SPEAKER.with_borrow_mut(|speaker| {
        let running =
            speaker.as_mut().filter(|it| it.context.state() == AudioContextState::Running);
        if let (Some(speaker), 1..) = (running, volume) {
            speaker.play(cue, volume).ok();
        }
    });
}

impl Speaker {
    fn open() -> Result<Self, JsValue> {
        let context = AudioContext::new()?;
        let output = context.create_dynamics_compressor()?;
        output.connect_with_audio_node(&context.destination())?;
        Ok(Self { context, output, buffers: Default::default(), voices: Vec::new() })
    }

    /// iOS refuses during a phone call, and the next tap asks again.
    fn resume(&self) {
        if let Ok(resumed) = self.context.resume() {
            spawn_local(async { _ = JsFuture::from(resumed).await });
        }
    }

    fn play(&mut self, cue: Cue, volume: u8) -> Result<(), JsValue> {
        let now_s = self.context.current_time();
        let buffer = self.buffer(cue.sound)?;
        let Some(place) = self.free_voice(now_s)? else { return Ok(()) };
        let (voice, pitch) = (&mut self.voices[place], cue.pitch(js_sys::Math::random() as f32));
        voice.busy_until_s = now_s + buffer.duration() / f64::from(pitch) + START_SLACK_S;
        voice.loudness.set_value(cue.loudness(volume));
        voice.pan.set_value(cue.pan);
        let source = self.context.create_buffer_source()?;
        source.set_buffer(Some(&buffer));
        source.playback_rate().set_value(pitch);
        source.connect_with_audio_node(&voice.input)?;
        source.start()
    }

    fn buffer(&mut self, sound: Sound) -> Result<AudioBuffer, JsValue> {
        if let Some(buffer) = &self.buffers[sound as usize] {
            return Ok(buffer.clone());
        }
        let samples = sound.samples();
        let buffer = self.context.create_buffer(1, samples.len() as u32, SAMPLE_RATE_HZ as f32)?;
        buffer.copy_to_channel(&samples, 0)?;
        Ok(self.buffers[sound as usize].insert(buffer).clone())
    }

    fn free_voice(&mut self, now_s: f64) -> Result<Option<usize>, JsValue> {
        let free = self.voices.iter().position(|voice| voice.busy_until_s <= now_s);
        if free.is_some() || self.voices.len() == MAX_VOICES {
            return Ok(free);
        }
        let (input, panner) = (self.context.create_gain()?, self.context.create_stereo_panner()?);
        input.connect_with_audio_node(&panner)?.connect_with_audio_node(&self.output)?;
        let (loudness, pan) = (input.gain(), panner.pan());
        self.voices.push(Voice { input, loudness, pan, busy_until_s: now_s });
        Ok(Some(self.voices.len() - 1))
    }
}
