# An eNB may keep the text on air between its broadcasts, so this asks only that each happens, and that they end.
conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: The text repeats by the Extended Repetition Period
duration: 12400s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 2, extended_period: 4100s, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
expect:
  - {cell: 411/1, to: 60s, broadcasts: 1..}
  - {cell: 411/1, from: 4099s, to: 4160s, broadcasts: 1..}
  - {cell: 411/1, from: 8260s, silent: true}
