conformance:
  - clause: enbsim rule 4
    basis: choice
    requirement: A cell with max_warnings leaves out one more, but takes a duplicate or a replacement
duration: 5s
network:
  plmn: 001-01
  max_warnings: 2
  enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3003, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: [], reason: full}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 2s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, serial: 0x3003, silent: true}
  - {cell: all, message_id: 4352, broadcasts: 1}
