conformance:
  - clause: TS 38.413 10.2
    basis: specification
    requirement: A number or length that the ASN.1 does not allow is a transfer syntax error
duration: 3s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {set: {period: "80020000"}}
    expect: {error: transfer-syntax-error}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {set: {contents: "ffff00"}}
    expect: {error: transfer-syntax-error}
expect:
  - {cell: all, silent: true}
