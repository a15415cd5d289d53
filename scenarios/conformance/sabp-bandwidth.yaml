conformance:
  - clause: TS 25.419 8.4.2
    basis: choice
    requirement: A message takes its bits over its period, a background one reserves nothing, and a high one makes normal ones wait
duration: 20s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 1s, broadcasts: 0, text: Roadworks}
  - write_replace: {message_id: 50, serial: 0x3000, category: background, period: 10s, broadcasts: 0, text: Take cover}
  - load_query: all
    expect: {available: {1/1: 1280, 1/2: 280}}
  - at: 4500ms
    write_replace: {message_id: 4371, serial: 0x3000, category: high, period: 1s, broadcasts: 5, text: Take cover}
    expect: {completed: all, reason: [waiting]}
  - load_query: all
    expect: {available: {1/1: 560, 1/2: 0}}
expect:
  - {service_area: 1/1, message_id: 4370, broadcasts: 20, every: 1s}
  - {service_area: 1/2, message_id: 4370, from: 4500ms, first_pass: 8500ms, every: 1s}
