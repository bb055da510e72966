// Blurs the cells, one texel each, so that no edge shows the grid.

struct SurveyPoint {
    @builtin(position) clip: vec4<f32>,
    @location(0) place: vec2<f32>,
}

@vertex
fn survey_vertex(@builtin(vertex_index) index: u32) -> SurveyPoint {
    let corner = strip_corner(index);
    return SurveyPoint(vec4(corner.x * 2.0 - 1.0, 1.0 - corner.y * 2.0, 0.0, 1.0), corner);
}

fn cells_near(place: vec2<f32>, offset: vec2<f32>) -> vec4<f32> {
    return textureSampleLevel(cell_texture, clamped, place + offset * globals.per_map_size, 0.0);
}

@fragment
fn survey_fragment(point: SurveyPoint) -> @location(0) vec4<f32> {
    return 0.25 * (cells_near(point.place, vec2(-0.6, -0.6))
        + cells_near(point.place, vec2(0.6, -0.6))
        + cells_near(point.place, vec2(-0.6, 0.6))
        + cells_near(point.place, vec2(0.6, 0.6)));
}
