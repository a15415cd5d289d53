conformance:
  - clause: enbsim rule 6
    basis: choice
    requirement: A Release 8 cell treats finished and replaced warnings as duplicates
duration: 7s
network:
  plmn: 001-01
  release: 8
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all}
  - at: 2s
    write_replace: {message_id: 4352, serial: 0x3002, period: 2s, broadcasts: 9, text: Take cover}
    expect: {completed: all}
  - at: 2100ms
    write_replace: {message_id: 4352, serial: 0x3003, text: Take cover}
    expect: {completed: all}
  - at: 4s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all, reason: duplicate}
  - at: 4s
    write_replace: {message_id: 4352, serial: 0x3002, text: Take cover}
    expect: {completed: all, reason: duplicate}
expect:
  - {cell: all, from: 4s, silent: true}
