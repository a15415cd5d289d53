conformance:
  - clause: TS 36.413 10.2
    basis: specification
    requirement: A number or length that the ASN.1 does not allow is a transfer syntax error
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {set: {period: "1000"}}
    expect: {error: transfer-syntax-error}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {set: {contents: "ffff00"}}
    expect: {error: transfer-syntax-error}
expect:
  - {cell: all, silent: true}
