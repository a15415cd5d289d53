conformance:
  - clause: enbsim rule 10
    basis: choice
    requirement: primary_for lengthens the time for which SIB10 is repeated, and cannot shorten it
duration: 5s
network:
  plmn: 001-01
  radio: {primary_for: 3s}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 7, radio: {primary_for: 100ms}}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake}
    expect: {completed: all}
expect:
  - {cell: 411/1, primaries: 19}
  - {cell: 411/2, primaries: 9}
