//! Prints what a hospital first asks of a Patient Care Report, whatever faults it has.
//!
//! Usage: `read_report FILE`.

use bluelight::ems::PatientCareReport;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args().nth(1).ok_or("name the report's file")?;
    let reading = PatientCareReport::read_lenient(std::fs::read(file)?)?;
    let sections = &reading.message.sections;
    let vitals = &sections.vital_signs;
    vitals.sets.iter().for_each(|set| println!("oxygen saturation: {}", set.oxygen_saturation.value));
    let in_sets = vitals.sets.iter().filter_map(|set| set.additional_vital_signs.as_ref());
    for level in
        in_sets.chain(&vitals.additional_sets).filter_map(|set| set.level_of_responsiveness.value.value())
    {
        println!("responsiveness: {level:?}");
    }
    if let Some(drugs) = &sections.allergies_and_adverse_reactions.drug_allergy {
        println!("has a drug allergy: {:?}", drugs.existence_of_known_drug_allergy.value.value());
        drugs.allergies.iter().for_each(|allergy| println!("allergic to: {:?}", allergy.drug.code()));
    }
    println!("entries in no field: {}", reading.unread().len());
    Ok(())
}
