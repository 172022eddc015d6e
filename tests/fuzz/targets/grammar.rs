#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| hornlens_fuzz::grammar(text));
