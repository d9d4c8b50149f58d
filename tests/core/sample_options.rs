//! What a sample's file and options say is honoured: its pace, its depth of colour, a weight of 0,
//! and the size of its windows.

use std::{io::Cursor, time::Duration};

use bevy_wfc_chunk::{Land, Severity, Tileset};
use image::{
    AnimationDecoder, Delay, Frame, Rgba, RgbaImage,
    codecs::gif::{GifDecoder, GifEncoder},
};

use crate::{
    command::Folder,
    support::{volumes::vox, *},
};

/// The tileset that imports `bytes` as the file `name`. `fields` are those of the tileset.
fn sample(name: &str, bytes: &[u8], options: &str, fields: &str) -> Tileset {
    let text = format!(r#"(from: Sample(path: "{name}", {options}), {fields})"#);
    from_files(&[("a.ron", text.as_bytes()), (name, bytes)])
}

/// A GIF in which each frame has a flat colour of its own, and lasts so many milliseconds.
fn blinking(delays: &[u32]) -> Vec<u8> {
    let frames = delays.iter().zip(1..).map(|(&delay, number)| {
        let picture = RgbaImage::from_pixel(3, 3, Rgba([60 * number, 0, 0, 255]));
        Frame::from_parts(picture, 0, 0, Delay::from_numer_denom_ms(delay, 1))
    });
    let mut bytes = Vec::new();
    GifEncoder::new(&mut bytes).encode_frames(frames).unwrap();
    bytes
}

#[test]
fn a_rendered_animation_has_the_delays_of_its_sample() {
    let folder = Folder::with(r#"(chunk_size: 4, from: Sample(path: "in.gif"))"#);
    folder.write("in.gif", blinking(&[700, 50, 250]));
    let (status, _, errors) = folder.run("render a.ron --region=0,0,4,4 -o out.gif");
    assert_eq!(status, 0, "{errors}");
    let decoder = GifDecoder::new(Cursor::new(folder.read("out.gif"))).unwrap();
    let frames = decoder.into_frames().collect_frames().unwrap();
    let millis = |frame: &Frame| Duration::from(frame.delay()).as_millis();
    assert_eq!(Vec::from_iter(frames.iter().map(millis)), [700, 50, 250]);
}

#[test]
fn each_moment_lasts_as_long_as_its_frame_unless_the_tileset_sets_a_pace() {
    let gif = blinking(&[700, 50, 250]);
    let moments = |fields: &str| {
        let proof = proof_of(sample("a.gif", &gif, "", fields));
        assert_eq!(proof.moments_per_second(), 3.0);
        [0, 690, 720, 760, 990, 1010].map(|millis| proof.moment_at(Duration::from_millis(millis)))
    };
    assert_eq!(moments(""), [0, 0, 1, 2, 2, 0]);
    assert_eq!(moments("fps: 3"), [0, 2, 2, 2, 2, 0]);
    assert_eq!(moments("moments: 6"), [0, 2, 2, 2, 2, 3]);
}

/// An animated PNG of 4x4 pixels, whose later frames are patches with each way of disposal.
fn patched_png(color: png::ColorType, depth: png::BitDepth) -> Vec<u8> {
    use png::{BlendOp, DisposeOp};
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 4, 4);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.set_animated(4, 0).unwrap();
    encoder.set_frame_delay(1, 5).unwrap();
    let mut writer = encoder.write_header().unwrap();
    let frames = [
        (4, 0, DisposeOp::None),
        (2, 1, DisposeOp::Previous),
        (2, 2, DisposeOp::None),
        (1, 0, DisposeOp::Background),
    ];
    for ((side, corner, disposal), value) in frames.into_iter().zip([255, 40, 90, 200]) {
        writer.set_frame_position(0, 0).unwrap();
        writer.set_frame_dimension(side, side).unwrap();
        writer.set_frame_position(corner, corner).unwrap();
        writer.set_dispose_op(disposal).unwrap();
        writer.set_blend_op(BlendOp::Source).unwrap();
        // A 16-bit channel with two equal bytes is the 8-bit channel of that byte.
        let length = (side * side) as usize * color.samples() * depth as usize / 8;
        writer.write_image_data(&vec![value; length]).unwrap();
    }
    writer.finish().unwrap();
    bytes
}

#[test]
fn an_animated_png_of_16_bits_gives_the_world_of_one_of_8() {
    for color in [png::ColorType::GrayscaleAlpha, png::ColorType::Rgb] {
        let [narrow, deep] = [png::BitDepth::Eight, png::BitDepth::Sixteen].map(|depth| {
            let bytes = patched_png(color, depth);
            let proof = proof_of(sample("a.png", &bytes, "animated: true", "chunk_size: 6"));
            assert_eq!(proof.moments_per_second(), 5.0);
            let mut land = grown(proof, 1, 0);
            Vec::from_iter((0..4).map(|moment| {
                land.set_moment(moment);
                cells(&land, square(0))
            }))
        });
        assert_eq!(narrow, deep, "{color:?}");
    }
}

#[test]
fn a_damaged_png_of_16_bits_is_refused() {
    let bytes = patched_png(png::ColorType::Rgba, png::BitDepth::Sixteen);
    for length in (0..bytes.len() - 20).step_by(7) {
        let report = report_of(sample("a.png", &bytes[..length], "animated: true", ""));
        assert_eq!(codes(&report), ["unreadable"], "{length}");
    }
}

/// The world of a sample that has a red dot in a blue ring, and a lone blue dot.
fn world_of_dots(fields: &str) -> Cells {
    let rows = [
        "........", ".bbb....", ".brb..b.", ".bbb....", "........", "........",
    ];
    let color = |x: u32, y: u32| match rows[y as usize].as_bytes()[x as usize] {
        b'r' => Rgba([255, 0, 0, 255]),
        b'b' => Rgba([0, 0, 255, 255]),
        _ => Rgba([255; 4]),
    };
    let picture = png(RgbaImage::from_fn(8, 6, color));
    let proof = proof_of(sample("a.png", &picture, "n: 3", fields));
    rectangle(&mut Land::new(proof, 0), (0, 0), (48, 48))
}

#[test]
fn a_colour_of_weight_0_does_not_come_back_through_other_windows() {
    let cells = world_of_dots(r##"weights: {"#ff0000": 0}"##);
    assert_eq!(count(&cells, "#ff0000"), 0);
    assert!(count(&cells, "#0000ff") > 0);
}

#[test]
fn a_biome_can_bring_back_a_colour_of_weight_0() {
    let cells = world_of_dots(
        r##"weights: {"#ff0000": 0}, biomes: [(name: "poppies", weights: {"#ff0000": 1})]"##,
    );
    assert!(count(&cells, "#ff0000") > 0);
}

/// A slab of one colour with a voxel of another in it.
fn slab() -> Vec<u8> {
    let voxel = |index: u8| [index % 4, index / 4, 0, if index == 5 { 2 } else { 1 }];
    vox([4, 4, 1], &Vec::from_iter((0..16).map(voxel)))
}

#[test]
fn windows_of_one_cell_in_three_dimensions_get_a_warning() {
    for (name, bytes) in [("a.vox", slab()), ("a.gif", blinking(&[100, 100]))] {
        let warnings = |options| {
            let report = report_of(sample(name, &bytes, options, ""));
            let findings = report.findings().iter();
            let of_n = findings.filter(|finding| finding.message().contains("`n: 1`"));
            Vec::from_iter(of_n.map(|finding| finding.severity()))
        };
        assert_eq!(warnings("n: 1, wrap: true"), [Severity::Warning]);
        assert_eq!(warnings("n: 2, wrap: true"), []);
    }
}

#[test]
fn a_model_that_is_lower_than_its_windows_has_a_count_of_variants() {
    let options = "n: 2, symmetry: 1, wrap: true";
    // The odd voxel in each of a window's four places, and the plain window.
    assert_eq!(
        report_of(sample("a.vox", &slab(), options, "")).variants(),
        5
    );
}
