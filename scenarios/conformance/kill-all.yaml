conformance:
  - clause: TS 36.413 8.12.2.2
    basis: specification
    requirement: Kill-all with no list stops every warning in the eNB, and reports counts of 0
ng_conformance:
  - clause: TS 38.413 8.9.2.2
    basis: specification
    requirement: Cancel-all with no list stops every warning in the node, and reports counts of 0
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
    kill: {message_id: 4370, serial: 0x3001, all: true}
    expect: {cancelled: {411/1: 0, 411/2: 0, 411/3: 0}}
  - at: 7s
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {}}
expect:
  - {cell: all, from: 4s, silent: true}
