conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: The primary notification goes out even when the period and count rule its text out
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: The primary notification goes out even when the period and count rule its text out
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, period: 0s, broadcasts: 0, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, period: 5s, broadcasts: 0, area: {cells: [411/2]}, text: Take cover}
    expect: {completed: [411/2]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, period: 0s, broadcasts: 3, area: {cells: [411/3]}, text: Take cover}
    expect: {completed: [411/3]}
expect:
  - {cell: all, primary: true, broadcasts: 0}
