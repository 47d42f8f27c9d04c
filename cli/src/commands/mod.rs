//! The commands, one to a file.

mod bound;
mod compare;
mod generate;
mod optimum;
mod plan;

#[derive(clap::Subcommand)]
pub enum Command {
    Compare(compare::Compare),
    Bound(bound::Bound),
    Plan(plan::Plan),
    Generate(generate::Generate),
    Optimum(optimum::Optimum),
}

impl Command {
    pub fn run(&self) -> anyhow::Result<()> {
        match self {
            Command::Compare(command) => command.run(),
            Command::Bound(command) => command.run(),
            Command::Plan(command) => command.run(),
            Command::Generate(command) => command.run(),
            Command::Optimum(command) => command.run(),
        }
    }
}
