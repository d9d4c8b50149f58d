//! Puts the models of a file where MagicaVoxel's world editor has them.
//!
//! The file has a tree of nodes. A *transform* moves and turns its child, a *group* has several, and a
//! *shape* names a model. A model turns about its middle, rounded down to a whole voxel.

use dot_vox::{DotVoxData, Frame, Model, SceneNode};
use glam::{DAffine3, DMat3, DVec3, I64Vec3};

use super::damaged;
use crate::{
    diagnostic::{Code, Findings, Place},
    read::voxel_scene::{SceneVoxel, VoxelScene},
};

/// The most nodes that are visited. A node may be the child of many, or even of itself.
const MAX_VISITS: usize = 1 << 18;

/// All visible voxels of a file. A file without a tree gives its largest model.
pub(super) fn read(
    data: &DotVoxData,
    place: &Place,
    findings: &mut Findings,
) -> Option<VoxelScene> {
    let placed = placed_models(data, place, findings)?;
    let count: usize = placed.iter().map(|(model, _)| model.voxels.len()).sum();
    if count > VoxelScene::MAX_VOXELS {
        let message = format!(
            "{count} voxels are past the limit of {} in a scene",
            VoxelScene::MAX_VOXELS
        );
        findings.error(Code::Limit, place, message, "hide some of its models");
        return None;
    }
    let mut voxels = Vec::new();
    for (model, transform) in &placed {
        let middle =
            DVec3::from([model.size.x, model.size.y, model.size.z].map(|side| f64::from(side / 2)));
        for voxel in &model.voxels {
            let Some(color) = data.palette.get(usize::from(voxel.i)) else {
                findings.push(damaged("a voxel's colour lies outside its palette", place));
                return None;
            };
            let own = DVec3::from([voxel.x, voxel.y, voxel.z].map(f64::from)) + 0.5 - middle;
            voxels.push((
                transform.transform_point3(own).floor().as_i64vec3(),
                [color.r, color.g, color.b],
            ));
        }
    }
    let positions = || voxels.iter().map(|&(position, _)| position);
    let Some((least, most)) = positions()
        .reduce(I64Vec3::min)
        .zip(positions().reduce(I64Vec3::max))
    else {
        findings.error(
            Code::EmptyTileset,
            place,
            "the file has no visible voxels",
            "give one with a model",
        );
        return None;
    };
    let size = most - least + 1;
    let limit = VoxelScene::MAX_SIZE;
    if size.cmpgt(limit.map(i64::from).into()).any() {
        let message = format!(
            "a scene of {}x{}x{} is past the limit of {}x{}x{}",
            size.x, size.y, size.z, limit[0], limit[1], limit[2]
        );
        findings.error(
            Code::Limit,
            place,
            message,
            "hide the models that lie far out, or cut out a part",
        );
        return None;
    }
    let in_scene = |(position, color): (I64Vec3, [u8; 3])| SceneVoxel {
        position: (position - least).as_u16vec3().into(),
        color,
    };
    Some(VoxelScene {
        size: size.as_u16vec3().into(),
        voxels: voxels.into_iter().map(in_scene).collect(),
        models: placed.len(),
        palette: data
            .palette
            .iter()
            .map(|color| [color.r, color.g, color.b])
            .collect(),
    })
}

/// Each visible model with what puts it in its place, in the order of the file.
fn placed_models<'a>(
    data: &'a DotVoxData,
    place: &Place,
    findings: &mut Findings,
) -> Option<Vec<(&'a Model, DAffine3)>> {
    if data.scenes.is_empty() {
        return Some(vec![(
            super::largest_model(data, place, findings)?,
            DAffine3::IDENTITY,
        )]);
    }
    let mut placed = Vec::new();
    let mut has_hidden = false;
    let mut has_frames = false;
    let mut waiting = vec![(0, DAffine3::IDENTITY)];
    let mut visits = 0;
    while let Some((node, transform)) = waiting.pop() {
        visits += 1;
        if visits + waiting.len() > MAX_VISITS {
            let message = format!(
                "the scene is past the limit of {MAX_VISITS} nodes, or has a group within itself"
            );
            findings.error(
                Code::Limit,
                place,
                message,
                "save it again, with fewer models",
            );
            return None;
        }
        let is_sound = match data.scenes.get(node as usize) {
            Some(SceneNode::Transform {
                attributes,
                frames,
                child,
                layer_id,
            }) => {
                let is_hidden = attributes.get("_hidden").is_some_and(|flag| flag == "1")
                    || data
                        .layers
                        .get(*layer_id as usize)
                        .is_some_and(|layer| layer.hidden());
                let own = frames
                    .first()
                    .map_or(Some(DAffine3::IDENTITY), transform_of);
                has_hidden |= is_hidden;
                waiting.extend(
                    own.filter(|_| !is_hidden)
                        .map(|own| (*child, transform * own)),
                );
                own.is_some()
            }
            Some(SceneNode::Group { children, .. }) => {
                waiting.extend(children.iter().rev().map(|&child| (child, transform)));
                true
            }
            Some(SceneNode::Shape { models, .. }) => {
                let model = models
                    .first()
                    .and_then(|first| data.models.get(first.model_id as usize));
                has_frames |= models.len() > 1;
                placed.extend(model.map(|model| (model, transform)));
                model.is_some()
            }
            None => false,
        };
        if !is_sound {
            findings.push(damaged(
                &format!("node {node} of its scene is missing or wrong"),
                place,
            ));
            return None;
        }
    }
    if has_hidden {
        findings.warning(
            Code::LeftOut,
            place,
            "the hidden models are not learnt",
            "show them in MagicaVoxel, or delete them",
        );
    }
    if has_frames {
        findings.warning(
            Code::LeftOut,
            place,
            "of an animated model, only the first frame is learnt",
            "delete its other frames",
        );
    }
    Some(placed)
}

/// `None` if the frame's turn or move makes no sense.
fn transform_of(frame: &Frame) -> Option<DAffine3> {
    let mut transform = DAffine3::IDENTITY;
    if let Some(text) = frame.attributes.get("_t") {
        let numbers = text
            .split_whitespace()
            .map(|number| number.parse::<i32>().ok().map(f64::from));
        transform.translation =
            DVec3::from_array(numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?);
    }
    if let Some(text) = frame.attributes.get("_r") {
        // Two bits each say which entry of the first and the second row is not 0. Three more give the signs.
        let bits: usize = text.trim().parse().ok()?;
        let (first, second) = (bits & 3, bits >> 2 & 3);
        if first == second || first.max(second) == 3 {
            return None;
        }
        let row = |number: usize, axis: usize| {
            if bits >> (4 + number) & 1 == 1 {
                -DVec3::AXES[axis]
            } else {
                DVec3::AXES[axis]
            }
        };
        transform.matrix3 =
            DMat3::from_cols(row(0, first), row(1, second), row(2, 3 - first - second)).transpose();
    }
    Some(transform)
}
