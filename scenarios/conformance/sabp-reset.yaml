conformance:
  - clause: TS 25.419 8.6.2
    basis: specification
    requirement: Reset ends all broadcasting in the listed areas
  - clause: TS 25.419 8.6.3
    basis: specification
    requirement: The two lists of a Reset Failure together are the areas of the request
duration: 60s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
  - write_replace: {message_id: 4371, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
  - at: 15s
    reset: 1/1
    expect: {message: Reset Complete, completed: [1/1]}
  - at: 35s
    reset: {service_areas: [9/9, 1/2]}
    expect: {message: Reset Failure, failed: [9/9], completed: [1/2]}
expect:
  - {service_area: 1/1, broadcasts: 4}
  - {service_area: 1/2, broadcasts: 8}
