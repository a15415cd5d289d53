conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: The Data Coding Scheme and the content reach the radio unchanged
  - clause: TS 25.419 9.2.19
    basis: specification
    requirement: The Message Identifier is only an identifier
duration: 10s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 65535, serial: 0xffff, dcs: 0xf4, contents: 00ff10}
    expect: {completed: all}
expect:
  - {service_area: all, message_id: 65535, serial: 0xffff, broadcasts: 1, dcs: 0xf4, contents: 00ff10}
