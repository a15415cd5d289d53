conformance:
  - clause: enbsim rule 3
    basis: choice
    requirement: A warning is ongoing until its last pass, or its primary, has gone out; then a copy starts afresh
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, area: {cells: [411/2]}}
    expect: {completed: [411/2]}
  - at: 1300ms
    write_replace: {message_id: 4352, serial: 0x3001, area: {cells: [411/1]}, text: Take cover}
    expect: {reason: duplicate}
  - at: 1300ms
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, area: {cells: [411/2]}}
    expect: {reason: duplicate}
  - at: 1301ms
    write_replace: {message_id: 4352, serial: 0x3001, area: {cells: [411/1]}, text: Take cover}
    expect: {reason: started}
  - at: 1301ms
    write_replace: {message_id: 4352, serial: 0x3001, warning_type: earthquake, area: {cells: [411/2]}}
    expect: {reason: started}
expect:
  - {cell: 411/1, broadcasts: 2}
  - {cell: [411/1, 411/2], pages: 256}
