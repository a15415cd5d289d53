# Only the window 60 ms into each 80 ms is free. SIB11 goes first, as it came first.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: Warning SIBs share an SI message when too few windows are free
duration: 3s
network:
  plmn: 001-01
  radio: {other_si: [rf8, rf8, rf8], warning_periodicity: rf8}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Stay inside}
    expect: {completed: all}
expect:
  - {cell: all, message_id: 4352, primaries: 17, first_pass: 1340ms}
  - {cell: all, message_id: 4370, first_pass: 1420ms}
  - {cell: all, handsets: {alerts: 2}}
