# The first cell in the list differs from 411/1 only in its leftmost bit.
conformance:
  - clause: TS 38.413 9.3.1.7
    basis: specification
    requirement: All 36 bits of an NR Cell Identity count
duration: 4s
network:
  plmn: 001-01
  gnbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {cells: [001-01/0x80066c001, 411/2]}, text: Take cover}
    expect: {completed: [411/2]}
expect:
  - {cell: 411/2, broadcasts: 1}
  - {cell: 411/1, silent: true}
