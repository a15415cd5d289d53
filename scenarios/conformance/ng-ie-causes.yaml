# The raw PDU is an Overload Start.
conformance:
  - clause: TS 38.413 10.3.4.2
    basis: choice
    requirement: An Error Indication about IEs has the abstract syntax cause of their criticality
duration: 3s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {add: [{id: 9000, criticality: reject}]}
    expect: {error: reject}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {omit: [serial]}
    expect: {error: reject}
  - at: 0s
    raw: "00164003000000"
    fault: {add: [{id: 9000, criticality: notify}]}
    expect: {error: ignore-and-notify}
expect:
  - {cell: all, silent: true}
