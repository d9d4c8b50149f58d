//! Guesses which socket label is the ground under other things.
//!
//! A set of grass and roads does not say which of the two runs through the other, and a tag such as
//! `"flowers"` does not say which label its tiles stand on. Both are told by the weights of plain
//! tiles: the ground is what the author made common.

use image::RgbaImage;

use super::Vocabulary;
use crate::generate::rules::bits;

/// The label that a class stands on: that whose plain variants in the class weigh most, and among
/// equals the first. `None` if the class has no plain variant.
pub(super) fn label_under(vocabulary: &Vocabulary, class: &[u64]) -> Option<usize> {
    let plain_in_class = |label: usize| {
        let plain = vocabulary.plain[label].iter().copied();
        plain.filter(|&variant| bits::contains(class, variant))
    };
    let weight = |label: usize| total_weight(vocabulary, plain_in_class(label));
    // `max_by` keeps the last of equals, hence the reverse order.
    (0..vocabulary.labels.len())
        .rev()
        .filter(|&label| plain_in_class(label).next().is_some())
        .max_by(|&one, &other| weight(one).total_cmp(&weight(other)))
}

/// The label that lines run through in a set without corners: that whose plain variants weigh most.
///
/// Among equals it is the label whose picture is most even. A road has a plain tile too, the
/// crossing, but its picture has road on the edges and grass in the corners.
pub(super) fn background_label(vocabulary: &Vocabulary) -> Option<usize> {
    let plain = &vocabulary.plain;
    let weight = |label: usize| total_weight(vocabulary, plain[label].iter().copied());
    let unevenness = |label: usize| {
        let tile = vocabulary.content.catalog.example(plain[label][0]);
        unevenness(&tile.picture())
    };
    (0..vocabulary.labels.len())
        .rev()
        .filter(|&label| !plain[label].is_empty())
        .max_by(|&one, &other| {
            let by_weight = weight(one).total_cmp(&weight(other));
            by_weight.then_with(|| unevenness(other).cmp(&unevenness(one)))
        })
}

fn total_weight(vocabulary: &Vocabulary, variants: impl Iterator<Item = usize>) -> f64 {
    let weights = &vocabulary.content.variant_weights;
    variants.map(|variant| weights[variant].weight).sum()
}

/// How far the mean colour in the middles of a picture's edges is from that of its corners, summed
/// over the four channels.
fn unevenness(picture: &RgbaImage) -> u64 {
    let is_in_outer_eighth =
        |along: u32, length: u32| 8 * along < length || 8 * (along + 1) > 7 * length;
    let is_in_middle_quarter =
        |along: u32, length: u32| (3 * length..5 * length).contains(&(8 * along + 4));
    let (width, height) = picture.dimensions();
    let mut edges = MeanColor::default();
    let mut corners = MeanColor::default();
    for (x, y, pixel) in picture.enumerate_pixels() {
        match (is_in_outer_eighth(x, width), is_in_outer_eighth(y, height)) {
            (true, true) => corners.add(pixel.0),
            (true, false) if is_in_middle_quarter(y, height) => edges.add(pixel.0),
            (false, true) if is_in_middle_quarter(x, width) => edges.add(pixel.0),
            _ => {}
        }
    }
    let difference = |channel| edges.mean(channel).abs_diff(corners.mean(channel));
    (0..4).map(difference).sum()
}

#[derive(Default)]
struct MeanColor {
    sums: [u64; 4],
    pixels: u64,
}

impl MeanColor {
    fn add(&mut self, pixel: [u8; 4]) {
        self.pixels += 1;
        for (sum, channel) in self.sums.iter_mut().zip(pixel) {
            *sum += u64::from(channel);
        }
    }

    /// The mean of one channel, rounded down. It is 0 if there are no pixels.
    fn mean(&self, channel: usize) -> u64 {
        self.sums[channel] / self.pixels.max(1)
    }
}
