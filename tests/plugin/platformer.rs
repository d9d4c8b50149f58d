//! The example `platformer` plays itself.

#[path = "../../examples/platformer/autopilot.rs"]
mod autopilot;
#[path = "../../examples/platformer/body.rs"]
mod body;

use autopilot::Autopilot;
use bevy_wfc_chunk::Land;
use body::Body;

use crate::support::*;

#[test]
fn the_autopilot_follows_the_route_without_a_mishap() {
    const STEP: f32 = 1.0 / 240.0;
    for seed in 0..sized(3, 20) {
        let mut land = Land::new(shipped_proof("platformer.tileset.ron"), seed);
        let jump = land.proof().jump().unwrap();
        let mut body = Body::standing_in(land.route_start(0).unwrap());
        let mut autopilot = Autopilot::default();
        for _ in 0..(300.0 / STEP) as usize {
            let controls = autopilot.controls(&body, &mut land, jump, STEP);
            body.step(controls, &land, jump, STEP);
            assert!(!body.is_hurt(&land), "seed {seed} at {}", body.feet);
        }
        assert!(body.feet.x > 1000.0, "seed {seed} at {}", body.feet);
    }
}
