//! BioNetGen networks.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| elim::fuzzing::bionetgen(text));
