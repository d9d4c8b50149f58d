//! How long each moment of a looping world is shown.
//!
//! The pace is a matter of looks: it is not saved, and it changes no tile. That is why the frames
//! of an animation that last unequally long become moments that do, and are not repeated.

/// The timing of a world's loop of moments.
#[derive(Clone, Debug)]
pub(crate) struct Pace {
    /// The mean over one loop.
    pub moments_per_second: f32,
    /// The duration of each frame of the animation that the tileset was learnt from. It is empty
    /// if all moments last equally long.
    frame_seconds: Vec<f32>,
}

impl Default for Pace {
    fn default() -> Self {
        Self::even(8.0)
    }
}

impl Pace {
    pub fn even(moments_per_second: f32) -> Self {
        Self {
            moments_per_second,
            frame_seconds: Vec::new(),
        }
    }

    /// The pace of an animation whose frames last so long. If none has a duration, the default.
    pub fn of_frames(frame_seconds: Vec<f32>) -> Self {
        let total: f32 = frame_seconds.iter().sum();
        if total <= 0.0 {
            return Self::default();
        }
        let mut pace = Self::even(frame_seconds.len() as f32 / total);
        if frame_seconds.windows(2).any(|pair| pair[0] != pair[1]) {
            pace.frame_seconds = frame_seconds;
        }
        pace
    }

    /// The seconds that each moment of a loop of `moments` lasts, or `None` if they are all equal.
    ///
    /// A loop with more or fewer moments than the animation has frames is played evenly.
    pub fn uneven_seconds(&self, moments: u32) -> Option<&[f32]> {
        (self.frame_seconds.len() == moments as usize).then_some(&self.frame_seconds)
    }

    /// The moment that a loop of `moments` shows when it has played for `elapsed_seconds`.
    pub fn moment_at(&self, elapsed_seconds: f64, moments: u32) -> u32 {
        let Some(durations) = self.uneven_seconds(moments) else {
            let passed = elapsed_seconds * f64::from(self.moments_per_second);
            return (passed as u64 % u64::from(moments)) as u32;
        };
        let loop_seconds: f64 = durations.iter().copied().map(f64::from).sum();
        let mut seconds_left = elapsed_seconds % loop_seconds;
        for (moment, &duration) in (0..).zip(durations) {
            seconds_left -= f64::from(duration);
            if seconds_left < 0.0 {
                return moment;
            }
        }
        moments - 1
    }
}
