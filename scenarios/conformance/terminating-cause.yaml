conformance:
  - clause: TS 36.413 10.5
    basis: specification
    requirement: The cause is that of the error that ended the procedure
ng_conformance:
  - clause: TS 38.413 10.5
    basis: specification
    requirement: The cause is that of the error that ended the procedure
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {repeat: [serial], add: [{id: 9000, criticality: notify}]}
    expect: {error: abstract-syntax-error-falsely-constructed-message}
expect:
  - {cell: all, silent: true}
