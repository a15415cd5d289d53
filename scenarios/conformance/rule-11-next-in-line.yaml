# The first has 4 segments, of which two go out, at 1300 and 1460 ms. The second has one.
conformance:
  - clause: enbsim rule 11
    basis: choice
    requirement: When a pass is killed, the warning that waited for it starts in the next window
duration: 3s
network:
  plmn: 001-01
  radio: {max_segment: 21}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, dcs: 0x44, contents: a5}
    expect: {completed: all}
  - at: 1500ms
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0}}
  - at: 1621ms
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {}}
expect:
  - {cell: all, message_id: 4371, broadcasts: 1, first_pass: 1620ms}
