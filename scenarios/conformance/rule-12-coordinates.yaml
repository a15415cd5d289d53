conformance:
  - clause: enbsim rule 12
    basis: choice
    requirement: Coordinates count towards max_segment, and every segment has some text
duration: 3s
network:
  plmn: 001-01
  radio: {max_segment: 4}
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, dcs: 0x44, contents: "a5a5a5a5", coordinates: a1a2a3a4a5a6a7a8a9aaabac}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, dcs: 0x44, contents: "a5a5a5", coordinates: a1a2a3a4a5a6a7a8a9aaabac}
    expect: {completed: [], reason: unsendable}
expect:
  - {cell: all, broadcasts: 1, segments: 4, contents: a5a5a5a5, coordinates: a1a2a3a4a5a6a7a8a9aaabac}
