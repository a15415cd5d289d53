# Windows open 20 ms into each 160 ms, and the two periods end at 4005 ms.
conformance:
  - clause: enbsim rule 10
    basis: choice
    requirement: A carousel repeats SIB10 until count times period
duration: 6s
network:
  plmn: 001-01
  radio: {policy: carousel}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, period: 2s, broadcasts: 2}
    expect: {completed: all}
expect:
  - {cell: all, primaries: 25, pages: 128}
  - {cell: all, from: 3861ms, silent: true}
