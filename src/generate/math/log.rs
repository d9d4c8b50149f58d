//! Base-2 logarithms in fixed point, since `f64::log2` may round differently from one machine to
//! the next.
//!
//! The whole part is the position of the highest set bit, and the fraction is looked up by the ten
//! bits after it, which is accurate to about 0.0015.

/// Binary places of a logarithm.
pub(crate) const PLACES: u32 = 16;
/// How many bits after the highest set bit select the fraction.
const MANTISSA_BITS: u32 = 10;

/// Entry `i` is the logarithm of `1 + i / 1024`, with [`PLACES`] binary places.
static LOG_OF_MANTISSA: [u32; 1 << MANTISSA_BITS] = {
    let mut logs = [0; 1 << MANTISSA_BITS];
    let mut index = 0;
    while index < logs.len() {
        // Squaring doubles a logarithm, which brings its next place before the point.
        let mut value = ((1 << MANTISSA_BITS) + index as u64) << (30 - MANTISSA_BITS);
        let mut place = 0;
        while place < PLACES {
            value = (value * value) >> 30;
            let carry = value >> 31;
            logs[index] = logs[index] << 1 | carry as u32;
            value >>= carry;
            place += 1;
        }
        index += 1;
    }
    logs
};

/// The base-2 logarithm with [`PLACES`] binary places, so `log2(8)` is `3 << PLACES`. The value
/// must not be 0.
pub(crate) fn log2(value: u64) -> u64 {
    let whole = value.ilog2();
    let mantissa = (value << (63 - whole) << 1) >> (64 - MANTISSA_BITS);
    u64::from(whole << PLACES | LOG_OF_MANTISSA[mantissa as usize])
}
