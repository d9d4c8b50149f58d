//! Reading tilesets: reports, imports and tiles.

use super::*;

#[test]
fn reports() {
    let report: Report = open("torn").validate().unwrap_err();
    assert_eq!((report.is_accepted(), report.variants()), (false, 2));
    assert_eq!(
        (report.single_wave(), report.any_order()),
        (Some(true), Some(false))
    );
    assert!(report.tally().contains('1') && report.to_colored_string() != report.to_string());
    let finding: &Finding = &report.findings()[0];
    assert_eq!(
        (finding.severity(), finding.code(), finding.count()),
        (Severity::Error, Code::NoFit, 1)
    );
    assert_eq!((finding.line(), finding.suggestion()), (2, None));
    assert!(finding.file().ends_with("torn.tileset.ron") && finding.column() > 1);
    let text = finding.to_string();
    assert!(text.contains(finding.message()) && text.contains(finding.remedy()));
    assert!(finding.notes().iter().all(|note| text.contains(note)));
    assert_eq!(finding.tiles(), ["water", "rock"]);
    let [water, rock]: &[WitnessTile; 2] = finding.witness().try_into().unwrap();
    assert_eq!((water.name(), water.pose()), ("water", Pose::default()));
    assert_ne!(water.side(), rock.side());
    assert_eq!(Report::from(finding.clone()).findings().len(), 1);
    assert_eq!(Severity::Warning.to_string(), "warning");
}

#[test]
fn codes() {
    use Code::*;
    let codes = [
        Unreadable,
        Syntax,
        UnknownField,
        DuplicateField,
        MissingField,
        BadValue,
        Limit,
        EmptyTileset,
        EmptyList,
        UnknownTile,
        UnknownSet,
        DuplicateTile,
        MixedRules,
        MissingAtlas,
        AtlasIndex,
        OneSided,
        UnusedTile,
        NoFit,
        Untileable,
        BadGround,
        CannotClimb,
        PinClash,
        PinUnjoined,
        BadSave,
        Rigid,
        Unproven,
    ];
    let names = "unreadable syntax unknown-field duplicate-field missing-field bad-value limit \
        empty-tileset empty-list unknown-tile unknown-set duplicate-tile mixed-rules missing-atlas \
        atlas-index one-sided unused-tile no-fit untileable bad-ground cannot-climb pin-clash \
        pin-unjoined bad-save rigid unproven";
    assert_eq!(codes.map(Code::name).join(" "), names);
    assert!(
        codes
            .iter()
            .all(|code| Code::ALL.contains(code) && code.to_string() == code.name())
    );
}

#[test]
fn imports() -> Outcome {
    for (from, variants) in [
        (r#"WfcXml(path: "walls.xml", subset: "Bare")"#, 1),
        (r#"Tiled(path: "plain.tmx", wangset: "Plain")"#, 1),
        (r#"Sample(path: "plain.tmx", layer: "Ground")"#, 1),
        (
            r#"Sample(path: "dot.png", n: 2, symmetry: 8, wrap: true)"#,
            5,
        ),
        (
            r##"Atlas(path: "dot.png", tile_size: (4, 4), margin: 0, spacing: 0, transparent: "#f0f", tolerance: 1, turn: true, mirror: true)"##,
            1,
        ),
    ] {
        let read = |path: &Path| fs::read(fixture("").join(path));
        let tileset = Tileset::from_bytes("a.ron", format!("(from: {from})").as_bytes(), read);
        assert!(!tileset.named_files().is_empty() && tileset.to_ron()?.contains("tiles"));
        let proof = tileset.validate()?;
        assert_eq!(
            (proof.generator(), proof.report().variants()),
            (Generator::Layered, variants)
        );
    }
    Ok(())
}

#[test]
fn tiles() -> Outcome {
    let proof: Proof = open("roads").validate()?;
    assert_eq!(
        (proof.generator(), proof.levels(), proof.chunk_size()),
        (Generator::Wavefront, 1, 9)
    );
    assert_eq!([proof.tile_size(), proof.picture_size()], [(4, 4); 2]);
    assert_eq!(Vec::from_iter(proof.biomes()), ["town", "wilds"]);
    let field: &Tile = &proof.tiles()[0];
    assert_eq!(
        (field.name(), field.class(), field.has_tag(&field.tags()[0])),
        ("field", Some("ground"), true)
    );
    let properties = [
        Property::Int(2),
        Property::Map([("seeds".to_owned(), Property::Int(3))].into()),
        Property::Bool(false),
        Property::Text("rustle".to_owned()),
        Property::Float(0.5),
    ];
    assert!(field.properties().values().eq(&properties));

    let (mut land, cell) = (Land::new(proof, 7), CellPos::new(-4, -7));
    let tile: PlacedTile = land.fetch(cell).ok_or("no tile")?;
    assert_eq!(
        (tile.name(), tile.tile().name(), tile.cell()),
        ("field", "field", cell)
    );
    assert_eq!(
        (tile.pose(), tile.has_tag("soft"), tile.to_rgba().len()),
        (Pose::default(), true, 64)
    );
    assert_eq!(
        ["cost", "speed", "sound"].map(|name| tile.property(name)?.as_f64()),
        [Some(2.0), Some(0.5), None]
    );
    assert_eq!(
        land.tile(cell).and_then(|tile| tile.biome()),
        land.biome(cell)
    );
    Ok(())
}
