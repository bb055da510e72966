// Flat shapes, in the world or on the screen. `scene/sprite.rs` explains each.

const GLOW = 0;
const SOFT_BLOCK = 1;
const PUFF = 2;
const FLAME = 3;
const BLOT = 4;
const STAR = 5;
const TREADS = 6;
const WAVE = 7;

// 9 is the plain block.
const RING = 8;
const BAR = 10;
const CHEVRON = 11;
const DASHES = 12;

struct Sprite {
    @location(0) middle_shape: vec4<f32>,
    @location(1) across_detail: vec4<f32>,
    @location(2) down_emission: vec4<f32>,
    @location(3) colour: vec4<f32>,
}

struct SpritePoint {
    @builtin(position) clip: vec4<f32>,
    // From -1 to 1 over the sprite.
    @location(0) place: vec2<f32>,
    @location(1) colour: vec4<f32>,
    // Constant, but not `flat`, which WebGL2 emulates slowly on Metal and Direct3D.
    @location(2) shape_detail_emission: vec3<f32>,
}

fn sprite_point(index: u32, sprite: Sprite) -> SpritePoint {
    let place = strip_corner(index) * 2.0 - 1.0;
    let point = sprite.middle_shape.xyz + sprite.across_detail.xyz * place.x
        + sprite.down_emission.xyz * place.y;
    let style = vec3(sprite.middle_shape.w, sprite.across_detail.w, sprite.down_emission.w);
    return SpritePoint(vec4(point, 1.0), place, sprite.colour, style);
}

@vertex
fn world_sprite_vertex(@builtin(vertex_index) index: u32, sprite: Sprite) -> SpritePoint {
    var point = sprite_point(index, sprite);
    point.clip = globals.view_projection * point.clip;
    return point;
}

@vertex
fn screen_sprite_vertex(@builtin(vertex_index) index: u32, sprite: Sprite) -> SpritePoint {
    var point = sprite_point(index, sprite);
    point.clip = vec4((point.clip.xy / globals.size_px - 0.5) * vec2(2.0, -2.0), 0.0, 1.0);
    return point;
}

fn blend(point: SpritePoint, colour: vec3<f32>, cover: f32) -> vec4<f32> {
    let alpha = cover * point.colour.a;
    return vec4(colour * alpha, alpha * (1.0 - point.shape_detail_emission.z));
}

// Software rasterisers run every branch, so the shapes are split between two shaders, and at low
// quality this one, which covers the most pixels, draws plain blobs.
@fragment
fn soft_fragment(point: SpritePoint) -> @location(0) vec4<f32> {
    let place = point.place;
    let shape = i32(point.shape_detail_emission.x + 0.5);
    let detail = point.shape_detail_emission.y;
    let to_edge = 1.0 - abs(place);
    let inside = saturate(to_edge / max(detail, 0.01));
    var colour = point.colour.rgb;
    if !HIGH {
        let disc = saturate(1.0 - dot(place, place));
        let blob = select(disc * disc, saturate(disc * 2.2 - 0.4), shape == PUFF || shape == FLAME);
        colour *= select(vec3(1.0), vec3(1.0, 0.3 + disc * 0.8, disc * disc), shape == FLAME);
        return blend(point, colour, select(blob, inside.x * inside.y, shape == SOFT_BLOCK));
    }
    let radius = length(place);
    var cover = 0.0;
    if shape == GLOW {
        cover = smoothstep(0.0, 1.0, (1.0 - radius) / (1.0 - detail));
    } else if shape == SOFT_BLOCK {
        cover = smoothstep(0.0, 1.0, inside.x) * smoothstep(0.0, 1.0, inside.y);
    } else if shape == STAR {
        let rays = saturate(1.0 - sqrt(abs(place.x)) * 0.9 - sqrt(abs(place.y)) * 0.9);
        cover = saturate(rays * 2.5 + pow(saturate(1.0 - radius), 3.0));
        colour += rays * 0.9;
    } else if shape == TREADS {
        cover = saturate(2.0 - abs(to_edge.y - 0.26) * 8.0) * (0.8 + 0.2 * cos(place.x * 9.42));
    } else if shape == WAVE {
        cover = smoothstep(0.45, 0.92, radius) * saturate((1.0 - radius) * 10.0);
    } else {
        // The noise's cells are the billows.
        let lumps = noise(place * 0.115 + vec2(detail, detail * 7.0));
        let body = 1.0 - radius * (1.0 + lumps.a * lumps.a * 0.42 + lumps.g * 0.12);
        let relief = 0.5 - lumps.a * 0.75 - dot(place, vec2(0.28, 0.42));
        if shape == PUFF {
            cover = smoothstep(0.0, 0.42, body);
            colour = colour * (1.0 + relief * 0.26) + relief * 0.05;
        } else if shape == FLAME {
            let heat = body * 1.15 + relief * 0.5;
            cover = smoothstep(0.0, 0.2, body);
            colour *= mix(vec3(0.82, 0.36, 0.08), vec3(1.25, 1.4, 1.1), saturate(heat));
        } else {
            cover = smoothstep(0.0, 0.6, body + (lumps.b - 0.7) * radius * 0.5);
        }
    }
    return blend(point, saturate(colour), cover);
}

@fragment
fn crisp_fragment(point: SpritePoint) -> @location(0) vec4<f32> {
    let place = point.place;
    let pixel = max(fwidth(place), vec2(0.0001));
    let shape = i32(point.shape_detail_emission.x + 0.5);
    let detail = point.shape_detail_emission.y;
    let pixels_to_edge = (1.0 - abs(place)) / pixel;
    var colour = point.colour.rgb;
    var cover = saturate(pixels_to_edge.x) * saturate(pixels_to_edge.y);
    if shape == RING {
        let radius = max(length(place), 0.01);
        let edge = length(pixel * place) / radius + 0.0001;
        cover = saturate(min(1.0 - radius, radius - 1.0 + detail + edge) / edge);
    } else if shape == DASHES {
        let along = fract((place.x - 1.0) * detail * 0.5 - globals.now_s * 1.5);
        cover *= saturate(abs(along - 0.5) * 8.0 - 1.0);
    } else if shape == BAR {
        let border = max(1.0, floor(0.45 / pixel.y));
        let along = place.x / (1.0 - border * pixel.x) * 0.5 + 0.5;
        let is_filled = along < detail && min(pixels_to_edge.x, pixels_to_edge.y) > border;
        colour = select(vec3(0.05, 0.06, 0.07), colour * (0.9 - place.y * 0.2), is_filled);
        cover = select(0.78, 1.0, is_filled);
    } else if shape == CHEVRON {
        let off_line = abs(place.y + 0.45 - abs(place.x) * 0.9);
        cover = saturate(min((0.52 - off_line) / pixel.y, pixels_to_edge.x) + 0.3);
    }
    return blend(point, colour, cover);
}
