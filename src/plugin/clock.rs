//! Plays worlds that loop in time.
//!
//! Such a world has a tile for each cell at each of its *moments*. The moment that is shown follows
//! from Bevy's virtual time alone, so all chunks are in step, and pausing the time stops them.

use bevy::{ecs::entity::EntityHashMap, prelude::*};

use super::sets::LoadStep;
use crate::Land;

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
        let moment = land.proof().moment_at(time.elapsed());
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
