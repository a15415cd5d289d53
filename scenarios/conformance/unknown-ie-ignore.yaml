conformance:
  - clause: TS 36.413 10.3.4.2
    basis: specification
    requirement: An unknown IE marked ignore is passed over, and not reported
ng_conformance:
  - clause: TS 38.413 10.3.4.2
    basis: specification
    requirement: An unknown IE marked ignore is passed over, and not reported
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {add: [{id: 9000, criticality: ignore}]}
    expect: {completed: all, diagnostics: []}
expect:
  - {cell: all, broadcasts: 1}
