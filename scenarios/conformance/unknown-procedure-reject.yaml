conformance:
  - clause: TS 36.413 10.3.4.1
    basis: specification
    requirement: An unknown procedure marked reject gets an Error Indication
ng_conformance:
  - clause: TS 38.413 10.3.4.1
    basis: specification
    requirement: An unknown procedure marked reject gets an Error Indication
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {procedure: 200, criticality: reject}
    expect: {message: Error Indication}
expect:
  - {cell: all, silent: true}
