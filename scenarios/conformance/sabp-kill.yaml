conformance:
  - clause: TS 25.419 8.3.2
    basis: specification
    requirement: Kill stops a message in the listed areas, reports its count and releases it
  - clause: TS 25.419 8.3.2
    basis: specification
    requirement: Kill matches on twelve bits of the serial, and reports another version as 0 and unknown
duration: 60s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
  - at: 25s
    kill: {message_id: 4370, serial: 0x3000, service_areas: [1/1]}
    expect: {message: Kill Complete, counts: {1/1: 3}}
  - status_query: {message_id: 4370, serial: 0x3000}
    expect: {failed: [1/1], completed: [1/2]}
  - at: 45s
    kill: {message_id: 4370, serial: 0x300f, service_areas: [1/2]}
    expect: {message: Kill Complete, counts: {1/2: unknown}}
expect:
  - {service_area: 1/1, broadcasts: 3}
  - {service_area: 1/2, broadcasts: 5}
