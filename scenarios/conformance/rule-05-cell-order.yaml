conformance:
  - clause: enbsim rule 5
    basis: choice
    requirement: A cell list keeps the request's order without repeats; with no list, cells ascend
duration: 1s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, area: {cells: [411/3, 411/1, 411/9, 411/3]}, text: Take cover}
    expect: {listed: [411/3, 411/1], areas: []}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {listed: [411/1, 411/2, 411/3], areas: []}
  - at: 0s
    kill: {message_id: 4370, serial: 0x3001, area: {cells: [411/2, 411/1, 411/2]}}
    expect: {listed: [411/2, 411/1]}
