conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: The security information goes in the primary notification
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, security_info: 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f202122232425262728292a2b2c2d2e2f3031}
    expect: {completed: all}
expect:
  - {cell: all, warning_type: earthquake, security_info: 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f202122232425262728292a2b2c2d2e2f3031}
