# The second pass has its 4 segments from 5300 to 5780 ms.
conformance:
  - clause: enbsim rule 11
    basis: choice
    requirement: Kill and replacement act at once, and only complete passes count
duration: 8s
network:
  plmn: 001-01
  radio: {max_segment: 21}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 4s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 5600ms
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 1}}
  - at: 5600ms
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, warning_type: test, text: Take cover}
    expect: {completed: all}
  - at: 6s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, message_id: 4370, serial: 0x3001, broadcasts: 1}
  - {cell: all, message_id: 4370, serial: 0x3001, from: 5600ms, silent: true}
  - {cell: all, message_id: 4370, from: 6s, silent: true}
