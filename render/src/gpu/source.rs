//! The shaders' text, with the constants that they share with the Rust code.

use std::fmt::Write;

use super::SHADOW_TEXELS;
use crate::Quality;
use crate::land::SHORE_RANGE;
use crate::models::TEXELS_PER_ROW;
use crate::palette::{self, TO_SUN};

pub(super) const TRANSFER: &str = include_str!("shaders/transfer.wgsl");

/// Every shader but [`TRANSFER`], as one module.
pub(super) fn scene(quality: Quality) -> String {
    let mut text = format!(
        "const HIGH = {};
        const SHADOW_TEXELS = {SHADOW_TEXELS}.0;
        const TEXELS_PER_ROW = {TEXELS_PER_ROW}u;
        const SHORE_RANGE = vec2<f32>{SHORE_RANGE:?};
        const TO_SUN = vec3<f32>{:?};",
        quality == Quality::High,
        (TO_SUN.x, TO_SUN.y, TO_SUN.z),
    );
    for (name, [red, green, blue]) in [
        ("VOID", palette::VOID),
        ("GRASS_LUSH", palette::GRASS_LUSH),
        ("GRASS", palette::GRASS),
        ("GRASS_DRY", palette::GRASS_DRY),
        ("EARTH", palette::EARTH),
        ("SAND", palette::SAND),
        ("ROAD", palette::ROAD),
        ("SHALLOWS", palette::SHALLOWS),
        ("DEEPS", palette::DEEPS),
    ] {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "const {name} = vec3<f32>({red}, {green}, {blue}) / 255.0;");
    }
    text + concat!(
        include_str!("shaders/common.wgsl"),
        include_str!("shaders/survey.wgsl"),
        include_str!("shaders/ground.wgsl"),
        include_str!("shaders/models.wgsl"),
        include_str!("shaders/sprites.wgsl"),
    )
}

#[cfg(test)]
mod tests {
    use naga::back::glsl;
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    use super::*;

    #[test]
    fn every_entry_point_is_valid_and_translates_for_webgl2() {
        for text in [scene(Quality::Low), scene(Quality::High), TRANSFER.to_owned()] {
            let module = naga::front::wgsl::parse_str(&text)
                .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&text)));
            let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
                .validate(&module)
                .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&text)));
            let version = glsl::Version::Embedded { version: 300, is_webgl: true };
            let options = glsl::Options { version, ..Default::default() };
            for entry in &module.entry_points {
                let pipeline = glsl::PipelineOptions {
                    shader_stage: entry.stage,
                    entry_point: entry.name.clone(),
                    multiview: None,
                };
                let (mut output, checks) = (String::new(), Default::default());
                glsl::Writer::new(&mut output, &module, &info, &options, &pipeline, checks)
                    .and_then(|mut writer| writer.write())
                    .unwrap_or_else(|error| panic!("{}: {error}", entry.name));
                assert!(output.starts_with("#version 300 es"));
            }
        }
    }
}
