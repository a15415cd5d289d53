conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: A warning starts in the idle cells, tracking areas or emergency areas that it lists
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: A warning starts in the idle cells, tracking areas or emergency areas that it lists
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {eais: [130002]}, text: Take cover}
    expect: {completed: [411/2, 411/3]}
expect:
  - {cell: [411/2, 411/3], broadcasts: 1}
  - {cell: 411/1, silent: true}
