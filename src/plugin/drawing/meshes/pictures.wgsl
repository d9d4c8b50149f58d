// Draws quads from a texture of packed pictures, and chooses the frame of each by the time.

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

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3<f32>,
    // From 0 to 1 across the picture, not across the texture.
    @location(1) uv: vec2<f32>,
    @location(2) tint: vec4<f32>,
    // The corner (xy) and the size (zw) of the first frame, in pixels of the texture.
    @location(3) first_frame: vec4<f32>,
    // The number of frames (x), how many play in a second (y), and how many lie in a row (z).
    @location(4) animation: vec3<f32>,
}

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) @interpolate(flat) tint: vec4<f32>,
    // The corner (xy) and the size (zw) of the present frame.
    @location(2) @interpolate(flat) frame: vec4<f32>,
}

@vertex
fn vertex(in: Vertex) -> Fragment {
    let number = u32(globals.time * in.animation.y) % u32(in.animation.x);
    let columns = u32(in.animation.z);
    let size = in.first_frame.zw;
    let corner = in.first_frame.xy + size * vec2(f32(number % columns), f32(number / columns));
    let world_from_local = get_world_from_local(in.instance);
    let clip = mesh2d_position_local_to_clip(world_from_local, vec4(in.position, 1.0));
    return Fragment(clip, in.uv, in.tint, vec4(corner, size));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
    // Pictures are packed with no gap, so no sample may lie past the middle of an outer pixel.
    let pixel = in.frame.xy + clamp(in.uv * in.frame.zw, vec2(0.5), in.frame.zw - 0.5);
    let uv = pixel / vec2<f32>(textureDimensions(pictures));
    var color = in.tint * textureSample(pictures, picture_sampler, uv);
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
