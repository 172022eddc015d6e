//! Checking the whole of SWI-Prolog's library.

use hornlens_tests::{Folder, binary, prolog_files, swi_library};

use crate::measure::{medians_in_turns, usage};

const CROSS_REFERENCE: &str = "use_module(library(prolog_xref)), current_prolog_flag(argv, Files), \
    forall(member(File, Files), catch(xref_source(File, [silent(true)]), _, true))";

pub(crate) fn run() {
    let (folder, files) = (Folder::new(&[]), prolog_files(&swi_library()));
    let cross_reference = || {
        usage(
            folder.command("swipl").args(["-q", "-f", "none", "-g", CROSS_REFERENCE, "-t", "halt", "--"]).args(&files),
        )
    };
    let check = || usage(folder.command(binary()).arg("check").arg(swi_library()));
    let (theirs, ours) = medians_in_turns(5, cross_reference, check);
    println!("| {} library files | Time | Processor time | Peak memory |\n|---|---|---|---|", files.len());
    for (name, used) in [("`xref_source/2`", theirs), ("`hornlens check`", ours)] {
        println!("| {name} | {:.2?} | {:.2?} | {:.0} MB |", used.time, used.processor_time, used.megabytes());
    }
    let (time, processor) =
        (theirs.time.div_duration_f64(ours.time), theirs.processor_time.div_duration_f64(ours.processor_time));
    println!("| Ratio | {time:.1} | {processor:.1} | {:.2} |", theirs.megabytes() / ours.megabytes());
}
