// Models, fetched vertex by vertex from the mesh texture. `models/library.rs` packs it.

const TINTED = 1u;
const GLOSSY = 2u;
const LAMP = 3u;
const CRYSTAL = 4u;

const AIM = 1u;
const SPIN = 2u;
const ROLL = 3u;
const ROCK = 4u;
const SWEEP = 5u;
const FILL = 6u;

// `scene/instance.rs` explains the fields.
struct Instance {
    @location(0) position_facing: vec4<f32>,
    @location(1) scale_pitch: vec4<f32>,
    @location(2) aim_clock_swing_stroke: vec4<f32>,
    @location(3) tint: vec4<f32>,
    @location(4) power_burnt_highlight_fog: vec4<f32>,
    @location(5) first_texel: u32,
}

struct Posed {
    world: vec3<f32>,
    normal: vec3<f32>,
    paint: u32,
}

fn mesh_texel(index: u32) -> vec4<u32> {
    return textureLoad(mesh_texture, vec2(index % TEXELS_PER_ROW, index / TEXELS_PER_ROW), 0);
}

fn unpack_point(texel: vec4<u32>) -> vec3<f32> {
    let shifted = bitcast<vec3<i32>>(vec3(texel.x << 16u, texel.x, texel.y << 16u));
    return vec3<f32>(shifted >> vec3(16u)) / 4096.0;
}

fn unpack_bytes(word: u32) -> vec3<f32> {
    return vec3<f32>(vec3(word, word >> 8u, word >> 16u) & vec3(255u));
}

// Raises x towards z by `pitch`, then turns x towards y by `yaw`.
fn rotation(yaw: f32, pitch: f32) -> mat3x3<f32> {
    let c = cos(vec2(yaw, pitch));
    let s = sin(vec2(yaw, pitch));
    return mat3x3(
        vec3(c.x * c.y, s.x * c.y, s.y),
        vec3(-s.x, c.x, 0.0),
        vec3(-c.x * s.y, -s.x * s.y, c.y),
    );
}

fn pose(index: u32, instance: Instance) -> Posed {
    let texel = mesh_texel(instance.first_texel + index);
    var point = unpack_point(texel);
    var normal = (unpack_bytes(texel.z) - 128.0) / 127.0;

    let joint_number = texel.y >> 16u;
    if joint_number != 0u {
        let joint = mesh_texel(instance.first_texel - joint_number);
        let motion = joint.y >> 16u;
        let amount = bitcast<f32>(joint.z);
        let input = instance.aim_clock_swing_stroke;
        let pivot = unpack_point(joint);
        point -= pivot;
        var angles = vec2(0.0);
        if motion == AIM {
            point.x -= amount * input.w;
            angles.x = input.x;
        } else if motion == SPIN {
            angles.x = amount * input.y;
        } else if motion == ROLL {
            angles.y = amount * input.y;
        } else if motion == ROCK {
            angles.y = amount * input.z * sin(input.y * 2.0);
        } else if motion == SWEEP {
            angles.x = amount * sin(input.y * 0.6);
        } else if motion == FILL {
            point.z *= input.w;
        }
        let turn = rotation(angles.x, angles.y);
        point = turn * point + pivot;
        normal = turn * normal;
    }

    let turn = rotation(instance.position_facing.w, instance.scale_pitch.w);
    var world = turn * (point * instance.scale_pitch.xyz) + instance.position_facing.xyz;
    // The ground writes no depth, so whatever rises out of it or sinks into it is flattened there.
    if instance.position_facing.z < 0.0 {
        world.z = max(world.z, 0.0);
    }
    return Posed(world, normalize(turn * (normal / instance.scale_pitch.xyz)), texel.w);
}

@vertex
fn shadow_vertex(@builtin(vertex_index) index: u32, instance: Instance)
    -> @builtin(position) vec4<f32> {
    let point = shadow_point(pose(index, instance).world);
    return vec4(point.x * 2.0 - 1.0, 1.0 - point.y * 2.0, point.z, 1.0);
}

// A surface is lit twice at each vertex, so that a fragment only has to choose between the two.
struct ModelPoint {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) sunlit: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) shaded: vec3<f32>,
    @location(2) probe: vec3<f32>,
}

@vertex
fn model_vertex(@builtin(vertex_index) index: u32, instance: Instance) -> ModelPoint {
    let posed = pose(index, instance);
    let state = instance.power_burnt_highlight_fog;
    let finish = posed.paint >> 24u;
    var colour = unpack_bytes(posed.paint) / 255.0;
    if finish == TINTED {
        colour *= instance.tint.rgb;
    }
    colour = mix(colour, vec3(0.19, 0.17, 0.15) + colour.g * 0.14, state.y) * (0.6 + 0.4 * state.x);

    var shaded = colour * lighting(posed.normal, 0.0);
    var sunlit = colour * lighting(posed.normal, 1.0);
    let mirror = max(dot(posed.normal, normalize(TO_SUN + globals.to_eye)), 0.0);
    let gloss = select(select(0.0, 0.07, finish == TINTED), 0.24, finish == GLOSSY);
    sunlit += SUNLIGHT * (gloss * pow(mirror, 14.0) * (1.0 - state.y));
    if finish == LAMP {
        sunlit = mix(shaded * 0.4, colour, state.x);
        shaded = sunlit;
    } else if finish == CRYSTAL {
        let beat = dot(instance.position_facing.xy, vec2(2.3, 3.7)) + dot(posed.normal, vec3(9.0));
        let glint = pow(max(sin(globals.now_s * 1.3 + beat), 0.0), 40.0) * 0.4;
        shaded = shaded * vec3(1.25, 1.02, 0.7) + glint * 0.4;
        sunlit = sunlit * vec3(1.12, 1.0, 0.8) + glint + pow(mirror, 6.0) * 0.22;
    }
    let highlight = state.z * (0.5 - 0.3 * max(dot(posed.normal, globals.to_eye), 0.0));
    let clear = mix(vec2(1.0), clearness(survey(posed.world.xy).rg), state.w);
    return ModelPoint(
        globals.view_projection * vec4(posed.world, 1.0),
        vec4(fogged(sunlit + highlight, clear), instance.tint.a),
        fogged(shaded + highlight, clear),
        // Probing off the surface, by a few shadow texels, keeps it from shadowing itself.
        posed.world + posed.normal * (2.2 / (SHADOW_TEXELS * globals.plan_area.z)),
    );
}

@fragment
fn model_fragment(point: ModelPoint) -> @location(0) vec4<f32> {
    var colour = point.sunlit.rgb;
    if HIGH {
        colour = mix(point.shaded, colour, sunshine(point.probe));
    }
    return vec4(colour, 1.0) * point.sunlit.a;
}
