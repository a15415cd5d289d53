# The first ends with its pass, in the subframe at 1300 ms.
conformance:
  - clause: enbsim rule 4
    basis: choice
    requirement: With max_warnings 1, a cell has room for another concurrent warning only when the first has ended
duration: 4s
network: {plmn: 001-01, max_warnings: 1, enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]}
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
  - at: 1300ms
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: [], reason: full}
  - at: 1301ms
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, broadcasts: 2}
