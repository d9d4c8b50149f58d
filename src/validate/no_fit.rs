//! Words the witnesses of a failed any-order check: one finding for each cause.

mod lists;
mod slips;
mod sockets;

use std::{collections::HashMap, hash::Hash};

use super::any_order::Witness;
use crate::{
    diagnostic::{Finding, Findings, and_list},
    generate::grid::Side,
    tileset::{Catalog, Content, Written},
};

/// A set with more causes than this needs another approach, not a longer list.
const MAX_CAUSES: usize = 24;

/// Explains witnesses in the terms of one way of writing rules.
trait Explain {
    /// Equal for witnesses that one change would mend.
    type Cause: Eq + Hash;

    fn cause(&self, witness: &Witness) -> Self::Cause;

    /// `repeats` share one cause, and the first is the smallest. Causes are numbered from 1.
    fn explain(&self, repeats: &[&Witness], number: usize) -> Finding;
}

pub(super) fn report(
    content: &Content,
    level: usize,
    witnesses: &[Witness],
    is_all: bool,
    has_ground: bool,
    findings: &mut Findings,
) {
    let catalog = &content.catalog;
    let explained = match &content.written {
        Written::Lists(lists) => explain_all(
            &lists::ByLists {
                content,
                level,
                lists: Some(lists),
            },
            catalog,
            witnesses,
            is_all,
        ),
        Written::Pairs | Written::Sample(_) => explain_all(
            &lists::ByLists {
                content,
                level,
                lists: None,
            },
            catalog,
            witnesses,
            is_all,
        ),
        Written::Sockets(sockets) => explain_all(
            &sockets::BySockets::new(content, sockets, level),
            catalog,
            witnesses,
            is_all,
        ),
    };
    for (index, mut finding) in explained.into_iter().enumerate() {
        if index == 0 && has_ground {
            finding =
                finding.with_note("`generator: Layered` would accept these rules as they are");
        }
        findings.push(finding);
    }
}

fn explain_all(
    explainer: &impl Explain,
    catalog: &Catalog,
    witnesses: &[Witness],
    is_all: bool,
) -> Vec<Finding> {
    let mut numbers = HashMap::new();
    let mut causes: Vec<Vec<&Witness>> = Vec::new();
    for witness in witnesses {
        let number = *numbers
            .entry(explainer.cause(witness))
            .or_insert(causes.len());
        causes.resize_with(numbers.len(), Vec::new);
        causes[number].push(witness);
    }
    let mut findings: Vec<Finding> = (causes.iter().take(MAX_CAUSES).zip(1..))
        .map(|(repeats, number)| {
            (explainer.explain(repeats, number))
                .with_witness(
                    repeats[0]
                        .iter()
                        .map(|&(side, variant)| catalog.witness(side, variant))
                        .collect(),
                )
                .with_count(repeats.len())
        })
        .collect();
    let unlisted = match (causes.len() - findings.len(), is_all) {
        (0, true) => return findings,
        (0, false) => "the search stopped early, so there may be more cases".into(),
        (more, true) => format!("{more} more of this kind are not listed"),
        (more, false) => format!("at least {more} more of this kind are not listed"),
    };
    let last = findings.pop().map(|last| last.with_note(unlisted));
    findings.extend(last);
    findings
}

/// `"a" to its north and "b" to its east`.
fn surroundings(catalog: &Catalog, witness: &Witness) -> String {
    let placed =
        |&(side, variant)| format!("{} {}", catalog.describe(variant), Side::beside_it(side));
    and_list(witness.iter().map(placed))
}

/// `no tile`, or `no tile on level 2`.
fn no_tile(content: &Content, level: usize) -> String {
    if content.rules.is_flat() {
        "no tile".into()
    } else {
        format!("no tile on level {level}")
    }
}
