conformance:
  - clause: TS 25.419 8.9.2
    basis: specification
    requirement: An error that no Failure message can carry is reported by Error Indication, with a cause
  - clause: TS 25.419 10.2
    basis: specification
    requirement: A PDU that cannot be decoded is a transfer syntax error
  - clause: TS 25.419 10.3.4.1A
    basis: specification
    requirement: A type of message that cannot be decoded is answered by Error Indication
duration: 5s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    fault: {truncate: 5}
    expect: {message: Error Indication, error: transfer-syntax-error}
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    fault: {set: {period: ffff}}
    expect: {message: Error Indication, error: transfer-syntax-error}
  - raw: "60050010000001000f0009000000f11000010002"
    expect: {message: Error Indication}
expect:
  - {service_area: all, silent: true}
