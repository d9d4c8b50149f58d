//! What `weights`, `leave_out` and `counts` say of a map's objects.
//!
//! A name is that of a tile if any tile has it. Otherwise it is an object's name or class, which
//! `object:` before it asks for in any case.

use super::kinds::KindIndex;
use crate::{
    diagnostic::{Code, Findings, Place, quoted},
    generate::objects::{ObjectCount, ObjectSpec},
    tileset::{Catalog, Content},
};

/// The numbers of the objects that a name stands for, in ascending order. There are none if the name
/// is a tile's.
pub(super) fn named(name: &str, catalog: &Catalog, kinds: &KindIndex) -> Vec<u32> {
    let objects = catalog.objects.list.iter().zip(0..);
    let called = objects.filter(|(object, _)| object.is_called(name) && !kinds.knows(name));
    called.map(|(_, number)| number).collect()
}

/// Reports why the world cannot have a count of objects, if it cannot. `earlier` has the others.
pub(super) fn check_count(
    name: &str,
    place: &Place,
    count: &ObjectCount,
    earlier: &[ObjectCount],
    size: [Option<u32>; 2],
    content: &Content,
    findings: &mut Findings,
) -> Option<()> {
    let name = quoted(name);
    let cells = size[0]
        .zip(size[1])
        .map(|(width, height)| u64::from(width) * u64::from(height));
    let limit = ObjectSpec::MAX_COUNTED_CELLS;
    let is_shared = |object: &u32| {
        earlier
            .iter()
            .any(|other| other.objects.binary_search(object).is_ok())
    };
    let map = content.learnt_map()?;
    let is_free = |&object: &u32| {
        let on_map = &map.objects[object as usize];
        on_map.weight > 0.0 && !on_map.is_only_at_start
    };
    let (code, message, remedy) = match cells {
        None => (
            Code::BadBounds,
            format!("the count of {name} needs a world with a width and a height"),
            "give it bounds, as in `bounds: (width: 64, height: 40)`",
        ),
        Some(cells) if cells > limit => (
            Code::Limit,
            format!("objects can be counted in a world of up to {limit} cells"),
            "use smaller bounds",
        ),
        Some(cells) if cells < count.least.into() => (
            Code::BadValue,
            format!(
                "the world has only {cells} cells for {} of {name}",
                count.least
            ),
            "ask for fewer",
        ),
        _ if count.objects.iter().any(is_shared) => (
            Code::BadValue,
            format!("an earlier count has some of the objects that {name} counts"),
            "count each object by its name or by its class, and not by both",
        ),
        _ if !count.objects.iter().all(is_free) => (
            Code::BadValue,
            format!("{name} counts objects that are left out, or are only at the start"),
            "remove the count, or give those objects a class of their own",
        ),
        _ => return Some(()),
    };
    findings.error(code, place, message, remedy);
    None
}
