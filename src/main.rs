//! The `piforall` command.

/// Reduction makes and frees small nodes all the time, which this allocator is quick at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    piforall::main()
}
