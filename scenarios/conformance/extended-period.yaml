conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: With an Extended Repetition Period, the Repetition Period is ignored
duration: 7s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 3, extended_period: 4096s, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 0s, broadcasts: 3, extended_period: 4096s, area: {cells: [411/2]}, text: Take cover}
    expect: {completed: [411/2]}
  - at: 7s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0..1, 411/2: 0..1}}
expect:
  - {cell: [411/1, 411/2], broadcasts: 1}
