conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: A copy of an ongoing warning starts and replaces nothing, and the response lists the ongoing broadcast
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: A copy of an ongoing warning starts and replaces nothing, and the response lists the ongoing broadcast
duration: 9s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 3s, broadcasts: 2, text: Take cover}
    expect: {completed: all}
  - at: 2s
    write_replace: {message_id: 4352, serial: 0x3001, period: 2s, broadcasts: 9, text: Other words}
    expect: {completed: all}
expect:
  - {cell: all, broadcasts: 2, handsets: {text: Take cover, alerts: 1}}
