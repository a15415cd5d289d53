conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: Without the concurrent indicator, another identifier or serial replaces the warning in that area
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: Without the concurrent indicator, another identifier or serial replaces the warning in that area
duration: 7s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 2s, broadcasts: 9, text: Take cover}
    expect: {completed: all}
  - at: 2s
    write_replace: {message_id: 4353, serial: 0x3001, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 6500ms
    kill: {message_id: 4352, serial: 0x3001}
    expect: {cancelled: {411/2: 0..4, 411/3: 0..4}}
expect:
  - {cell: 411/1, message_id: 4352, serial: 0x3001, from: 3s, silent: true}
  - {cell: 411/1, message_id: 4353, broadcasts: 1}
  - {cell: [411/2, 411/3], message_id: 4352, serial: 0x3001, from: 3s, broadcasts: 1..}
