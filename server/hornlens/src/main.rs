fn main() -> std::process::ExitCode {
    hornlens::main()
}
