//! The field `guide`. A plan stays in its own file.

use super::list;
use crate::{
    diagnostic::quoted,
    tileset::{Named, WrittenGuide, WrittenPicture, WrittenPlan, WrittenShares},
};

pub(crate) fn guides(guides: &[WrittenGuide]) -> String {
    let names = |names: &[Named]| list(names.iter().map(|word| quoted(&word.name)));
    let guide = |guide: &WrittenGuide| match guide {
        WrittenGuide::Noise(noise) => {
            let mut fields = format!("shares: {}, size: {}", shares(&noise.shares), noise.size);
            for (field, lines) in [("roads", &noise.roads), ("rivers", &noise.rivers)] {
                if !lines.is_empty() {
                    fields += &format!(", {field}: {}", names(lines));
                }
            }
            Some(format!("Noise({fields})"))
        }
        WrittenGuide::Plan(WrittenPlan {
            path,
            picture,
            legend,
            scale,
            wobble,
        }) => {
            let kind = match picture {
                WrittenPicture::Image { .. } => "Image",
                WrittenPicture::World(_) => "World",
            };
            let path = quoted(&path.to_string_lossy().replace('\\', "/"));
            let entries = legend
                .iter()
                .map(|(key, word)| format!("{}: {}", quoted(&key.name), quoted(&word.name)));
            let legend = Vec::from_iter(entries).join(", ");
            Some(format!(
                "{kind}(path: {path}, legend: {{{legend}}}, scale: {scale}, wobble: {wobble})"
            ))
        }
        WrittenGuide::Function(..) => None,
    };
    match &Vec::from_iter(guides.iter().filter_map(guide))[..] {
        [] => String::new(),
        [only] => format!("    guide: {only},\n"),
        several => format!("    guide: {},\n", list(several.iter().cloned())),
    }
}

pub(super) fn shares(shares: &WrittenShares) -> String {
    let entries = shares
        .iter()
        .map(|(word, share)| format!("{}: {share:?}", quoted(&word.name)));
    format!("{{{}}}", Vec::from_iter(entries).join(", "))
}
