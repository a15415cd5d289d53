conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: With no Warning Area List, every cell broadcasts
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: With no Warning Area List, every cell broadcasts
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, broadcasts: 1}
