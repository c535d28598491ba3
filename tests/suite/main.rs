//! Tests of the program and the library from outside. They are one binary, which links once.

mod command_line;
mod documents;
mod kernel;
mod layers;
mod limits;
mod read_back;
mod scripts;
mod steady;
mod studies;
mod support;
mod systems;
#[cfg(unix)]
mod terminal;
mod transcript;
mod wrong_arguments;
