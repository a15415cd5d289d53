conformance:
  - clause: TS 36.413 10.3.4.1
    basis: specification
    requirement: An unknown procedure marked ignore is dropped without an answer
ng_conformance:
  - clause: TS 38.413 10.3.4.1
    basis: specification
    requirement: An unknown procedure marked ignore is dropped without an answer
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {procedure: 200, criticality: ignore}
    expect: {no_answer: true}
expect:
  - {cell: all, silent: true}
