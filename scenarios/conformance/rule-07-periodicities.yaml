# SIB10 is 20 ms into each 80 ms, and SIB11 40 ms into each 320 ms.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: Each warning SIB may have a periodicity of its own
duration: 3s
network:
  plmn: 001-01
  radio: {sib10_periodicity: rf8, sib11_periodicity: rf32, max_segment: 42}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, primaries: 17, first_pass: 1320ms}
  - {cell: all, from: 1640ms, silent: false}
  - {cell: all, from: 1641ms, silent: true}
