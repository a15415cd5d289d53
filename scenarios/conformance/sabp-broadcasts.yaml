conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: A message goes out as often as requested, and is then released with its status
duration: 60s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, category: normal, period: 5s, broadcasts: 3, text: Take cover}
  - at: 30s
    status_query: {message_id: 4370, serial: 0x3000}
    expect: {error: valid-cn-message-not-identified}
expect:
  - {service_area: all, broadcasts: 3, every: 5s}
