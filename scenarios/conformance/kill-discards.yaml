conformance:
  - clause: TS 36.413 8.12.2.2
    basis: specification
    requirement: A killed warning is discarded, so the same request starts it afresh
ng_conformance:
  - clause: TS 38.413 8.9.2.2
    basis: specification
    requirement: A cancelled warning is discarded, so the same request starts it afresh
duration: 7s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 2s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0..2, 411/2: 0..2, 411/3: 0..2}}
  - at: 3s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 7s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0..3, 411/2: 0..3, 411/3: 0..3}}
expect:
  - {cell: all, from: 3s, broadcasts: 1..3}
