# 411/3 starts at SFN 1003, so its next 80 ms period opens with SFN 1008, at 50 ms.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: A request is in time for the SIB1 of its own subframe, and the boundaries follow the cell's SFN
duration: 2s
network:
  plmn: 001-01
  enbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 8}, {id: 3, tac: 8, radio: {sfn_offset: 1003}}]}]
steps:
  - at: 5ms
    write_replace: {message_id: 4352, serial: 0x3001, area: {tais: [001-01/7]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 6ms
    write_replace: {message_id: 4352, serial: 0x3001, area: {tais: [001-01/8]}, text: Take cover}
    expect: {completed: [411/2, 411/3]}
expect:
  - {cell: 411/1, to: 6ms, lists: [11]}
  - {cell: 411/1, first_pass: 1300ms}
  - {cell: 411/2, to: 85ms, lists: []}
  - {cell: 411/2, first_pass: 1460ms}
  - {cell: 411/3, to: 55ms, lists: []}
  - {cell: 411/3, to: 56ms, lists: [11]}
  - {cell: 411/3, first_pass: 1350ms, handsets: {text: Take cover}}
