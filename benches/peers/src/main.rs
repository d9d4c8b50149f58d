//! Prints the speed of the engine-free core beside other crates, as Markdown tables.
//!
//! Arguments choose tables by name. `sets` and `samples` need `WFC_CORPUS` to name a folder with Maxim
//! Gumin's files in `wfc/tilesets` and `wfc/samples`.

mod any_order;
mod endless;
mod finite;
mod rules;
mod solvers;
mod timing;

use std::{env, path::Path};

fn main() {
    let with_corpus = |table: fn(&Path)| match env::var_os("WFC_CORPUS") {
        Some(corpus) => table(Path::new(&corpus)),
        None => println!("\nA table is left out, because WFC_CORPUS is not set."),
    };
    let tables: [(&str, &dyn Fn()); 6] = [
        ("sets", &|| with_corpus(finite::sets)),
        ("samples", &|| with_corpus(finite::samples)),
        ("city", &finite::city),
        ("wavefront", &endless::wavefront),
        ("scaling", &endless::scaling),
        ("validation", &any_order::table),
    ];
    let chosen = Vec::from_iter(env::args().skip(1));
    for (name, print) in tables {
        if chosen.is_empty() || chosen.iter().any(|each| each == name) {
            print();
        }
    }
}
