conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: The security information goes in the primary notification
duration: 4s
network: network.yaml
x-one: &one 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f202122232425262728292a2b2c2d2e2f3031
x-another: &another fffefdfcfbfaf9f8f7f6f5f4f3f2f1f0efeeedecebeae9e8e7e6e5e4e3e2e1e0dfdedddcdbdad9d8d7d6d5d4d3d2d1d0cfce
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, security_info: *one, area: {tais: [001-01/7]}}
    expect: {completed: [411/1, 411/2]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, security_info: *another, area: {tais: [001-01/8]}}
    expect: {completed: [411/3]}
expect:
  - {cell: [411/1, 411/2], warning_type: earthquake, security_info: *one}
  - {cell: 411/3, warning_type: earthquake, security_info: *another}
