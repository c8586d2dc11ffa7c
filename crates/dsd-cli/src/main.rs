//! The `dsd` command: diffusion state distance on networks.

fn main() -> std::process::ExitCode {
    dsd_cli::main(std::env::args_os()).into()
}
