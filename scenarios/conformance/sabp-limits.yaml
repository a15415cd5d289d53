conformance:
  - clause: TS 25.419 9.2.14
    basis: choice
    requirement: An area with no channel, or no room for another message, says so, but has room for a replacement
duration: 25s
network:
  plmn: 001-01
  max_messages: 1
  service_areas: [{lac: 1, sac: 1, capacity: 100}, {lac: 1, sac: 2, capacity: 0}]
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    expect: {causes: {1/2: service-area-broadcast-not-supported}}
  - write_replace: {message_id: 4371, serial: 0x3000, service_areas: [1/1], period: 60s, broadcasts: 0, text: Take cover}
    expect: {error: rnc-memory-exceeded}
  - write_replace: {message_id: 4370, serial: 0x3001, old_serial: 0x3000, service_areas: [1/1], period: 10s, broadcasts: 0, text: In its place}
    expect: {completed: [1/1]}
expect:
  - {service_area: 1/1, serial: 0x3001, broadcasts: 3}
