# SIB12 has the third slot, 60 ms into each 160 ms, though the others are silent.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: A permanent SIB1 lists all three warning SIBs at all times
duration: 4s
network:
  plmn: 001-01
  radio: {permanent: true}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 160ms
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, to: 100ms, lists: [10, 11, 12], silent: true}
  - {cell: all, first_pass: 1500ms, lists: [10, 11, 12]}
