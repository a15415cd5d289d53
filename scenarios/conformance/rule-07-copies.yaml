# The pass's only segment is sent at 1300 ms and again at 1301 ms.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: A message that is sent in copies counts once, from the first
duration: 3s
network:
  plmn: 001-01
  radio: {copies: 2}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, period: 10s, broadcasts: 2, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 1301ms
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 1}}
expect:
  - {cell: all, broadcasts: 1, first_pass: 1300ms}
