//! Taking turns, so that a busy moment on the machine falls on all sides alike.

use std::time::{Duration, Instant};

const ROUNDS: usize = 5;
const TURN: Duration = Duration::from_millis(120);

/// One go with a seed: the time that it took, and its attempts and successes.
pub type Run<'a> = Box<dyn FnMut(u64) -> (Duration, u32, u32) + 'a>;

#[derive(Clone, Copy, Default)]
pub struct Figure {
    /// For each success, failed attempts included.
    pub seconds: f64,
    pub success_rate: f64,
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed(), result)
}

/// Each side's time over all its goes, which have seeds of their own. A first round is not counted.
pub fn race<const SIDES: usize>(mut runs: [Run; SIDES]) -> [Figure; SIDES] {
    let mut seeds = 0..;
    let mut totals = [(Duration::ZERO, 0, 0); SIDES];
    for round in 0..=ROUNDS {
        for (run, total) in runs.iter_mut().zip(&mut totals) {
            let mut spent = Duration::ZERO;
            let start = Instant::now();
            while spent < TURN && start.elapsed() < 2 * TURN {
                let (time, attempts, successes) = run(seeds.next().unwrap_or_default());
                spent += time;
                if round > 0 {
                    *total = (total.0 + time, total.1 + attempts, total.2 + successes);
                }
            }
        }
    }
    totals.map(|(time, attempts, successes)| Figure {
        seconds: time.as_secs_f64() / f64::from(successes),
        success_rate: f64::from(successes) / f64::from(attempts),
    })
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    ratios
        .iter()
        .product::<f64>()
        .powf(1.0 / ratios.len() as f64)
}
