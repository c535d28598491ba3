fn main() -> std::process::ExitCode {
    elim::run_command_line()
}

/// Formulas and big numbers are many small allocations, which this serves faster than the system does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
