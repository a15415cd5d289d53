conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: With a coding scheme and contents, the text goes out unchanged
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: With a coding scheme and contents, the text goes out unchanged
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, dcs: 0x48, text: 地震です}
    expect: {completed: all}
expect:
  - {cell: all, dcs: 0x48, broadcasts: 1, handsets: {text: 地震です}}
