conformance:
  - clause: TS 36.413 8.12.2.2
    basis: specification
    requirement: Kill-all with a list stops every warning there, and reports counts of 0
ng_conformance:
  - clause: TS 38.413 8.9.2.2
    basis: specification
    requirement: Cancel-all with a list stops every warning there, and reports counts of 0
duration: 7s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 3s
    kill: {message_id: 4399, serial: 0x3001, all: true, area: {tais: [001-01/7]}}
    expect: {cancelled: {411/1: 0, 411/2: 0}}
  - at: 7s
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {411/3: 0..4}}
expect:
  - {cell: [411/1, 411/2], from: 4s, silent: true}
  - {cell: 411/3, from: 4s, broadcasts: 2..}
