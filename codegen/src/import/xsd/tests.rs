use super::{Converter, Schema};
use crate::spec::Pack;

const BASE: &str = r#"
    <xs:simpleType name="cs"><xs:restriction base="xs:token"><xs:pattern value="[^\s]+"/></xs:restriction></xs:simpleType>
    <xs:complexType name="ANY" abstract="true"><xs:attribute name="nullFlavor" type="cs"/></xs:complexType>
    <xs:complexType name="CV"><xs:complexContent><xs:extension base="ANY">
      <xs:sequence><xs:element name="originalText" type="ANY" minOccurs="0"/></xs:sequence>
      <xs:attribute name="code" type="cs"/><xs:attribute name="displayName" type="xs:string"/>
    </xs:extension></xs:complexContent></xs:complexType>"#;

/// Converts the type `T` of a schema that includes `BASE` from a file without a namespace.
fn convert(body: &str) -> Result<Pack, String> {
    let folder = tempfile::tempdir().unwrap();
    let open = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified""#;
    std::fs::write(folder.path().join("base.xsd"), format!("{open}>{BASE}</xs:schema>")).unwrap();
    let main = format!(
        r#"{open} xmlns="urn:x" targetNamespace="urn:x"><xs:include schemaLocation="base.xsd"/>{body}</xs:schema>"#
    );
    std::fs::write(folder.path().join("main.xsd"), main).unwrap();
    let schema = Schema::load(&[folder.path().join("main.xsd")]).map_err(|faults| faults.to_string())?;
    let mut converter = Converter::new(&schema);
    let mut pack = Pack::default();
    pack.models.push(converter.model("T").map_err(|fault| fault.to_string())?);
    converter.finish(&mut pack).map_err(|faults| faults.to_string())?;
    Ok(pack)
}

fn rows(pack: &Pack) -> Vec<String> {
    let sheet = pack.model("T").unwrap().to_sheet();
    sheet.rows.iter().map(|(_, cells)| crate::text::plain(&cells.join(" "))).collect()
}

#[test]
fn a_restriction_in_place_narrows_its_data_type() {
    let pack = convert(
        r#"<xs:complexType name="T"><xs:sequence><xs:element name="code"><xs:complexType><xs:complexContent>
          <xs:restriction base="CV">
            <xs:attribute name="code" use="required">
              <xs:simpleType><xs:restriction base="cs"><xs:enumeration value="TM"/></xs:restriction></xs:simpleType>
            </xs:attribute>
            <xs:attribute name="displayName" use="prohibited"/>
          </xs:restriction></xs:complexContent></xs:complexType></xs:element></xs:sequence></xs:complexType>"#,
    );
    let expected =
        ["code 1..1 CV", "code/@code 1..1 M TM", "code/@displayName 0..0", "code/originalText 0..0"];
    assert_eq!(rows(&pack.unwrap()), expected);
}

#[test]
fn groups_of_single_elements_are_one_choice() {
    let pack = convert(
        r#"<xs:group name="A"><xs:sequence><xs:element name="a" type="CV" nillable="true"/></xs:sequence></xs:group>
        <xs:group name="Role"><xs:choice><xs:group ref="A"/><xs:element name="b" type="CV"/></xs:choice></xs:group>
        <xs:complexType name="T"><xs:sequence><xs:group ref="Role" minOccurs="0"/></xs:sequence></xs:complexType>"#,
    );
    assert_eq!(rows(&pack.unwrap()), ["(Role) 0..1", "(Role)/a 0..1 nillable CV", "(Role)/b 0..1 CV"]);
}

#[test]
fn other_orders_are_an_expression_over_rows_in_writing_order() {
    let pack = convert(
        r#"<xs:complexType name="T"><xs:choice>
          <xs:element name="high" type="CV"/>
          <xs:sequence><xs:element name="low" type="CV"/><xs:element name="high" type="CV" minOccurs="0"/></xs:sequence>
        </xs:choice></xs:complexType>"#,
    );
    let pack = pack.unwrap();
    assert_eq!(pack.model("T").unwrap().property("Content"), "(high | (low, high?))");
    assert_eq!(rows(&pack), ["low 0..1 CV", "high 0..1 CV"]);
}

#[test]
fn a_union_is_one_value_set_unless_a_member_is_open() {
    let pack = convert(
        r#"<xs:simpleType name="A"><xs:restriction base="cs"><xs:enumeration value="a"/></xs:restriction></xs:simpleType>
        <xs:simpleType name="B"><xs:restriction base="cs"><xs:enumeration value="b"/></xs:restriction></xs:simpleType>
        <xs:simpleType name="Rest"><xs:restriction base="cs"/></xs:simpleType>
        <xs:simpleType name="Closed"><xs:union memberTypes="A B A"/></xs:simpleType>
        <xs:simpleType name="Open"><xs:union memberTypes="A Rest"/></xs:simpleType>
        <xs:complexType name="T"><xs:attribute name="x" type="Closed"/><xs:attribute name="y" type="Open"/></xs:complexType>"#,
    );
    let pack = pack.unwrap();
    let codes: Vec<_> = pack.value_sets.iter().flat_map(|set| &set.rows).map(|row| &*row.code).collect();
    assert_eq!(codes, ["a", "b"]);
    assert_eq!(pack.simple_types.row("Closed").unwrap().binding, "CNE Closed");
    assert_eq!(pack.simple_types.row("Open").map(|row| (&*row.base, &*row.binding)), Some(("cs", "")));
}

#[test]
fn a_group_that_holds_itself_is_a_fault() {
    let fault = convert(
        r#"<xs:group name="G"><xs:sequence><xs:group ref="G"/></xs:sequence></xs:group>
        <xs:complexType name="T"><xs:group ref="G"/></xs:complexType>"#,
    );
    assert!(fault.unwrap_err().ends_with("main.xsd:1: the definition builds on itself"));
}
