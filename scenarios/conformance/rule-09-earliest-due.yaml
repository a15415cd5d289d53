# Each pass has 4 segments, and takes 640 ms.
conformance:
  - clause: enbsim rule 9
    basis: choice
    requirement: "SIB12 passes do not interleave: the earliest due goes first, and those that wait are overruns"
duration: 6s
network:
  plmn: 001-01
  radio: {max_segment: 21}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4372, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 100ms
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 200ms
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, message_id: 4372, first_pass: 1300ms, overruns: 0}
  - {cell: all, message_id: 4370, first_pass: 1940ms, overruns: 1}
  - {cell: all, message_id: 4371, first_pass: 2580ms, overruns: 1}
