conformance:
  - clause: TS 38.413 8.9.3.2
    basis: specification
    requirement: An ng-eNB's restart names its E-UTRA cells, and emergency areas only if they have any
  - clause: TS 38.413 8.9.4.2
    basis: specification
    requirement: An ng-eNB's failure names its E-UTRA cells
duration: 1s
network:
  plmn: 001-01
  ng_enbs:
    - id: 412
      cells: [{id: 1, tac: 7, eais: [130001]}, {id: 2, tac: 0x010007}]
steps:
  - at: 0s
    fail: 412/2
    expect: {message: PWS Failure Indication, failed: [412/2]}
  - at: 0s
    restart: 412/2
    expect: {message: PWS Restart Indication, restarted: [412/2], areas: [001-01/0x010007]}
  - at: 0s
    restart: 412/1
    expect: {restarted: [412/1], areas: [001-01/7, 130001]}
