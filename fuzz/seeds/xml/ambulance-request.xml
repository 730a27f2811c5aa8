<?xml version="1.0" encoding="UTF-8"?>
<AmbulanceRequest xmlns="urn:hl7-org:v3" xmlns:npfitlc="NPFIT:HL7:Localisation" classCode="PCPR" moodCode="RQO">
  <code code="828791000000100" codeSystem="2.16.840.1.113883.2.1.3.2.4.15"/>
  <effectiveTime value="20260102030405+0000"/>
  <id root="00000000-0000-4000-8000-000000000002"/>
  <author typeCode="AUT" contextControlCode="OP">
    <npfitlc:contentId root="2.16.840.1.113883.2.1.3.2.4.18.16" extension="COCD_TP145200GB01#AssignedAuthor"/>
    <functionCode code="OA" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.178" displayName="Originating Author"/>
    <time value="20260102030405+0000"/>
    <COCD_TP145200GB01.AssignedAuthor classCode="ASSIGNED">
      <code code="NR0010" displayName="Medical Director" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.124"/>
      <id extension="5" root="2.16.840.1.113883.19"/>
      <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145200GB01#AssignedAuthor"/>
      <assignedPerson classCode="PSN" determinerCode="INSTANCE">
        <name><given>Example</given><family>Example</family>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145200GB01#assignedPerson"/>
      </assignedPerson>
      <representedOrganization classCode="ORG" determinerCode="INSTANCE">
        <id root="2.16.840.1.113883.2.1.3.2.4.19.1" extension="10"/>
        <name>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145200GB01#representedOrganization"/>
      </representedOrganization>
    </COCD_TP145200GB01.AssignedAuthor>
  </author>
  <informationRecipient typeCode="PRCP">
    <npfitlc:contentId root="2.16.840.1.113883.2.1.3.2.4.18.16" extension="COCD_TP145202GB02#IntendedRecipient"/>
    <COCD_TP145202GB02.IntendedRecipient classCode="ASSIGNED">
      <id extension="13" root="2.16.840.1.113883.19"/>
      <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145202GB02#IntendedRecipient"/>
      <assignedPerson classCode="PSN" determinerCode="INSTANCE">
        <name><given>Example</given><family>Example</family>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145202GB02#assignedPerson"/>
      </assignedPerson>
      <representedOrganization classCode="ORG" determinerCode="INSTANCE">
        <id root="2.16.840.1.113883.2.1.3.2.4.19.1" extension="18"/>
        <name>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145202GB02#representedOrganization"/>
      </representedOrganization>
    </COCD_TP145202GB02.IntendedRecipient>
  </informationRecipient>
  <pertinentInformation typeCode="PERT">
    <seperatableInd value="false"/>
    <pertinentTraumaFlag classCode="OBS" moodCode="EVN">
      <code code="TM" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.327"/>
      <value value="true"/>
    </pertinentTraumaFlag>
  </pertinentInformation>
  <pertinentInformation1 typeCode="PERT">
    <seperatableInd value="false"/>
    <pertinentFireFlag classCode="OBS" moodCode="EVN">
      <code code="FR" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.327"/>
      <value value="true"/>
    </pertinentFireFlag>
  </pertinentInformation1>
  <pertinentInformation2 typeCode="PERT">
    <seperatableInd value="false"/>
    <pertinentSceneSafeFlag classCode="OBS" moodCode="EVN">
      <code code="SC" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.327"/>
      <value value="true"/>
    </pertinentSceneSafeFlag>
  </pertinentInformation2>
  <pertinentInformation3 typeCode="PERT">
    <seperatableInd value="false"/>
    <pertinentPoliceFlag classCode="OBS" moodCode="EVN">
      <code code="PL" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.327"/>
      <value value="true"/>
    </pertinentPoliceFlag>
  </pertinentInformation3>
  <pertinentInformation4 typeCode="PERT">
    <seperatableInd value="false"/>
    <pertinentTrappedFlag classCode="OBS" moodCode="EVN">
      <code code="TR" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.327"/>
      <value value="true"/>
    </pertinentTrappedFlag>
  </pertinentInformation4>
  <pertinentInformation5 typeCode="PERT">
    <seperatableInd value="false"/>
    <pertinentEncounterEvent classCode="ENC" moodCode="EVN">
      <effectiveTime value="20260102030405+0000">
        <low value="20260102030405+0000"/>
      </effectiveTime>
      <id root="2.16.840.1.113883.2.1.3.2.4.18.49" extension="00000000-0000-4000-8000-000000000027"/>
      <id root="2.16.840.1.113883.2.1.3.2.4.18.34" extension="00000000-0000-4000-8000-000000000028" assigningAuthorityName="0:0"/>
      <location typeCode="LOC">
        <npfitlc:contentId root="2.16.840.1.113883.2.1.3.2.4.18.16" extension="COCD_TP145222GB02#HealthCareFacility"/>
        <COCD_TP145222GB02.HealthCareFacility classCode="ISDLOC">
          <id extension="30" root="2.16.840.1.113883.2.1.3.2.4.18.41"/>
          <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145222GB02#HealthCareFacility"/>
          <location classCode="PLC" determinerCode="INSTANCE">
            <addr><additionalLocator>Example</additionalLocator><additionalLocator>X0,Y0</additionalLocator><streetAddressLine>Example</streetAddressLine><city>Example</city>Example</addr>
            <name>Example</name>
            <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145222GB02#location"/>
          </location>
        </COCD_TP145222GB02.HealthCareFacility>
      </location>
      <recordTarget typeCode="RCT" contextControlCode="OP">
        <npfitlc:contentId root="2.16.840.1.113883.2.1.3.2.4.18.16" extension="COCD_TP145201GB01#PatientRole"/>
        <COCD_TP145201GB01.PatientRole classCode="PAT">
          <id root="2.16.840.1.113883.2.1.4.1" extension="9999999999"/>
          <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145201GB01#PatientRole"/>
          <patientPatient classCode="PSN" determinerCode="INSTANCE">
            <administrativeGenderCode code="0" displayName="Not known" codeSystem="2.16.840.1.113883.2.1.3.2.4.16.25"/>
            <birthTime value="20260102030405+0000"/>
            <name><given>Example</given><family>Example</family>Example</name>
            <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145201GB01#patientPatient"/>
          </patientPatient>
        </COCD_TP145201GB01.PatientRole>
      </recordTarget>
    </pertinentEncounterEvent>
  </pertinentInformation5>
  <reason typeCode="RSON">
    <seperatableInd value="false"/>
    <justifyingTriageOutcome classCode="OBS" moodCode="EVN">
      <code code="TO" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.328"/>
      <value code="G2" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.329" displayName="Green 2"/>
    </justifyingTriageOutcome>
  </reason>
</AmbulanceRequest>
