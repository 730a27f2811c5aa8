//! Writes seeded random Ambulance Requests into the folder that is its argument.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).ok_or("name a folder")?);
    for seed in bluelight_tests::SEEDS {
        std::fs::write(folder.join(format!("{seed}.xml")), bluelight_tests::random_request(seed).to_xml()?)?;
    }
    Ok(())
}
