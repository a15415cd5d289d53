conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: Warning Type sends the primary notification, whatever the period and count
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: Warning Type sends the primary notification, whatever the period and count
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, period: 0s, broadcasts: 0, area: {cells: [411/1]}}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, period: 5s, broadcasts: 0, area: {cells: [411/2]}}
    expect: {completed: [411/2]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, period: 0s, broadcasts: 3, area: {cells: [411/3]}}
    expect: {completed: [411/3]}
expect:
  - {cell: all, primary: true, warning_type: earthquake, broadcasts: 0, handsets: {alerts: 1}}
