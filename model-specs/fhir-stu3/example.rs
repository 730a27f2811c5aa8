use crate::Report;
use self::Patient;
use self::value_sets::AdministrativeGender;

fn main() -> Result<(), Report> {
    let mut patient = Patient::new();
    patient.gender = Some(AdministrativeGender::Female.into());
    patient.birth_date = Some("1961-08-02".into());

    // Reading takes XML or JSON.
    assert_eq!(Patient::read(patient.to_json()?)?, patient);
    Ok(())
}
