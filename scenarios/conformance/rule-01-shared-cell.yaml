conformance:
  - clause: enbsim rule 1
    basis: choice
    requirement: A TAI matches on any PLMN that the cell broadcasts, and on no other
duration: 3s
network:
  plmn: 001-01
  enbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 7, plmns: [001-02]}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {tais: [001-02/7]}, text: Take cover}
    expect: {completed: [411/2]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3002, area: {cells: [001-03/411/1]}, text: Take cover}
    expect: {completed: []}
expect:
  - {cell: 411/1, silent: true}
  - {cell: 411/2, broadcasts: 1}
