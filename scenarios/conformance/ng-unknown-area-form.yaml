# The list is the choice's extension, with the unknown IE 9000 in it, marked ignore.
conformance:
  - clause: TS 38.413 10.3.4.2
    basis: specification
    requirement: A Warning Area List of an unknown form is ignored, so every cell broadcasts
duration: 4s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {cells: [411/1]}, text: Take cover}
    fault: {set: {area: "802328400100"}}
    expect: {completed: all}
expect:
  - {cell: all, broadcasts: 1}
