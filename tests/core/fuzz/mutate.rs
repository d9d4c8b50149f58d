//! Changes that mostly keep a file's outer form, so that they reach the code behind its parser.

use base64::prelude::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Folder, seeds};

const NUMBERS: &str = "0 1 2 3 4 7 8 9 16 63 64 65 255 256 1024 4096 8192 32767 65535 65536 1000000 268435455 \
    1073741823 2147483647 2147483648 4294967295 4294967296 9223372036854775807 18446744073709551616 \
    -1 -2 -8192 -1073741823 -2147483648 -9223372036854775808 0.0 -0.0 0.5 1.0 0.0001 1e-40 1e-320 1e8 3e38 1e308 1e999 NaN inf";
const SCRAPS: [&str; 22] = [
    "", "\"", "\"\"", ",", "(", ")", "[", "]", "[]", "{}", "\n", "\r", "é", "漢", "\\", "//", "-",
    "None", "null", "\0", "<", "/",
];
const WORDS: [u32; 10] = [
    0,
    1,
    2,
    65,
    255,
    256,
    0xffff,
    1 << 24,
    i32::MAX as u32,
    u32::MAX,
];
const FLOATS: [f64; 7] = [0.0, -1.0, 1e-320, 1e30, f64::MAX, f64::INFINITY, f64::NAN];

pub struct Mutator(Xoshiro256PlusPlus);

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Quoted,
    Word,
    Mark,
}

impl Mutator {
    pub fn new(seed: &str, case: u64) -> Self {
        let own = u64::from(crc32fast::hash(seed.as_bytes())) << 32;
        Self(Xoshiro256PlusPlus::seed_from_u64(own ^ case))
    }

