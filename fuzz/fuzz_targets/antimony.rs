//! Antimony models.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| elim::fuzzing::antimony(text));
