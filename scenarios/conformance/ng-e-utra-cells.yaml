conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: An ng-eNB broadcasts in the E-UTRA cells that are listed, as TS 36.331 has it
  - clause: TS 38.413 8.9.2.2
    basis: specification
    requirement: An ng-eNB stops a warning in the E-UTRA cells that are listed
duration: 14s
network:
  plmn: 001-01
  ng_enbs:
    - id: 412
      cells: [{id: 1, tac: 7, eais: [130001]}, {id: 2, tac: 0x010007}]
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 10s, broadcasts: 0, area: {cells: [412/1]}, text: Take cover}
    expect: {completed: [412/1]}
  - at: 4s
    kill: {message_id: 4370, serial: 0x3001, area: {cells: [412/1]}}
    expect: {cancelled: {412/1: 0..1}}
expect:
  - {cell: 412/1, sib: 12, broadcasts: 1..}
  - {cell: 412/1, from: 5s, silent: true}
  - {cell: 412/2, silent: true}
