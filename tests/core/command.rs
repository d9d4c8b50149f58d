//! The `wfc-chunk` command.

use std::{fs, process::Command};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{model::Model, *};

pub struct Folder(pub TempDir);

impl Folder {
    /// A folder with the tileset `a.ron`.
    pub fn with(tileset: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("a.ron", tileset);
        folder
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// The exit status, standard output and standard error.
    pub fn run(&self, args: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wfc-chunk"));
        let output = command
            .args(args.split(' '))
            .current_dir(&self.0)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (
            output.status.code().unwrap(),
            text(output.stdout),
            text(output.stderr),
        )
    }

    /// The cells of the table that a call writes, with its south-west one at (0, 0).
    pub fn table(&self, args: &str) -> Cells {
        let (status, _, errors) = self.run(&format!("{args} -o out.csv"));
        assert_eq!(status, 0, "{errors}");
        let bytes = self.read("out.csv");
        let rows = csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(&bytes[..])
            .into_records();
        let rows: Vec<_> = rows.map(Result::unwrap).collect();
        let mut cells = Cells::new();
        for (row, y) in rows.iter().rev().zip(0..) {
            for (cell, x) in row.iter().zip(0..) {
                let (name, pose) = cell.rsplit_once(' ').unwrap();
                cells.insert((x, y), (name.into(), pose.parse().unwrap()));
            }
        }
        cells
    }

    fn files(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }
}

#[test]
fn check_gives_the_verdict_as_its_status() {
    let (status, output, _) = Folder::with(COAST).run("check a.ron");
    assert!(status == 0 && output.starts_with("a.ron: accepted") && output.contains("%  sand"));
    let (status, output, _) = Folder::with(TORN).run("check a.ron");
    assert!(status == 1 && output.contains("error[no-fit]") && output.contains("a.ron:2:32"));
}

#[test]
fn check_reports_as_json() {
    let report = |text| {
        serde_json::from_str::<Value>(&Folder::with(text).run("check a.ron --json").1).unwrap()
    };
    let accepted = json!({"accepted": true, "variants": 3, "single_wave": true, "any_order": true, "solid": [], "all_reachable": false, "crossable": false, "smallest_jump": null, "diagnostics": []});
    let mut coast = report(COAST);
    let shares = coast.as_object_mut().unwrap().remove("shares").unwrap();
    assert_eq!(coast, accepted);
    assert_eq!(
        json!([shares[0]["terrain"], shares[0]["asked"]]),
        json!(["sand", null])
    );
    assert!((shares[0]["seen"].as_f64().unwrap() - 0.5).abs() < 0.05);

    let torn = report(TORN);
    let finding = &torn["diagnostics"][0];
    assert_eq!(
        json!([torn["accepted"], torn["single_wave"], torn["any_order"]]),
        json!([false, true, false])
    );
    let fields = ["severity", "code", "line", "column", "tiles"].map(|field| &finding[field]);
    assert_eq!(
        json!(fields),
        json!(["error", "no-fit", 2, 32, ["water", "rock"]])
    );

    let broken = report("(tiles: [");
    assert_eq!(
        json!([broken["any_order"], broken["diagnostics"][0]["code"]]),
        json!([null, "syntax"])
    );
}

#[test]
fn check_names_a_jump_to_paste_and_render_draws_its_route() {
    let folder = Folder::with(COAST);
    for name in ["cliffs.tmx", "cliffs.png"] {
        folder.write(name, fs::read(asset(name)).unwrap());
    }
    let (_, output, _) = folder.run("check cliffs.tmx");
    let line = output
        .lines()
        .find(|line| line.starts_with("jump: (height: 2, length: 4"))
        .unwrap();
    assert_eq!(folder.run("render cliffs.tmx --route -o a.png").0, 2);

    folder.write(
        "a.ron",
        format!(r#"(from: Map(path: "cliffs.tmx", view: Side), {line})"#),
    );
    let report: Value = serde_json::from_str(&folder.run("check a.ron --json").1).unwrap();
    assert_eq!(report["crossable"], true);
    assert_eq!(report["smallest_jump"], json!({"height": 2, "length": 4}));
    assert_eq!(folder.run("render a.ron --route -o a.csv").0, 2);
    let [plain, with_route] = ["", " --route"].map(|flag| {
        assert_eq!(folder.run(&format!("render a.ron -o a.png{flag}")).0, 0);
        image::load_from_memory(&folder.read("a.png"))
            .unwrap()
            .into_rgba8()
    });
    let mut has_a_dot = [false; 64];
    for (x, y, pixel) in with_route.enumerate_pixels() {
        has_a_dot[x as usize / 24] |= pixel != plain.get_pixel(x, y);
    }
    assert_eq!(has_a_dot, [true; 64]);
}

#[test]
fn wrong_calls_give_status_two_and_write_nothing() {
    let folder = Folder::with(COAST);
    let calls = [
        "check gone.ron --json",
        "check .",
        "render a.ron",
        "render a.ron -o out.pdf",
        "render a.ron -o gone/out.png",
        "render a.ron --region=0,0,0,5 -o out.csv",
        "render a.ron --region=0,0,5 -o out.csv",
        "render a.ron --region=9223372036854775807,0,5,5 -o out.csv",
        "render a.ron --region=0,0,4000000000,4000000000 -o out.csv",
        "render a.ron --region=0,0,8000,8000 -o out.png",
        "render a.ron --threads 0 -o out.csv",
    ];
    for call in calls {
        let (status, output, errors) = folder.run(call);
        assert!(
            status == 2 && output.is_empty() && errors.starts_with("error"),
            "{call}: {errors}"
        );
    }
    assert_eq!(folder.files(), 1);
}

#[test]
fn a_failed_render_leaves_what_was_there() {
    let folder = Folder::with(TORN);
    folder.write("out.csv", "earlier");
    assert_eq!(folder.run("render a.ron -o out.csv").0, 1);
    assert_eq!(folder.read("out.csv"), b"earlier");

    folder.write("a.ron", COAST);
    fs::create_dir(folder.0.path().join("taken.csv")).unwrap();
    assert_eq!(folder.run("render a.ron -o taken.csv").0, 2);
    assert_eq!(folder.files(), 3);
}

#[test]
fn every_order_gives_a_valid_world_on_any_number_of_threads() {
    let model = Model::of_lists(vec![vec![0, 1], vec![0, 1, 2], vec![1, 2]]);
    let folder = Folder::with(&model.to_ron("chunk_size: 5,"));
    let worlds = ["rows", "spiral", "shuffle"].map(|order| {
        let call = format!("render a.ron --seed 4 --region=-23,-9,61,37 --order {order} --threads");
        let cells = folder.table(&format!("{call} 1"));
        assert_eq!(cells, folder.table(&format!("{call} 4")));
        assert!(cells.len() == 61 * 37 && cells.contains_key(&(60, 36)));
        model.assert_allows(&cells);
        cells
    });
    assert!(worlds[0] != worlds[1] && worlds[1] != worlds[2]);
}

#[test]
fn table_and_picture_show_the_library_s_world() {
    let text = COAST
        .replace("(name: \"sand\"", "(color: \"#f00\", name: \"sand\"")
        .replace("water", "a, \\\"b\\\"");
    let folder = Folder::with(&text);
    let call = "render a.ron --seed 9 --region=-5,-5,15,15";
    let table = folder.table(call);
    assert_eq!(folder.run(&format!("{call} -o out.PNG")).0, 0);
    let picture = image::load_from_memory(&folder.read("out.PNG"))
        .unwrap()
        .into_rgba8();
    assert_eq!(picture.dimensions(), (15 * 16, 15 * 16));
    for ((x, y), tile) in world(proof(&text), 9, 1) {
        assert_eq!(table[&(x + 5, y + 5)], tile);
        let pixel = picture.get_pixel((x + 5) as u32 * 16, (9 - y) as u32 * 16);
        assert_eq!(pixel.0 == [255, 0, 0, 255], tile.0 == "sand");
    }
}

#[test]
fn a_layered_world_is_the_same_in_every_order_and_reports_its_blocks() {
    let folder = Folder::with(&sets::slope(5).to_ron("generator: Layered, chunk_size: 8,"));
    let call = "render a.ron --region=-1000000000,5,50,40";
    let cells = folder.table(&format!("{call} --order rows --threads 1"));
    assert_eq!(
        cells,
        folder.table(&format!("{call} --order shuffle --threads 4"))
    );
    assert!(
        folder
            .run(&format!("{call} -o out.csv"))
            .2
            .contains("0.0% of blocks fell back")
    );
}

#[test]
fn solve_makes_a_map_or_says_why_not() {
    let model = sets::ring(3, true);
    let folder = Folder::with(&model.to_ron(""));
    let cells = folder.table("solve a.ron --size 6x4 --wrap --choice scanline");
    assert!(cells.len() == 24 && cells.contains_key(&(5, 3)));
    model.assert_allows(&cells);

    let (status, _, errors) = folder.run("solve a.ron --size 5x4 --wrap -o none.csv");
    assert!(
        status == 1 && errors.contains("impossible") && errors.contains("cell ("),
        "{errors}"
    );
    let (status, _, errors) = folder.run("solve a.ron --steps 1 -o none.csv");
    assert!(status == 1 && errors.contains("budget"), "{errors}");
    assert_eq!(folder.run("solve a.ron --size 5 -o none.csv").0, 2);
    assert_eq!(folder.files(), 2);
}

#[test]
fn an_output_never_replaces_a_file_of_the_tileset() {
    let folder = Folder::with(&COAST.replace(
        "chunk_size",
        r#"atlas: (image: "a.png", tile_size: (2, 2)), chunk_size"#,
    ));
    folder.write("a.png", coordinates_png(6, 2));
    assert_eq!(
        ["render a.ron -o ./a.png", "solve a.ron -o a.png"].map(|call| folder.run(call).0),
        [2, 2]
    );
    assert_eq!(folder.read("a.png"), coordinates_png(6, 2));
}

#[test]
fn an_accepted_layered_set_is_not_said_to_fail() {
    let folder = Folder::with(&TORN.replace("(tiles", "(generator: Layered, tiles"));
    let (status, printed, _) = folder.run("check a.ron");
    assert!(
        status == 0 && printed.trim().ends_with("proved for Layered)"),
        "{printed}"
    );
    assert!(!printed.contains("fails"), "{printed}");
}
