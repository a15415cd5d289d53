# Windows open 20 ms into each 160 ms, and the two periods end at 4005 ms.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: A carousel sends pass after pass from the SIB1 change until count times period, and pages once a period
duration: 6s
network:
  plmn: 001-01
  radio: {policy: carousel, max_segment: 28}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, period: 2s, broadcasts: 2, concurrent: true, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, first_pass: 20ms, segments: 3, broadcasts: 2, pages: 256, overruns: 0}
  - {cell: all, handsets: {text: Take cover, text_within: 1620ms}}
  - {cell: all, from: 3860ms, silent: false}
  - {cell: all, from: 3861ms, silent: true}
  - {cell: all, to: 4005ms, lists: [12]}
  - {cell: all, to: 4006ms, lists: []}
