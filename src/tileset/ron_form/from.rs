//! `from`: rules that come from another program's file.

use super::{Record, Value};
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    tileset::{
        Content, Files,
        files::written_path,
        import::{Format, Import, wfc_xml},
    },
};

pub(super) fn read(value: Value, files: &mut Files, findings: &mut Findings) -> Option<Content> {
    value.head().word(&["WfcXml"], findings)?;
    let record = Record::read(value, "a `WfcXml` import", &["path", "subset"], findings)?;
    let subset = optional_name(&record, "subset", findings);
    let import = open(&record, Format::WfcXml, files, findings)?;
    wfc_xml::read(&import, subset?, files, findings)
}

/// `None` if the field is given but unusable.
fn optional_name(
    record: &Record,
    field: &str,
    findings: &mut Findings,
) -> Option<Option<(String, Place)>> {
    match record.get(field) {
        Some(value) => Some(Some((value.text("a name", findings)?, value.place()))),
        None => (!record.is_misspelt(field)).then_some(None),
    }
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
