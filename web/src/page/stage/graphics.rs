//! A canvas and the GPU behind it.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use js_sys::Promise;
use leptos::prelude::set_timeout;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{HtmlCanvasElement, WebGl2RenderingContext};

use crate::page::browser;

/// A driver may never answer the request for an adapter or a device.
const WEBGPU_OPEN_LIMIT: Duration = Duration::from_secs(15);
/// Frames in a row without a texture to draw on, after which the surface counts as lost.
const MAX_MISSED_FRAMES: u32 = 10;

thread_local! {
    static HAS_WEBGPU_FAILED: Cell<bool> = const { Cell::new(false) };
}

#[wasm_bindgen(raw_module = "./webgpu.js")]
extern "C" {
    #[wasm_bindgen(js_name = isUsable)]
    async fn is_webgpu_usable() -> JsValue;
    #[wasm_bindgen(js_name = watch)]
    fn watch_webgpu(device: &JsValue, canvas: &HtmlCanvasElement, on_failure: &JsValue);
}

pub(super) struct Graphics {
    pub(super) canvas: HtmlCanvasElement,
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    /// It draws on the CPU.
    pub(super) is_software: bool,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    missed_frames: u32,
    /// `None` on WebGPU.
    webgl: Option<WebGl2RenderingContext>,
    has_failed: Arc<AtomicBool>,
}

impl Graphics {
    /// WebGPU where it is wanted and works, and otherwise WebGL2. Once WebGPU has failed in any
    /// way, it is tried again only if there is no WebGL2.
    pub(super) async fn open(wants_webgpu: bool) -> Option<Self> {
        // Each try gets a canvas of its own, since a canvas is tied to the first API that it meets.
        let has_webgpu_failed = HAS_WEBGPU_FAILED.get();
        if wants_webgpu && !has_webgpu_failed {
            if let Some(graphics) = Self::open_webgpu().await {
                return Some(graphics);
            }
            HAS_WEBGPU_FAILED.set(true);
        }
        match Self::open_backend(wgpu::Backends::GL).await {
            None if wants_webgpu && has_webgpu_failed => Self::open_webgpu().await,
            graphics => graphics,
        }
    }

    /// Works in a task of its own, which is left behind if it hangs.
    async fn open_webgpu() -> Option<Self> {
        let opened = Rc::new(Cell::new(None));
        let ended = Promise::new(&mut |end, _| {
            let (opened, give_up) = (opened.clone(), end.clone());
            set_timeout(move || _ = give_up.call0(&JsValue::NULL), WEBGPU_OPEN_LIMIT);
            spawn_local(async move {
                if is_webgpu_usable().await.is_truthy() {
                    opened.set(Self::open_backend(wgpu::Backends::BROWSER_WEBGPU).await);
                }
                end.call0(&JsValue::NULL).ok();
            });
        });
        JsFuture::from(ended).await.ok();
        opened.take()
    }

    async fn open_backend(backends: wgpu::Backends) -> Option<Self> {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, ..descriptor });
        let canvas = browser::new_canvas();
        let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas.clone())).ok()?;
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await.ok()?;
        // The baseline's 2,048 pixels are fewer than a sharp display has.
        let required_limits =
            wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = adapter.request_device(&descriptor).await.ok()?;

        let has_failed = watch(&device, &canvas);

        let mut config = surface.get_default_config(&adapter, 1, 1)?;
        // The renderer gives the same colours on either kind of format, and this kind is quicker.
        let formats = surface.get_capabilities(&adapter).formats;
        config.format =
            formats.into_iter().find(|format| !format.is_srgb()).unwrap_or(config.format);
        let webgl = match backends {
            wgpu::Backends::GL => Some(canvas.get_context("webgl2").ok()??.unchecked_into()),
            _ => None,
        };
        let is_software = adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        Some(Self {
            canvas,
            device,
            queue,
            is_software,
            surface,
            config,
            is_configured: false,
            missed_frames: 0,
            webgl,
            has_failed,
        })
    }

    pub(super) fn is_webgpu(&self) -> bool {
        self.webgl.is_none()
    }

    pub(super) fn format(&self) -> wgpu::TextureFormat {
        self.config.format
    }

    pub(super) fn is_lost(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
            || self.missed_frames >= MAX_MISSED_FRAMES
            || self.webgl.as_ref().is_some_and(WebGl2RenderingContext::is_context_lost)
    }

    /// Gives `draw` the next frame, at this size.
    pub(super) fn present<T>(
        &mut self,
        size_px: [u32; 2],
        draw: impl FnOnce(&wgpu::TextureView) -> T,
    ) -> Option<T> {
        if !self.is_configured || size_px != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size_px;
            self.surface.configure(&self.device, &self.config);
            self.is_configured = true;
        }
        let (wgpu::CurrentSurfaceTexture::Success(frame)
        | wgpu::CurrentSurfaceTexture::Suboptimal(frame)) = self.surface.get_current_texture()
        else {
            self.is_configured = false;
            self.missed_frames += 1;
            return None;
        };
        self.missed_frames = 0;
        let result = draw(&frame.texture.create_view(&Default::default()));
        self.queue.present(frame);
        Some(result)
    }
}

/// Gives a flag that is set at the device's first failure.
fn watch(device: &wgpu::Device, canvas: &HtmlCanvasElement) -> Arc<AtomicBool> {
    let has_failed = Arc::new(AtomicBool::new(false));
    let (on_error, on_loss) = (has_failed.clone(), has_failed.clone());
    if let Some(device) = device.as_webgpu() {
        let on_failure = Closure::once_into_js(move || on_error.store(true, Ordering::Relaxed));
        watch_webgpu(device.as_ref(), canvas, &on_failure);
        return has_failed;
    }
    device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
        if !on_error.swap(true, Ordering::Relaxed) {
            web_sys::console::error_1(&error.to_string().into());
        }
    }));
    device.set_device_lost_callback(move |_, _| on_loss.store(true, Ordering::Relaxed));
    has_failed
}

impl Drop for Graphics {
    fn drop(&mut self) {
        if self.is_webgpu() && self.is_lost() {
            HAS_WEBGPU_FAILED.set(true);
        }
        self.canvas.remove();
    }
}
