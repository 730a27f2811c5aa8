<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/">
  <soap:Header>
    <wsa:MessageID xmlns:wsa="http://www.w3.org/2005/08/addressing">13DDC0A6-EDA0-4829-8D1C-2F6A804E539F</wsa:MessageID>
    <wsa:Action xmlns:wsa="http://www.w3.org/2005/08/addressing">https://example.org/Response</wsa:Action>
  </soap:Header>
  <soap:Body>
    <itk:SimpleMessageResponse xmlns:itk="urn:nhs-itk:ns:201005">OK</itk:SimpleMessageResponse>
  </soap:Body>
</soap:Envelope>
