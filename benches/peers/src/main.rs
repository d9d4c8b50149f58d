//! Prints the speed of the engine-free core beside other crates, as Markdown tables.
//!
//! Arguments choose tables by name. `memory` takes long, and is made only if it is named. Some need `WFC_CORPUS` to name a
//! folder with painted maps, and with Maxim Gumin's files in `wfc/tilesets` and `wfc/samples`.

mod any_order;
mod endless;
mod features;
mod finite;
mod land;
mod memory;
mod rules;
mod sets;
mod solvers;
mod table;
mod timing;

use std::{env, path::Path};

fn main() {
    let with_corpus = |table: fn(&Path)| match env::var_os("WFC_CORPUS") {
        Some(corpus) => table(Path::new(&corpus)),
        None => println!("\nA table is left out, because WFC_CORPUS is not set."),
    };
    let tables: [(&str, &dyn Fn()); 12] = [
        ("sets", &|| with_corpus(finite::sets)),
        ("samples", &|| with_corpus(finite::samples)),
        ("large", &|| with_corpus(finite::large)),
        ("city", &finite::city),
        ("maps", &|| with_corpus(features::maps)),
        ("map-sizes", &features::map_sizes),
        ("guides", &features::guides),
        ("networks", &|| with_corpus(features::networks)),
        ("wavefront", &endless::wavefront),
        ("scaling", &endless::scaling),
        ("validation", &any_order::table),
        ("memory", &memory::table),
    ];
    let chosen = Vec::from_iter(env::args().skip(1));
    for (name, print) in tables {
        if chosen.is_empty() && name != "memory" || chosen.iter().any(|each| each == name) {
            print();
        }
    }
}
