//! `from`: rules that come from another file.

use super::{Record, Value, atlas, tile::read_poses};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    tileset::{
        Art, Content, Files,
        files::written_path,
        import::{Format, Import, edges, sample, tiled, wfc_xml},
    },
};

pub(super) fn read(value: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let kind = value
        .head()
        .word(&["Tiled", "Sample", "Atlas", "WfcXml"], findings)?;
    let mut record = |what, fields| Record::read(value, what, fields, findings);
    match kind {
        "Tiled" => {
            let record = record("a `Tiled` import", &["path", "wangset"])?;
            let set = optional_name(&record, "wangset", findings);
            tiled::read(
                &open(&record, Format::Tiled, files, findings)?,
                set?.as_ref(),
                files,
                findings,
            )
        }
        "Sample" => {
            let record = record(
                "a `Sample` import",
                &["path", "n", "symmetry", "wrap", "layer"],
            )?;
            let options = sample_options(&record, findings);
            sample::read(
                &open(&record, Format::Sample, files, findings)?,
                &options?,
                files,
                findings,
            )
        }
        "Atlas" => {
            let fields = [
                "path",
                "tile_size",
                "margin",
                "spacing",
                "transparent",
                "tolerance",
                "turn",
                "mirror",
            ];
            read_atlas(
                &Record::read(value, "an `Atlas` import", &fields, findings)?,
                files,
                findings,
            )
        }
        _ => {
            let record = record("a `WfcXml` import", &["path", "subset"])?;
            let subset = optional_name(&record, "subset", findings);
            wfc_xml::read(
                &open(&record, Format::WfcXml, files, findings)?,
                subset?,
                files,
                findings,
            )
        }
    }
}

fn sample_options(record: &Record, findings: &mut Findings) -> Option<sample::Options> {
    let n = record.get_or("n", None, |value| {
        let n = value.whole(1..=u32::MAX, findings)? as usize;
        if n > sample::MAX_N {
            let message = format!("an `n` of {n} is past the limit of {}", sample::MAX_N);
            findings.error(
                Code::Limit,
                &value.place(),
                message,
                "use 2 or 3 for most samples",
            );
        }
        (n <= sample::MAX_N).then_some(Some(n))
    });
    let symmetry = record.get_or("symmetry", None, |value| {
        Some(Some(value.whole(1..=8, findings)? as usize))
    });
    let wrap = record.get_or("wrap", None, |value| value.flag(findings).map(Some));
    let layer = optional_name(record, "layer", findings);
    Some(sample::Options {
        n: n?,
        symmetry: symmetry?,
        wrap: wrap?,
        layer: layer?,
        place: Some(record.place.clone()),
    })
}

fn read_atlas(record: &Record, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    let mut art = Art::default();
    let added = atlas::add(record, "path", &mut art, files, findings);
    let tolerance = record.get_or("tolerance", 0, |value| value.whole(0..=255, findings));
    let poses = read_poses(record, &art, findings);
    edges::read(
        art,
        added?,
        tolerance? as u8,
        &poses?,
        &record.place,
        findings,
    )
}

/// `None` if the field is given but unusable.
fn optional_name(
    record: &Record,
    field: &str,
    findings: &mut Findings,
) -> Option<Option<(String, Place)>> {
    record.get_or(field, None, |value| {
        Some(Some((value.text("a name", findings)?, value.place())))
    })
}

fn open(
    record: &Record,
    format: Format,
    files: &mut Files,
    findings: &mut Findings,
) -> Option<Import> {
    let value = record.require(
        "path",
        &format!("\"tiles.{}\"", format.extensions()[0]),
        findings,
    )?;
    let written = value.text("a path", findings)?;
    let path = written_path(&written);
    match files.bytes(&path, format.extensions()) {
        Ok(bytes) => Some(Import { path, bytes }),
        Err(error) => {
            findings.push(error.finding(Code::Unreadable, &value.place(), &quoted(&written)));
            None
        }
    }
}
