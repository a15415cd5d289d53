<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up alert for: enbsim cap scenarios/flood.cap.xml -->
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>flood-1</identifier>
  <sender>alerts@example.org</sender>
  <sent>2026-03-14T09:30:00-05:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <language>en-US</language>
    <category>Met</category>
    <event>Flash flood</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Observed</certainty>
    <expires>2026-03-14T09:40:00-05:00</expires>
    <headline>Flash flood in the river valley</headline>
    <description>Move to higher ground now. Do not drive through water.</description>
    <area>
      <areaDesc>The river valley</areaDesc>
      <polygon>30.10,-98.20 30.16,-98.05 30.12,-97.90 30.05,-97.92 30.08,-98.05 30.03,-98.17 30.10,-98.20</polygon>
    </area>
  </info>
  <info>
    <language>es-US</language>
    <category>Met</category>
    <event>Inundación repentina</event>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Observed</certainty>
    <expires>2026-03-14T09:40:00-05:00</expires>
    <headline>Inundación repentina en el valle del río</headline>
    <description>Suba ahora a un lugar alto. No conduzca por el agua.</description>
    <area>
      <areaDesc>El valle del río</areaDesc>
      <polygon>30.10,-98.20 30.16,-98.05 30.12,-97.90 30.05,-97.92 30.08,-98.05 30.03,-98.17 30.10,-98.20</polygon>
    </area>
  </info>
</alert>
