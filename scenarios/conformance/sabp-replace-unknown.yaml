conformance:
  - clause: TS 25.419 8.2.3
    basis: specification
    requirement: Replacing an unknown message fails there with valid-CN-message-not-identified, and the other areas have the old count
duration: 30s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, service_areas: [1/1], period: 10s, broadcasts: 0, text: Take cover}
  - at: 15s
    write_replace: {message_id: 4370, serial: 0x3001, old_serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    expect: {message: Write-Replace Failure, causes: {1/2: valid-cn-message-not-identified}, counts: {1/1: 2}}
expect:
  - {service_area: 1/2, silent: true}
