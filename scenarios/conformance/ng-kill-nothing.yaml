conformance:
  - clause: TS 38.413 8.9.2.2
    basis: specification
    requirement: The PWS Cancel Response copies the identifier and serial, and has no list if nothing was stopped
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {hex: [2020000f000002002300021112005f00023001]}
  - at: 0s
    kill: {message_id: 4370, serial: 0x3002, all: true}
    expect: {hex: [2020000f000002002300021112005f00023002]}
