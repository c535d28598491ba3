//! PHCpack systems, which start with a count.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if text.trim_start().starts_with(char::is_numeric) {
        elim::fuzzing::system(text);
    }
});
