conformance:
  - clause: TS 36.413 10.3.4.2
    basis: specification
    requirement: An unknown IE marked notify is passed over, and named in the response
ng_conformance:
  - clause: TS 38.413 10.3.4.2
    basis: specification
    requirement: An unknown IE marked notify is passed over, and named in the response
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {add: [{id: 9000, criticality: notify}]}
    expect: {completed: all, diagnostics: [9000]}
expect:
  - {cell: all, broadcasts: 1}
