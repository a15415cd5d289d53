conformance:
  - clause: TS 36.413 8.12.2.2
    basis: specification
    requirement: Kill stops the warning in the listed cells, tracking areas or emergency areas, and only there
ng_conformance:
  - clause: TS 38.413 8.9.2.2
    basis: specification
    requirement: PWS Cancel stops the warning in the listed cells, tracking areas or emergency areas, and only there
duration: 7s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 0, text: Take cover}
    expect: {completed: all}
  - at: 2s
    kill: {message_id: 4370, serial: 0x3001, area: {eais: [130002]}}
    expect: {cancelled: {411/2: 0..2, 411/3: 0..2}}
  - at: 6500ms
    kill: {message_id: 4370, serial: 0x3001}
    expect: {cancelled: {411/1: 0..4}}
expect:
  - {cell: [411/2, 411/3], message_id: 4370, from: 3s, silent: true}
  - {cell: 411/1, from: 3s, broadcasts: 1..}
