// The ground: one quad, painted from the map's smooth fields and from noise.

struct GroundPoint {
    @builtin(position) clip: vec4<f32>,
    @location(0) place: vec2<f32>,
}

@vertex
fn ground_vertex(@builtin(vertex_index) index: u32) -> GroundPoint {
    let place = mix(globals.ground_area.xy, globals.ground_area.zw, strip_corner(index));
    return GroundPoint(globals.view_projection * vec4(place, 0.0, 1.0), place);
}

fn ramp(low: f32, high: f32, value: f32) -> f32 {
    return saturate((value - low) * (1.0 / (high - low)));
}

// `broad` and `close` are noise about zero, at two scales; `depth` is negative on land.
fn land(
    place: vec2<f32>,
    fields: vec4<f32>,
    surveyed: vec4<f32>,
    broad: vec4<f32>,
    close: vec4<f32>,
    depth: f32,
) -> vec3<f32> {
    let ragged = broad.b * 0.22 + close.g * 0.36 + close.b * 0.16;
    let dryness = broad.r + broad.g * 0.45 + ragged * 0.3 - fields.a * 0.3;
    var colour = mix(GRASS_LUSH, GRASS, ramp(-0.3, 0.0, dryness));
    colour = mix(colour, GRASS_DRY, ramp(0.04, 0.36, dryness));
    colour *= 1.0 + close.b * 0.13 + close.g * 0.1;

    let sandy = max(fields.r, 0.95 + depth * 0.8) + ragged;
    let worn = max(max(surveyed.b, surveyed.a) * 0.9, max(fields.g * 1.5, sandy - ragged));
    let earth = EARTH * (1.0 + close.b * 0.16 - surveyed.b * 0.2);
    colour = mix(colour, earth, 0.8 * ramp(0.16, 0.56, worn + ragged));
    var sand = SAND * (0.98 + broad.g * 0.14 + close.b * 0.07 + close.r * 0.08);
    var gravel = 0.0;
    if HIGH {
        let ripple = sin(place.x * 7.0 + place.y * 13.0 + close.r * 16.0 + broad.g * 14.0);
        sand *= 1.0 + ripple * 0.04 * ramp(-0.1, 0.2, broad.g) * ramp(0.5, 1.0, fields.r);
        gravel = ramp(-0.3, -0.42, close.a) * close.b * 0.35;
    }
    colour = mix(colour, sand, ramp(0.42, 0.56, sandy));

    let paved = fields.g + ragged * 0.3;
    // Wheels have worn a rut along each side, where the field passes through three quarters.
    let rut = ramp(0.09, 0.02, abs(fields.g + close.r * 0.1 - 0.74)) * (0.09 + broad.g * 0.2);
    let road = ROAD * (0.92 + 0.14 * ramp(0.5, 0.62, paved) - rut + close.b * 0.12 + broad.g * 0.14);
    colour = mix(colour, road, ramp(0.44, 0.5, paved));
    colour *= 1.0 + gravel * ramp(0.1, 0.5, worn);
    return colour * (1.0 - 0.2 * ramp(-0.3, -0.05, depth));
}

