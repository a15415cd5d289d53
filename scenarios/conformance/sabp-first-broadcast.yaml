conformance:
  - clause: TS 25.419 8.2.2
    basis: choice
    requirement: The first broadcast is at the instant of the request, and counts at once
duration: 15s
network: sabp-network.yaml
steps:
  - at: 1234ms
    write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
  - status_query: {message_id: 4370, serial: 0x3000}
    expect: {counts: {1/1: 1, 1/2: 1}}
  - write_replace: {message_id: 4371, serial: 0x3000, text: Only once}
    expect: {reason: [started, finished]}
expect:
  - {service_area: all, message_id: 4370, first_pass: 1234ms, every: 10s}
