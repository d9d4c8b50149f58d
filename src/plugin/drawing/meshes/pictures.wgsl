#import bevy_sprite::{
    mesh2d_functions::{get_world_from_local, mesh2d_position_local_to_clip},
    mesh2d_view_bindings::{globals, view},
}
#ifdef TONEMAP_IN_SHADER
#import bevy_core_pipeline::tonemapping::tone_mapping
#endif
#ifdef SRGB_OUTPUT
#import bevy_render::color_operations::linear_to_srgb
#endif
#ifdef OKLAB_OUTPUT
#import bevy_render::color_operations::linear_rgb_to_oklab
#endif

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var pictures: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var picture_sampler: sampler;

struct Corner {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3<f32>,
    @location(1) uv: vec2<f32>,
    @location(2) tint: vec4<f32>,
    @location(3) slot: vec4<f32>,
    @location(4) animation: vec3<f32>,
}

struct Point {
    @builtin(position) clip: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) @interpolate(flat) tint: vec4<f32>,
    // The corner and the size of the present frame.
    @location(2) @interpolate(flat) frame: vec4<f32>,
}

@vertex
fn vertex(corner: Corner) -> Point {
    let number = u32(globals.time * corner.animation.y) % u32(corner.animation.x);
    let columns = u32(corner.animation.z);
    let start = corner.slot.xy + corner.slot.zw * vec2(f32(number % columns), f32(number / columns));
    let clip = mesh2d_position_local_to_clip(get_world_from_local(corner.instance), vec4(corner.position, 1.0));
    return Point(clip, corner.uv, corner.tint, vec4(start, corner.slot.zw));
}

@fragment
fn fragment(point: Point) -> @location(0) vec4<f32> {
    // Pictures are packed with no gap, so no sample may come from past the middle of the last pixel.
    let pixel = point.frame.xy + clamp(point.uv * point.frame.zw, vec2(0.5), point.frame.zw - 0.5);
    var color = point.tint * textureSample(pictures, picture_sampler, pixel / vec2<f32>(textureDimensions(pictures)));
#ifdef TONEMAP_IN_SHADER
    color = tone_mapping(color, view.color_grading);
#endif
#ifdef SRGB_OUTPUT
    color = vec4(linear_to_srgb(color.rgb), color.a);
#endif
#ifdef OKLAB_OUTPUT
    color = vec4(linear_rgb_to_oklab(color.rgb), color.a);
#endif
    return color;
}
