// Copies the scene to an sRGB target, undoing beforehand the encoding that the target applies.

@group(0) @binding(0) var scene: texture_2d<f32>;

@vertex
fn transfer_vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(vec2(f32(index & 1u), f32(index >> 1u)) * 2.0 - 1.0, 0.0, 1.0);
}

@fragment
fn transfer_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let shown = textureLoad(scene, vec2<i32>(pixel.xy), 0).rgb;
    let curved = pow((shown + 0.055) / 1.055, vec3(2.4));
    return vec4(select(curved, shown / 12.92, shown <= vec3(0.04045)), 1.0);
}
