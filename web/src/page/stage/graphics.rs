//! A canvas and the GPU behind it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use wasm_bindgen::JsCast;
use web_sys::{HtmlCanvasElement, WebGl2RenderingContext};

use crate::page::browser;

pub(super) struct Graphics {
    pub(super) canvas: HtmlCanvasElement,
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    /// It draws on the CPU.
    pub(super) is_software: bool,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    /// `None` on WebGPU.
    webgl: Option<WebGl2RenderingContext>,
    has_failed: Arc<AtomicBool>,
}

impl Graphics {
    /// WebGPU where it is wanted and works, and otherwise WebGL2.
    pub(super) async fn open(wants_webgpu: bool) -> Option<Self> {
        // Each try gets a canvas of its own, since a canvas is tied to the first API that it meets.
        if wants_webgpu
            && wgpu::util::is_browser_webgpu_supported().await
            && let Some(graphics) = Self::open_backend(wgpu::Backends::BROWSER_WEBGPU).await
        {
            return Some(graphics);
        }
        Self::open_backend(wgpu::Backends::GL).await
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

        let has_failed = Arc::new(AtomicBool::new(false));
        let (on_error, on_loss) = (has_failed.clone(), has_failed.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            if !on_error.swap(true, Ordering::Relaxed) {
                web_sys::console::error_1(&error.to_string().into());
            }
        }));
        device.set_device_lost_callback(move |_, _| on_loss.store(true, Ordering::Relaxed));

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
            return None;
        };
        let result = draw(&frame.texture.create_view(&Default::default()));
        self.queue.present(frame);
        Some(result)
    }
}

impl Drop for Graphics {
    fn drop(&mut self) {
        self.canvas.remove();
    }
}