    fn below(&mut self, end: usize) -> usize {
        (self.0.next_u64() % end.max(1) as u64) as usize
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    /// One mistake usually hides the next, so most cases have one.
    fn changes(&mut self) -> usize {
        *self.pick(&[1, 1, 1, 2, 2, 3])
    }

    /// A changed form of one file of a folder, whose others of its kind lend it lines.
    pub fn file(&mut self, name: &str, folder: &Folder) -> Vec<u8> {
        let mut bytes = folder.0[name].clone();
        let extension = name.rsplit('.').next().unwrap();
        match extension {
            _ if self.below(25) == 0 => bytes.truncate(self.below(bytes.len())),
            "glb" if self.below(5) > 0 => {
                let (mut text, mut data) = seeds::parts_of_glb();
                match self.below(4) {
                    0 => self.bytes(&mut data),
                    _ => text = self.text(&text, &text),
                }
                bytes = seeds::glb(&text, &data);
            }
            "png" => {
                self.bytes(&mut bytes);
                mend_png(&mut bytes);
            }
            "glb" | "vox" | "gif" | "bmp" | "jpg" => self.bytes(&mut bytes),
            _ => {
                let alike = folder
                    .0
                    .iter()
                    .filter(|(other, _)| other.ends_with(extension));
                let lender = *self.pick(&Vec::from_iter(alike.map(|(_, bytes)| bytes)));
                bytes = self
                    .text(
                        str::from_utf8(&bytes).unwrap(),
                        str::from_utf8(lender).unwrap(),
                    )
                    .into();
            }
        }
        bytes
    }

    fn text(&mut self, text: &str, lender: &str) -> String {
        (0..self.changes()).fold(text.to_owned(), |text, _| match self.below(10) {
            _ if text.is_empty() => text,
            0..3 => self.change_line(&text, lender),
            3 => self.change_entry(&text),
            _ => self.change_token(&text),
        })
    }

    /// The seeds have about one field or element a line.
    fn change_line(&mut self, text: &str, lender: &str) -> String {
        let mut lines = Vec::from_iter(text.lines());
        let lent = Vec::from_iter(lender.lines());
        let at = self.below(lines.len());
        let other = self.below(lines.len());
        match self.below(6) {
            0 => drop(lines.remove(at)),
            1 => lines.insert(at, lines[at]),
            2 => lines.swap(at, other),
            3 => lines.insert(at, *self.pick(&lent)),
            // In RON, this is among the tileset's own fields.
            _ => lines.insert(1, *self.pick(&lent)),
        }
        lines.join("\n")
    }

    /// Drops or doubles what lies between two commas, or between spaces in XML.
    fn change_entry(&mut self, text: &str) -> String {
        let mut entries =
            Vec::from_iter(text.split_inclusive(if text.starts_with('<') { ' ' } else { ',' }));
        let at = self.below(entries.len());
        match self.below(3) {
            0 => entries.insert(at, entries[at]),
            _ => drop(entries.remove(at)),
        }
        entries.concat()
    }

    fn change_token(&mut self, text: &str) -> String {
        let tokens = tokens(text);
        let kind = *self.pick(&[
            Kind::Number,
            Kind::Number,
            Kind::Number,
            Kind::Number,
            Kind::Quoted,
            Kind::Quoted,
            Kind::Word,
            Kind::Mark,
        ]);
        let alike = Vec::from_iter((0..tokens.len()).filter(|&at| tokens[at].0 == kind));
        if alike.is_empty() {
            return text.into();
        }
        let at = *self.pick(&alike);
        let old = tokens[at].1;
        let packed = BASE64_STANDARD
            .decode(old)
            .ok()
            .filter(|bytes| bytes.len() > 16);
        let new = match (kind, packed) {
            (_, Some(mut bytes)) => {
                self.bytes(&mut bytes);
                BASE64_STANDARD.encode(bytes)
            }
            _ if kind == Kind::Mark || self.below(10) == 0 => self.pick(&SCRAPS).to_string(),
            (Kind::Number, _) => self.pick(&Vec::from_iter(NUMBERS.split(' '))).to_string(),
            _ if old == "true" => "false".into(),
            _ => tokens[*self.pick(&alike)].1.into(),
        };
        let parts = tokens.iter().enumerate();
        parts
            .map(|(place, (_, part))| if place == at { &*new } else { part })
            .collect()
    }

    fn bytes(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..self.changes() {
            // Sizes and counts are mostly near the start.
            let reach = *self.pick(&[48, 256, usize::MAX]);
            let at = self.below(bytes.len().min(reach));
            let word = *self.pick(&WORDS);
            match self.below(8) {
                0 => overwrite(bytes, at & !3, &word.to_le_bytes()),
                1 => overwrite(bytes, at & !3, &word.to_be_bytes()),
                2 => overwrite(bytes, at & !1, &word.to_le_bytes()[..2]),
                3 => overwrite(bytes, at & !3, &(*self.pick(&FLOATS) as f32).to_le_bytes()),
                _ => self.change_byte(bytes, at),
            }
        }
    }

    /// A record of a save, whose whole numbers have seven bits a byte.
    pub fn record(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..self.changes() {
            let at = self.below(bytes.len());
            match self.below(8) {
                0..3 if at < bytes.len() => {
                    let number = u64::MAX >> self.pick(&[0, 1, 4, 32, 33, 44, 48, 52, 56]);
                    bytes.splice(at..=at, postcard::to_allocvec(&number).unwrap());
                }
                3 => overwrite(bytes, at, &self.pick(&FLOATS).to_le_bytes()),
                _ => self.change_byte(bytes, at),
            }
        }
    }

    fn change_byte(&mut self, bytes: &mut Vec<u8>, at: usize) {
        let Some(&old) = bytes.get(at) else { return };
        match self.below(12) {
            0 => drop(bytes.remove(at)),
            1 => bytes.insert(at, old),
            2..5 => bytes[at] ^= 1 << self.below(8),
            5..8 => bytes[at] = old.wrapping_add(*self.pick(&[1, 255])),
            _ => bytes[at] = *self.pick(&[0, 0, 1, 2, 3, 8, 127, 255]),
        }
    }
}

fn overwrite(bytes: &mut [u8], at: usize, new: &[u8]) {
    for (old, new) in bytes[at..].iter_mut().zip(new) {
        *old = *new;
    }
}

/// All of a text in parts. Numbers and Base64 are found within quotes too.
fn tokens(mut text: &str) -> Vec<(Kind, &str)> {
    let mut tokens: Vec<(Kind, &str)> = Vec::new();
    while let Some(first) = text.chars().next() {
        let run =
            |is_part: fn(char) -> bool| text.find(|char| !is_part(char)).unwrap_or(text.len());
        let base64 = run(|char| char.is_ascii_alphanumeric() || "+/=".contains(char));
        let (kind, length) = if base64 > 24 {
            (Kind::Number, base64)
        } else if first.is_ascii_digit() || first == '-' {
            (
                Kind::Number,
                run(|char| char.is_ascii_digit() || "-.".contains(char)),
            )
        } else if first.is_alphabetic() {
            let length = run(|char| char.is_alphanumeric() || "_.".contains(char));
            let is_value = tokens.last().is_some_and(|last| last.1 == "\"")
                && !text[length..].starts_with("\":");
            (if is_value { Kind::Quoted } else { Kind::Word }, length)
        } else {
            (Kind::Mark, first.len_utf8())
        };
        tokens.push((kind, &text[..length]));
        text = &text[length..];
    }
    tokens
}

/// Gives each chunk the checksum of what it now has.
fn mend_png(bytes: &mut [u8]) -> Option<()> {
    let mut at = 8;
    loop {
        let length = u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize;
        let sum = crc32fast::hash(bytes.get(at + 4..at + 8 + length)?);
        overwrite(bytes, at + 8 + length, &sum.to_be_bytes());
        at += length + 12;
    }
}
