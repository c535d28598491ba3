fn main() -> std::process::ExitCode {
    elim::run_command_line()
}
