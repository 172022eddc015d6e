//! `check` on inputs of one shape, at a size and at a tenth of it.

use hornlens_tests::large::LARGE_PROGRAMS;
use hornlens_tests::{Folder, binary};

use crate::measure::{medians_in_turns, usage};

pub(crate) fn run() {
    println!(
        "| Input | Size | Time | Peak memory | Time over a tenth's | Memory over a tenth's |\n|---|---|---|---|---|---|"
    );
    for program in LARGE_PROGRAMS {
        let [tenth, whole] = [program.size / 10, program.size].map(|size| {
            let folder = Folder::new(&[]);
            (program.write)(&folder, size);
            move || usage(folder.command(binary()).arg("check"))
        });
        let (tenth, whole) = medians_in_turns(5, tenth, whole);
        println!(
            "| {} | {} | {:.2?} | {:.0} MB | {:.1} | {:.1} |",
            program.name,
            program.size,
            whole.time,
            whole.megabytes(),
            whole.time.div_duration_f64(tenth.time),
            whole.megabytes() / tenth.megabytes()
        );
    }
}
