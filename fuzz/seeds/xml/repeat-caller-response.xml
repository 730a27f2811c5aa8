<?xml version="1.0" encoding="UTF-8"?>
<RepeatCallerResponse xmlns="urn:hl7-org:v3" xmlns:npfitlc="NPFIT:HL7:Localisation" classCode="OBS" moodCode="EVN">
  <code code="02" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.420"/>
  <effectiveTime value="20260102030405+0000"/>
  <id root="00000000-0000-4000-8000-000000000002"/>
  <value code="ER" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.421" displayName="Repeat Caller Service Error"/>
  <author typeCode="AUT" contextControlCode="OP">
    <npfitlc:contentId root="2.16.840.1.113883.2.1.3.2.4.18.16" extension="COCD_TP145208GB01#AssignedAuthor"/>
    <COCD_TP145208GB01.AssignedAuthor classCode="ASSIGNED">
      <code code="NR0010" displayName="Medical Director" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.124"/>
      <id extension="3" root="2.16.840.1.113883.19"/>
      <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145208GB01#AssignedAuthor"/>
      <representedOrganization classCode="ORG" determinerCode="INSTANCE">
        <id root="2.16.840.1.113883.2.1.3.2.4.19.1" extension="5"/>
        <name>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145208GB01#representedOrganization"/>
      </representedOrganization>
    </COCD_TP145208GB01.AssignedAuthor>
  </author>
  <primaryInformationRecipient typeCode="PRCP" contextControlCode="OP">
    <npfitlc:contentId root="2.16.840.1.113883.2.1.3.2.4.18.16" extension="COCD_TP145202GB02#IntendedRecipient"/>
    <COCD_TP145202GB02.IntendedRecipient classCode="ASSIGNED">
      <id extension="7" root="2.16.840.1.113883.19"/>
      <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145202GB02#IntendedRecipient"/>
      <assignedPerson classCode="PSN" determinerCode="INSTANCE">
        <name><given>Example</given><family>Example</family>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145202GB02#assignedPerson"/>
      </assignedPerson>
      <representedOrganization classCode="ORG" determinerCode="INSTANCE">
        <id root="2.16.840.1.113883.2.1.3.2.4.19.1" extension="12"/>
        <name>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145202GB02#representedOrganization"/>
      </representedOrganization>
    </COCD_TP145202GB02.IntendedRecipient>
  </primaryInformationRecipient>
  <reference typeCode="REFR" contextConductionInd="false">
    <seperatableInd value="false"/>
    <referredToRequest classCode="CACT" moodCode="EVN">
      <id root="00000000-0000-4000-8000-000000000014"/>
    </referredToRequest>
  </reference>
</RepeatCallerResponse>
