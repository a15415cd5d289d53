conformance:
  - clause: enbsim rule 3
    basis: choice
    requirement: Duplicates are judged cell by cell, whichever MME sends them
duration: 9s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 2s, broadcasts: 2, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 2s
    mme: 2
    write_replace: {message_id: 4352, serial: 0x3001, period: 2s, broadcasts: 3, text: Take cover}
    expect: {completed: all, reason: [duplicate, started]}
expect:
  - {cell: 411/1, broadcasts: 2}
  - {cell: [411/2, 411/3], broadcasts: 3}
