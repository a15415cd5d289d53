conformance:
  - clause: enbsim rule 2
    basis: choice
    requirement: A request with nothing to send changes nothing, and lists only cells where it is a duplicate
duration: 5s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 2s, broadcasts: 2, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
  - at: 1s
    write_replace: {message_id: 4352, serial: 0x3002, text: Take cover}
    fault: {omit: [dcs]}
    expect: {completed: [], reason: [no_text, nothing_to_send]}
  - at: 1s
    write_replace: {message_id: 4352, serial: 0x3002, text: Take cover}
    fault: {omit: [contents]}
    expect: {completed: []}
  - at: 1s
    write_replace: {message_id: 4352, serial: 0x3001}
    expect: {completed: [411/1]}
expect:
  - {cell: 411/1, serial: 0x3001, broadcasts: 2}
  - {cell: [411/2, 411/3], silent: true}
