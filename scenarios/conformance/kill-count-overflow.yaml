conformance:
  - clause: TS 36.413 9.2.1.71
    basis: specification
    requirement: A count too large for Number of Broadcasts is reported as 65535
ng_conformance:
  - clause: TS 38.413 9.3.1.45
    basis: specification
    requirement: A count too large for Number of Broadcasts is reported as 65535
duration: 40h
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 39h
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 65535, 411/2: 65535, 411/3: 65535}}
