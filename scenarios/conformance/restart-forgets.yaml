conformance:
  - clause: TS 36.413 8.12.3.2
    basis: choice
    requirement: A restarted cell has forgotten its warnings, and takes them again
ng_conformance:
  - clause: TS 38.413 8.9.3.2
    basis: choice
    requirement: A restarted cell has forgotten its warnings, and takes them again
duration: 8s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 2s
    restart: {enb: 411}
    expect: {restarted: all}
  - at: 4s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, area: {cells: [411/1]}, text: Take cover}
    expect: {completed: [411/1]}
expect:
  - {cell: 411/1, from: 2s, broadcasts: 1}
  - {cell: [411/2, 411/3], from: 2s, silent: true}
