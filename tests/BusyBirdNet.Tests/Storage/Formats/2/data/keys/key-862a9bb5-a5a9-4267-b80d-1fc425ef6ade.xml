<?xml version="1.0" encoding="utf-8"?>
<key id="862a9bb5-a5a9-4267-b80d-1fc425ef6ade" version="1">
  <creationDate>2026-12-20T04:47:40.2644072Z</creationDate>
  <activationDate>2026-12-20T04:47:40.2644072Z</activationDate>
  <expirationDate>2027-03-20T04:47:40.2644072Z</expirationDate>
  <descriptor deserializerType="Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption.ConfigurationModel.AuthenticatedEncryptorDescriptorDeserializer, Microsoft.AspNetCore.DataProtection, Version=10.0.0.0, Culture=neutral, PublicKeyToken=adb9793829ddae60">
    <descriptor>
      <encryption algorithm="AES_256_CBC" />
      <validation algorithm="HMACSHA256" />
      <masterKey p4:requiresEncryption="true" xmlns:p4="http://schemas.asp.net/2015/03/dataProtection">
        <!-- Warning: the key below is in an unencrypted form. -->
        <value>+6mIsS2eMSbtr9fnI7ZJOH5xbPF4487NZGVvkDtBCdl1HfddJhoZh2n7lTFoHtZuc1EHDynvAncBoVp0hapWKQ==</value>
      </masterKey>
    </descriptor>
  </descriptor>
</key>