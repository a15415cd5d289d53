conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: With the concurrent indicator, count 0 and a period repeat the text until it is stopped
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: With the concurrent indicator, count 0 and a period repeat the text until it is stopped
duration: 12s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 10s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0..6, 411/2: 0..6, 411/3: 0..6}}
expect:
  - {cell: all, broadcasts: 4..6}
  - {cell: all, message_id: 4370, from: 11s, silent: true}
