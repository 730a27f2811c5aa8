<?xml version="1.0" encoding="UTF-8"?>
<ClinicalDocument xmlns="urn:hl7-org:v3">
  <typeId root="2.16.840.1.113883.1.3" extension="1"/>
  <id root="2.16.840.1.113883.19" extension="3"/>
  <code code="Example" codeSystem="2.16.840.1.113883.19"/>
  <effectiveTime value="20260102030405+0000"/>
  <confidentialityCode code="Example" codeSystem="2.16.840.1.113883.19"/>
  <recordTarget>
    <patientRole>
      <id root="2.16.840.1.113883.19" extension="10"/>
    </patientRole>
  </recordTarget>
  <author>
    <time value="20260102030405+0000"/>
    <assignedAuthor>
      <id root="2.16.840.1.113883.19" extension="13"/>
    </assignedAuthor>
  </author>
  <custodian>
    <assignedCustodian>
      <representedCustodianOrganization>
        <id root="2.16.840.1.113883.19" extension="15"/>
      </representedCustodianOrganization>
    </assignedCustodian>
  </custodian>
  <component>
    <nonXMLBody>
      <text>Example</text>
    </nonXMLBody>
  </component>
</ClinicalDocument>
