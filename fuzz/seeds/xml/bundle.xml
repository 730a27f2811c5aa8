<?xml version="1.0" encoding="UTF-8"?>
<Bundle xmlns="http://hl7.org/fhir">
  <type value="collection"/>
  <entry>
    <fullUrl value="urn:uuid:0b9f5a4e-6d0c-4a57-9a55-0d6a3c1f7e21"/>
    <resource>
      <Patient>
        <id value="p"/>
        <text>
          <status value="generated"/>
          <div xmlns="http://www.w3.org/1999/xhtml">Pat  <b>Test</b> &amp; café</div>
        </text>
        <active value="true"/>
        <name>
          <family value="Test"/>
          <given value="Pat"/>
          <given>
            <extension url="http://example.org/x">
              <valueInteger value="-1"/>
            </extension>
          </given>
        </name>
        <birthDate id="b" value="1970-01"/>
        <multipleBirthInteger value="2"/>
      </Patient>
    </resource>
  </entry>
  <entry>
    <resource>
      <Location>
        <contained>
          <Organization>
            <id value="o"/>
            <name value="Vets"/>
          </Organization>
        </contained>
        <position>
          <longitude value="0.700"/>
          <latitude value="51.5"/>
        </position>
        <managingOrganization>
          <reference value="#o"/>
        </managingOrganization>
      </Location>
    </resource>
  </entry>
</Bundle>
