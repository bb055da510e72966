// Flat shapes, in the world or on the screen. `scene/sprite.rs` explains each.

const GLOW = 0;
const PUFF = 1;
const RING = 2;
const BLOCK = 3;
const SOFT_BLOCK = 4;
const BLOT = 5;
const BAR = 6;
const CHEVRON = 7;
const DASHES = 8;
const STAR = 9;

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

@fragment
fn sprite_fragment(point: SpritePoint) -> @location(0) vec4<f32> {
    let place = point.place;
    let pixel = max(fwidth(place), vec2(0.0001));
    let shape = i32(point.shape_detail_emission.x + 0.5);
    let detail = point.shape_detail_emission.y;
    let radius = length(place);
    let to_edge = 1.0 - abs(place);
    var colour = point.colour.rgb;
    var cover = 1.0;
    if shape == GLOW {
        cover = smoothstep(0.0, 1.0 - detail, 1.0 - radius);
    } else if shape == PUFF || shape == BLOT {
        let lumps = noise(place * 0.09 + vec2(detail, detail * 7.0));
        let body = 1.0 - radius * (1.0 + lumps.g * 0.5 + lumps.a * 0.3);
        cover = smoothstep(0.0, select(0.55, 0.3, shape == PUFF), body);
        colour *= 1.12 - dot(place, vec2(0.16, 0.24)) - lumps.a * 0.3;
    } else if shape == RING {
        let edge = length(pixel * place) / max(radius, 0.01);
        cover = saturate(min(1.0 - radius, radius - 1.0 + detail + edge) / edge);
    } else if shape == BLOCK || shape == DASHES {
        let inside = saturate(to_edge / pixel);
        cover = inside.x * inside.y;
        if shape == DASHES {
            let along = fract((place.x - 1.0) * detail * 0.5 - globals.now_s * 1.5);
            cover *= smoothstep(0.12, 0.24, abs(along - 0.5));
        }
    } else if shape == SOFT_BLOCK {
        let inside = smoothstep(vec2(0.0), vec2(detail), to_edge);
        cover = inside.x * inside.y;
    } else if shape == BAR {
        let border = pixel * max(1.0, floor(0.45 / pixel.y));
        let filled = (place.x / (1.0 - border.x)) * 0.5 + 0.5 < detail;
        let inside = all(to_edge > border);
        colour = select(vec3(0.05, 0.06, 0.07), colour * (1.0 - place.y * 0.2), inside && filled);
        cover = select(0.78, 1.0, inside && filled);
    } else if shape == CHEVRON {
        let off_line = abs(place.y + 0.45 - abs(place.x) * 0.9);
        cover = saturate(min((0.52 - off_line) / pixel.y, to_edge.x / pixel.x) + 0.3);
    } else if shape == STAR {
        let rays = saturate(1.0 - sqrt(abs(place.x)) * 0.9 - sqrt(abs(place.y)) * 0.9);
        cover = saturate(rays * 2.5 + pow(saturate(1.0 - radius), 3.0)) * saturate(4.0 - radius * 4.0);
        colour += rays * 0.9;
    }
    let alpha = cover * point.colour.a;
    return vec4(saturate(colour) * alpha, alpha * (1.0 - point.shape_detail_emission.z));
}
