//! The time of `hornlens solve` on the game, and of `hornlens prove` beside the E prover, start-up included.

use hornlens_tests::problems::{SPECIFICATIONS, game};
use hornlens_tests::{Folder, Run, median_run};

fn main() {
    let folder = Folder::new(&[]);
    for moves in [5, 10, 20, 40] {
        folder.write("game", game(moves));
        let (time, run) = median_run(|| folder.hornlens(&["solve", "game"]));
        assert_eq!(run.stdout, "true\n");
        println!("solve  game, {:2} alternations {time:10.1?}", 2 * moves);
    }
    for example in SPECIFICATIONS {
        folder.write("main.pl", example.program);
        let arguments =
            [vec!["prove", "main.pl"], example.goal.map_or(Vec::new(), |goal| vec!["--goal", goal])].concat();
        let (ours, run) = median_run(|| folder.hornlens(&arguments));
        assert!(run.stdout.starts_with(example.status), "{run:?}");
        folder.write("main.p", folder.hornlens(&[&arguments[..], &["--format", "tptp"]].concat()).stdout);
        let (theirs, _) =
            median_run(|| Run::of(folder.command("eprover").args(["--auto", "--silent", "--cpu-limit=5", "main.p"])));
        println!(
            "prove  {:21} {ours:10.1?}  {:.2} of E's time",
            example.name,
            ours.as_secs_f64() / theirs.as_secs_f64()
        );
    }
}
