//! Draws a view with wgpu.