fn water(place: vec2<f32>, broad: vec4<f32>, close: vec4<f32>, depth: f32) -> vec3<f32> {
    var colour = mix(SHALLOWS, DEEPS, ramp(0.1, 2.4, depth + broad.g * 0.9));
    colour = mix(SAND * vec3(0.72, 0.92, 1.1), colour, ramp(-0.2, 0.45, depth));
    let now = globals.now_s;
    if HIGH {
        let first = noise(place * vec2(0.05, 0.08) + vec2(now * 0.006, now * 0.01));
        let second = noise(place * vec2(0.07, 0.11) - vec2(now * 0.011, now * 0.004) + first.g * 0.05);
        let swell = first.g + second.g - 1.0;
        let caustic = ramp(0.5, 0.95, second.a) * (1.0 - ramp(0.3, 2.2, depth));
        let sparkle = ramp(0.72, 0.8, first.b * second.b + swell * 0.4);
        colour += vec3(0.6, 0.9, 1.0) * (swell * 0.1 + caustic * 0.1) + sparkle * 0.3;
    } else {
        colour += close.g * 0.08;
    }
    // Each wave runs up to the shore, thickening as it comes.
    let wave = fract(depth * 1.5 + now * 0.2 + broad.g * 2.0);
    let crest = ramp(0.0, 0.05, wave) * ramp(0.3, 0.05, wave) * ramp(0.95, 0.1, depth);
    let foam = max(crest * (0.6 + close.g * 1.5), ramp(0.13, 0.03, depth + close.b * 0.1) * 0.8);
    return mix(colour, vec3(0.93, 0.97, 0.96), saturate(foam));
}

@fragment
fn ground_fragment(point: GroundPoint) -> @location(0) vec4<f32> {
    let place = point.place;
    let surveyed = survey(place);
    if surveyed.g < 0.3 {
        return vec4(VOID, 1.0);
    }
    let fields = textureSampleLevel(ground_texture, clamped, place * globals.per_map_size, 0.0);
    let broad = noise(place / 43.0) - 0.5;
    var close = broad.gbba * 0.7;
    if HIGH {
        close = noise(vec2(dot(place, vec2(0.8, 0.6)), dot(place, vec2(-0.6, 0.8))) / 9.0) - 0.5;
    }
    let depth = mix(SHORE_RANGE.x, SHORE_RANGE.y, fields.b) + broad.g * 0.45 + close.r * 0.14;

    var colour = vec3(0.0);
    if depth < 0.04 {
        colour = land(place, fields, surveyed, broad, close, depth);
    }
    if depth > 0.0 {
        colour = mix(colour, water(place, broad, close, depth), ramp(0.0, 0.04, depth));
    }
    var sun = 1.0 - fields.a * 0.8;
    if HIGH {
        // The ground is level, but lighting it as if it rolled a little gives it body.
        let sunward = noise((place + TO_SUN.xy * 0.9) / 43.0) - 0.5 - broad;
        let slope = (sunward.r * 1.1 + sunward.g * 0.16) * ramp(0.0, -0.8, depth);
        sun = sunshine(vec3(place, 0.01)) * (1.0 - slope);
    }
    colour *= lighting(vec3(0.0, 0.0, 1.0), sun) * (1.0 - fields.a * 0.26);

    let inset = min(place, 1.0 / globals.per_map_size - place);
    let clear = clearness(surveyed.rg + close.r * 0.12 * (1.0 - surveyed.rg));
    return vec4(fogged(colour, clear * vec2(1.0, ramp(0.0, 0.3, min(inset.x, inset.y)))), 1.0);
}

// At low quality the ground is first painted on a plan, which has far fewer texels than the screen
// has pixels, and then copied from there.

fn on_plan(place: vec2<f32>) -> vec2<f32> {
    return (place - globals.plan_area.xy) * globals.plan_area.zw;
}

@vertex
fn plan_vertex(@builtin(vertex_index) index: u32) -> GroundPoint {
    let area = globals.ground_area + vec4(-0.5, -0.5, 0.5, 0.5);
    let place = mix(area.xy, area.zw, strip_corner(index));
    return GroundPoint(vec4((on_plan(place) - 0.5) * vec2(2.0, -2.0), 0.0, 1.0), place);
}

@vertex
fn planned_vertex(@builtin(vertex_index) index: u32) -> GroundPoint {
    let place = mix(globals.ground_area.xy, globals.ground_area.zw, strip_corner(index));
    return GroundPoint(globals.view_projection * vec4(place, 0.0, 1.0), on_plan(place));
}

@fragment
fn planned_fragment(point: GroundPoint) -> @location(0) vec4<f32> {
    return textureSampleLevel(map_texture, clamped, point.place, 0.0);
}
