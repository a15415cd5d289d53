conformance:
  - clause: TS 36.413 8.12.2.2
    basis: specification
    requirement: Kill stops only a warning that has both its identifier and its serial
ng_conformance:
  - clause: TS 38.413 8.9.2.2
    basis: specification
    requirement: PWS Cancel stops only a warning that has both its identifier and its serial
duration: 8s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 2s
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {}}
  - at: 2s
    kill: {message_id: 4370, serial: 0x3002}
    expect: {cancelled: {}}
  - at: 8s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0..5, 411/2: 0..5, 411/3: 0..5}}
expect:
  - {cell: all, from: 3s, broadcasts: 1..}
