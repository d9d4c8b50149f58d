//! Plays worlds that loop in time, all chunks in step.

use bevy::prelude::*;

use super::{WfcSystems, lifecycle};
use crate::Land;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        PostUpdate,
        turn.after(lifecycle::follow).in_set(WfcSystems::Load),
    );
}

/// Triggered on a world that has gone on to another moment.
#[derive(EntityEvent)]
pub(super) struct MomentTurned {
    pub entity: Entity,
    pub earlier: u32,
}

fn turn(
    mut worlds: Query<(Entity, &mut Land)>,
    time: Option<Res<Time<Virtual>>>,
    mut shown: Local<bevy::ecs::entity::EntityHashMap<u32>>,
    mut commands: Commands,
) {
    let Some(time) = time else { return };
    shown.retain(|&world, _| worlds.contains(world));
    for (entity, mut land) in worlds
        .iter_mut()
        .filter(|(_, land)| land.proof().moments() > 1)
    {
        let passed = time.elapsed_secs_f64() * f64::from(land.proof().moments_per_second());
        let moment = (passed as u64 % u64::from(land.proof().moments())) as u32;
        if land.moment() != moment {
            land.set_moment(moment);
        }
        // A game may have set a moment meanwhile, to read or edit it, so the land does not know which one is shown.
        if let Some(earlier) = shown
            .insert(entity, moment)
            .filter(|&earlier| earlier != moment)
        {
            commands.trigger(MomentTurned { entity, earlier });
        }
    }
}
