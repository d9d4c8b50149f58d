//! Whether a player can cross the ground of a side view, with its pins and its start.
//!
//! A block that cannot be made crossable keeps what it had, so in the worst case that is the world.

use crate::generate::{
    Ground, WorldSpec,
    crossing::{Crossing, legs_hold, spans_the_map},
    grid::{CellPos, Window},
    rules::Patch,
};

/// Whether the spec asks for no crossing, or has gates along all of its joined ground whose legs hold.
pub(crate) fn crossing_holds(spec: &WorldSpec) -> bool {
    let bounds = &spec.structure.bounds;
    let Some(crossing) = &spec.structure.crossing else {
        return true;
    };
    let Some(passes) = &spec.passes else {
        return false;
    };
    let (Ground::Repeated(ground), Some(rows)) = (&passes.ground, bounds.size[1]) else {
        return false;
    };
    let period = ground.width as i64;
    let mut changed_columns = passes
        .joins
        .sorted()
        .into_keys()
        .map(|cell| cell.x..=cell.x);
    if !crossing.is_in_range(spec.model.rules.variants(), rows)
        || !crossing
            .gates
            .iter()
            .all(|gate| (0..period).contains(&gate.x))
    {
        return false;
    }
    if bounds.is_finite() {
        let grid = crossing.roles_in(ground.window(), ground.window(), ground);
        return crossing.detours.is_empty()
            && changed_columns.next().is_none()
            && spans_the_map(crossing.jump, &grid, &crossing.gates);
    }

    let legs_hold_in = |gates: &[CellPos], tiles_in: &dyn Fn(Window) -> Patch| {
        gates.windows(2).all(|leg| {
            let window = bounds.all_rows(leg[0].x..=leg[1].x);
            leg[1].x - leg[0].x <= Crossing::MAX_LEG
                && legs_hold(
                    crossing.jump,
                    &crossing.roles_in(window, window, &tiles_in(window)),
                    leg,
                )
        })
    };
    let first = crossing.gates[0].x;
    let once_round = crossing.gates_of_ground(first..=first + period, period);
    let detour_holds = |gates: &Vec<CellPos>| {
        [gates[0], gates[gates.len() - 1]]
            .iter()
            .all(|end| is_a_gate(crossing, *end, period))
            && legs_hold_in(gates, &|window| passes.joined_ground(window, None))
    };
    let inlay = passes.start().and_then(|start| start.inlay.as_ref());
    let mut changed_columns = changed_columns.chain(inlay.map(|(window, _)| window.columns()));
    legs_hold_in(&once_round, &|window| ground.cut(window))
        && crossing.detours.iter().all(detour_holds)
        && changed_columns.all(|columns| {
            let mut detours = crossing.detours_in(columns.clone());
            detours.any(|gates| {
                gates[0].x < *columns.start() && *columns.end() < gates[gates.len() - 1].x
            })
        })
}

fn is_a_gate(crossing: &Crossing, cell: CellPos, period: i64) -> bool {
    crossing.gates_of_ground(cell.x..=cell.x, period) == [cell]
}

/// Whether a landmark's `tiles` over a window are one leg from a gate of the ground to another, in a
/// world that asks for that. Their frame must be the ground's.
pub(super) fn patch_is_a_leg(spec: &WorldSpec, window: Window, tiles: &Patch) -> bool {
    let Some(crossing) = &spec.structure.crossing else {
        return true;
    };
    let gates = crossing.gates_of_ground(window.columns(), spec.period().0);
    let [west, .., east] = gates[..] else {
        return false;
    };
    window == spec.structure.bounds.all_rows(west.x..=east.x)
        && legs_hold(
            crossing.jump,
            &crossing.roles_in(window, window, tiles),
            &[west, east],
        )
}
