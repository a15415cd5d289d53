conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: A high-priority message is broadcast immediately, even in a full area
duration: 10s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 1s, broadcasts: 0, text: Roadworks}
  - at: 2500ms
    write_replace: {message_id: 4371, serial: 0x3000, category: high, period: 1s, text: Take cover}
    expect: {completed: all}
expect:
  - {service_area: all, message_id: 4371, from: 2500ms, to: 2501ms, broadcasts: 1}
