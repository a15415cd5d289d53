conformance:
  - clause: TS 36.413 8.12.4.2
    basis: specification
    requirement: PWS Failure Indication names the cells that failed
ng_conformance:
  - clause: TS 38.413 8.9.4.2
    basis: specification
    requirement: PWS Failure Indication names the cells that failed
duration: 2s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 1s
    fail: {cells: [411/1, 411/3]}
    expect: {message: PWS Failure Indication, failed: [411/1, 411/3]}
