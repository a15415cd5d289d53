# Two passes of 640 ms are asked for each second. From 1300 ms, 44 fit back to back.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: An overloaded cell says so, and starves no warning
duration: 29500ms
network:
  plmn: 001-01
  radio: {max_segment: 21}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 1s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, period: 1s, broadcasts: 0, text: Take cover}
    expect: {completed: all, reason: overloaded}
expect:
  - {cell: all, serial: 0x3001, broadcasts: 22, overruns: 21..22}
  - {cell: all, serial: 0x3002, broadcasts: 22, overruns: 21..22}
