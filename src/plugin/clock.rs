//! Plays worlds that loop in time.
//!
//! Such a world has a tile for each cell at each of its *moments*. The moment that is shown follows
//! from Bevy's virtual time alone, so all chunks are in step, and pausing the time stops them.

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use super::sets::LoadStep;
use crate::{Land, Proof};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, advance_moments.in_set(LoadStep::Play));
}

/// Triggered on a world that has gone on to another moment.
#[derive(EntityEvent)]
pub(super) struct MomentChanged {
    pub entity: Entity,
    /// The moment that its chunks still show.
    pub earlier: u32,
}

/// `shown` has the moment that each world's chunks show. The land cannot tell, because a game may
/// have set another moment meanwhile, to read or edit it.
fn advance_moments(
    mut worlds: Query<(Entity, &mut Land)>,
    time: Option<Res<Time<Virtual>>>,
    mut shown: Local<EntityHashMap<u32>>,
    mut commands: Commands,
) {
    let Some(time) = time else { return };
    shown.retain(|&world, _| worlds.contains(world));
    for (entity, mut land) in &mut worlds {
        if land.proof().moments() <= 1 {
            continue;
        }
        let moment = moment_after(time.elapsed_secs_f64(), land.proof());
        if land.moment() != moment {
            land.set_moment(moment);
        }
        if let Some(earlier) = shown.insert(entity, moment)
            && earlier != moment
        {
            commands.trigger(MomentChanged { entity, earlier });
        }
    }
}

fn moment_after(seconds: f64, proof: &Proof) -> u32 {
    let moments_passed = seconds * f64::from(proof.moments_per_second());
    (moments_passed as u64 % u64::from(proof.moments())) as u32
}
