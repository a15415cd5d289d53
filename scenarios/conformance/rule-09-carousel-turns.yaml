# Each pass takes two windows. The third warning arrives during the second's pass, and follows it.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: Concurrent warnings in a carousel take turns by whole passes, in order of arrival
duration: 5s
network:
  plmn: 001-01
  radio: {policy: carousel, max_segment: 42}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, period: 2s, broadcasts: 1, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4371, serial: 0x3001, period: 2s, broadcasts: 2, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 350ms
    write_replace: {message_id: 4372, serial: 0x3001, period: 2s, broadcasts: 0, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 4500ms
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {}}
  - at: 4500ms
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {}}
  - at: 4500ms
    kill: {message_id: 4372, serial: 0x3001}
    expect: {cancelled: {411/1: 2}}
expect:
  - {cell: all, message_id: 4370, first_pass: 20ms, broadcasts: 1}
  - {cell: all, message_id: 4371, first_pass: 340ms, broadcasts: 2}
  - {cell: all, message_id: 4372, first_pass: 660ms, broadcasts: 2}
  - {cell: all, message_id: 4370, from: 2100ms, silent: false}
  - {cell: all, message_id: 4370, from: 2101ms, silent: true}
  - {cell: all, message_id: 4371, from: 4005ms, silent: true}
