conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: With the concurrent indicator, another identifier or serial is broadcast beside the ongoing ones
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: With the concurrent indicator, another identifier or serial is broadcast beside the ongoing ones
duration: 8s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 3s, broadcasts: 9, text: Take cover}
    expect: {completed: all}
  - at: 500ms
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, period: 3s, broadcasts: 9, text: Take cover}
    expect: {completed: all}
  - at: 1s
    write_replace: {message_id: 4370, serial: 0x3002, concurrent: true, period: 3s, broadcasts: 9, text: Take cover}
    expect: {completed: all}
  - at: 7500ms
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0..3, 411/2: 0..3, 411/3: 0..3}}
  - at: 7500ms
    kill: {message_id: 4371, serial: 0x3001}
    expect: {cancelled: {411/1: 0..3, 411/2: 0..3, 411/3: 0..3}}
  - at: 7500ms
    kill: {message_id: 4370, serial: 0x3002}
    expect: {cancelled: {411/1: 0..3, 411/2: 0..3, 411/3: 0..3}}
expect:
  - {cell: all, message_id: 4370, serial: 0x3001, broadcasts: 2..3}
  - {cell: all, message_id: 4371, serial: 0x3001, broadcasts: 2..3}
  - {cell: all, message_id: 4370, serial: 0x3002, broadcasts: 2..3}
