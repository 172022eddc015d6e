//! The time of `hornlens solve` on the game, and of `hornlens prove` beside the E prover, start-up included.

use std::time::{Duration, Instant};

use hornlens_tests::problems::{SPECIFICATIONS, game};
use hornlens_tests::{Folder, Run};

/// The median of five runs, with the last run's result.
fn timed(run: impl Fn() -> Run) -> (Duration, Run) {
    let once = |_| {
        let start = Instant::now();
        let result = run();
        (start.elapsed(), result)
    };
    let mut runs: Vec<(Duration, Run)> = (0..5).map(once).collect();
    runs.sort_by_key(|(time, _)| *time);
    runs.swap_remove(2)
}

fn main() {
    let folder = Folder::new(&[]);
    for moves in [5, 10, 20, 40] {
        folder.write("game", game(moves));
        let (time, run) = timed(|| folder.hornlens(&["solve", "game"]));
        assert_eq!(run.stdout, "true\n");
        println!("solve  game, {:2} alternations {time:10.1?}", 2 * moves);
    }
    for example in SPECIFICATIONS {
        folder.write("main.pl", example.program);
        let arguments =
            [vec!["prove", "main.pl"], example.goal.map_or(Vec::new(), |goal| vec!["--goal", goal])].concat();
        let (ours, run) = timed(|| folder.hornlens(&arguments));
        assert!(run.stdout.starts_with(example.status), "{run:?}");
        folder.write("main.p", folder.hornlens(&[&arguments[..], &["--format", "tptp"]].concat()).stdout);
        let (theirs, _) =
            timed(|| Run::of(folder.command("eprover").args(["--auto", "--silent", "--cpu-limit=5", "main.p"])));
        println!(
            "prove  {:21} {ours:10.1?}  {:.2} of E's time",
            example.name,
            ours.as_secs_f64() / theirs.as_secs_f64()
        );
    }
}
