//! Finite maps, and their export.

use super::*;

#[test]
fn finite_maps() -> Outcome {
    let solver = Solver::new(Tileset::from_ron(&open("torn").to_ron()?))?;
    assert_eq!(
        (
            solver.levels(),
            solver.picture_size(),
            solver.report().variants()
        ),
        (1, (16, 16), 2)
    );
    let lake =
        Region::new(3, 1)
            .with_wrap(false, true)
            .with_border(Side::West, "water", Pose::default());
    let options = SolveOptions::default()
        .with_seed(7)
        .with_least_conflicting(true);
    for choice in [
        CellChoice::Entropy,
        CellChoice::FewestOptions,
        CellChoice::Scanline,
    ] {
        let solution: Solution = solver.solve(&lake, options.with_cell_choice(choice))?;
        assert_eq!(
            (solution.width(), solution.height(), solution.levels()),
            (3, 1, 1)
        );
        let tiles = (0..3).filter_map(|x| solution.tile(CellPos::new(x, 0)));
        let (map, mut file) = (TmxMap::new(3, 1, tiles).ok_or("no map")?, Vec::new());
        map.write(&mut file, Path::new("."), Path::new("colors.png"))?;
        assert!(map.colors_png().is_some() && String::from_utf8(file)?.contains("water"));
    }
    let rock = lake.clone().with_tile(CellPos::new(2, 0), "rock", None);
    let Err(SolveError::Impossible(Contradiction {
        cell, neighbors, ..
    })) = solver.solve(&rock, options)
    else {
        return Err("rock touches water".into());
    };
    assert!(cell.y == 0 && neighbors.iter().any(|tile| tile.name() == "water"));
    assert!(matches!(
        solver.solve(&lake, options.with_steps(0)),
        Err(SolveError::OutOfBudget(_))
    ));
    assert!(matches!(
        solver.solve(&Region::new(0, 0), options),
        Err(SolveError::BadRegion(_))
    ));
    Ok(())
}
