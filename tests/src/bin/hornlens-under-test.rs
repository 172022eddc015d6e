//! The same program as `hornlens`. Cargo rebuilds a binary for the tests of its own package only.

fn main() -> std::process::ExitCode {
    hornlens::main()
}
