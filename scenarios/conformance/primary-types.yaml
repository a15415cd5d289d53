# The types are tsunami with both flags, earthquake and tsunami with the alert, and other with the popup.
conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: The primary notification has the Warning Type of its request, flags included
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: The primary notification has the Warning Type of its request, flags included
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4354, serial: 0x3001, warning_type: 0x0380, area: {cells: [411/1]}}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4354, serial: 0x3001, warning_type: 0x0500, area: {cells: [411/2]}}
    expect: {completed: [411/2]}
  - at: 0s
    write_replace: {message_id: 4354, serial: 0x3001, warning_type: 0x0880, area: {cells: [411/3]}}
    expect: {completed: [411/3]}
expect:
  - {cell: 411/1, warning_type: 0x0380}
  - {cell: 411/2, warning_type: 0x0500}
  - {cell: 411/3, warning_type: 0x0880}
