# Nothing looks at the air, so the counts are in closed form. Periods begin at 5 ms, and passes end at 340 ms and every 480 ms.
conformance:
  - clause: enbsim rule 11
    basis: choice
    requirement: Kill counts the periods in which a carousel ended a whole pass
duration: 2h
network:
  plmn: 001-01
  radio: {policy: carousel, max_segment: 28}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, period: 2s, broadcasts: 0, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 4180ms
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 2}}
  - at: 8s
    write_replace: {message_id: 4371, serial: 0x3001, period: 10s, broadcasts: 0, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 3609s
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {411/1: 361}}
  - at: 4000s
    write_replace: {message_id: 4372, serial: 0x3001, period: 10s, broadcasts: 3, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 4030005ms
    kill: {message_id: 4372, serial: 0x3001}
    expect: {cancelled: {}}
