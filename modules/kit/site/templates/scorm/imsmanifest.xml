<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="{{ identifier }}" version="1" xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2" xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata>
    <schema>ADL SCORM</schema>
    <schemaversion>1.2</schemaversion>
  </metadata>
  <organizations default="{{ identifier }}-organization">
    <organization identifier="{{ identifier }}-organization">
      <title>{{ title }}</title>
      <item identifier="{{ identifier }}-item" identifierref="{{ identifier }}-resource" isvisible="true">
        <title>{{ title }}</title>
      </item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="{{ identifier }}-resource" type="webcontent" adlcp:scormtype="sco" href="index.html">
      <file href="index.html"/>
      <file href="launcher.js"/>
    </resource>
  </resources>
</manifest>
