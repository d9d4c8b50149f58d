//! The field `connected`: terrains that must form one network, such as all roads.

use crate::{
    diagnostic::{Code, Findings, and_list, quoted},
    generate::structure::{Network, Structure},
    read::{
        fields,
        syntax::{Value, all_or_none},
    },
    terrain::{SideGroups, network_of},
    tileset::{Content, Named},
};

/// Reads the networks, each with what a finding calls it. `strands` has an entry for each variant.
///
/// A list of terrains is one network, and a list of such lists is several.
pub(super) fn read(
    value: Value,
    strands: &[Option<SideGroups>],
    content: &Content,
    findings: &mut Findings,
) -> Option<Vec<(Network, Named)>> {
    if value.is_empty_list() {
        return Some(Vec::new());
    }
    let items = value.one_or_more(Code::EmptyList, findings)?;
    let is_nested = items.iter().any(|item| item.is_list());
    let lists = if is_nested { items } else { vec![value] };
    let limit = Structure::MAX_NETWORKS;
    if lists.len() > limit {
        let message = format!("{} networks are past the limit of {limit}", lists.len());
        findings.error(Code::Limit, &value.place(), message, "use fewer");
        return None;
    }
    all_or_none(lists.into_iter().map(|list| {
        let terrains = fields::read_names(list, "terrains", findings)?;
        let network = network_of(content, &terrains, strands, findings)?;
        let called = Named {
            name: and_list(terrains.iter().map(|terrain| quoted(&terrain.name))),
            place: list.place(),
        };
        Some((network, called))
    }))
}
