conformance:
  - clause: TS 36.413 10.3.1
    basis: specification
    requirement: The whole message is read, and every unknown and missing IE not marked ignore is reported
ng_conformance:
  - clause: TS 38.413 10.3.1
    basis: specification
    requirement: The whole message is read, and every unknown and missing IE not marked ignore is reported
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {omit: [period], add: [{id: 9000, criticality: reject}, {id: 9001, criticality: reject}, {id: 9002, criticality: ignore}]}
    expect: {message: Error Indication, diagnostics: [period, 9000, 9001]}
expect:
  - {cell: all, silent: true}
