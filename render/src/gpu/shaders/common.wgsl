// What every pass shares. Colours are display (sRGB) values throughout.

struct Globals {
    view_projection: mat4x4<f32>,
    // The part of the map in view: its north-west corner, then its south-east one.
    ground_area: vec4<f32>,
    // The ground that the shadow map or the plan covers: its north-west corner, then 1 over its size.
    plan_area: vec4<f32>,
    to_eye: vec3<f32>,
    now_s: f32,
    per_map_size: vec2<f32>,
    size_px: vec2<f32>,
}

@group(0) @binding(0) var<uniform> globals: Globals;
@group(0) @binding(1) var clamped: sampler;
@group(0) @binding(2) var tiled: sampler;
@group(0) @binding(3) var noise_texture: texture_2d<f32>;
@group(0) @binding(4) var ground_texture: texture_2d<f32>;
@group(0) @binding(5) var cell_texture: texture_2d<f32>;
@group(0) @binding(6) var mesh_texture: texture_2d<u32>;

// Earlier passes draw these, so those cannot bind them. The map is the survey, except while
// the ground is copied from the plan.
@group(1) @binding(0) var map_texture: texture_2d<f32>;
@group(1) @binding(1) var shadow_texture: texture_depth_2d;
@group(1) @binding(2) var shadow_sampler: sampler_comparison;

const SUNLIGHT = vec3(1.16, 0.99, 0.72);
const SKYLIGHT = vec3(0.33, 0.4, 0.54);
const FILL_LIGHT = vec3(0.2, 0.17, 0.13);
const BOUNCED_LIGHT = vec3(0.42, 0.37, 0.3);

// The corners of a triangle strip, from 0 to 1.
fn strip_corner(index: u32) -> vec2<f32> {
    return vec2(f32(index & 1u), f32(index >> 1u));
}

// Broad, middling and fine noise in red, green and blue, and a pattern of cells in alpha.
fn noise(point: vec2<f32>) -> vec4<f32> {
    return textureSampleLevel(noise_texture, tiled, point, 0.0);
}

// How far the ground is in sight, explored, rich in ore and built on.
fn survey(point: vec2<f32>) -> vec4<f32> {
    return textureSampleLevel(map_texture, clamped, point * globals.per_map_size, 0.0);
}

// The shadow map is a sheared plan, not a view: a point maps to where its shadow falls, and depth
// is height. So the ground has one depth and can never shadow itself.
fn shadow_point(world: vec3<f32>) -> vec3<f32> {
    let ground = world.xy - TO_SUN.xy * (world.z / TO_SUN.z);
    return vec3((ground - globals.plan_area.xy) * globals.plan_area.zw, 0.9 - world.z * 0.2);
}

fn shadow_tap(point: vec3<f32>, texels: vec2<f32>) -> f32 {
    let place = point.xy + texels / SHADOW_TEXELS;
    return textureSampleCompareLevel(shadow_texture, shadow_sampler, place, point.z);
}

// The share of the sun that reaches a point.
fn sunshine(world: vec3<f32>) -> f32 {
    let point = shadow_point(world);
    let open = shadow_tap(point, vec2(-1.1, -0.4)) + shadow_tap(point, vec2(0.4, -1.1))
        + shadow_tap(point, vec2(1.1, 0.4)) + shadow_tap(point, vec2(-0.4, 1.1));
    let cloud = smoothstep(0.5, 0.68, noise(world.xy / 130.0 + globals.now_s / 600.0).r);
    return open * 0.25 * (1.0 - 0.24 * cloud);
}

// What to multiply a colour by. The root takes the light from linear to display values.
fn lighting(normal: vec3<f32>, sun: f32) -> vec3<f32> {
    let ambient = mix(BOUNCED_LIGHT, SKYLIGHT, normal.z * 0.5 + 0.5);
    // Walls that face the camera get little sun, so they are helped.
    let fill = FILL_LIGHT * max(normal.y, 0.0);
    return sqrt(ambient + fill + SUNLIGHT * (max(dot(normal, TO_SUN), 0.0) * sun));
}

// From a survey, the share of a colour that is in sight and the share that is out of the shroud.
fn clearness(surveyed: vec2<f32>) -> vec2<f32> {
    return smoothstep(vec2(0.04, 0.34), vec2(0.9, 0.98), surveyed);
}

fn fogged(colour: vec3<f32>, clear: vec2<f32>) -> vec3<f32> {
    let grey = dot(colour, vec3(0.3, 0.55, 0.15));
    let dim = mix(colour, vec3(grey), 0.35) * vec3(0.55, 0.59, 0.69);
    return mix(VOID, mix(dim, colour, clear.x), clear.y);
}
