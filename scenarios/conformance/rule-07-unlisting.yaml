# The primary ends at 1300 ms. The second broadcast falls due at 4005 ms.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: A SIB leaves SIB1 at the next boundary after its warning ends, or after its failed cell restarts
duration: 6s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 4s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, concurrent: true, warning_type: earthquake, area: {cells: [411/1]}}
    expect: {completed: [411/1]}
  - at: 2s
    fail: 411/2
    expect: {failed: [411/2]}
  - at: 3s
    restart: 411/2
    expect: {restarted: [411/2]}
expect:
  - {cell: 411/1, to: 1365ms, lists: [10, 12]}
  - {cell: 411/1, to: 1366ms, lists: [12]}
  - {cell: 411/2, to: 3045ms, lists: [12]}
  - {cell: 411/2, to: 3046ms, lists: []}
  - {cell: 411/3, from: 4s, to: 4010ms, pages: 1}
  - {cell: 411/3, pages: 256}
