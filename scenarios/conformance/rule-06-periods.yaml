conformance:
  - clause: enbsim rule 6
    basis: choice
    requirement: In Release 8, period 0 means once and period 4096 is valid
duration: 4110s
network:
  plmn: 001-01
  release: 8
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 0s, broadcasts: 3, text: Take cover}
    expect: {completed: all}
  - at: 5s
    write_replace: {message_id: 4352, serial: 0x3002, period: 4096s, broadcasts: 2, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, serial: 0x3001, broadcasts: 1}
  - {cell: all, serial: 0x3002, broadcasts: 2, every: 4096s}
