conformance:
  - clause: enbsim rule 12
    basis: choice
    requirement: A warning that needs over 64 segments is left out in that cell, and replaces nothing
duration: 14s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7, radio: {max_segment: 1}}
        - {id: 2, tac: 7, radio: {max_segment: 2}}
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, dcs: 0x44, contents: "a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5
        a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5"}
    expect: {completed: all}
  - at: 1s
    write_replace: {message_id: 4352, serial: 0x3002, dcs: 0x44, contents: "a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5
        a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5"}
    expect: {completed: [411/2], reason: unsendable}
expect:
  - {cell: 411/1, serial: 0x3001, segments: 64, broadcasts: 1}
  - {cell: 411/2, serial: 0x3002, segments: 33}
