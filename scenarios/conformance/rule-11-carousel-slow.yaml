# Two passes of four segments take 5120 ms, so most periods of 2 s see none of a warning's passes end.
conformance:
  - clause: enbsim rule 11
    basis: choice
    requirement: Kill counts the periods in which a carousel ended a whole pass
duration: 1h
network:
  plmn: 001-01
  radio: {policy: carousel, max_segment: 21, warning_periodicity: rf64}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, period: 2s, broadcasts: 0, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4371, serial: 0x3001, period: 2s, broadcasts: 0, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 512s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 100}}
  - at: 512s
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {411/1: 100}}
