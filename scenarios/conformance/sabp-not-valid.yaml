conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: With the validity indicator the content, the period and the number of broadcasts are ignored
duration: 30s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4352, serial: 0x3000, warning_type: earthquake, content_not_valid: true, period: 10s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
expect:
  - {service_area: all, primary: true, broadcasts: 0}
