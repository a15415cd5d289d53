conformance:
  - clause: TS 38.413 10.3.4.1
    basis: choice
    requirement: The Error Indication has an abstract syntax cause, the procedure code, the triggering message and the criticality
duration: 3s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {procedure: 200, criticality: reject}
    expect: {hex: [0009400f000002000f4001620013400370c800]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {procedure: 200, criticality: notify}
    expect: {hex: [0009400f000002000f4001640013400370c820]}
expect:
  - {cell: all, silent: true}
