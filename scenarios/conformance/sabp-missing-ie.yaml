conformance:
  - clause: TS 25.419 10.3.5
    basis: specification
    requirement: A missing IE marked reject fails the request, by Error Indication if the Failure message cannot be filled in
duration: 5s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    fault: {omit: [period, dcs]}
    expect: {message: Write-Replace Failure, failed: all, diagnostics: [period, dcs]}
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    fault: {omit: [serial]}
    expect: {message: Error Indication, diagnostics: [serial]}
  - load_query: all
    fault: {omit: [service_areas]}
    expect: {message: Error Indication, diagnostics: [service_areas]}
expect:
  - {service_area: all, silent: true}
