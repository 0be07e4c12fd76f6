#[global_allocator]
static ALLOCATOR: embedval::cli::Allocator = embedval::cli::Allocator;

fn main() -> std::process::ExitCode {
    embedval::cli::main()
}
