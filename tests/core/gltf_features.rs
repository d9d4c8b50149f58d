//! What glTF files may have beside plain triangles.

use base64::prelude::*;
use bevy_wfc_chunk::*;
use serde_json::{Value, json};

use crate::support::{kit::*, *};

/// A slab and a slab with a post, each one unit wide.
fn file() -> Value {
    let slab = || block([-0.5, 0.0, -0.5], [0.5, 0.25, 0.5]);
    let post = [slab(), block([-0.125, 0.25, -0.125], [0.125, 1.0, 0.125])].concat();
    serde_json::from_slice(&kit(&[("slab", 0, slab()), ("post", 0, post)])).unwrap()
}

fn open(file: &Value) -> Tileset {
    from_files(&[("a.gltf", file.to_string().as_bytes())])
}

/// The description of a `.glb` file of the world's first chunk. Its material 0 is the default one.
fn written(file: &Value) -> Value {
    let land = grown(proof_of(open(file)), 1, 0);
    description_of(&to_glb(land.tiles(ChunkPos::default()).unwrap()).unwrap())
}

fn with_textures(count: u8) -> Value {
    let mut file = file();
    let image = |number: u8| {
        let picture = png(image::RgbaImage::from_pixel(
            2,
            2,
            image::Rgba([number, 0, 0, 255]),
        ));
        json!({"uri": format!("data:image/png;base64,{}", BASE64_STANDARD.encode(picture))})
    };
    file["images"] = (0..count).map(|number| image(number % 5)).collect();
    file["textures"] = (0..count)
        .map(|number| json!({"source": number, "sampler": 0}))
        .collect();
    file["samplers"] = json!([{"wrapS": 33071, "wrapT": 33648}]);
    file
}

#[test]
fn all_five_maps_are_kept_with_their_wrapping_and_equal_pictures_count_once() {
    let mut file = with_textures(6);
    file["materials"] = json!([
        {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 1}},
         "normalTexture": {"index": 2}, "occlusionTexture": {"index": 3}, "emissiveTexture": {"index": 4}},
        {"name": "other", "pbrMetallicRoughness": {"baseColorTexture": {"index": 5}}},
    ]);
    file["meshes"][1]["primitives"][0]["material"] = 1.into();
    let glb = written(&file);
    for map in [
        "pbrMetallicRoughness/baseColorTexture",
        "pbrMetallicRoughness/metallicRoughnessTexture",
        "normalTexture",
        "occlusionTexture",
        "emissiveTexture",
    ] {
        assert!(
            glb.pointer(&format!("/materials/1/{map}/index")).is_some(),
            "{map}"
        );
    }
    assert_eq!(glb["images"].as_array().unwrap().len(), 5);
    assert_eq!(
        [&glb["samplers"][0]["wrapS"], &glb["samplers"][0]["wrapT"]],
        [33071, 33648]
    );
}

#[test]
fn older_and_unlit_materials_keep_their_look() {
    let mut file = file();
    file["materials"][0] = json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [1, 0, 0, 1], "specularFactor": [0, 0, 0]}}});
    let material = &written(&file)["materials"][1]["pbrMetallicRoughness"];
    assert_eq!(
        (&material["baseColorFactor"], &material["metallicFactor"]),
        (&json!([1.0, 0.0, 0.0, 1.0]), &json!(0.0))
    );
    file["materials"][0] = json!({"extensions": {"KHR_materials_unlit": {}}});
    assert!(written(&file)["materials"][1]["extensions"]["KHR_materials_unlit"].is_object());
}

#[test]
fn valid_files_of_rare_forms_load() {
    let names = |file: &Value| {
        Vec::from_iter(
            proof_of(open(file))
                .tiles()
                .iter()
                .map(|tile| tile.name().to_owned()),
        )
    };
    let mut lit = file();
    lit["extensionsUsed"] = json!(["KHR_lights_punctual"]);
    lit["extensionsRequired"] = json!(["KHR_lights_punctual"]);
    assert_eq!(names(&lit), ["slab", "post"]);

    let mut with_an_empty_scene = file();
    with_an_empty_scene["scenes"]
        .as_array_mut()
        .unwrap()
        .push(json!({}));
    assert_eq!(names(&with_an_empty_scene), ["slab", "post"]);

    let mut namesakes = file();
    namesakes["nodes"][1]["name"] = "slab".into();
    let namesakes = names(&namesakes);
    assert!(namesakes.len() == 2 && namesakes[0] == "slab" && namesakes[1] != "slab");
}

#[test]
fn a_sparse_accessor_needs_no_view_of_its_own() {
    let mut sparse = file();
    let count = sparse["accessors"][0]["count"].as_u64().unwrap();
    let indices = Vec::from_iter(0..count as u8);
    let buffer = json!({"byteLength": count, "uri": format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(indices))});
    sparse["buffers"].as_array_mut().unwrap().push(buffer);
    sparse["bufferViews"]
        .as_array_mut()
        .unwrap()
        .push(json!({"buffer": 1, "byteLength": count}));
    sparse["accessors"][0] = json!({"componentType": 5126, "type": "VEC3", "count": count,
        "sparse": {"count": count, "indices": {"bufferView": 1, "componentType": 5121}, "values": {"bufferView": 0}}});
    assert_eq!(written(&sparse), written(&file()));
}

#[test]
fn an_extension_that_is_not_read_is_named() {
    for extension in [
        "EXT_texture_webp",
        "EXT_meshopt_compression",
        "KHR_draco_mesh_compression",
    ] {
        let mut file = file();
        file["extensionsRequired"] = json!([extension]);
        let report = report_of(open(&file));
        assert!(
            only_finding(&report).message().contains(extension),
            "{report}"
        );
    }
}
