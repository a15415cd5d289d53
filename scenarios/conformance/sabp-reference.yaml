conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: A message is known by its identifier, the twelve leftmost bits of its serial, and its area
  - clause: TS 25.419 8.2.3
    basis: specification
    requirement: A new message whose reference is in use fails there with message-reference-already-used, and the other areas are listed with 0
duration: 15s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, service_areas: [1/1], period: 10s, broadcasts: 0, text: Take cover}
  - write_replace: {message_id: 4370, serial: 0x3001, period: 10s, broadcasts: 0, text: Take cover}
    expect: {message: Write-Replace Failure, causes: {1/1: message-reference-already-used}, counts: {1/2: 0}}
  - write_replace: {message_id: 4370, serial: 0x3010, period: 10s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - write_replace: {message_id: 4371, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
expect:
  - {service_area: 1/1, serial: 0x3001, silent: true}
  - {service_area: 1/2, serial: 0x3001, broadcasts: 2}
