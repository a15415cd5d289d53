conformance:
  - clause: TS 36.413 8.12.4.2
    basis: choice
    requirement: A failed cell is silent and unreported until it restarts
ng_conformance:
  - clause: TS 38.413 8.9.4.2
    basis: choice
    requirement: A failed cell is silent and unreported until it restarts
duration: 8s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 1s
    fail: 411/1
    expect: {failed: [411/1]}
  - at: 2s
    write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: [411/2, 411/3]}
  - at: 4s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/2: 2, 411/3: 2}}
  - at: 5s
    restart: 411/1
    expect: {restarted: [411/1]}
  - at: 5s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: 411/1, from: 1s, to: 5s, silent: true}
  - {cell: 411/1, broadcasts: 1}
