conformance:
  - clause: TS 36.413 8.12.2.2
    basis: specification
    requirement: Kill with no list stops and discards the warning in every cell, and leaves other warnings
ng_conformance:
  - clause: TS 38.413 8.9.2.2
    basis: specification
    requirement: PWS Cancel with no list stops and discards the warning in every cell, and leaves other warnings
duration: 6s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 2s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0..2, 411/2: 0..2, 411/3: 0..2}}
  - at: 2500ms
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {}}
  - at: 6s
    kill: {message_id: 4370, serial: 0x3002}
    expect: {cancelled: {411/1: 0..4, 411/2: 0..4, 411/3: 0..4}}
expect:
  - {cell: all, serial: 0x3001, from: 3s, silent: true}
  - {cell: all, serial: 0x3002, from: 3s, broadcasts: 1..}
