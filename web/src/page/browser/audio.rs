//! Plays the client's sounds. Without a sound device, the game is silent and otherwise the same.

use std::cell::RefCell;

use ic_client::sound::{Cue, SAMPLE_RATE_HZ, Sound};
use wasm_bindgen::JsValue;
use web_sys::{AudioBuffer, AudioContext, AudioContextState, DynamicsCompressorNode};

thread_local! {
    static SPEAKER: RefCell<Option<Speaker>> = const { RefCell::new(None) };
}

struct Speaker {
    context: AudioContext,
    /// Keeps a large battle from clipping.
    output: DynamicsCompressorNode,
    /// Each is synthesised when it is first needed.
    buffers: [Option<AudioBuffer>; Sound::COUNT],
}

/// Call this in a click or a key press: browsers let sound begin at no other time.
pub(in crate::page) fn unlock() {
    SPEAKER.with_borrow_mut(|speaker| match speaker {
        Some(speaker) if speaker.context.state() == AudioContextState::Running => {}
        Some(speaker) => drop(speaker.context.resume()),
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
        Ok(Self { context, output, buffers: Default::default() })
    }

    fn play(&mut self, cue: Cue, volume: u8) -> Result<(), JsValue> {
        let slot = &mut self.buffers[cue.sound as usize];
        if slot.is_none() {
            let samples = cue.sound.samples();
            let buffer =
                self.context.create_buffer(1, samples.len() as u32, SAMPLE_RATE_HZ as f32)?;
            buffer.copy_to_channel(&samples, 0)?;
            *slot = Some(buffer);
        }
        let source = self.context.create_buffer_source()?;
        source.set_buffer(slot.as_ref());
        source.playback_rate().set_value(cue.pitch(js_sys::Math::random() as f32));
        let (gain, panner) = (self.context.create_gain()?, self.context.create_stereo_panner()?);
        gain.gain().set_value(cue.loudness(volume));
        panner.pan().set_value(cue.pan);
        source.connect_with_audio_node(&gain)?.connect_with_audio_node(&panner)?;
        panner.connect_with_audio_node(&self.output)?;
        source.start()
    }
}
