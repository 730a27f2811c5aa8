//! The `bluelight` command.

use std::path::PathBuf;

use clap::Parser;

#[derive(Parser)]
enum Command {
    Validate {
        #[arg(long = "as")]
        kind: Option<String>,
        #[arg(long)]
        format: Option<String>,
        paths: Vec<PathBuf>,
    },
    Convert {
        #[arg(long = "as")]
        kind: Option<String>,
        #[arg(long)]
        to: String,
        file: PathBuf,
    },
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let validator = |kind: Option<String>| {
        kind.and_then(|name| bluelight::kind(&name))
            .into_iter()
            .fold(bluelight::validator(), bluelight::Validator::kind)
    };
    match Command::parse() {
        Command::Validate { kind, format, paths } => {
            let (validator, mut failed) = (validator(kind), false);
            for path in paths {
                let report = validator.validate(std::fs::read(&path)?);
                failed |= report.has_errors();
                let finding = |f: &bluelight::Finding| serde_json::json!({"severity": f.severity.as_str(), "rule": f.rule, "path": f.path, "line": f.line, "column": f.column, "message": f.message});
                let findings: Vec<_> = report.into_iter().map(finding).collect();
                match format.as_deref() {
                    Some("json") => println!(
                        "{}",
                        serde_json::json!({"file": path, "kind": report.kind(), "findings": findings})
                    ),
                    _ => println!("{}: {report:?}", path.display()),
                }
            }
            std::process::exit(failed.into())
        }
        Command::Convert { kind, to, file } => {
            let syntax = if to == "json" { bluelight::Syntax::Json } else { bluelight::Syntax::Xml };
            print!("{}", validator(kind).convert(std::fs::read(file)?, syntax)?.message);
            Ok(())
        }
    }
}
