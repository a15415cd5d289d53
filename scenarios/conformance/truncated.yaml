conformance:
  - clause: TS 36.413 10.2
    basis: specification
    requirement: A PDU that cannot be decoded gets an Error Indication for a transfer syntax error
ng_conformance:
  - clause: TS 38.413 10.2
    basis: specification
    requirement: A PDU that cannot be decoded gets an Error Indication for a transfer syntax error
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {truncate: 5}
    expect: {error: transfer-syntax-error}
expect:
  - {cell: all, silent: true}
