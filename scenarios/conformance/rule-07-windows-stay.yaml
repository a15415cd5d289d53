# The first two warning windows open 20 and 40 ms into each 160 ms.
# In 411/1 the second cycle ends at 3279 ms: SIB11 stays in the second window, at 3400 ms.
conformance:
  - clause: enbsim rule 7
    basis: choice
    requirement: A SIB keeps its window when another comes or goes
duration: 6s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 2s, broadcasts: 2, warning_type: earthquake, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 2, area: {cells: [411/2]}, text: Take cover}
    expect: {completed: [411/2]}
  - at: 1s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, concurrent: true, area: {cells: [411/2]}}
    expect: {completed: [411/2]}
expect:
  - {cell: 411/1, from: 2s, first_pass: 3400ms}
  - {cell: 411/2, to: 1200ms, lists: [12, 10]}
  - {cell: 411/2, first_pass: 1300ms}
