# A node that keeps only 16 bits of the period reads 4 s, and is silent when the second broadcast is due.
conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: The text repeats by a Repetition Period that takes all 17 bits
duration: 131300s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 65540s, broadcasts: 2, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
expect:
  - {cell: 411/1, to: 60s, broadcasts: 1..}
  - {cell: 411/1, from: 65539s, to: 65600s, broadcasts: 1..}
  - {cell: 411/1, from: 131200s, silent: true}
