<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"><s:Header/><s:Body>
<itk:DistributionEnvelope xmlns:itk="urn:nhs-itk:ns:201005">
<itk:header service="urn:example:service" trackingid="0B9F5A4E-6D0C-4A57-9A55-0D6A3C1F7E21">
<itk:manifest count="1"><itk:manifestitem id="p0" mimetype="text/xml" /></itk:manifest></itk:header>
<itk:payloads count="1"><itk:payload id="p0"><RepeatCallerQuery xmlns="urn:hl7-org:v3" xmlns:npfitlc="NPFIT:HL7:Localisation" classCode="CACT" moodCode="EVN">
  <code code="01" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.420"/>
  <effectiveTime value="20260102030405+0000"/>
  <id root="00000000-0000-4000-8000-000000000002"/>
  <author typeCode="AUT" contextControlCode="OP">
    <npfitlc:contentId root="2.16.840.1.113883.2.1.3.2.4.18.16" extension="COCD_TP145200GB01#AssignedAuthor"/>
    <COCD_TP145200GB01.AssignedAuthor classCode="ASSIGNED">
      <code code="NR0010" displayName="Medical Director" codeSystem="2.16.840.1.113883.2.1.3.2.4.17.124"/>
      <id extension="3" root="2.16.840.1.113883.19"/>
      <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145200GB01#AssignedAuthor"/>
      <assignedPerson classCode="PSN" determinerCode="INSTANCE">
        <name><given>Example</given><family>Example</family>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145200GB01#assignedPerson"/>
      </assignedPerson>
      <representedOrganization classCode="ORG" determinerCode="INSTANCE">
        <id root="2.16.840.1.113883.2.1.3.2.4.19.1" extension="8"/>
        <name>Example</name>
        <templateId root="2.16.840.1.113883.2.1.3.2.4.18.2" extension="COCD_TP145200GB01#representedOrganization"/>
      </representedOrganization>
    </COCD_TP145200GB01.AssignedAuthor>
  </author>
  <query/>
</RepeatCallerQuery></itk:payload>
</itk:payloads></itk:DistributionEnvelope>
</s:Body></s:Envelope>
