# Two windows of 40 ms fill each 80 ms, so the warning joins SIB2, from 0 ms in each.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: Warning SIBs join the ordinary SIBs when no window is free, in smaller segments
duration: 3s
network:
  plmn: 001-01
  radio: {si_window: ms40, other_si: [rf8, rf8]}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Move to high ground now. Move to high ground now. Move to high ground now. Move to high ground now. Stay there.}
    expect: {completed: all}
expect:
  - {cell: all, first_pass: 1360ms, segments: 2, handsets: {alerts: 1}}
