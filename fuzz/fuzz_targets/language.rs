//! The elim language.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| elim::fuzzing::language(text));
